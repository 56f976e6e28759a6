"""The load on the sample, and what the sample remembers of earlier loads.

Creep: three Kelvin-Voigt elements each hold back a share of any change in effective pressure, and
release it exponentially. The rock responds to the pressure less what is still held back.

Hysteresis: cracks that have closed stick. `unloaded` grows by every fall in pressure, and a rise dP
wears it away by (1 + unloaded / RELOADING) dP, so that later cycles make narrower loops.
"""

import math
from dataclasses import dataclass, field

# (share, time constant in s): contacts seat in seconds, and then creep for minutes and for hours.
CREEP = ((0.25, 15.0), (0.10, 150.0), (0.02, 7200.0))
RELOADING = 40e6


@dataclass(frozen=True)
class Stress:
    """Compression is positive. `axial` is the total stress along the plug."""

    confining: float = 0.0
    pore: float = 0.0
    axial: float = 0.0

    @property
    def effective(self) -> float:
        """The mean stress less the pore pressure."""
        return max((2 * self.confining + self.axial) / 3 - self.pore, 0.0)

    def strain(self, angle: float, young: float, poisson: float) -> float:
        """By Hooke's law, at `angle` degrees from the plug's axis; negative for shortening."""
        axial, radial = self.axial - self.pore, self.confining - self.pore
        along = -(axial - 2 * poisson * radial) / young
        across = -(radial - poisson * (radial + axial)) / young
        return along + (across - along) * math.sin(math.radians(angle)) ** 2


@dataclass
class Loading:
    creep: float = 1.0
    stress: Stress = field(default_factory=Stress)
    held_back: list[float] = field(default_factory=lambda: [0.0] * len(CREEP))
    unloaded: float = 0.0

    @property
    def felt(self) -> float:
        """The effective pressure to which the rock has responded so far."""
        return max(self.stress.effective - self.creep * sum(self.held_back), 0.0)

    def advance(self, stress: Stress, seconds: float) -> None:
        """Go to `stress` at an even rate over `seconds`."""
        change = stress.effective - self.stress.effective
        for index, (share, time_constant) in enumerate(CREEP):
            spans = seconds / time_constant
            kept_of_change = -math.expm1(-spans) / spans if spans else 1.0
            self.held_back[index] = self.held_back[index] * math.exp(-spans) + share * change * kept_of_change
        if change <= 0:
            self.unloaded -= change
        else:
            self.unloaded = max((self.unloaded + RELOADING) * math.exp(-change / RELOADING) - RELOADING, 0.0)
        self.stress = stress
