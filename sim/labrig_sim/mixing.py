"""Two crossed P beams, and the S wave that they radiate at the difference of their frequencies."""

import math

import numpy as np

from labrig_instruments.trace import Floats, Tones

PRIMARY_GAIN = 0.01  # volts received for each volt of drive
MIXING_GAIN = 0.06  # per volt: 10 V drives give a mixed wave some 45 dB below the primaries
BEAM_WIDTH = 25e-3


def mixed_amplitude(tones: Tones, angle: float, vp: float, vs: float) -> float:
    """Proportional to both primaries and to a (1 + a) sin(2 angle), where a = f2 / f1 (Liu 1994).

    It is greatest where the difference of the beams' wave vectors has the length of the S wave's.
    For Gaussian beams it falls off as a Gaussian of the mismatch.
    """
    high, low = max(tones.f1, tones.f2), min(tones.f1, tones.f2)
    ratio = low / high
    driven = 2 * math.pi * high / vp * math.sqrt(1 + ratio**2 - 2 * ratio * math.cos(angle))
    radiated = 2 * math.pi * (high - low) / vs
    resonance = math.exp(-(((driven - radiated) * BEAM_WIDTH / 2) ** 2) / 2)
    primaries = PRIMARY_GAIN**2 * tones.amplitude1 * tones.amplitude2
    return MIXING_GAIN * primaries * ratio * (1 + ratio) * math.sin(2 * angle) * resonance


def mixing_voltage(times: Floats, tones: Tones, angle: float, vp: float, vs: float) -> Floats:
    radians = 2 * np.pi * times
    return (
        PRIMARY_GAIN * tones.amplitude1 * np.sin(tones.f1 * radians)
        + PRIMARY_GAIN * tones.amplitude2 * np.sin(tones.f2 * radians)
        + mixed_amplitude(tones, angle, vp, vs) * np.cos((tones.f1 - tones.f2) * radians)
    )
