"""From a column of times to an even axis. Every sample keeps the time that the file gave it."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from labrig.formats.limits import check_size
from labrig.formats.waveform import NamedTrace, named_trace
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Floats

# One lost sample puts some time at least half an interval off the line through the first and last.
EVEN_WITHIN = 0.3
# A straight line across this many samples cannot hide a cycle of a well sampled wave. Longer gaps stay NaN.
LONGEST_BRIDGED_GAP = 3
# Rounded times also take long steps, but all along the record; gaps are rarer than this.
_GAPS_PER_SAMPLE = 0.02
_SHORTEST_SEGMENT = 8
_MOST_DIGITS = 8


@dataclass(frozen=True)
class Stated:
    """What a file's header says about its samples; times in seconds.

    `usual_unit` is the time unit that files of its kind have, where this one does not say.
    """

    interval: float | None = None
    start: float | None = None
    time_unit: str | None = None
    usual_unit: str | None = None
    samples: float | None = None
    segments: float | None = None


@dataclass(frozen=True)
class Axis:
    """The even axis of some rows. `positions` places each row on it, unless they simply follow on."""

    start: float
    interval: float
    rows: slice
    positions: Floats | None = None
    notes: tuple[str, ...] = ()

    def scaled(self, factor: float, offset: float = 0.0, notes: Iterable[str] = ()) -> "Axis":
        start = offset + self.start * factor
        return Axis(start, self.interval * factor, self.rows, self.positions, (*self.notes, *notes))

    def trace(self, name: str, column: Floats) -> NamedTrace:
        """The column's samples on this axis. Empty cells at its ends are left off; others are gaps."""
        values = column[self.rows]
        empty = np.isnan(values)
        if self.positions is None and not np.count_nonzero(empty):
            return named_trace(name, values, self.start, self.interval, self.notes)
        if empty.all():
            raise InputError(f"trace '{name}' holds no valid sample")
        positions = (np.arange(values.size) if self.positions is None else self.positions)[~empty]
        start = self.start + positions[0] * self.interval
        samples, missing, notes = _fill(positions - positions[0], values[~empty])
        return named_trace(name, samples, start, self.interval, (*self.notes, *notes), missing)


def _fill(positions: Floats, values: Floats) -> tuple[Floats, int, list[str]]:
    """Samples at whole positions, how many of them lie in gaps, and what to say of that."""
    grid = np.arange(round(positions[-1]) + 1)
    samples = np.interp(grid, positions, values)
    lost = np.maximum(np.rint(np.diff(positions)) - 1, 0)
    if not lost.any():
        return samples, 0, []
    note = f"gap in the time axis: {lost.sum():,.0f} samples are missing, "
    note += f"the first after sample {np.flatnonzero(lost)[0] + 1:,}; the rest keep their times"
    if lost.max() <= LONGEST_BRIDGED_GAP:
        return samples, int(lost.sum()), [f"{note}, and the missing ones are interpolated"]
    before = np.minimum(np.searchsorted(positions, grid, side="right") - 1, lost.size - 1)
    inside = (grid > positions[before] + 0.5) & (grid < positions[before + 1] - 0.5)
    samples[inside & (lost[before] > LONGEST_BRIDGED_GAP)] = np.nan
    return samples, int(lost.sum()), [f"{note}, and long gaps are left empty"]


def axes_of(times: Floats, stated_interval: float | None = None) -> list[Axis]:
    """The axis of a time column, in its own unit; or several, where it starts again for each segment."""
    if even := _even(times, slice(0, times.size)):
        return [even]
    known = np.flatnonzero(np.isfinite(times))
    if known.size < 2:
        raise InputError("holds no waveform: there are fewer than two samples")
    first, end = int(known[0]), int(known[-1]) + 1  # a shorter channel leaves empty cells below it
    if known.size != end - first:
        raise InputError(f"data row {known[np.argmax(np.diff(known) > 1)] + 2:,} has no time")
    restarts = first + 1 + np.flatnonzero(np.diff(times[first:end]) < 0)
    check_size(0, restarts.size)
    segments = [slice(*bounds) for bounds in pairwise([first, *restarts.tolist(), end])]
    for earlier, later in pairwise(segments):
        middle = (times[earlier.start] + times[earlier.stop - 1]) / 2
        shortest = min(earlier.stop - earlier.start, later.stop - later.start)
        if shortest < _SHORTEST_SEGMENT or times[later.start] > middle:
            raise InputError(
                f"time runs backwards at data row {later.start + 1:,}; the rows must be in order"
            )
    return [_even(times[rows], rows) or _uneven(times[rows], rows, stated_interval) for rows in segments]


