"""What lies under an arrival, judged from the stretch before it: offset, drift, noise and ringing."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from labrig.picking.strip import Strip
from labrig_instruments.trace import Floats

QUIET_PERIODS = 5  # enough to know the background's level to a fifth
RECENT_PERIODS = 1.5  # where the background is dying away, its last stretch tells more
DYING = 2  # steady noise does not fall by this factor from the one stretch to the other
SHORTEST_QUIET = 0.3  # periods
CROSSTALK_SHARE = 0.6  # of the time since the trigger: left out, as crosstalk may still ring in it
DRIFT_PERIODS = 2.0  # in a shorter stretch, a slope may be part of a ringing, unless it leaves
STRAIGHT = 0.1  # under this share of the variance


@dataclass(slots=True)
class Background:
    """A straight line through the points of a strip from `first` up to `last`, and their RMS about it."""

    first: int
    last: int
    middle: float  # the line's value half-way
    slope: float  # for each point
    rms: float

    def level(self, position: float) -> float:
        return self.middle + self.slope * (position - (self.first + self.last - 1) / 2)


def background_before(strip: Strip, time: float, period: float) -> Background | None:
    """None if too little was recorded before that time."""
    points = period / strip.interval
    last = strip.index(time)
    first = strip.index(max(time - QUIET_PERIODS * period, CROSSTALK_SHARE * time if time > 0 else -math.inf))
    if last - first < SHORTEST_QUIET * points:
        return None
    whole = _fit_line(strip.smooth, first, last, points)
    recent_first = last - round(RECENT_PERIODS * points)
    if recent_first <= first:
        return whole
    recent = _fit_line(strip.smooth, recent_first, last, points)
    if whole.rms <= DYING * recent.rms:
        return whole
    return recent


def _fit_line(smooth: Floats, first: int, last: int, points: float) -> Background:
    count = last - first
    start = smooth.item(first)
    values = smooth[first:last] - start
    mean, slope = _line_weights(count).dot(values).tolist()
    variance = float(values.dot(values)) / count - mean**2
    about_line = variance - slope**2 * (count**2 - 1) / 12
    if count >= DRIFT_PERIODS * points or (count >= points / 2 and about_line < STRAIGHT * variance):
        variance = about_line
    else:
        slope = 0.0
    return Background(first, last, start + mean, slope, math.sqrt(max(variance, 0.0)))


@lru_cache(maxsize=256)
def _line_weights(count: int) -> Floats:
    offsets = np.arange(count) - (count - 1) / 2
    return np.array([np.full(count, 1 / count), offsets / offsets.dot(offsets)])
