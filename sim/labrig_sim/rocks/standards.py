"""Metal standards. One of no length leaves the buffers face to face."""

import math
from dataclasses import dataclass

from labrig_instruments.units import FOOT
from labrig_sim.loading import Loading
from labrig_sim.paths import WavePath


@dataclass(frozen=True)
class Metal:
    vp: float
    vs: float
    density: float


# The velocities of brass and stainless steel are those of Howarth 1987, Table 3.5.2.
METALS = {
    "aluminium": Metal(6320.0, 3130.0, 2700.0),
    "brass": Metal(14048 * FOOT, 7082 * FOOT, 8500.0),
    "steel": Metal(18944 * FOOT, 10216 * FOOT, 7900.0),
}
_LENGTH = 25.4e-3


class Standard:
    q = math.inf

    def __init__(self, metal: Metal, length: float | None = None) -> None:
        self._metal = metal
        self._length = _LENGTH if length is None else length
        self.density = metal.density

    def length(self, path: WavePath) -> float:
        return self._length

    def strain(self, path: WavePath, loading: Loading) -> float:
        return 0.0

    def velocity(self, path: WavePath, loading: Loading) -> float:
        return self._metal.vp if path.wave == "P" else self._metal.vs
