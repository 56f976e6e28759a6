"""The time of one peak or trough to a fraction of a sample, with its error.

A quartic is fitted to the crest. The error is that of its slope over its curvature, and the slope's
error is found by running the same fit along the background, so it is right for noise of any colour and
for a precursor that rings on under the arrival.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from labrig.picking.background import Background
from labrig.picking.strip import Strip
from labrig_instruments.trace import Floats, Trace

CREST = 0.18  # periods on each side of the extremum: a first half-cycle is narrower than the rest
SHAPE_ERROR = 0.0015  # periods: how far a quartic's summit lies from that of a clean pulse
NONLINEAR = 0.08  # periods: noise that moves the summit this far bends the crest too, and doubles the error
SKEW_CHANGE = 0.03  # expected between neighbouring traces
CLIP_ERROR = 0.08  # of the width of a flat top: the error of a summit found from its flanks
FLAT_SAMPLES = 2
FLAT_PERIODS = 0.08  # a shorter flat top takes under 3 % from the height, and needs no repair


@dataclass(frozen=True, slots=True)
class Skew:
    """A crest's cubic term over its quadratic term, with time in units of CREST.

    It is the least certain part of the fit, and changes slowly through a suite. So each trace's is
    averaged with its neighbour's, by weight. That steadies the shape, and leaves the time free.
    """

    value: float = 0.0
    variance: float = 0.2**2


@dataclass(slots=True)
class Extremum:
    time: float
    error: float
    height: float  # above the background, in the direction of the extremum
    skew: Skew
    flat: float = 0.0  # the duration of a clipped top


def nearest_summit(strip: Strip, time: float, sign: float, reach: float) -> int | None:
    """The highest point within reach of a time, unless it is only on the way to a higher one."""
    first, last = strip.index(time - reach), strip.index(time + reach)
    near = strip.smooth[first : last + 1]
    index = int(near.argmax() if sign > 0 else near.argmin())
    return first + index if 0 < index < last - first else None


def fit_extremum(
    strip: Strip, index: int, sign: float, period: float, background: Background | None, prior: Skew
) -> Extremum | None:
    """None if the strip has no such crest near that point."""
    points = period / strip.interval
    half = max(round(CREST * points), 3)
    if not half <= index < strip.values.size - half:
        return None
    fit = _quartic(half)
    crest = strip.values[index - half : index + half + 1] - strip.smooth[index]
    c0, c1, c2, c3, c4 = (sign * fit.weights.dot(crest)).tolist()
    bend = c2 + fit.quartic_in_quadratic * c4  # a parabola's: steadier than c2 in noise
    if not bend < 0:
        return None
    if background is not None:
        c1 -= sign * background.slope * half
    line_variance, cubic_variance = _term_variances(strip, crest, fit, background)

    scale = half / (CREST * points) * bend
    expected, doubt = prior.value * scale, (prior.variance + SKEW_CHANGE**2) * scale**2
    weight = doubt / (doubt + cubic_variance)
    cubic = expected + weight * (c3 - expected)
    c1 += fit.cubic_in_line * (c3 - cubic)
    slope_variance = line_variance + fit.cubic_in_line**2 * weight * cubic_variance
    c2, c4 = bend - fit.quartic_in_quadratic * weight * c4, weight * c4

    x = _summit(c1, c2, cubic, c4)
    if x is None:
        return None
    level = float(strip.smooth[index]) - (background.level(index) if background else _mean(strip))
    spread = math.sqrt(slope_variance) / (-2 * c2) * half * strip.interval
    spread *= 1 + min(spread / (NONLINEAR * period), 1.0)
    return Extremum(
        time=strip.time(index + x * half),
        error=math.hypot(spread, SHAPE_ERROR * period),
        height=sign * level + c0 + c1 * x + c2 * x**2,
        skew=Skew(cubic / scale, weight * cubic_variance / scale**2),
    )


def _mean(strip: Strip) -> float:
    return float(strip.smooth.mean())


def _summit(c1: float, c2: float, c3: float, c4: float) -> float | None:
    """Newton's method, from the middle of the crest."""
    x = 0.0
    for _ in range(3):
        curvature = 2 * c2 + 6 * c3 * x + 12 * c4 * x**2
        if not curvature < 0:
            return None
        x -= (c1 + 2 * c2 * x + 3 * c3 * x**2 + 4 * c4 * x**3) / curvature
    return x if abs(x) < 1 else None