def _even(times: Floats, rows: slice, positions: Floats | None = None) -> Axis | None:
    """The interval comes from the whole span, since that of neighbours is spoilt by rounding."""
    if times.size < 2:
        return None
    misfit = np.arange(times.size, dtype=np.float64) if positions is None else positions.copy()
    interval = float((times[-1] - times[0]) / misfit[-1])
    misfit *= interval
    misfit -= times
    if misfit.max() - misfit.min() < EVEN_WITHIN * interval:
        return Axis(float(times[0]), interval, rows, positions)
    return None


def _uneven(times: Floats, rows: slice, stated_interval: float | None) -> Axis:
    """Times with gaps, or printed with too few digits, or truly irregular: tried in that order."""
    steps = np.diff(times)
    usual = float(np.median(steps))
    gapped = None
    if steps.min() > 0:
        if not times[-1] - times[0] < 2 * usual * times.size:
            row = rows.start + int(steps.argmax()) + 1
            raise InputError(f"time jumps after data row {row:,}, and more samples are missing than present")
        check_size(round((times[-1] - times[0]) / usual))
        strides = np.maximum(np.rint(steps / usual), 1)
        positions = np.concatenate(([0.0], np.cumsum(strides)))
        gapped = _even(times, rows, positions)
        if gapped and np.count_nonzero(strides > 1) <= max(_GAPS_PER_SAMPLE * times.size, 1):
            return gapped
    if explained := _on_stated(times, rows, stated_interval) or _through_rounded(times, rows) or gapped:
        return explained
    if steps.min() == 0:
        row = rows.start + int(steps.argmin()) + 2
        raise InputError(f"data row {row:,} repeats the time before it; export the times with more digits")
    note = "the times are unevenly spaced, so the trace was resampled"
    return Axis(float(times[0]), usual, rows, (times - times[0]) / usual, (note,))


def _on_stated(times: Floats, rows: slice, interval: float | None) -> Axis | None:
    """The header's interval, if rounding explains the times. A spreadsheet saves only three digits."""
    if interval is None or times[-1] == times[0]:
        return None
    starts = times - interval * np.arange(times.size)
    half_digit = 0.501 * _last_digit(times)
    # The time nearest zero has lost least, unless all were cut to the same decimal place.
    for start in (starts[np.abs(times).argmin()], (starts.min() + starts.max()) / 2):
        if np.abs(starts - start).max() <= half_digit:
            note = "the times are coarsely rounded, so the interval was taken from the header"
            return Axis(float(start), interval, rows, notes=(note,))
    return None


def _through_rounded(times: Floats, rows: slice) -> Axis | None:
    """The least-squares axis, if rounding to the printed digits explains all that is left over."""
    index = np.arange(times.size) - (times.size - 1) / 2
    interval = float(index @ (times - times.mean()) / (index @ index))
    fitted = times.mean() + index * interval
    last_digit = _last_digit(times)
    # A few distinct times say too little about the interval; 0.6 leaves room for the fit's own error.
    if times[-1] - times[0] < 20 * last_digit or not np.abs(times - fitted).max() <= 0.6 * last_digit:
        return None
    note = "the times are coarsely rounded, so an even axis was fitted through them"
    return Axis(float(fitted[0]), interval, rows, notes=(note,))


def _last_digit(times: Floats) -> float:
    """The place value of the last digit with which the largest times were written."""
    largest = np.abs(times).max()
    leading = 10.0 ** np.floor(np.log10(largest * 0.999))  # a last time of 1.0000 sets no new decade
    top = times[np.abs(times) >= leading]
    for place in leading / 10.0 ** np.arange(_MOST_DIGITS):
        if np.allclose(top / place, np.rint(top / place), rtol=0, atol=1e-4):
            return float(place)
    return float(np.spacing(np.float32(largest)))  # printed in full, but perhaps from single precision
