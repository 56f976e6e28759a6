"""Part of a suite, resampled to about the pixels that will show it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from labrig.analysis import Arrival
from labrig.gui.sheets.chart import Span
from labrig.gui.sheets.traces import PERIODS_AFTER, PERIODS_BEFORE, overlap, within
from labrig.store import Run
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Floats, Trace

_TRACES_FOR_SPAN = 6


@dataclass(frozen=True, eq=False)
class Section:
    """A row of `heights` for each of the suite's traces in `rows`; NaN where nothing was recorded."""

    rows: range
    times: Floats
    heights: NDArray[np.float32]


def arrivals_span(arrivals: Sequence[Arrival]) -> Span | None:
    """The stretch of time that holds the suite's arrivals, leaving out stray picks."""
    picked = [each for each in arrivals if np.isfinite(each.time + each.automatic.period)]
    counted = [each for each in picked if each.trusted] or picked
    if not counted:
        return None
    period = float(np.median([each.automatic.period for each in counted]))
    times = [each.time for each in counted]
    return min(times) - PERIODS_BEFORE * period, max(times) + PERIODS_AFTER * period


def covers(rows: range, times: Floats, other_rows: range, other_times: Floats) -> bool:
    """Whether one section holds another, in as much detail."""
    has_rows = (
        all(row in rows for row in (*other_rows[:1], *other_rows[-1:])) and rows.step == other_rows.step
    )
    as_fine = math.isclose(times[1] - times[0], other_times[1] - other_times[0], rel_tol=0.1)
    return bool(has_rows and as_fine and times[0] <= other_times[0] and other_times[-1] <= times[-1])


def _read(run: Run, index: int) -> Trace | None:
    try:
        trace = run.trace(index)
    except InputError:  # one damaged trace is a gap here; selecting it says why
        return None
    return trace if trace is not None and trace.samples.size > 1 else None


def recorded_span(run: Run, indices: Sequence[int], wanted: Span | None) -> Span | None:
    """The part of what is wanted that was recorded, judged by a few traces spread through the suite."""
    few = [*indices[:: 1 + len(indices) // _TRACES_FOR_SPAN], *indices[-1:]]
    traces = [trace for index in few if (trace := _read(run, index)) is not None]
    if not traces:
        return wanted
    return overlap((min(each.start for each in traces), max(each.end for each in traces)), wanted)


def _resampled(trace: Trace, times: Floats, scaled_on: Span) -> Floats:
    level = trace.samples[within(trace, scaled_on)]
    level = level[np.isfinite(level)]
    part = within(trace, (times[0], times[-1]))
    samples = trace.samples[part]
    if not (level.size and samples.size and np.ptp(level)):
        return np.full(times.size, np.nan)
    samples = (samples - level.mean()) / np.abs(level - level.mean()).max()
    each = min(max(int((times[1] - times[0]) / trace.interval), 1), samples.size)
    # The mean of each column's samples, since taking every nth would alias.
    means = samples[: samples.size // each * each].reshape(-1, each).mean(axis=1)
    at = trace.start + trace.interval * (part.start + each * np.arange(means.size) + (each - 1) / 2)
    return np.asarray(np.interp(times, at, means, left=np.nan, right=np.nan))


def read_section(run: Run, indices: Sequence[int], rows: range, times: Floats, scaled_on: Span) -> Section:
    """Each trace is scaled to its own greatest swing within `scaled_on`, so that panning changes nothing."""
    heights = np.full((len(rows), times.size), np.nan, dtype=np.float32)
    for place, row in enumerate(rows):
        if (trace := _read(run, indices[row])) is not None:
            heights[place] = _resampled(trace, times, scaled_on)
    return Section(rows, times, heights)
