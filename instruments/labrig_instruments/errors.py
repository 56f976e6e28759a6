"""The errors that a user can act on. Front ends show their text, and no traceback."""

from collections.abc import Iterable
from difflib import get_close_matches
from enum import StrEnum
from typing import TypeVar

E = TypeVar("E", bound=StrEnum)


class LabrigError(Exception):
    """A refusal whose text says what was found, where, and what to do."""


class InputError(LabrigError, ValueError):
    """A file, option or value cannot be used."""


class InstrumentError(LabrigError):
    """An instrument refused a command or reported a fault. Trying again will not help."""


class CommunicationError(InstrumentError):
    """A reply was missing, late or garbled. The link is resynchronised, so the call may be repeated."""


class LimitError(InstrumentError):
    """A request would pass a limit, and was not sent."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """Name the nearest known word, or else all of them.

    >>> suggestion("lenght", ["length", "density"])
    "did you mean 'length'?"
    """
    by_lower_case = {name.lower(): name for name in known}
    nearest = get_close_matches(word.lower(), by_lower_case, n=1)
    if nearest:
        return f"did you mean '{by_lower_case[nearest[0]]}'?"
    return "choose from " + ", ".join(by_lower_case.values())


def one_of(name: str, word: str, choices: type[E]) -> E:
    """The choice that a caller's word stands for."""
    if word not in list(choices):
        raise InputError(f"{name} {word!r} is not known; {suggestion(str(word), choices)}")
    return choices(word)
