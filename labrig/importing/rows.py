"""What each row of a manifest says about its trace, apart from the conditions."""

import math
from dataclasses import dataclass

import numpy as np

from labrig.formats import ReadOptions
from labrig.formats.tables import UserTable
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Leg
from labrig_instruments.units import unit

FILE = ("file", "filename", "file_name", "path")
CHANNEL = ("channel", "wave", "wave_type")  # the others serve only where there is no `channel`
INTERVAL = ("interval", "sample_interval")
STEMS = (*FILE, *CHANNEL, *INTERVAL, "step", "cycle", "leg", "trace", "start", "time_unit")

LEG_WORDS: dict[str, Leg] = {
    **dict.fromkeys(("up", "u", "loading", "load", "increasing", "inc"), "up"),
    **dict.fromkeys(("down", "d", "dn", "unloading", "unload", "decreasing", "dec"), "down"),
}


@dataclass(frozen=True)
class Entry:
    """One row. Its step, cycle and leg are None where the table has no such column."""

    file: str
    channel: str
    step: int | None
    cycle: int | None
    leg: Leg | None
    options: ReadOptions


def read_entries(table: UserTable, channel: str | None, options: ReadOptions) -> list[Entry]:
    """`channel` and `options` stand in for what the table leaves out."""
    files = table.column(*FILE)
    if files is None:
        raise missing_column(table, "'file'")
    columns = (
        files.texts(),
        _channels(table, channel),
        _counts(table, "step"),
        _counts(table, "cycle"),
        _legs(table),
        _options(table, options),
    )
    return [Entry(*row) for row in zip(*columns, strict=True)]


def missing_column(table: UserTable, what: str) -> InputError:
    found = ", ".join(f"'{column.heading[:40]}'" for column in table.columns[:12])
    return InputError(
        f"{table.path}: has no {what} column (found {found}); "
        "a manifest needs 'file', 'channel' and a pressure such as 'pressure_MPa'"
    )


def _channels(table: UserTable, default: str | None) -> list[str]:
    """Names that differ only in letter case are one channel, spelled as it first was."""
    column = table.column(CHANNEL[0]) or table.column(*CHANNEL)
    if column is None and not default:
        raise missing_column(table, "'channel'")
    names = [cell or default or "" for cell in (column.texts() if column else [""] * len(table))]
    if "" in names:
        raise InputError(f"{table.place(names.index(''))}: names no channel; give one, such as P or S")
    spellings: dict[str, str] = {}
    return [spellings.setdefault(name.casefold(), name) for name in names]


def _counts(table: UserTable, stem: str) -> list[int | None]:
    """Whole numbers from 1; a column that counts from 0 is moved up."""
    column = table.column(stem)
    if column is None or not any(column.texts()):
        return [None] * len(table)
    numbers = column.numbers()
    wrong = np.flatnonzero(~((numbers >= 0) & (numbers < 2**31 - 1) & (numbers == np.rint(numbers))))
    if wrong.size:
        raise InputError(f"{column.place(int(wrong[0]))}: needs a whole number in every row, such as 1")
    shift = int(numbers.min() == 0)
    return [int(number) + shift for number in numbers]


def _legs(table: UserTable) -> list[Leg | None]:
    column = table.column("leg")
    if column is None or not any(column.texts()):
        return [None] * len(table)
    legs = [LEG_WORDS.get(cell.lower()) for cell in column.texts()]
    if None in legs:
        row = legs.index(None)
        raise InputError(f"{column.place(row)}: '{column.texts()[row]}' is not a leg; write up or down")
    return legs


def _options(table: UserTable, given: ReadOptions) -> list[ReadOptions]:
    def texts(stem: str, default: str | None) -> list[str | None]:
        column = table.column(stem)
        return [cell or default for cell in (column.texts() if column else [""] * len(table))]

    def times(stems: tuple[str, ...], default: float | None) -> list[float | None]:
        column = table.column(*stems)
        values = column.si("time").tolist() if column else [math.nan] * len(table)
        return [default if math.isnan(value) else value for value in values]

    columns = (
        texts("trace", given.trace),
        times(INTERVAL, given.interval),
        times(("start",), given.start),
        texts("time_unit", given.time_unit),
    )
    options = [ReadOptions(*row) for row in zip(*columns, strict=True)]
    for row, each in enumerate(options):
        try:
            _check(each)
        except InputError as error:
            raise InputError(f"{table.place(row)}: {error}") from None
    return options


def _check(options: ReadOptions) -> None:
    if options.interval is not None and options.interval <= 0:
        raise InputError("the sample interval must be greater than zero")
    if options.time_unit:
        unit(options.time_unit, "time")
