"""When each row of a manifest or a log was recorded: elapsed times, times of day, or dates with times."""

import math
import re
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal

import numpy as np

from labrig.formats.tables import TableColumn, UserTable
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Floats

TIME = ("time", "timestamp", "time_stamp", "datetime", "date_time", "date/time", "elapsed", "elapsed_time")
_LAYOUT = re.compile(r"_?[(\[][hms:.]+[)\]]$")  # as in "Time (hh:mm:ss)"
DATE = ("date",)
DAY = 86400.0

Kind = Literal["elapsed times", "times of day", "dates and times", "dates and times with a time zone"]

_CLOCK = re.compile(r"([0-9]{1,4}):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]+)?))? ?([ap]m)?", re.IGNORECASE)
_DATED = re.compile(r"([0-9]{1,4})([-/.])([0-9]{1,2})\2([0-9]{1,4}),?[ T]+(.*)")
_IN_A_NAME = re.compile(r"(\d{4})-?(\d\d)-?(\d\d)[-_T ]?(\d\d)[-._]?(\d\d)[-._]?(\d\d)")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NAMED_MONTH = re.compile(rf"([0-9]{{1,2}})[- ]({'|'.join(_MONTHS)})[- ](?=[0-9])", re.IGNORECASE)
_ZONE = re.compile(r":.*(Z|[-+][0-9]{2}:?[0-9]{2})$")
STAMP_IN_A_NAME = _IN_A_NAME.pattern.replace("(", "(?:")


@dataclass(frozen=True)
class Times:
    """Seconds for each row, NaN where unknown.

    There are two `readings` where a date such as 03/04/2024 can be read both ways, with the same
    times between the rows.
    """

    kind: Kind
    readings: list[Floats]
    column: TableColumn

    @property
    def elapsed(self) -> Floats:
        """Seconds from the start of the run, or else from the first row."""
        seconds = self.readings[0]
        return seconds if self.kind == "elapsed times" else seconds - np.nanmin(seconds)

    def without_dates(self) -> "Times":
        """As times of day, from the midnight before the first."""
        seconds = self.readings[0]
        return Times("times of day", [seconds - np.nanmin(seconds) // DAY * DAY], self.column)


def time_columns(table: UserTable) -> list[TableColumn]:
    """The columns that say when each row was recorded. A `date` column may hold the times as well."""
    dates = [each for each in table.columns if each.stem in DATE and ":" in "".join(_days(each))]
    return [each for each in table.columns if _is_time(each)] or dates


def _is_time(column: TableColumn) -> bool:
    """A time in µs is a travel time, as in a table of picks, and not the time of the recording."""
    if column.unit is None:
        return _LAYOUT.sub("", column.stem) in TIME
    is_named = column.stem in TIME or (column.stem == "t" and column.unit.dimension == "time")
    return is_named and column.unit.scale >= 1e-3


def _days(column: TableColumn) -> list[str]:
    return [day.removesuffix("T00:00:00") for day in column.texts()]  # as a workbook gives a date


def read_times(table: UserTable, elapsed: bool | None = None) -> Times | None:
    """From the first time column; or, of several, from one that is or is not `elapsed` times."""
    columns = [each for each in time_columns(table) if any(each.texts())]
    if not columns:
        return None
    column = next((each for each in columns if _is_elapsed(each) == elapsed), columns[0])
    cells = column.texts()
    if _is_elapsed(column):
        return Times("elapsed times", [column.si("time")], column)
    if (dates := table.column(*DATE)) is not None:
        pairs = zip(_days(dates), cells, strict=True)
        cells = [f"{day} {cell}" if _CLOCK.fullmatch(cell) else cell for day, cell in pairs]
    if all(_CLOCK.fullmatch(cell) for cell in cells if cell):
        return Times("times of day", [_past_midnight(np.array([_clock(cell) for cell in cells]))], column)
    zoned = any(_ZONE.search(cell) for cell in cells)
    return Times(
        "dates and times with a time zone" if zoned else "dates and times", _dated(cells, column), column
    )


def _is_elapsed(column: TableColumn) -> bool:
    return not any(
        ":" in cell or (column.unit is None and _IN_A_NAME.fullmatch(cell)) for cell in column.texts()
    )


def _clock(cell: str) -> float:
    match = _CLOCK.fullmatch(cell)
    if match is None:
        return math.nan
    hours = int(match[1]) if not match[4] else int(match[1]) % 12 + 12 * (match[4].lower() == "pm")
    return 3600 * hours + 60 * int(match[2]) + float((match[3] or "0").replace(",", "."))


def _past_midnight(seconds: Floats) -> Floats:
    """A clock that falls back by more than half a day has passed midnight."""
    known = np.isfinite(seconds)
    seconds[known] += DAY * np.cumsum(np.diff(seconds[known], prepend=seconds[known][0]) < -DAY / 2)
    return seconds


def _dated(cells: list[str], column: TableColumn) -> list[Floats]:
    given = np.array([bool(cell) for cell in cells])
    both = [np.array([_moment(cell, day_first) for cell in cells]) for day_first in (True, False)]
    readings = [each for each in both if not np.isnan(each[given]).any()]
    if not readings:
        row = max(int(np.argmax(np.isnan(each) & given)) for each in both)
        raise InputError(
            f"{column.place(row)}: '{cells[row]}' is not a time; write it like 2024-03-25 14:05:30"
        )
    if len(readings) == 2 and np.ptp((readings[0] - readings[1])[given]) > 1:
        row = int(np.argmax(given & (readings[0] != readings[1])))
        raise InputError(
            f"{column.place(row)}: '{cells[row]}' could begin with the day or the month; "
            "write the dates like 2024-03-25"
        )
    return readings


def _moment(cell: str, day_first: bool) -> float:
    """Seconds since 1970, or NaN. A time with no zone is counted as UTC, whatever this computer's is."""
    cell = _NAMED_MONTH.sub(lambda match: f"{match[1]}.{_MONTHS.index(match[2].lower()) + 1}.", cell)
    try:
        if named := _IN_A_NAME.fullmatch(cell):
            return datetime.fromisoformat("{}-{}-{}T{}:{}:{}Z".format(*named.groups())).timestamp()
        if _ZONE.search(cell):
            return datetime.fromisoformat(cell).timestamp()
        match = _DATED.fullmatch(cell)
        if match is None:
            return math.nan
        first, mark, second, third, clock = match.groups()
        if len(first) == 4:
            year, month, day = first, second, third
        elif day_first or mark == ".":  # nobody writes the month first with dots
            year, month, day = third, second, first
        else:
            year, month, day = third, first, second
        century = 2000 if len(year) <= 2 else 0
        return datetime(century + int(year), int(month), int(day), tzinfo=UTC).timestamp() + _clock(clock)
    except ValueError:
        return math.nan
