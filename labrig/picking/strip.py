"""A stretch of a trace, resampled to suit the arrival's period, so that later work is free of scale."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from labrig_instruments.trace import Floats, Trace

AVERAGED_POINTS = 20  # to a period at least: averaging down to this loses under 0.5 % of the height
FEWEST_POINTS = 12  # to a period: coarser traces are interpolated, so that a half-cycle has a shape
SMOOTHING = 0.3  # periods across the Hann kernel: it keeps 94 % of the arrival's height
SINC_LOBES = 4


@dataclass(slots=True)
class Strip:
    """`values` keep their noise, and are for fitting. `smooth` is for recognising shapes."""

    values: Floats
    smooth: Floats
    start: float
    interval: float

    def time(self, position: float) -> float:
        return self.start + position * self.interval

    def position(self, time: float) -> float:
        return (time - self.start) / self.interval

    def index(self, time: float) -> int:
        """Of the nearest point in the strip."""
        index, count = round((time - self.start) / self.interval), len(self.values)
        return 0 if index < 0 else index if index < count else count - 1


def cut(trace: Trace, begin: float, end: float, period: float) -> Strip | None:
    """The part of the trace between two times, or None if that is less than a period."""
    first = math.ceil(max((begin - trace.start) / trace.interval, 0))
    last = math.floor(min((end - trace.start) / trace.interval + 1, trace.samples.size))
    points = period / trace.interval
    if points < 2 or last - first < max(points, 2 * SINC_LOBES):
        return None
    values = trace.samples[first:last]
    start, interval = float(trace.start + first * trace.interval), float(trace.interval)
    if points >= 2 * AVERAGED_POINTS:
        factor = int(points / AVERAGED_POINTS)
        values = block_means(values, factor)
        start, interval = start + (factor - 1) / 2 * interval, interval * factor
    elif points < FEWEST_POINTS:
        factor = math.ceil(FEWEST_POINTS / points)
        values, interval = _interpolate(values, factor), interval / factor
    return Strip(values, _smooth(values, round(SMOOTHING / 2 * period / interval)), start, interval)


def block_means(values: Floats, count: int) -> Floats:
    means: Floats = values[: values.size - values.size % count].reshape(-1, count).dot(_mean_weights(count))
    return means


def _smooth(values: Floats, half_width: int) -> Floats:
    # Relative to the first value, so that the zeros beyond the strip do not bend its start.
    level = values[0]
    smooth: Floats = np.correlate(values - level, _hann(half_width), "same") + level
    smooth[-half_width:] = smooth[-half_width - 1]
    return smooth


def _interpolate(values: Floats, factor: int) -> Floats:
    """Lanczos interpolation, to `factor` times the rate."""
    padded = np.pad(values - values[0], SINC_LOBES, "edge")
    spread = np.zeros((padded.size - 1) * factor + 1)
    spread[::factor] = padded
    offsets = np.arange(-SINC_LOBES * factor, SINC_LOBES * factor + 1) / factor
    fine: Floats = np.correlate(spread, np.sinc(offsets) * np.sinc(offsets / SINC_LOBES)) + values[0]
    return fine


@lru_cache(maxsize=64)
def _mean_weights(count: int) -> Floats:
    return np.full(count, 1 / count)


@lru_cache(maxsize=64)
def _hann(half_width: int) -> Floats:
    kernel: Floats = np.hanning(2 * half_width + 1)[1:-1] / half_width
    return kernel
