"""A perfectly elastic rock with known third-order constants, under any triaxial stress."""

import math

from labrig_instruments.errors import InputError
from labrig_sim.loading import Loading
from labrig_sim.paths import WavePath

DENSITY = 2268.0
LENGTH = 50.8e-3
DIAMETER = 38.1e-3
LAMBDA, MU = 6e9, 9e9
L, M, N = -2000e9, -1800e9, -2200e9  # Murnaghan's constants

YOUNG = MU * (3 * LAMBDA + 2 * MU) / (LAMBDA + MU)
POISSON = LAMBDA / (2 * (LAMBDA + MU))
# Under tension the theory's moduli pass through zero; a real rock has cracked before then.
_LEAST_MODULUS = 0.1 * MU


class ThirdOrderRock:
    density = DENSITY
    q = 300.0

    def __init__(self, length: float | None = None) -> None:
        self._length = length or LENGTH

    def length(self, path: WavePath) -> float:
        if path.angle not in (0, 90):
            raise InputError("the third-order rock has transducers along and across its axis only")
        return DIAMETER if path.angle else self._length

    def strain(self, path: WavePath, loading: Loading) -> float:
        return loading.stress.strain(path.angle, YOUNG, POISSON)

    def velocity(self, path: WavePath, loading: Loading) -> float:
        """Hughes and Kelly 1953, eq. 12: the wave travels along 1, and an S wave moves along 2."""
        along = loading.stress.strain(0, YOUNG, POISSON)
        across = loading.stress.strain(90, YOUNG, POISSON)
        if path.angle == 0:
            a1, a2, a3 = along, across, across
        elif path.horizontal:
            a1, a2, a3 = across, across, along
        else:
            a1, a2, a3 = across, along, across
        dilatation = a1 + a2 + a3
        if path.wave == "P":
            modulus = LAMBDA + 2 * MU + (2 * L + LAMBDA) * dilatation + (4 * M + 4 * LAMBDA + 10 * MU) * a1
        else:
            modulus = MU + (LAMBDA + M) * dilatation + 4 * MU * a1 + 2 * MU * a2 - N * a3 / 2
        return math.sqrt(max(modulus, _LEAST_MODULUS) / DENSITY)
