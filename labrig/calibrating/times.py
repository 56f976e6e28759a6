"""A table of times that were picked elsewhere: a row for each time, or a column for each pair."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from labrig.calibrating.picked import Standard
from labrig.channels import Numbers, names_a_wave, parse_channel
from labrig.formats.tables import TableColumn, UserTable
from labrig.importing.rows import FILE
from labrig_calibration import DelayPoint, Timings
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Floats, Wave
from labrig_instruments.units import Dimension, Measured

_TIME = ("time", "delay", "t", "travel_time", "arrival_time")
_PRESSURE = ("pressure", "confining", "confining_pressure", "axial_stress", "stress", "load")
# Words that may stand around a pair's name in a heading: `tp_us`, `delay_P12_us`, `S1_time_us`.
_AROUND_A_NAME = re.compile(r"^(?:time|delay|t)_?(?=[psv])|_(?:time|delay)$", re.IGNORECASE)
_LAYOUTS = (
    "give it the columns channel and time_us, or a column of times for each buffer pair, "
    "named for its wave, such as P12_us"
)


def _values(table: UserTable, column: TableColumn | None, dimension: Dimension) -> Floats:
    return np.full(len(table), np.nan) if column is None else column.si(dimension)


def _measured(table: UserTable, column: TableColumn | None, dimension: Dimension) -> list[Measured | None]:
    """A column with its `_err` column, if it has one. Neither may be negative."""
    errors = table.column(f"{column.stem}_err") if column else None
    pair = _values(table, column, dimension), _values(table, errors, dimension)
    for each, values in zip((column, errors), pair, strict=True):
        if each is not None and (values < 0).any():
            raise InputError(f"{each.place(int(np.argmax(values < 0)))}: a {dimension} cannot be negative")
    return [
        None if math.isnan(value) else Measured(float(value), None if math.isnan(error) else float(error))
        for value, error in zip(*pair, strict=True)
    ]


def _texts(table: UserTable, *stems: str) -> list[str]:
    column = table.column(*stems)
    return [""] * len(table) if column is None else column.texts()


def _pressure_column(table: UserTable) -> TableColumn | None:
    """By its name; failing that, the one column that is in a unit of pressure."""
    named = next(filter(None, map(table.column, _PRESSURE)), None)
    by_unit = [column for column in table.columns if column.unit and column.unit.dimension == "pressure"]
    if named is None and len(by_unit) > 1:
        raise InputError(f"{table.path}: it has several pressures; call that on the buffers pressure_MPa")
    return named or next(iter(by_unit), None)


def _points(table: UserTable, times: TableColumn) -> Iterator[tuple[int, DelayPoint]]:
    """Each row that has a time, with its number."""
    pressures = _values(table, _pressure_column(table), "pressure")
    length_column = table.column("length")
    lengths = _measured(table, length_column, "length")
    materials, flags = _texts(table, "material", "metal"), _texts(table, "flag")
    for row, time in enumerate(_measured(table, times, "time")):
        if time is None:
            continue
        if length_column is not None and lengths[row] is None:
            raise InputError(f"{length_column.place(row)}: the length is missing; write 0 for face to face")
        pressure = None if math.isnan(pressures[row]) else float(pressures[row])
        point = DelayPoint.of(time, pressure, lengths[row], materials[row].lower())
        yield row, point.rejected_as(flags[row]) if flags[row] else point


def _wave_named(name: str) -> Wave | None:
    return parse_channel(name, numbers=Numbers.ANGLES).wave if names_a_wave(name) else None


def _by_row(table: UserTable, times: TableColumn) -> list[Timings]:
    buffers, channels, waves = (
        _texts(table, "buffers", "pair"),
        _texts(table, "channel"),
        _texts(table, "wave"),
    )
    found: dict[tuple[str, Wave], list[DelayPoint]] = {}
    spellings: dict[str, str] = {}
    for row, point in _points(table, times):
        name = buffers[row] or channels[row] or waves[row]
        if not name:
            raise InputError(f"{table.place(row)}: this time belongs to no buffer pair; {_LAYOUTS}")
        wave = _wave_named(waves[row] or channels[row] or name)
        if wave is None:
            raise InputError(
                f"{table.place(row)}: is '{name}' a P or an S wave? Say which in a column 'wave'"
            )
        found.setdefault((spellings.setdefault(name.casefold(), name), wave), []).append(point)
    return [Timings(name, wave, points) for (name, wave), points in found.items()]


def _pair_name(column: TableColumn) -> str:
    """The heading without its unit, in the user's own letter case; `tp` and `ts` are P and S."""
    name = _AROUND_A_NAME.sub("", re.sub(r"[\s_,]+", "_", column.heading.strip())[: len(column.stem)])
    return name.upper() if len(name) == 1 else name


def _by_column(table: UserTable) -> tuple[list[Timings], list[str]]:
    timings, notes = [], []
    for column in table.columns:
        name = _pair_name(column)
        wave, in_time = _wave_named(name), column.unit is not None and column.unit.dimension == "time"
        if column.stem.endswith("_err"):
            continue
        if wave is not None and (in_time or column.unit is None):
            timings.append(Timings(name, wave, [point for _, point in _points(table, column)]))
        elif in_time:
            notes.append(f"{column.place()} is left out: its name does not say P or S")
    return timings, notes


def _time_column(table: UserTable) -> TableColumn | None:
    return next(filter(None, map(table.column, _TIME)), None)


def holds_times(table: UserTable) -> bool:
    """As against a manifest, which names files, and whose times are those of the clock."""
    times = _time_column(table)
    in_microseconds = times is not None and times.unit is not None and times.unit.name in ("us", "ns")
    return in_microseconds or table.column(*FILE) is None


def _through(timings: Timings, standard: Standard) -> Timings:
    changes = {"length": standard.length, "material": standard.material or None}
    return replace(timings, points=[point.model_copy(update=changes) for point in timings.points])


def read_times(table: UserTable, standard: Standard | None = None) -> tuple[list[Timings], list[str]]:
    """The timings in a table, and notes on how it was read. `standard` stands in for a length column."""
    velocities = table.column("velocity")
    if velocities is not None and any(velocities.texts()) and table.column("length") is None and not standard:
        raise InputError(f"{velocities.place()}: these times crossed a sample, not the buffers alone")
    times = _time_column(table)
    timings, notes = _by_column(table) if times is None else (_by_row(table, times), [])
    if not any(each.points for each in timings):
        raise InputError(f"{table.path}: no times were found; {_LAYOUTS}")
    if standard is not None:
        if table.column("length") is not None:
            raise InputError(f"--length: {table.path} has lengths of its own; leave the option out")
        timings = [_through(each, standard) for each in timings]
    return timings, [*table.notes, *notes]
