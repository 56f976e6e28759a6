"""Recognise on one trace the piece of waveform that was picked on another."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from labrig.picking.strip import Strip
from labrig_instruments.trace import Floats

# The template's span, in periods about the feature. The quiet before the arrival is what tells its
# first cycle from its second, and what comes much later changes with the load in its own way.
BEFORE, AFTER = 1.6, 1.15
ROOM = 0.6  # of what was recorded on either side: the template leaves the rest to move in
STRETCHES = ((0.8, 0.65), (1.25, 1.55))  # tried when the pulse has narrowed or broadened
UNLIKE = 0.4  # a correlation below which a match is not even a rival
CLOSE = 0.95  # a correlation above which no stretch is tried
CONTRARY_MOVE = 0.3  # periods: less may be creep or hysteresis
MISFIT_FLOOR = 0.02  # differences in correlation smaller than this mean nothing
MOVE_COST = 0.35  # weights, against the logarithm of the misfit
CONTRARY_COST = 0.5
SIZE_COST = 0.7
STRETCH_COST = 0.7


@dataclass(slots=True)
class Template:
    """A feature on the strip where it was last seen."""

    strip: Strip
    time: float
    period: float


@dataclass(slots=True)
class Match:
    """`margin` is how much more the next best match costs."""

    time: float
    correlation: float
    stretch: float
    size: float  # against the size expected
    contrary: bool  # it has moved against the change of load
    cost: float
    margin: float = math.inf


@dataclass(slots=True)
class Expectation:
    """Where to look, and what is likely there.

    `gain` is the size of the new waveform against the old: a precursor or an echo may have the very
    shape of the arrival, but not its size. `loading` is the change in pressure, and NaN if unknown.
    """

    begin: float
    end: float
    gain: float
    loading: float = math.nan


def best_match(template: Template, strip: Strip, expected: Expectation) -> Match | None:
    """The likeliest place for the feature."""
    matches = _matches(template, strip, expected, 1.0)
    if not matches or min(matches, key=_cost).correlation < CLOSE:
        unstretched = _likeness(matches)
        for slight, strong in STRETCHES:
            stretched = _matches(template, strip, expected, slight)
            if _likeness(stretched) >= unstretched:
                stretched += _matches(template, strip, expected, strong)
            matches += stretched
    if not matches:
        return None
    best = min(matches, key=_cost)
    rivals = [match.cost for match in matches if abs(match.time - best.time) > template.period / 2]
    best.margin = min(rivals, default=math.inf) - best.cost
    return best


def _likeness(matches: list[Match]) -> float:
    return max((match.correlation for match in matches), default=0.0)


def _cost(match: Match) -> float:
    return match.cost


def _matches(template: Template, strip: Strip, expected: Expectation, stretch: float) -> list[Match]:
    """One for each peak of the normalised correlation."""
    shape, lead = _shape(template, strip, stretch)
    first = max(strip.index(expected.begin) - lead - 1, 0)
    values = strip.smooth[first : strip.index(expected.end) - lead + shape.size + 1]
    norm = math.sqrt(shape.dot(shape))
    if shape.size < 4 or values.size < shape.size + 2 or not norm > 0:
        return []
    values = values - values[0]
    line = _line(shape.size)
    levels, tilts = np.correlate(values, line[0]), np.correlate(values, line[1])
    energies = np.correlate(values * values, np.ones(shape.size)) - levels * levels - tilts * tilts
    norms = np.sqrt(np.abs(energies) + (1e-6 * expected.gain * norm) ** 2)
    correlations = np.correlate(values, shape / norm) / norms
    inner = correlations[1:-1]
    peaks = ((inner > np.maximum(correlations[:-2], UNLIKE)) & (inner >= correlations[2:])).nonzero()[0]

    matches = []
    full_size, stretch_cost = expected.gain * norm, STRETCH_COST * abs(math.log(stretch))
    for peak in peaks.tolist():
        before, top, after = correlations[peak : peak + 3].tolist()
        offset = 0.5 * (before - after) / (before - 2 * top + after)
        correlation = min(top - 0.25 * (before - after) * offset, 1.0)
        time = strip.time(first + peak + 1 + lead + offset)
        size = norms.item(peak + 1) / full_size
        move = (time - template.time) / template.period
        # Rock stiffens under load, so an arrival that moves far the other way has failed or skipped.
        contrary = move * expected.loading > 0 and abs(move) > CONTRARY_MOVE
        cost = math.log(1 - correlation + MISFIT_FLOOR)
        cost += MOVE_COST * math.log1p(2 * abs(move)) + (CONTRARY_COST if contrary else 0.0)
        cost += SIZE_COST * abs(math.log(size)) + stretch_cost
        matches.append(Match(time, correlation, stretch, size, contrary, cost))
    return matches


def _shape(template: Template, strip: Strip, stretch: float) -> tuple[Floats, int]:
    """The template at the other strip's spacing, less its mean and slope, and the index of its feature."""
    source = template.strip
    step = strip.interval / stretch / source.interval
    centre, points = source.position(template.time), template.period / source.interval
    lead = int(max(min(BEFORE * points, centre), 0) / step)
    tail = int(max(min(AFTER * points, source.smooth.size - 1 - centre), 0) / step)
    # A record may start, or stop, close to the arrival.
    here = strip.position(template.time)
    lead = min(lead, max(int(ROOM * here), lead // 3))
    tail = min(tail, max(int(ROOM * (strip.smooth.size - here)), tail // 2))
    shape: Floats = np.interp(
        np.arange(-lead, tail + 1) * step + centre, _ramp(source.smooth.size), source.smooth
    )
    line = _line(shape.size)
    shape -= line.dot(shape).dot(line)
    return shape, lead


@lru_cache(maxsize=256)
def _line(count: int) -> Floats:
    """A level and a slope, of unit norm. Drift and hum tilt the baseline differently on each trace."""
    offsets = np.arange(count) - (count - 1) / 2
    return np.array([np.full(count, count**-0.5), offsets / max(math.sqrt(offsets.dot(offsets)), 1.0)])


@lru_cache(maxsize=256)
def _ramp(count: int) -> Floats:
    return np.arange(count, dtype=np.float64)
