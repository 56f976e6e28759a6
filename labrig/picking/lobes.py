"""A trace as a list of half-cycles, each measured against what comes before it."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from labrig.picking.background import (
    CROSSTALK_SHARE,
    DYING,
    QUIET_PERIODS,
    RECENT_PERIODS,
    SHORTEST_QUIET,
    background_before,
)
from labrig.picking.repair import peak_to_peak, with_crests
from labrig.picking.search import Search
from labrig.picking.strip import Strip, cut
from labrig_instruments.trace import Floats, Trace

BELONGS = 4.0  # times the background: enough for a half-cycle that directly precedes an arrival
PACKET = 2.5  # periods in which an arrival reaches its full height
BASELINE_PERIODS = 5  # a running median this long follows drift, but does not stir ahead of an arrival
MEDIAN_STRIDE = 3  # points from one median to the next: half a period
LEVEL = 0.05  # of the trace's range: a baseline that wanders less has no slope to speak of
FOOT = 0.4  # periods from a half-cycle's foot to half its height, at most
ROUNDING = 0.18  # of the digitiser's step: a flicker of one step in a flat quiet is no arrival
DYNAMIC_RANGE = 1e-4  # no background counts as quieter than this, against the largest half-cycle


@dataclass(frozen=True)
class Lobes:
    """Half-cycles in order of time. `backgrounds` are RMS levels, infinite where no quiet was recorded."""

    period: float
    times: Floats
    feet: Floats  # the times at which they leave the background
    signs: Floats
    heights: Floats
    backgrounds: Floats
    floor: float  # the least that a background can be
    quiet_periods: Floats  # how long a stretch each background was taken from
    levels: Floats  # the RMS of each whole period of the strip
    strip: Strip

    def contrast(self, lobe: int) -> float:
        return float(self.heights[lobe] / self.backgrounds[lobe])

    def packet_height(self, lobe: int) -> float:
        """The height that the arrival reaches, if it begins with this half-cycle."""
        end = self.times.searchsorted(self.times[lobe] + PACKET * self.period)
        return self.highest(lobe, int(end))

    def highest(self, first: int, last: int) -> float:
        """Zero if there are none. A list is quicker than an array for so few."""
        return max(self.heights[first:last].tolist(), default=0.0)

    def rise_time(self, lobe: int) -> float:
        """From half of its height to its middle."""
        return float(self.times[lobe] - self.feet[lobe]) - FOOT * self.period

    def is_real(self, lobe: int) -> bool:
        """False for a sag of the running median ahead of an arrival, which a straight baseline lacks."""
        background = background_before(self.strip, float(self.feet[lobe]), self.period)
        if background is None:
            return True
        crest = self.strip.index(float(self.times[lobe]))
        height = self.signs[lobe] * (self.strip.smooth[crest] - background.level(crest))
        return bool(height > self.heights[lobe] / 2)

    def levels_before(self, time: float) -> Floats:
        """Those of all that was recorded before a time, the pre-trigger included."""
        return self.levels[: max(int((time - self.strip.start) / self.period), 1)]

    def period_at(self, lobe: int) -> float:
        """From the spacing of this half-cycle and the next two."""
        times = self.times[lobe : lobe + 3]
        return self.period if times.size < 2 else float(2 * (times[-1] - times[0]) / (times.size - 1))


def find_lobes(trace: Trace, period: float, search: Search) -> Lobes | None:
    strip = cut(with_crests(trace), -math.inf, search.latest + 2 * period, period)
    if strip is None:
        return None
    points = period / strip.interval
    wave = strip.smooth - _baseline(strip.smooth, points)
    size = np.abs(wave)
    positive = wave > 0
    bounds = np.concatenate(([True], positive[1:] != positive[:-1], [True])).nonzero()[0]
    starts = bounds[:-1]
    heights = np.maximum.reduceat(size, starts)
    largest = float(heights.max())
    if not largest > 0:
        return None
    own_height = heights.repeat(bounds[1:] - starts)
    # Half-way between the flanks is the middle of a half-cycle even when it is clipped.
    crest = (size >= 0.8 * own_height).nonzero()[0]
    crest_bounds = crest.searchsorted(bounds)
    middles = (crest[crest_bounds[:-1]] + crest[crest_bounds[1:] - 1]) / 2
    upper = (size >= 0.5 * own_height).nonzero()[0]
    feet = upper[upper.searchsorted(starts)] - round(FOOT * points)

    energy = np.concatenate(([0.0], (wave * wave).cumsum()))
    # A window that opens before time zero says that the trigger is not the pulser's.
    trigger = strip.position(0.0) if search.earliest >= 0 else -2.0 * wave.size
    backgrounds, lengths = _backgrounds(energy, np.maximum(feet, 0), trigger, points)
    floor = max(DYNAMIC_RANGE * largest, ROUNDING * _step(trace))
    whole = energy[:: round(points)]
    return Lobes(
        period=period,
        times=strip.start + middles * strip.interval,
        feet=strip.start + feet * strip.interval,
        signs=np.where(positive[starts], 1.0, -1.0),
        heights=heights,
        backgrounds=np.maximum(backgrounds, floor),
        floor=floor,
        quiet_periods=lengths / points,
        levels=np.sqrt((whole[1:] - whole[:-1]) / round(points)) if whole.size > 1 else size[:1],
        strip=strip,
    )


def _step(trace: Trace) -> float:
    """The digitiser's step, or zero if no two samples share a level."""
    levels = np.sort(trace.samples[:: max(trace.samples.size // 300, 1)])
    gaps = levels[1:] - levels[:-1]
    distinct = gaps[gaps > 0]
    return float(distinct.min()) if 1 < distinct.size < gaps.size else 0.0


def _baseline(smooth: Floats, points: float) -> Floats:
    """A running median. On a slope it would sway with the wave, so the broad trend is taken out first."""
    step = max(round(points / 6), 1)
    half = round(BASELINE_PERIODS / 2 * points / step)
    coarse = smooth[::step]
    opening = np.sort(smooth[: round(points / 2)])
    closing = np.sort(coarse[-half:])
    medians = _running_median(coarse, half, opening[opening.size // 2], closing[closing.size // 2])
    if peak_to_peak(medians) > LEVEL * peak_to_peak(coarse):
        reach = np.minimum(np.arange(1, half + 1), medians.size - 1)
        ends = 2 * medians[0] - medians[reach[::-1]], 2 * medians[-1] - medians[-1 - reach]
        padded = np.concatenate((ends[0], medians, ends[1]))
        trend = np.correlate(padded, np.ones(2 * half + 1)) / (2 * half + 1)
        medians = trend + _running_median(coarse - trend, half, 0.0, 0.0)
    return np.interp(np.arange(smooth.size), np.arange(0, smooth.size, step), medians)


def _running_median(values: Floats, half: int, before: float, after: float) -> Floats:
    padded = np.empty(values.size + 2 * half)
    padded[:half], padded[half:-half], padded[-half:] = before, values, after
    centres = np.arange(0, values.size, MEDIAN_STRIDE)
    # The same view as sliding_window_view gives, whose checks would take as long as the sort.
    strides = MEDIAN_STRIDE * padded.itemsize, padded.itemsize
    windows = np.sort(np.ndarray((centres.size, 2 * half + 1), buffer=padded, strides=strides))
    medians: Floats = np.interp(np.arange(values.size), centres, windows[:, half])
    return medians


def _backgrounds(
    energy: Floats, ends: NDArray[np.intp], trigger: float, points: float
) -> tuple[Floats, Floats]:
    """The RMS level before each of `ends`, and the number of points it was taken from."""
    after_crosstalk = trigger + CROSSTALK_SHARE * (ends - trigger)
    earliest = np.minimum(np.maximum(after_crosstalk, 0).astype(np.intp), ends)
    starts = np.maximum(ends - round(QUIET_PERIODS * points), earliest)
    recent_starts = np.maximum(ends - round(RECENT_PERIODS * points), earliest)
    lengths = (ends - starts).astype(np.float64)
    whole = (energy[ends] - energy[starts]) / np.maximum(lengths, 1)
    recent = (energy[ends] - energy[recent_starts]) / np.maximum(ends - recent_starts, 1)
    levels = np.sqrt(np.minimum(whole, DYING**2 * recent))
    return np.where(lengths >= SHORTEST_QUIET * points, levels, np.inf), lengths
