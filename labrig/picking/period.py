"""A first, rough period for a trace about which nothing is known."""

import math

import numpy as np

from labrig.picking.strip import block_means
from labrig_instruments.trace import Floats, Trace

SHORTEST_BLOCK = 8  # samples
BLOCK_GROWTH = 1.25
RISE = 2.5  # blocks of noise differ by less than this, so a greater rise in level is an arrival
ABOVE_FLOOR = 10  # times the median power: one frequency of white noise in a thousand passes
POWER_BELOW = 0.7  # the arrival is at the high end of the spectrum, since its coda has been attenuated more
SHORTEST_CYCLE = 3  # samples: anything faster is noise
ENOUGH_SAMPLES = 1024  # for a spectrum, if averaging down to so many keeps
KEPT = 0.98  # this share of the variance
FEWEST_CYCLES = 2  # anything slower, over the stretch examined, is drift


def rough_period(trace: Trace, earliest: float, latest: float) -> float | None:
    """The period of what arrives between two times, good to a factor of two. None for white noise."""
    first = math.ceil(max((earliest - trace.start) / trace.interval, 0))
    last = math.floor(min((latest - trace.start) / trace.interval + 1, trace.samples.size))
    if last - first < 2 * SHORTEST_BLOCK:
        return None
    since_trigger = max(trace.start / trace.interval + first, 0.0)
    samples, factor = _averaged_down(_after_crosstalk(trace.samples[first:last], since_trigger))
    cycle = _samples_per_cycle(samples)
    return None if cycle is None or cycle < SHORTEST_CYCLE else cycle * factor * trace.interval


def _after_crosstalk(samples: Floats, since_trigger: float) -> Floats:
    """The stretch around the chief rise in level. Crosstalk, which only falls, is left out.

    The level is taken in blocks that grow with the time since the trigger, as no scale is known yet.
    """
    edges = [0]
    while (
        edge := edges[-1] + _block(edges[-1] + since_trigger, samples.size)
    ) < samples.size - SHORTEST_BLOCK:
        edges.append(edge)
    levels = np.maximum.reduceat(samples, edges) - np.minimum.reduceat(samples, edges)
    to_come = np.maximum.accumulate(levels[::-1])[::-1]
    # A block of a coarsely digitised trace may be flat, and a short one may be quiet by chance.
    levels[1:] = np.maximum(levels[1:], levels[:-1])
    rises = np.minimum(to_come / np.maximum(levels, 1e-3 * to_come[0] + np.finfo(float).tiny), 4 * RISE)
    if rises.max() < RISE:
        return samples[max(samples.size // 20 - int(since_trigger), 0) :]
    quiet = int(np.argmax((rises >= RISE) * rises * to_come * (np.array(edges) + since_trigger + 1)))
    loudest = quiet + int(np.argmax(levels[quiet:]))
    return samples[edges[quiet] : int(2 * edges[loudest] + since_trigger) + 4 * SHORTEST_BLOCK]


def _block(since_trigger: float, count: int) -> int:
    return max(SHORTEST_BLOCK, int(min(since_trigger * (BLOCK_GROWTH - 1), count / 10)))


def _averaged_down(samples: Floats) -> tuple[Floats, int]:
    """Fewer samples, and by what factor, if the trace is so oversampled that they hold the same waves."""
    factor = 1 << (samples.size // (2 * ENOUGH_SAMPLES)).bit_length()
    if factor == 1:
        return samples, 1
    fine = samples - samples.mean()
    coarse = block_means(fine, factor)
    return (coarse, factor) if factor * coarse.dot(coarse) > KEPT * fine.dot(fine) else (samples, 1)


def _samples_per_cycle(samples: Floats) -> float | None:
    ramp = np.arange(samples.size) * ((samples[-1] - samples[0]) / (samples.size - 1)) + samples[0]
    level = samples - ramp
    size = 1 << (samples.size - 1).bit_length()
    power = np.abs(np.fft.rfft(level - level.mean(), size)) ** 2
    floor = np.partition(power, power.size // 2)[power.size // 2]
    power[: math.ceil(FEWEST_CYCLES * size / samples.size)] = 0
    # Weighting by frequency gives each octave of a drift's red spectrum no more say than the next.
    bins = (power > ABOVE_FLOOR * floor).nonzero()[0]
    total = (power[bins] * np.sqrt(bins)).cumsum()
    return size / int(bins[total.searchsorted(POWER_BELOW * total[-1])]) if bins.size else None
