"""The extremum that a user means by a time on a trace."""

import math
from dataclasses import dataclass

import numpy as np

from labrig.picking.period import rough_period
from labrig.picking.strip import Strip, cut
from labrig_instruments.trace import Floats, Trace

REACH = 3.0  # periods examined on each side
NOISE_SWING = 5.0  # times the noise of the smoothed trace: a smaller turn is not an extremum
HUM = 4.0  # times the period of an arrival: anything slower is not another one
RIPPLE = 0.02  # of the largest swing nearby: nor is this


@dataclass(frozen=True)
class Turn:
    time: float
    sign: float
    period: float


def extremum_near(trace: Trace, time: float, guess: float | None, *, after: bool = False) -> Turn | None:
    """The nearest peak or trough, or with `after` the one that an onset at that time leads to.

    `guess` is the period of an arrival that the trace shows, which may not be the one that is meant.
    """
    if not trace.start <= time <= trace.end:
        return None
    period = rough_period(trace, min(time / 2, time), math.inf) or rough_period(trace, -math.inf, math.inf)
    if guess is not None and (period is None or period > HUM * guess):
        period = guess
    turn = None
    for _ in range(2):
        strip = None if period is None else cut(trace, time - REACH * period, time + REACH * period, period)
        found = None if strip is None or period is None else _nearest(strip, time, period, after)
        if found is None:
            break
        turn, period = found, found.period
    return turn


def _nearest(strip: Strip, time: float, period: float, after: bool) -> Turn | None:
    # What smoothing removes is noise, and it leaves about half as much.
    noise = 0.5 * 1.48 * float(np.median(np.abs(strip.values - strip.smooth)))
    turns = _turns(strip.smooth, max(NOISE_SWING * noise, RIPPLE * float(np.ptp(strip.smooth))))
    times = [strip.time(index) for index, _ in turns]
    # An onset given a little early may fall just before the last turn of what precedes the arrival.
    allowed = [i for i in range(len(turns)) if not after or times[i] > time + period / 10]
    if not allowed:
        return None
    chosen = min(allowed, key=lambda i: abs(times[i] - time))
    spaced = times[chosen : chosen + 3] if chosen + 1 < len(times) else times[-2:]
    if len(spaced) > 1:
        period = 2 * (spaced[-1] - spaced[0]) / (len(spaced) - 1)
    return Turn(times[chosen], turns[chosen][1], period)


def _turns(smooth: Floats, least: float) -> list[tuple[int, float]]:
    """The index and sign of each extremum that has a swing of at least `least` on both sides."""
    values = smooth.tolist()
    turns: list[tuple[int, float]] = []
    high = low = 0
    direction = 0.0
    for index, value in enumerate(values):
        high = index if value > values[high] else high
        low = index if value < values[low] else low
        if direction >= 0 and value < values[high] - least:
            turns += [(high, 1.0)] if direction else []
            direction, low = -1.0, index
        elif direction <= 0 and value > values[low] + least:
            turns += [(low, -1.0)] if direction else []
            direction, high = 1.0, index
    return turns
