"""Make a trace fit to be picked, or say why it is not."""

import math

import numpy as np

from labrig.picking.repair import Gaps, bridge_gaps, extent, without_spikes
from labrig_instruments.trace import Trace

FEWEST_SAMPLES = 24  # some quiet and two cycles, at the coarsest sampling that shows a wave
END_SAMPLES = 8


class UnusableTrace(Exception):
    """The message is the reason why the trace has no pick."""


def usable(trace: Trace | None) -> tuple[Trace, Gaps]:
    """The trace without lone spikes or missing samples, and the spans of time that were bridged."""
    if trace is None:
        raise UnusableTrace("there is no trace")
    if trace.samples.size < FEWEST_SAMPLES:
        raise UnusableTrace(f"the trace is too short, with {trace.samples.size} samples")
    low, high = extent(trace.samples)
    if not math.isfinite(high - low):
        bridged = bridge_gaps(trace)
        if bridged is None:
            missing = np.count_nonzero(~np.isfinite(trace.samples))
            raise UnusableTrace(f"{missing} of the trace's {trace.samples.size} samples are not numbers")
        return usable(bridged[0])[0], bridged[1]
    if low == high:
        raise UnusableTrace("the trace is flat")
    return without_spikes(trace), ()


def band_pass(trace: Trace, band: tuple[float, float] | None, *, causal: bool = False) -> Trace:
    """Apply a second-order Butterworth band-pass twice: forwards and backwards, so with zero phase.

    Such a filter rings ahead of an arrival, which invents a first half-cycle. `causal` runs it only
    forwards, and takes out the low-pass's delay. That serves to tell which half-cycle is first.
    """
    if band is None:
        return trace
    low, high = band
    count = trace.samples.size
    size = 1 << (2 * count - 1).bit_length()
    # Each end's level is continued, and the two are joined by a ramp, so that the ends do not ring.
    padded = np.pad(trace.samples, (count // 2, size - count - count // 2), "mean", stat_length=END_SAMPLES)
    ramp = np.linspace(padded[0], padded[-1], size)
    s = 1j * np.fft.rfftfreq(size, trace.interval)
    response = high**2 / (s**2 + math.sqrt(2) * high * s + high**2)
    if low > 0:
        response *= s**2 / (s**2 + math.sqrt(2) * low * s + low**2)
    gain = response * np.exp(math.sqrt(2) * s / high) if causal else np.abs(response) ** 2
    filtered = np.fft.irfft(np.fft.rfft(padded - ramp) * gain, size) + (0.0 if low > 0 else ramp)
    return Trace(filtered[count // 2 : count // 2 + count], trace.start, trace.interval)
