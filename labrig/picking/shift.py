"""How far an arrival has moved between two shots, for telling when a sample has settled."""

import math

import numpy as np

from labrig.picking.conditioning import UnusableTrace, usable
from labrig.picking.matching import Expectation, Template, best_match
from labrig.picking.onset import find_onset
from labrig.picking.search import Search, Target
from labrig.picking.strip import Strip, cut
from labrig.picking.tracking import RECOGNISABLE
from labrig_instruments.trace import Floats, Trace

BEFORE, AFTER = 0.5, 2.0  # periods about the first extremum that are compared
REACH = 3.0  # periods
ITERATIONS = 3
FITTED_AWAY = 2.1  # the fit takes from the residual much of the very noise that moves the shift


def arrival_shift(earlier: Trace, later: Trace) -> tuple[float, float] | None:
    """The delay of the chief arrival on `later` against `earlier`, and its standard error.

    It uses the first cycles whole, so it is finer than the difference of two picks, and it need not know
    which half-cycle is first. None if either trace has no arrival, or if they are not alike.
    """
    try:
        (earlier, _), (later, _) = usable(earlier), usable(later)
    except UnusableTrace:
        return None
    onset = find_onset(earlier, Search(Target.S))
    if onset is None:
        return None
    time, period = onset.time, onset.period
    span = time - 2 * REACH * period, time + 2 * REACH * period
    old, new = cut(earlier, *span, period), cut(later, *span, period)
    if old is None or new is None or not np.ptp(new.smooth) > 0:
        return None
    gain = float(np.ptp(new.smooth) / np.ptp(old.smooth))
    match = best_match(
        Template(old, time, period), new, Expectation(time - REACH * period, time + REACH * period, gain)
    )
    if match is None or match.correlation < RECOGNISABLE:
        return None
    return _refine(old, new, time, period, match.time - time)


def _refine(old: Strip, new: Strip, time: float, period: float, shift: float) -> tuple[float, float] | None:
    """Gauss-Newton on new(t + shift) = gain × old(t) + a straight baseline."""
    first, last = old.index(time - BEFORE * period), old.index(time + AFTER * period)
    times = old.start + old.interval * np.arange(first, last + 1)
    wave = old.smooth[first : last + 1]
    slope = np.gradient(wave)
    model = np.column_stack([wave - wave.mean(), slope, np.ones(wave.size), np.linspace(-1, 1, wave.size)])
    weights = np.linalg.pinv(model)
    for _ in range(ITERATIONS):
        moved = _at(new, times + shift)
        gain, lag = weights[:2].dot(moved).tolist()
        if not gain > 0:
            return None
        shift -= lag / gain * old.interval
    # Noise on both traces stays in the residual, and its own autocorrelation gives its colour.
    residual = moved - model.dot(weights.dot(moved))
    echoes = np.correlate(residual, weights[1], "full")
    variance = float(echoes.dot(echoes)) / residual.size
    return shift, FITTED_AWAY * math.sqrt(variance) / gain * old.interval


def _at(strip: Strip, times: Floats) -> Floats:
    values: Floats = np.interp(
        (times - strip.start) / strip.interval, np.arange(strip.smooth.size), strip.smooth
    )
    return values
