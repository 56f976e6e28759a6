"""Conditions from a log that was kept apart from the traces, joined to them by time."""

from itertools import product
from pathlib import Path

import numpy as np

from labrig.formats.tables import read_table
from labrig.importing.conditions import States, names_a_load, read_states
from labrig.importing.times import DAY, Times, read_times
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Floats

# A pause this many times the log's usual interval is bridged only if the reading hardly moved across it.
_LONG_PAUSE = 10
_HARDLY_MOVED = 0.01  # of the largest reading


def join_log(path: Path, shots: Times, own: States, length: float | None) -> tuple[States, list[str]]:
    """The log's conditions at the times of the shots, and notes. Where it has none, `own` are kept."""
    table = read_table(path)
    times = read_times(table, elapsed=shots.kind == "elapsed times")
    if times is None or not names_a_load(table):
        raise InputError(f"{path}: a pressure log needs a time and a pressure, as in 'time_s, pressure_MPa'")
    is_one_day = max(np.nanmax(times.elapsed), np.nanmax(shots.elapsed)) < DAY
    if is_one_day and {times.kind, shots.kind} == {"times of day", "dates and times"}:
        times, shots = times.without_dates(), shots.without_dates()
    if times.kind != shots.kind:
        raise InputError(
            f"{times.column.place()}: holds {times.kind}, but the traces have {shots.kind}; write both alike"
        )
    logged, wanted = _best_overlap(times, shots)
    rows = np.flatnonzero(np.isfinite(logged))
    backwards = np.flatnonzero(np.diff(logged[rows]) < 0)
    if backwards.size:
        place = times.column.place(int(rows[backwards[0] + 1]))
        raise InputError(f"{place}: time runs backwards; a log must be in the order recorded")

    states, notes = read_states(table, length)
    load = np.fmax.reduce([states.confining, states.axial, states.deviatoric])
    uncovered = np.count_nonzero(np.isnan(_at(wanted, logged, load)))
    if uncovered == wanted.size:
        raise InputError(f"{path}: covers the time of no trace; check that both were timed by the same clock")
    if uncovered:
        notes.append(f"{path.name} does not cover the time of {uncovered} of the traces")

    def from_log(readings: Floats, fallback: Floats) -> Floats:
        found = _at(wanted, logged, readings)
        return np.where(np.isnan(found), fallback, found)

    return states.combined(own, from_log), [*table.notes, *notes]


def _best_overlap(log: Times, shots: Times) -> tuple[Floats, Floats]:
    """Of the ways to read the two sets of times, the one that puts most shots within the log."""
    # A log begun before midnight may serve shots that all come after it.
    wanted = [*shots.readings, shots.readings[0] + DAY] if shots.kind == "times of day" else shots.readings

    def covered(pair: tuple[Floats, Floats]) -> int:
        logged, times = pair
        return int(np.count_nonzero((times >= np.nanmin(logged)) & (times <= np.nanmax(logged))))

    return max(product(log.readings, wanted), key=covered)


def _at(wanted: Floats, logged: Floats, readings: Floats) -> Floats:
    """Readings interpolated in time; NaN outside the log, and in a pause over which they changed."""
    known = np.isfinite(logged) & np.isfinite(readings)
    logged, readings = logged[known], readings[known]
    if logged.size < 2:
        return np.full(wanted.size, np.nan)
    pauses = np.diff(logged)
    is_long = pauses > _LONG_PAUSE * np.median(pauses[pauses > 0] if pauses.any() else pauses)
    is_blind = is_long & (np.abs(np.diff(readings)) > _HARDLY_MOVED * np.abs(readings).max())
    before = np.clip(np.searchsorted(logged, wanted) - 1, 0, pauses.size - 1)
    found = np.interp(wanted, logged, readings, left=np.nan, right=np.nan)
    return np.where(is_blind[before] & ~np.isin(wanted, logged), np.nan, found)
