"""Reading the values of options, with errors that name the option."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from labrig.sample import possible_density
from labrig_instruments.config import Dimensioned
from labrig_instruments.errors import InputError
from labrig_instruments.units import Dimension, Measured, parse_measured, parse_quantity


@contextmanager
def option(name: str) -> Iterator[None]:
    """Put the option's name before any `InputError` raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def quantity(name: str, text: str, dimension: Dimension, positive: bool = True) -> float:
    with option(name):
        Dimensioned(dimension, positive=positive).parse(text)
        return parse_quantity(text, dimension)


def measured(name: str, text: str, dimension: Dimension, positive: bool = True) -> Measured:
    with option(name):
        Dimensioned(dimension, measured=True, positive=positive).parse(text)
        return parse_measured(text, dimension)


def assignments(name: str, texts: Iterable[str] | None, example: str) -> dict[str, str]:
    """The values of a repeated `CHANNEL=VALUE` option, by channel."""
    found: dict[str, str] = {}
    for text in texts or ():
        key, _, value = (part.strip() for part in text.partition("="))
        if not key or not value:
            raise InputError(f"{name}: '{text}' should look like {example}")
        if key in found:
            raise InputError(f"{name}: '{key}' is given twice")
        found[key] = value
    return found


def bulk_density(text: str | None) -> Measured | None:
    """The value of `--density`."""
    density = None if text is None else measured("--density", text, "density")
    with option("--density"):
        return possible_density(density)
