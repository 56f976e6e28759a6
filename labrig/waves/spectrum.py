"""The spectrum of a windowed arrival."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from labrig_instruments.errors import InputError
from labrig_instruments.trace import Floats, Trace
from labrig_instruments.units import format_quantity

Window = tuple[float, float]

_FEWEST_SAMPLES = 8
_TAPER = 0.15  # of the window, at each end
_PADDING = 8  # frequencies for each independent one: enough for a smooth curve
# In periods about the pick. The lead keeps the onset clear of the taper; the tail holds the ringing.
_LEAD, _TAIL = 1.5, 5.0


@dataclass(frozen=True)
class Spectrum:
    """`values` are the Fourier transform, in the trace's unit times seconds; `noise` is on that scale.

    Phases count from the `origin` that the spectrum was taken about.
    """

    frequencies: Floats
    values: NDArray[np.complex128]
    noise: float
    window: Window

    @property
    def amplitudes(self) -> Floats:
        return np.abs(self.values)

    @property
    def peak_frequency(self) -> float:
        """Between the samples of the spectrum, from a parabola through the highest three."""
        amplitudes = self.amplitudes
        top = 1 + int(np.argmax(amplitudes[1:-1]))
        return float(self.frequencies[1] * (top + vertex_offset(*amplitudes[top - 1 : top + 2])))


def vertex_offset(before: float, middle: float, after: float) -> float:
    """Where the parabola through three evenly spaced values has its top, in steps from the middle."""
    curvature = before - 2 * middle + after
    return float(np.clip((before - after) / (2 * curvature), -1, 1)) if curvature < 0 else 0.0


def indices_of(trace: Trace, window: Window) -> slice:
    """The samples inside a window. Refuses one that misses the trace, or holds a gap."""
    first = max(int(np.ceil((window[0] - trace.start) / trace.interval)), 0)
    last = min(int(np.floor((window[1] - trace.start) / trace.interval)), trace.samples.size - 1)
    if last - first + 1 < _FEWEST_SAMPLES:
        raise InputError(
            f"the window {span_text(window)} holds fewer than {_FEWEST_SAMPLES} samples; "
            f"the trace runs from {span_text((trace.start, trace.end))}"
        )
    if not np.isfinite(trace.samples[first : last + 1]).all():
        raise InputError(f"the trace has missing samples in the window {span_text(window)}")
    return slice(first, last + 1)


def span_text(window: Window) -> str:
    return " to ".join(format_quantity(limit, "time", 5) for limit in window)


def tapered(trace: Trace, window: Window) -> tuple[Floats, Floats]:
    """The times and samples of a window, without their offset, and with a cosine taper at each end."""
    inside = indices_of(trace, window)
    samples = trace.samples[inside]
    times = trace.start + trace.interval * np.arange(inside.start, inside.stop)
    from_edge = np.minimum(times - window[0], window[1] - times) / (_TAPER * (window[1] - window[0]))
    taper = np.sin(np.pi / 2 * np.clip(from_edge, 0, 1)) ** 2
    return times, taper * (samples - np.average(samples, weights=taper))


def amplitude_spectrum(trace: Trace, window: Window | None = None, origin: float = 0.0) -> Spectrum:
    """The Fourier transform of a tapered `window` (from, to, in seconds) of a trace; by default all of it.

    Gives `frequencies` in Hz, `amplitudes`, `peak_frequency`, and complex `values` whose phases count
    from the time `origin`.

    >>> times = np.arange(2000) * 1e-8
    >>> burst = np.exp(-(((times - 1e-5) / 2e-6) ** 2)) * np.sin(2 * np.pi * 8e5 * times)
    >>> round(amplitude_spectrum(Trace(burst, 0.0, 1e-8)).peak_frequency / 1e3)
    800
    """
    window = window or (trace.start, trace.end)
    times, samples = tapered(trace, window)
    if not np.ptp(trace.samples[indices_of(trace, window)]):
        raise InputError(f"the trace is flat in the window {span_text(window)}")
    size = _PADDING * samples.size
    frequencies = np.fft.rfftfreq(size, trace.interval).astype(np.float64)
    shift = np.exp(-2j * np.pi * frequencies * (times[0] - origin))
    values = np.fft.rfft(samples, size) * trace.interval * shift
    return Spectrum(frequencies, values, _noise(trace, window, frequencies, np.abs(values)), window)


def _noise(trace: Trace, window: Window, frequencies: Floats, amplitudes: Floats) -> float:
    """The level of the quietest stretch before the window, within the arrival's band.

    It is never taken as less than the window's own floor, which is all that there is to go by where
    the trace begins with the arrival.
    """
    floor = float(np.median(amplitudes))
    inside = indices_of(trace, window)
    length = (inside.stop - inside.start) // 2
    count = inside.start // length
    if count == 0:
        return floor
    blocks = trace.samples[inside.start - count * length : inside.start].reshape(count, length)
    quietest = blocks[np.argmin(np.nan_to_num(blocks.std(axis=1), nan=np.inf))]
    size = 2 * (frequencies.size - 1)
    levels = np.abs(np.fft.rfft(quietest - quietest.mean(), size)) * trace.interval
    in_band = levels[amplitudes > amplitudes.max() / 4]
    return float(np.fmax(floor, np.sqrt(2 * np.mean(in_band**2))))


def arrival_window(time: float, period: float, travel: float = np.inf) -> Window:
    """About a pick. It ends before the first multiple, which comes two crossings of the plug later."""
    return time - _LEAD * period, time + min(_TAIL * period, max(2 * travel, 2 * period))
