"""How a relation objects: it warns outside its range, and refuses what cannot be."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from numbers import Real

from labrig.elasticity.arithmetic import Number, nominal
from labrig_instruments.errors import InputError
from labrig_instruments.units import unit


class RangeWarning(UserWarning):
    """A relation was used outside the range in which it is known to hold."""


class ImpossibleError(InputError):
    """No rock or fluid has these values."""


# Not `warnings.catch_warnings`, which is shared by all threads; the window computes in several.
_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)


def warn(message: str) -> None:
    collected = _collected.get()
    if collected is None:
        warnings.warn(message, RangeWarning, stacklevel=2)
    elif message not in collected:
        collected.append(message)


@contextmanager
def collecting_warnings() -> Iterator[list[str]]:
    """Gather the warnings given inside into a list, and do not issue them."""
    collected: list[str] = []
    token = _collected.set(collected)
    try:
        yield collected
    finally:
        _collected.reset(token)


def _single(name: str, value: Number) -> Number:
    """The nominal value. A notebook may hand over a column, a mineral or None instead."""
    if not isinstance(found := nominal(value), Real):
        raise InputError(f"the {name.replace('_', ' ')} must be a single number, not {type(value).__name__}")
    return found


@dataclass(frozen=True)
class Range:
    """The values of one quantity for which a relation holds. The limits are in `unit`."""

    quantity: str
    low: float
    high: float
    unit: str = ""

    def check(self, relation: str, value: Number) -> None:
        given = _single(self.quantity, value)
        shown = unit(self.unit).from_si(given) if self.unit else given
        # Rounded, so that a value on a limit is not pushed over it by the change of unit.
        if not self.low <= round(shown, 9) <= self.high:
            limits = f"{self.low:g} to {self.high:g} {self.unit}".strip()
            warn(f"{relation}: {self.quantity} is outside the range {limits}")


def require(holds: bool, cause: str) -> None:
    if not holds:
        raise ImpossibleError(cause)


def require_positive(**values: Number) -> None:
    for name, value in values.items():
        require(_single(name, value) > 0, f"the {name.replace('_', ' ')} must be greater than zero")


def require_fraction(**values: Number) -> None:
    for name, value in values.items():
        given = _single(name, value)
        cause = f"a {name.replace('_', ' ')} of {given:.4g} is not a fraction between 0 and 1"
        require(0 <= given <= 1, f"{cause}; is it {given:.4g} %?" if 1 < given <= 100 else cause)


def require_porosity(porosity: Number) -> None:
    require_fraction(porosity=porosity)
    require(nominal(porosity) < 1, "a porosity of 100 % leaves no rock")


def in_gpa(modulus: Number) -> str:
    return f"{nominal(modulus) / 1e9:.4g} GPa"
