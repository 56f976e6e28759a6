"""Mend what the recording did to a trace: missing samples, lone spikes and clipped crests."""

import math

import numpy as np

from labrig_instruments.trace import Floats, Trace

MOST_MISSING = 0.1  # of the samples, between the first and the last that are there
SPIKE = 5.0  # times the RMS step from sample to sample, and
LONE = 3.0  # times the steps on either side: no sampled wave turns so sharply
AROUND = np.array([-5, -4, -3, -2, -1, 2, 3, 4, 5, 6])  # the steps beside the two of a spike
FEWEST_FLAT = 3  # samples
HIGHEST_CAP = 3.0  # of the digitiser's range: a square drive pulse has no crest to restore

Gaps = tuple[tuple[float, float], ...]


def extent(samples: Floats) -> tuple[float, float]:
    """The least and the greatest, or NaN. On a few thousand samples this is twice as fast as min and max."""
    return samples.item(samples.argmin()), samples.item(samples.argmax())


def peak_to_peak(samples: Floats) -> float:
    low, high = extent(samples)
    return high - low


def bridge_gaps(trace: Trace) -> tuple[Trace, Gaps] | None:
    """Drop missing samples at the ends, and join the rest. None if too many are missing.

    An infinite sample is one that was over the digitiser's range, and becomes a clipped one.
    """
    measured = trace.samples[np.abs(trace.samples) < np.finfo(np.float64).max / 2]
    present = np.flatnonzero(~np.isnan(trace.samples))
    if measured.size == 0 or present.size < (1 - MOST_MISSING) * (present[-1] - present[0]):
        return None
    values = np.clip(trace.samples[present], measured.min(), measured.max())
    samples = np.interp(np.arange(present[0], present[-1] + 1), present, values)
    times = (trace.start + present * trace.interval).tolist()
    gaps = tuple((times[i], times[i + 1]) for i in np.flatnonzero(np.diff(present) > 1))
    return Trace(samples, times[0], trace.interval), gaps


def without_spikes(trace: Trace) -> Trace:
    """Replace each single sample that leaps away from both of its neighbours by their mean."""
    samples = trace.samples
    steps = samples[1:] - samples[:-1]
    turns = steps[1:] * steps[:-1]
    sharp = (turns < -(SPIKE**2) * steps.dot(steps) / steps.size).nonzero()[0]
    if sharp.size == 0:
        return trace
    beside = steps.take(AROUND[:, None] + sharp, mode="clip")
    spikes = sharp[turns[sharp] < -(LONE**2) * (beside * beside).max(axis=0)] + 1
    if spikes.size == 0:
        return trace
    samples = samples.copy()
    samples[spikes] = (samples[spikes - 1] + samples[spikes + 1]) / 2
    return Trace(samples, trace.start, trace.interval)


def with_crests(trace: Trace) -> Trace:
    """Put a parabola on each flat top, so that clipped half-cycles compare fairly with whole ones."""
    samples = trace.samples
    low, high = extent(samples)
    for rail in (low, high):
        flat = (trace.samples == rail).nonzero()[0]
        if flat.size < FEWEST_FLAT:
            continue
        breaks = (flat[1:] - flat[:-1] > 1).nonzero()[0]
        firsts, lasts = flat[np.append(0, breaks + 1)], flat[np.append(breaks, -1)]
        wide = lasts - firsts + 1 >= FEWEST_FLAT
        samples = samples.copy()
        for first, last in zip(firsts[wide].tolist(), lasts[wide].tolist(), strict=True):
            samples[first : last + 1] += _cap(trace.samples, first, last, HIGHEST_CAP * (high - low))
    return trace if samples is trace.samples else Trace(samples, trace.start, trace.interval)


def _cap(samples: Floats, first: int, last: int, highest: float) -> Floats:
    """The parabola that leaves the rail as steeply as the gentler flank meets it."""
    width = last - first + 1
    run = width // 6 + 1
    flanks = samples[max(first - run, 0)], samples[min(last + run, samples.size - 1)]
    drop = min((float(samples[first] - flank) for flank in flanks), key=abs)
    height = math.copysign(min(abs(drop) / run * width / 4, highest), drop)
    return height * (1 - ((2 * np.arange(width) + 1) / width - 1) ** 2)
