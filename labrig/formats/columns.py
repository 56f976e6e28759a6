"""From columns of numbers to traces: which column is the time, and in what unit."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from labrig.formats.time_axis import Axis, Stated, axes_of
from labrig.formats.waveform import NamedTrace, ReadOptions, segment_name
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Floats
from labrig_instruments.units import Unit, find_unit, split_heading, unit

_TIME_NAME = re.compile(
    r"(t|x|x.axis|x_value|times?|seconds?|zeit|temps|tiempo|tempo|tijd|время|时间)(_.*|\d)?"
)
_COUNTER_NAME = re.compile(r"#|i|n|no\.?|nr\.?|idx|index|point|sequence|samples?(_n.*)?|unnamed.*")
_NOT_ANALOGUE = re.compile(r"d\d+-d\d+|ch\d+_d\d+|.* peak detect|frequency|rf_(normal|average|m.._?hold)")
_LOGIC_LINE = re.compile(r"d\d+")
# "TimeMs", R's "Time..ms.", LabVIEW's "Time (ms) - Plot 0"
_TIME_AND_UNIT = re.compile(r"(time)(?:[-. (\[]+|(?=[muµμn]))([muµμn]?s)[.)\]]*(?: - .*)?", re.IGNORECASE)
_CYRILLIC_UNITS = {"(с)": "s", "(мс)": "ms", "(мкс)": "us", "(нс)": "ns", "(В)": "V", "(мВ)": "mV"}
_SPELLED_OUT = re.compile(r"(milli|micro|nano|pico|[muµμn])[- _]?sec(?:ond)?s?\b", re.IGNORECASE)
_PREFIXES = {"milli": "m", "micro": "u", "nano": "n", "pico": "p"}
_TELLING_ROWS = 1000
_FEWEST_TICKS = 8

# Sampling slower than 100 kHz is rare in this field, and so is a record shorter than 5 µs.
_LONGEST_INTERVAL_S = 1e-5
_INTERVALS_US = (1e-4, 0.5)
_SURE_INTERVAL_US = 5e-3
_SHORTEST_RECORD_US = 5.0


@lru_cache(maxsize=256)  # the files of a suite repeat their headings
def read_heading(heading: str) -> tuple[str, Unit | None]:
    """As `split_heading`, but also for a unit that is spelled out, or that stands alone.

    >>> [read_heading(each)[1].name for each in ("time (microsecs)", "Second", "(ms)", "t/ns")]
    ['us', 's', 'ms', 'ns']
    """
    short = _SPELLED_OUT.sub(lambda match: _PREFIXES.get(match[1].lower(), match[1]) + "s", heading)
    if alone := find_unit(_CYRILLIC_UNITS.get(short) or short.strip("()[] ")):
        return "", alone
    if joined := _TIME_AND_UNIT.fullmatch(short):
        return "time", find_unit(joined[2])
    return split_heading(re.sub(r"^(\w+) ?/ ?(\w+)$", r"\1_\2", short))


@dataclass(frozen=True)
class Column:
    """Numbers as written; NaN for an empty cell. `unit_cell` is from a row of units under the names."""

    name: str
    values: Floats
    unit_cell: str = ""

    @property
    def unit(self) -> Unit | None:
        return read_heading(self.unit_cell or self.name)[1]

    @property
    def is_signal(self) -> bool:
        """Not a digital channel or a spectrum, nor a lone figure that someone wrote beside the samples."""
        name = self.name.lower()
        if _NOT_ANALOGUE.fullmatch(name):
            return False
        if math.isnan(self.values[-1]) and np.count_nonzero(~np.isnan(self.values)) < 2:
            return False
        return not (_LOGIC_LINE.fullmatch(name) and np.isin(self.values, (0, 1)).all())

    @property
    def is_named_time(self) -> bool:
        return _TIME_NAME.fullmatch(read_heading(self.name)[0]) is not None


def traces_in(
    columns: Sequence[Column], stated: Stated, options: ReadOptions, notes: Sequence[str] = ()
) -> list[NamedTrace]:
    """Each signal on the axis of the nearest time column to its left, or else on the stated interval."""
    clock, columns = _split_off_clock(columns)
    traces = []
    axes = None
    for column in columns:
        if clock is not None and _is_another_time(column, clock):
            clock, axes = column, None
        elif column.is_signal:
            axes = axes or _axes(clock, column.values.size, stated, options, notes)
            traces += _signal(column, axes)
    return traces


def _split_off_clock(columns: Sequence[Column]) -> tuple[Column | None, Sequence[Column]]:
    """The first time column, if there is one, and the rest. A counter beside times is no signal."""
    if len(columns) > 2 and _is_counter(columns[0]) and _is_time(columns[1]):
        columns = columns[1:]
    if len(columns) > 1 and _is_time(columns[0]):
        return columns[0], columns[1:]
    for place, column in enumerate(columns):
        is_bare_time = not column.name and bool((np.diff(column.values) > 0).all())
        if place and (column.is_named_time or is_bare_time) and _rises(column.values):
            return column, [*columns[:place], *columns[place + 1 :]]
    return None, columns


def _signal(column: Column, axes: Sequence[Axis]) -> list[NamedTrace]:
    found = column.unit
    in_volts = found is None or found.dimension != "voltage" or found.scale == 1
    values = column.values if found is None or in_volts else found.to_si(column.values)
    return [
        axis.trace(segment_name(column.name, index, len(axes)), values) for index, axis in enumerate(axes)
    ]


def _rises(values: Floats) -> bool:
    """Whether the values climb as times do, but for a restart or a slip here and there."""
    earlier, later = values[:-1][:_TELLING_ROWS], values[1:][:_TELLING_ROWS]
    ups, downs = np.count_nonzero(later > earlier), np.count_nonzero(later < earlier)
    if not downs and ups >= _FEWEST_TICKS:  # rounded so coarsely that most times repeat
        return True
    return bool(ups > np.count_nonzero(later == earlier) and ups >= 7 * downs)


def _is_time(column: Column) -> bool:
    found = column.unit
    if column.is_named_time or (found is not None and found.dimension == "time"):
        return True
    if found is not None and found.dimension != "voltage" and _rises(column.values):
        raise InputError(f"is not a waveform: its first column is in {found.name}, not in a unit of time")
    return found is None and _rises(column.values)


def _is_another_time(column: Column, clock: Column) -> bool:
    """Channels saved side by side each bring a time column. A signal may be called X, but does not rise."""
    if column.is_named_time or (column.name and column.name == clock.name):
        return _rises(column.values)
    return not column.name and column.values[-1] == clock.values[-1] and _rises(column.values)


def _is_counter(column: Column) -> bool:
    """Whether a column numbers the samples: whole numbers, under a name that says so or in steps of 1."""
    opening = column.values[:3]
    if column.unit is not None or not all(value.is_integer() for value in opening.tolist()):
        return False
    named = any(_COUNTER_NAME.fullmatch(read_heading(text)[0]) for text in (column.name, column.unit_cell))
    return named or 1 in np.diff(opening)


def _axes(
    clock: Column | None, count: int, stated: Stated, options: ReadOptions, notes: Sequence[str]
) -> list[Axis]:
    axes = [Axis(0.0, 1.0, slice(0, count))] if clock is None else axes_of(clock.values, stated.interval)
    notes = [*notes, *_count_notes(axes, stated)]
    # 0, 1, 2 ... may number the samples, or be whole microseconds.
    has_interval = stated.interval or options.interval
    if clock is None or (
        _is_counter(clock) and (has_interval or not (options.time_unit or clock.is_named_time))
    ):
        interval, start, assumed = _numbered(stated, options)
        return [axis.scaled(interval, start, notes + assumed) for axis in axes]
    seconds, assumed = _time_unit(clock, axes[0], stated, options)
    return [axis.scaled(seconds, 0.0, notes + assumed) for axis in axes]


def _count_notes(axes: Sequence[Axis], stated: Stated) -> list[str]:
    if stated.segments and stated.segments > 1 and stated.segments != len(axes):
        raise InputError(
            f"declares {stated.segments:,.0f} segments, but its times show {len(axes):,}; "
            "save one segment to a file, or use the scope's binary format"
        )
    held = axes[-1].rows.stop - axes[-1].rows.start
    if stated.samples and stated.samples != held:
        return [f"the header declares {stated.samples:,.0f} samples, but the file holds {held:,}"]
    return []


def _numbered(stated: Stated, options: ReadOptions) -> tuple[float, float, list[str]]:
    """The interval, and the time of sample 0, for samples that have no times of their own."""
    interval = options.interval if stated.interval is None else stated.interval
    if interval is None:
        raise InputError(
            "has no column of times and states no sample interval; give one with --interval "
            "(such as 40ns), or in an 'interval_ns' column of the manifest"
        )
    start = options.start if stated.start is None else stated.start
    if start is None:
        return (
            interval,
            0.0,
            ["no start time is stated, so the trigger is taken to be at sample 0; see --start"],
        )
    return interval, start, []


def _time_unit(clock: Column, axis: Axis, stated: Stated, options: ReadOptions) -> tuple[float, list[str]]:
    """Seconds to the time column's unit: from the file, else from the user, else inferred."""
    own = clock.unit or (unit(stated.time_unit) if stated.time_unit else None)
    given = unit(options.time_unit, "time") if options.time_unit else None
    if own is not None and own.dimension != "time":
        raise InputError(f"is not a waveform: its first column is in {own.name}, not in a unit of time")
    if own is not None:
        overruled = given is not None and given != own
        return own.scale, [f"the file's own time unit, {own.symbol}, was used"] if overruled else []
    if given is not None:
        return given.scale, []
    inferred = _inferred_unit(axis, stated)
    return inferred.scale, [f"no time unit is stated, so {inferred.symbol} was inferred; see --time-unit"]


def _inferred_unit(axis: Axis, stated: Stated) -> Unit:
    if stated.usual_unit is not None:
        return unit(stated.usual_unit)
    if axis.interval <= _LONGEST_INTERVAL_S:
        return unit("s")
    span = axis.interval * (axis.rows.stop - axis.rows.start)
    is_long_enough = axis.interval >= _SURE_INTERVAL_US or span >= _SHORTEST_RECORD_US
    if _INTERVALS_US[0] <= axis.interval <= _INTERVALS_US[1] and is_long_enough:
        return unit("us")
    raise InputError(
        f"states no time unit, and steps of {axis.interval:.4g} over {span:.4g} could be in several; "
        "give it with --time-unit (s, ms, us or ns), or in a 'time_unit' column of the manifest"
    )
