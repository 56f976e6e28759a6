"""Columns of numbers under any header: plain text, and Keysight, Siglent and PicoScope exports."""

import re
from dataclasses import replace

import numpy as np

from labrig.formats.columns import Column, traces_in
from labrig.formats.grid import Grid, read_grid
from labrig.formats.header import Settings, named_columns
from labrig.formats.time_axis import Stated
from labrig.formats.waveform import NamedTrace, ReadOptions
from labrig_instruments.errors import InputError

NAME = "delimited text"

_SCOPE_CHANNEL = re.compile(r"(ch|chan|math|ref) ?\d", re.IGNORECASE)
_TIME_UNIT = re.compile(r"\btime(?: units?)?[ :=(\[]+([muµμn]?s)\b", re.IGNORECASE)
_INTERVALS = ("sample interval", "sampling interval", "sampling period", "interval", "delta t", "dt")
_RATES = ("sample rate", "sampling rate", "sampling frequency")
# Beyond these, a setting with no unit cannot be in anything but seconds or hertz.
_SURELY_SECONDS = 1e-5
_SURELY_HERTZ = 1e6
_LONGEST_BARE_HEADER = 10
_SHORTEST_TRACE = 32  # a file with fewer rows than this, and more columns, has a trace in each row
_OUT_OF_STEP = 10  # intervals


def matches(opening: str) -> bool:
    return "\x00" not in opening


def read(text: str, options: ReadOptions) -> list[NamedTrace]:
    grid = _without_numeric_header(_upright(read_grid(text)))
    columns = named_columns(grid)
    if len(columns) == 1:
        _check_for_bare_header(columns[0])
    has_settings = len(grid.header) > 1 or len(columns) == 1
    interval = _stated_interval(Settings(text, grid)) if has_settings else None
    return traces_in(columns, Stated(interval, usual_unit=_likely_unit(grid, columns)), options, grid.notes)


def _upright(grid: Grid) -> Grid:
    columns, rows = grid.values.shape
    if not rows < _SHORTEST_TRACE < columns:
        return grid
    shape = replace(grid.shape, columns=tuple(range(rows)), width=rows)
    return Grid(shape, [], grid.values.T, [*grid.notes, "each line was read as a column"])


def _without_numeric_header(grid: Grid) -> Grid:
    """A first line such as pandas' `0,1`, or a count and an interval, is far out of step with the times."""
    if grid.header or len(grid.values) < 2 or not grid.values[0, 0].is_integer():
        return grid
    first, *steps = np.diff(grid.values[0, :_SHORTEST_TRACE]).tolist() or [0.0]
    if len(steps) < _OUT_OF_STEP or not min(steps) > 0 or 0 < first < _OUT_OF_STEP * max(steps):
        return grid
    note = "the first line of numbers is out of step with the times, and was taken as a header"
    return replace(grid, values=grid.values[:, 1:], notes=[*grid.notes, note])


def _likely_unit(grid: Grid, columns: list[Column]) -> str | None:
    """For times with no unit of their own: one that the header mentions, or seconds if a scope wrote them."""
    if mentioned := _TIME_UNIT.search("\n".join(" ".join(row.cells) for row in grid.header)):
        return mentioned[1]
    return "s" if any(_SCOPE_CHANNEL.match(column.name) for column in columns) else None


def _check_for_bare_header(column: Column) -> None:
    """Some scopes put the count of samples and a few settings, unlabelled, above a lone column."""
    count, *_ = column.values[:1].tolist()
    samples = column.values[_LONGEST_BARE_HEADER:]
    if samples.size and samples.size <= count < column.values.size and count > 2 * abs(samples).max():
        raise InputError(
            f"its first number, {count:g}, seems to be a count of samples, not a sample; "
            "remove the settings above the samples, or export the waveform with its times"
        )


def _stated_interval(settings: Settings) -> float | None:
    interval, has_unit = settings.quantity("time", *_INTERVALS)
    if interval and (has_unit or interval <= _SURELY_SECONDS):
        return interval
    rate, has_unit = settings.quantity("frequency", *_RATES)
    return 1 / rate if rate and (has_unit or rate >= _SURELY_HERTZ) else None
