"""What the commands print. Results go to standard output; progress and warnings to standard error."""

import re
from collections.abc import Iterable

import typer

from labrig.table import Table

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """Users' text without the control characters that a terminal would obey."""
    return _CONTROL_CHARACTERS.sub("?", text)


def say(message: str) -> None:
    """Progress, or a remark."""
    typer.echo(printable(message), err=True)


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        say(f"Note: {message}")


def print_csv(table: Table) -> None:
    warn(table.notes)
    typer.echo(printable(table.csv()), nl=False)
