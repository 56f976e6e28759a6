"""A pulse that has crossed the rock against one that has not: Q, dispersion and broadening."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from labrig.elasticity.arithmetic import Number, nominal
from labrig.velocities import raw_input
from labrig.waves.spectrum import Spectrum, Window, amplitude_spectrum
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Floats, Trace

Band = tuple[float, float]

_ABOVE_NOISE = 5.0
_BAND_SHARE = 0.15  # of the peak; below it, leakage from the window's ends rivals the signal
_FEWEST_FREQUENCIES = 3.0  # independent ones: two for a line, and one to test it
_BENT = 0.1  # nepers, root mean square about the line; a clean pair of pulses gives under 0.02
_BROADER = 1.03  # less than this comes of noise and coupling
_BIAS = 0.005  # about the error that a plug's length gives its velocity anyway


@dataclass(frozen=True)
class PulsePair:
    """Two spectra, each about its own pick, over the band where both stand above the noise."""

    frequencies: Floats
    rock: NDArray[np.complex128]
    reference: NDArray[np.complex128]
    noise: Floats  # the standard error of their log ratio, and of their phase difference
    independent: float  # how many of the frequencies are

    @property
    def band(self) -> Band:
        return float(self.frequencies[0]), float(self.frequencies[-1])


def pulse_pair(
    trace: Trace,
    time: float,
    reference: Trace,
    reference_time: float,
    window: Window,
    band: Band | None = None,
    reversed_polarity: bool = False,
) -> PulsePair:
    """The spectra of a pulse through the rock and of a lossless `reference`, for Q and phase velocity.

    `time` and `reference_time` are like points of the two pulses, such as their picks, and `window`
    (from, to) is on `trace`; all are in seconds. `band` (low, high, in Hz) is by default where both stand
    above the noise. `reversed_polarity` says that one pulse is upside down.
    """
    offset = reference_time - time
    rock = amplitude_spectrum(trace, window, time)
    lossless = amplitude_spectrum(reference, (window[0] + offset, window[1] + offset), reference_time)
    (low, high), (other_low, other_high) = _clear_band(rock), _clear_band(lossless)
    low, high = band or (max(low, other_low), min(high, other_high))
    top = min(rock.frequencies[-1], lossless.frequencies[-1])
    chosen = (rock.frequencies >= low) & (rock.frequencies <= min(high, top)) & (rock.frequencies > 0)
    frequencies = rock.frequencies[chosen]
    independent = (np.ptp(frequencies) if frequencies.size else 0.0) * (window[1] - window[0])
    if independent < _FEWEST_FREQUENCIES:
        cause = "the band is too narrow" if band else "too little of the spectrum stands above the noise"
        raise InputError(f"{cause} to compare the pulse with its reference")
    # The two may have been sampled at different rates.
    values = np.interp(frequencies, lossless.frequencies, lossless.values) * (-1 if reversed_polarity else 1)
    noise = np.hypot(rock.noise / rock.amplitudes[chosen], lossless.noise / np.abs(values)) / math.sqrt(2)
    return PulsePair(frequencies, rock.values[chosen], values, noise, float(independent))


def _clear_band(spectrum: Spectrum) -> Band:
    """The unbroken stretch about the peak."""
    amplitudes = spectrum.amplitudes
    peak = int(np.argmax(amplitudes))
    (faint,) = np.nonzero(amplitudes < max(_BAND_SHARE * amplitudes[peak], _ABOVE_NOISE * spectrum.noise))
    first, last = faint[faint <= peak].max(initial=0), faint[faint >= peak].min(initial=amplitudes.size - 1)
    return float(spectrum.frequencies[first]), float(spectrum.frequencies[last])


@dataclass(frozen=True)
class Attenuation:
    """`inverse_q` is what is measured, and its error is symmetric. `q` is NaN unless there is loss."""

    q: Number
    inverse_q: Number
    band: Band
    doubts: tuple[str, ...]


def spectral_ratio_q(pair: PulsePair, travel_time: Number) -> Attenuation:
    """`ln(A_ref / A_rock) = pi f t / Q + constant`, by least squares weighted by the noise.

    `pair` is from `pulse_pair`, and `travel_time` t is that in the rock, in seconds. Gives `q`,
    `inverse_q`, the `band` and any `doubts`. The constant takes up gain, coupling and reflection.
    Diffraction is not corrected for.
    """
    ratio = np.log(np.abs(pair.reference) / np.abs(pair.rock))
    weights = pair.noise**-2 / np.sum(pair.noise**-2)
    offsets = pair.frequencies - weights @ pair.frequencies
    spread = weights @ offsets**2
    slope = weights @ (offsets * ratio) / spread
    scatter = weights @ (ratio - weights @ ratio - slope * offsets) ** 2
    variance = max(scatter / (pair.independent - 2), weights @ pair.noise**2 / pair.independent) / spread
    inverse_q = raw_input(float(slope), math.sqrt(variance), "spectral ratio") / (math.pi * travel_time)
    doubts = {
        "too little loss to measure": slope < 2 * math.sqrt(variance),
        "the spectral ratio is not a straight line: another wave may overlap": math.sqrt(scatter) > _BENT,
    }
    q = 1 / inverse_q if nominal(inverse_q) > 0 else math.nan
    return Attenuation(q, inverse_q, pair.band, tuple(doubt for doubt, holds in doubts.items() if holds))


def _phase_lags(pair: PulsePair) -> Floats:
    """How much later than the picks say each frequency arrives. At the peak it is under half a period."""
    cross = pair.reference * np.conj(pair.rock)
    phases = np.unwrap(np.angle(cross))
    phases -= 2 * np.pi * round(phases[np.argmax(np.abs(cross))] / (2 * np.pi))
    lags: Floats = phases / (2 * np.pi * pair.frequencies)
    return lags


def dispersion_curve(pair: PulsePair, distance: Number, travel_time: Number) -> list[Number]:
    """`V(f) = 2 pi f L / phase` in m/s, at each of `pair.frequencies`.

    `pair` is from `pulse_pair`, and `distance` L is the path in the rock, in metres. `travel_time` is
    that between the two picks, in seconds, and fixes the whole number of cycles.
    """
    errors = pair.noise / (2 * np.pi * pair.frequencies)
    return [
        distance / (travel_time + raw_input(lag, error, "phase"))
        for lag, error in zip(_phase_lags(pair).tolist(), errors.tolist(), strict=True)
    ]


class Broadening(NamedTuple):
    ratio: float  # the pulse's mean period over its reference's
    bias: float  # the pick's velocity over the phase velocity at the pulse's mean frequency, less one

    @property
    def matters(self) -> bool:
        return self.ratio > _BROADER and abs(self.bias) > _BIAS


def broadening(pair: PulsePair, travel_time: float) -> Broadening:
    rock = np.average(pair.frequencies, weights=np.abs(pair.rock) ** 2)
    lossless = np.average(pair.frequencies, weights=np.abs(pair.reference) ** 2)
    lag = np.interp(rock, pair.frequencies, _phase_lags(pair))
    return Broadening(float(lossless / rock), float(lag / travel_time))
