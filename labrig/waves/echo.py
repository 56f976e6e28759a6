"""Pulse-echo: the time between the echoes from a plug's near and far faces."""

import math
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from labrig.waves.packets import find_echoes
from labrig.waves.spectrum import Window, amplitude_spectrum, indices_of, span_text, tapered, vertex_offset
from labrig_instruments.errors import InputError, one_of
from labrig_instruments.trace import Floats, Trace

_ALIKE = 0.7  # the least correlation of two echoes of one pulse
_RIVAL = 0.98  # another cycle that matches this nearly as well could be the right one
_TURNED = 0.33  # of half a period: dispersion has turned the phase by 60°, and at 90° it is a tie


class Polarity(StrEnum):
    """Of the second echo against the first."""

    SAME = "same"
    REVERSED = "reversed"


@dataclass(frozen=True)
class EchoDelay:
    """`time` is for two crossings of the plug: `V = 2 L / time`."""

    time: float
    error: float
    first: Window
    second: Window
    polarity: Polarity
    correlation: float
    doubts: tuple[str, ...] = ()


def echo_delay(
    trace: Trace, windows: tuple[Window, Window] | None = None, polarity: str | None = None
) -> EchoDelay:
    """The `time` between two echoes, with its `error` and any `doubts`; V = 2 L / time.

    The first echo is slid along the trace to where it matches best. `windows` are two (from, to) pairs in
    seconds. The second says only where to search, to half its length either way, so moving it a little
    changes nothing. Without them, the two strongest echoes after the trigger's crosstalk are taken.
    `polarity` is "same" or "reversed"; by default, whichever matches better.
    """
    (first, second), doubts = (windows, []) if windows else find_echoes(trace)
    if second[0] <= first[0] or second[1] <= first[1]:
        raise InputError(
            f"the second window ({span_text(second)}) must follow the first ({span_text(first)})"
        )
    indices_of(trace, second)
    period = 1 / amplitude_spectrum(trace, first).peak_frequency
    lags, match = _match(trace, first, second)
    upright, inverted = _peaks(match), _peaks(-match)
    if not upright.size or not inverted.size:
        raise InputError(f"the window {span_text(second)} is too short to hold an echo")
    if polarity is None:
        heights = match[upright[0]], -match[inverted[0]]
        polarity = Polarity.SAME if heights[0] > heights[1] else Polarity.REVERSED
        if min(heights) > _RIVAL * max(heights) or _off_centre(match) > _TURNED:
            doubts.append("the other polarity matches nearly as well, half a period away; state the polarity")
    polarity = one_of("polarity", polarity, Polarity)
    match, peaks = (match, upright) if polarity == Polarity.SAME else (-match, inverted)
    best = peaks[0]
    if peaks.size > 1 and match[peaks[1]] > _RIVAL * match[best]:
        doubts.append("the next cycle matches nearly as well, a period away")
    time = float(lags[best] + trace.interval * vertex_offset(*match[best - 1 : best + 2]))
    correlation = _correlation(trace, first, float(lags[best]), polarity)
    if correlation < _ALIKE:
        doubts.append("the two echoes are not alike")
    error = _error(correlation, period, first, trace.interval)
    return EchoDelay(
        time, error, first, (first[0] + time, first[1] + time), polarity, correlation, tuple(doubts)
    )


def _match(trace: Trace, first: Window, second: Window) -> tuple[Floats, Floats]:
    """Each lag, and the cross-correlation there."""
    times, template = tapered(trace, first)
    reach = max(second[1] - second[0], first[1] - first[0])
    centre = (second[0] + second[1]) / 2
    # Less than half a window on, the first echo would match itself.
    searched = indices_of(trace, (max(centre - reach, (first[0] + first[1]) / 2), centre + reach))
    samples = trace.samples[searched] - trace.samples[searched].mean()
    count = samples.size - template.size + 1
    if count < 3:
        raise InputError(f"the trace ends before the echo in the window {span_text(second)} does")
    spectrum = np.fft.rfft(samples) * np.conj(np.fft.rfft(template, samples.size))
    lags = trace.start + trace.interval * (searched.start + np.arange(count)) - times[0]
    return lags, np.fft.irfft(spectrum, samples.size)[:count]


def _peaks(values: Floats) -> np.ndarray:
    """The top of each positive lobe, highest first."""
    lobes = np.split(np.arange(values.size), np.flatnonzero(np.diff(values > 0)) + 1)
    tops = np.array([lobe[np.argmax(values[lobe])] for lobe in lobes if values[lobe[0]] > 0], dtype=int)
    tops = tops[(tops > 0) & (tops < values.size - 1)]
    return tops[np.argsort(-values[tops])]


def _off_centre(match: Floats) -> float:
    """How far the highest lobe is from the top of the lobes' envelope, in half periods."""
    tops = np.sort(np.concatenate([_peaks(match), _peaks(-match)]))
    heights = np.log(np.abs(match[tops]))
    best = int(np.argmax(heights))
    return abs(vertex_offset(*heights[best - 1 : best + 2])) if 0 < best < tops.size - 1 else math.inf


def _correlation(trace: Trace, first: Window, lag: float, polarity: Polarity) -> float:
    inside, shift = indices_of(trace, first), round(lag / trace.interval)
    later = trace.samples[inside.start + shift : inside.stop + shift]
    if not np.ptp(later):
        return 0.0
    found = float(np.corrcoef(trace.samples[inside], later)[0, 1])
    return found if polarity == Polarity.SAME else -found


def _error(correlation: float, period: float, window: Window, interval: float) -> float:
    """What the echoes do not share acts as noise in their own band, with two free values a period.

    That counts distortion as well as noise, and overstates noise that is broader than the band.
    """
    unshared = math.sqrt(max(1 / max(correlation, 0.1) ** 2 - 1, 0.0))
    values = 2 * (window[1] - window[0]) / period
    return math.hypot(period / (2 * math.pi) * unshared / math.sqrt(values), interval / 10)