@dataclass(frozen=True)
class _Quartic:
    """Least squares on evenly spaced points from -1 to 1."""

    residual: Floats  # from the points to their distances from the fit
    weights: Floats  # from the points to the five coefficients
    line: Floats  # from the points to the slope of a straight line, whose noise is independent of c3's
    cubic: Floats
    line_gain: float  # variances, for white noise of unit variance
    cubic_gain: float
    cubic_in_line: float
    quartic_in_quadratic: float


@lru_cache(maxsize=64)
def _quartic(half: int) -> _Quartic:
    x = np.linspace(-1, 1, 2 * half + 1)
    powers = np.vander(x, 5, increasing=True)
    weights = np.linalg.pinv(powers).astype(np.float64)
    line = x / x.dot(x)
    return _Quartic(
        residual=np.eye(x.size) - powers @ weights,
        weights=weights,
        line=line,
        cubic=weights[3],
        line_gain=float(line.dot(line)),
        cubic_gain=float(weights[3].dot(weights[3])),
        cubic_in_line=float(line.dot(x**3)),
        quartic_in_quadratic=float(np.linalg.pinv(powers[:, :3])[2].dot(x**4)),
    )


def _term_variances(
    strip: Strip, crest: Floats, fit: _Quartic, background: Background | None
) -> tuple[float, float]:
    """The variances of the line's slope and of the cubic term."""
    residual = fit.residual.dot(crest)
    white = float(residual.dot(residual)) / (crest.size - 5)
    if background is None or background.last - background.first < 2 * crest.size:
        ringing = 0.0 if background is None else (2 * math.pi * CREST * background.rms) ** 2
        return white * fit.line_gain + ringing, white * fit.cubic_gain
    quiet = strip.values[background.first : background.last]
    slopes = np.correlate(quiet, fit.line) - background.slope * (crest.size // 2)
    cubics = np.correlate(quiet, fit.cubic)
    # A quiet that is flatter than one step of the digitiser hides the rounding, which the crest shows.
    least = max(white / 2, math.ulp(float(crest.dot(crest))))
    line_variance = max(float(slopes.dot(slopes)) / slopes.size, least * fit.line_gain)
    cubic_variance = max(float(cubics.dot(cubics)) / cubics.size, least * fit.cubic_gain)
    return line_variance, cubic_variance


def flat_top(trace: Trace, time: float, sign: float, period: float) -> tuple[int, int] | None:
    """The first and last samples of a crest that lie on the digitiser's limit."""
    centre, reach = round((time - trace.start) / trace.interval), math.ceil(period / 3 / trace.interval)
    first = max(centre - reach, 0)
    near = trace.samples[first : centre + reach + 1]
    top = near[near.argmax() if sign > 0 else near.argmin()]
    flat = (near == top).nonzero()[0]
    if flat.size < max(FLAT_SAMPLES, FLAT_PERIODS * period / trace.interval):
        return None
    if top != (trace.samples.max() if sign > 0 else trace.samples.min()):
        return None
    return first + int(flat[0]), first + int(flat[-1])


def fit_flanks(
    trace: Trace, flat: tuple[int, int], sign: float, period: float, level: float, prior: Skew
) -> Extremum:
    """Recover a clipped extremum from a cubic through its two flanks."""
    middle, width = (flat[0] + flat[1]) / 2, flat[1] - flat[0] + 1
    flank = max(round(CREST * period / trace.interval - width / 3), round(period / trace.interval / 12), 2)
    indices = np.r_[flat[0] - flank : flat[0], flat[1] + 1 : flat[1] + flank + 1]
    indices = indices[(indices >= 0) & (indices < trace.samples.size)]
    half = width / 2 + flank
    rail = sign * (float(trace.samples[flat[0]]) - level)
    offset, height, spread = 0.0, rail, trace.interval / 2
    if indices.size == 2 * flank:
        x, heights = (indices - middle) / half, sign * (trace.samples[indices] - level)
        powers = np.vander(x, 4, increasing=True)
        weights = np.linalg.pinv(powers)
        c0, c1, c2, c3 = weights.dot(heights).tolist()
        summit = _summit(c1, c2, c3, 0.0)
        if summit is not None and abs(summit) * half < width / 2:
            residual = heights - powers.dot([c0, c1, c2, c3])
            noise = math.sqrt(residual.dot(residual) / max(x.size - 4, 1))
            offset, height = summit * half, max(c0 + c1 * summit + c2 * summit**2, rail)
            spread = noise * float(np.linalg.norm(weights[1])) / (-2 * c2) * half * trace.interval
    duration = width * trace.interval
    error = math.hypot(spread, CLIP_ERROR * duration, SHAPE_ERROR * period)
    return Extremum(float(trace.start + (middle + offset) * trace.interval), error, height, prior, duration)
