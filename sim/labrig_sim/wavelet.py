"""The transducers' pulse, and what a lossy rock does to it. Times here are in periods."""

import math
from functools import cache

import numpy as np

from labrig_instruments.trace import Floats

# The pulse is t² exp(-t / DECAY) sin(2 pi t): it starts gently, and its first half-cycle is about
# half as high as its second.
DECAY = 0.45
_PER_PERIOD = 128
_SPAN = 32
_LEAD = 4  # dispersion brings high frequencies in before the centre frequency

_TIMES = np.arange(_SPAN * _PER_PERIOD) / _PER_PERIOD - _LEAD
_FREQUENCIES = np.fft.rfftfreq(_TIMES.size, 1 / _PER_PERIOD)[1:]


def _source(times: Floats) -> Floats:
    after = np.maximum(times, 0.0)
    return np.square(after) * ringing(times, DECAY)


@cache
def _spectrum() -> np.ndarray:
    source = _source(_TIMES)
    return np.fft.rfft(source / np.abs(source).max())


@cache
def first_extremum() -> float:
    """How long after its onset the undistorted pulse has its first extremum."""
    first_half_cycle = np.linspace(0.0, 0.5, 50_001)
    return float(first_half_cycle[np.argmax(_source(first_half_cycle))])


def pulse(times: Floats, travel: float = 0.0, q: float = math.inf) -> Floats:
    """The pulse, of height 1 before any loss, after `travel` periods in rock of constant Q.

    Kjartansson 1979: with g = atan(1 / Q) / pi, phase velocity grows as f^g, and each radian of
    phase costs tan(pi g / 2) nepers. `travel` is the phase delay at the centre frequency.
    """
    exponent = math.atan(1 / q) / math.pi
    phase = 2 * np.pi * travel * _FREQUENCIES ** (1 - exponent)
    loss = math.tan(math.pi * exponent / 2) * phase
    dispersion = phase - 2 * np.pi * travel * _FREQUENCIES
    response = np.concatenate([[1.0], np.exp(-loss - 1j * dispersion)])
    shape = np.fft.irfft(_spectrum() * response, _TIMES.size)
    return np.interp(times - travel, _TIMES, shape, left=0.0, right=0.0)


def ringing(times: Floats, decay: float) -> Floats:
    """A sine wave of height 1 that sets in at time 0 and dies away over `decay` periods."""
    after = np.maximum(times, 0.0)
    return np.exp(-after / decay) * np.sin(2 * np.pi * after)
