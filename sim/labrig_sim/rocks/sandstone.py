"""An isotropic sandstone, much like Berea, whose velocities follow effective pressure."""

import math

from labrig_sim.loading import Loading
from labrig_sim.paths import WavePath

LENGTH = 38.1e-3
POROSITY = 0.19
GRAIN_DENSITY = 2650.0
GRAIN_MODULUS = 37e9
WATER_DENSITY = 1000.0
WATER_MODULUS = 2.25e9
DRY_DENSITY = (1 - POROSITY) * GRAIN_DENSITY

# A (m/s), B (m/s) and D (1/Pa) of the dry rock's V = A - B exp(-D P).
PRESSURE_LAWS = {"P": (4050.0, 950.0, 0.07e-6), "S": (2450.0, 560.0, 0.06e-6)}
# On the way down the rock behaves as if this share of the load taken off were still on.
STICKING = 0.08
# Static moduli are lower than dynamic ones.
STATIC_YOUNG = 18e9
STATIC_POISSON = 0.2


def _dry_modulus(wave: str, loading: Loading) -> float:
    a, b, d = PRESSURE_LAWS[wave]
    pressure = loading.felt + STICKING * loading.unloaded
    return DRY_DENSITY * (a - b * math.exp(-d * pressure)) ** 2


def _water_stiffening(dry_bulk: float) -> float:
    """What water adds to the bulk modulus (Gassmann 1951)."""
    biot = 1 - dry_bulk / GRAIN_MODULUS
    return biot**2 / (POROSITY / WATER_MODULUS + (biot - POROSITY) / GRAIN_MODULUS)


class Sandstone:
    q = 100.0

    def __init__(self, length: float | None = None, saturated: bool = False) -> None:
        self._length = length or LENGTH
        self._saturated = saturated
        self.density = DRY_DENSITY + (POROSITY * WATER_DENSITY if saturated else 0.0)

    def length(self, path: WavePath) -> float:
        return self._length

    def strain(self, path: WavePath, loading: Loading) -> float:
        return loading.stress.strain(path.angle, STATIC_YOUNG, STATIC_POISSON)

    def velocity(self, path: WavePath, loading: Loading) -> float:
        modulus = _dry_modulus(path.wave, loading)
        if self._saturated and path.wave == "P":
            modulus += _water_stiffening(modulus - 4 / 3 * _dry_modulus("S", loading))
        return math.sqrt(modulus / self.density)
