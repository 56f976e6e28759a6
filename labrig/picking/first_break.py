"""The onset of the first half-cycle.

The instant of first motion is lost in the noise, and any threshold set by the noise moves with the gain.
So the first break is where the line through two fixed fractions of the first extremum meets the baseline.
"""

import math

import numpy as np

from labrig.picking.background import Background
from labrig.picking.extremum import Extremum
from labrig.picking.strip import Strip

LOWER, UPPER = 0.1, 0.35  # low enough to follow a gentle onset, and high enough to be clear of noise
LONGEST_RISE = 1.25  # periods
BLUR = 0.028  # periods: an abrupt onset is read early, and a gentle one late, by up to twice this
ROUNDING = 0.6  # of the time from the break to the lower crossing: how far a gentle onset may precede it


def first_break(
    strip: Strip, extremum: Extremum, sign: float, period: float, background: Background
) -> tuple[float, float] | None:
    """The time and its error, or None if the half-cycle has no rise to measure."""
    top, first = strip.index(extremum.time), strip.index(extremum.time - LONGEST_RISE * period)
    baseline = background.level(0.0) + background.slope * np.arange(first, top + 1)
    rise = (sign * (strip.smooth[first : top + 1] - baseline)).tolist()
    # Both crossings must lie below a clipped top.
    height = min(extremum.height, 2 * max(rise))
    foot = _foot(rise, min(height, max(rise)))
    # Ringing may hold the foot off the baseline.
    base = max(rise[foot], 0.0)
    height -= base
    lower, upper = (_crossing(rise, foot, base + share * height) for share in (LOWER, UPPER))
    if lower is None or upper is None or upper <= lower:
        return None
    lever = LOWER / (UPPER - LOWER)
    position = lower - lever * (upper - lower)
    slope = (UPPER - LOWER) * height / (upper - lower)
    spread = math.hypot(background.rms, base) / slope * math.hypot(1 + lever, lever)
    error = math.hypot(spread, ROUNDING * (lower - position)) * strip.interval
    return strip.time(first + position), math.hypot(error, BLUR * period)


def _foot(rise: list[float], height: float) -> int:
    """Walk back from the extremum to the baseline, or to the bottom of the rise."""
    index = len(rise) - 1
    while index > 0 and rise[index] > 0 and (rise[index] > height / 2 or rise[index - 1] < rise[index]):
        index -= 1
    return index


def _crossing(rise: list[float], foot: int, level: float) -> float | None:
    """The last one before the extremum: any earlier is the noise's."""
    for index in reversed(range(foot, len(rise) - 1)):
        if rise[index] <= level < rise[index + 1]:
            return index + (level - rise[index]) / (rise[index + 1] - rise[index])
    return None
