"""Whether a recorded window is fit to pick: warnings for whoever can still change the settings."""

import math

import numpy as np

from labrig_instruments.roles import Sweep
from labrig_instruments.trace import Floats, Trace
from labrig_instruments.units import format_quantity

_LEAST_SAMPLES = 64  # fewer say nothing of noise or frequency
_STRETCHES = 8  # the quietest of these gives the noise
_CLEAR_OF_NOISE = 6.0  # noise alone rarely reaches 5 of its standard deviations
_ONSET = 0.25  # of the peak
_FIRST_PART, _LAST_PART = 0.02, 0.1  # of the window
_SAMPLES_PER_PERIOD = 8  # with fewer, a peak's time depends on how it is interpolated
_SPECTRUM_SAMPLES = 4096


def window_of(trace: Trace, sweep: Sweep) -> Trace:
    """The samples that cover the sweep's window; all of them, if the trace misses it altogether."""
    first = max(math.floor((sweep.start - trace.start) / trace.interval + 1e-6), 0)
    last = math.ceil((sweep.start + sweep.duration - trace.start) / trace.interval - 1e-6)
    if first >= trace.samples.size or last < 0:
        return trace
    return Trace(trace.samples[first : last + 1], trace.start + first * trace.interval, trace.interval)


def _time(seconds: float) -> str:
    return format_quantity(seconds, "time", 3)


def _samples_per_period(signal: Floats, peak: int) -> float:
    first = max(peak - _SPECTRUM_SAMPLES // 2, 0)
    near_peak = signal[first : first + _SPECTRUM_SAMPLES]
    spectrum = np.abs(np.fft.rfft(near_peak))
    return near_peak.size / (1 + int(np.argmax(spectrum[1:])))


def _arrival_notes(trace: Trace, ignore_before: float) -> list[str]:
    skipped = max(math.ceil((ignore_before - trace.start) / trace.interval), 0)
    samples = trace.samples[skipped:]
    if samples.size < _LEAST_SAMPLES:
        return []
    signal = samples - samples.mean()
    height = np.abs(signal)
    peak = int(np.argmax(height))
    noise = min(stretch.std() for stretch in np.array_split(signal, _STRETCHES))
    if height[peak] <= _CLEAR_OF_NOISE * noise:
        return ["no arrival stands out in the window; check start, duration and the cables"]
    notes = []
    onset = np.argmax(height >= _ONSET * height[peak]) / samples.size
    if onset > 1 - _LAST_PART:
        notes.append("the arrival is about to leave the end of the window; lengthen duration")
    if onset < _FIRST_PART and not skipped:
        notes.append("the signal has begun when the window opens; make start earlier")
    if (per_period := _samples_per_period(signal, peak)) < _SAMPLES_PER_PERIOD:
        notes.append(f"the arrival is sampled coarsely, {per_period:.1f} times a period; shorten interval")
    return notes


def framing_notes(trace: Trace, sweep: Sweep, ignore_before: float) -> list[str]:
    """What is wrong with the window or the sampling. Crosstalk before `ignore_before` is left out."""
    notes = []
    slack = 2 * trace.interval
    if trace.start > sweep.start + slack or trace.end < sweep.start + sweep.duration - slack:
        notes.append(f"the record covers only {_time(trace.start)} to {_time(trace.end)}")
    if trace.interval > 1.01 * sweep.interval:
        notes.append(f"sampled every {_time(trace.interval)}, not every {_time(sweep.interval)} as asked")
    return notes + _arrival_notes(trace, ignore_before)
