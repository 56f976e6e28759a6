"""Columns of numbers under any header: plain text, and Keysight, Siglent and PicoScope exports."""

import re

from labrig.formats.columns import Column, read_heading, traces_in
from labrig.formats.grid import read_grid
from labrig.formats.header import Settings, named_columns
from labrig.formats.time_axis import Stated
from labrig.formats.waveform import NamedTrace, ReadOptions
from labrig_instruments.errors import InputError
from labrig_instruments.units import Dimension

NAME = "delimited text"

_SCOPE_CHANNEL = re.compile(r"(ch|chan|math|ref) ?\d", re.IGNORECASE)
_INTERVALS = ("sample interval", "sampling interval", "sampling period", "interval", "dt")
_RATES = ("sample rate", "sampling rate", "sampling frequency")
# Beyond these, a setting with no unit cannot be in anything but seconds or hertz.
_SURELY_SECONDS = 1e-5
_SURELY_HERTZ = 1e6
_LONGEST_BARE_HEADER = 10


def matches(opening: str) -> bool:
    return "\x00" not in opening


def read(text: str, options: ReadOptions) -> list[NamedTrace]:
    grid = read_grid(text)
    columns = named_columns(grid)
    if len(columns) == 1:
        _check_for_bare_header(columns[0])
    is_from_scope = any(_SCOPE_CHANNEL.match(column.name) for column in columns)
    has_settings = len(grid.header) > 1 or len(columns) == 1
    interval = _stated_interval(Settings(text, grid)) if has_settings else None
    return traces_in(
        columns, Stated(interval, usual_unit="s" if is_from_scope else None), options, grid.notes
    )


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
    interval = settings.number(*_INTERVALS)
    if interval and (scale := _scale(settings.remainder(*_INTERVALS), "time", interval <= _SURELY_SECONDS)):
        return interval * scale
    rate = settings.number(*_RATES)
    if rate and (scale := _scale(settings.remainder(*_RATES), "frequency", rate >= _SURELY_HERTZ)):
        return 1 / (rate * scale)
    return None


def _scale(unit_text: str, dimension: Dimension, is_surely_si: bool) -> float | None:
    if not unit_text:
        return 1.0 if is_surely_si else None
    unit = read_heading(re.sub(r"sa?/s$", "hz", unit_text))[1]
    return unit.scale if unit is not None and unit.dimension == dimension else None
