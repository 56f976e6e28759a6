"""An isotropic rock, mineral or mixture, by its moduli or by its velocities."""

from dataclasses import dataclass

from uncertainties.umath import sqrt

from labrig.elasticity.arithmetic import Number, nominal
from labrig.rockphysics.validity import require, require_positive


@dataclass(frozen=True)
class Medium:
    """Moduli in Pa and density in kg/m³.

    >>> round(Medium.from_velocities(vp=4000, vs=2400, density=2200).bulk_modulus / 1e9, 2)
    18.3
    """

    bulk_modulus: Number
    shear_modulus: Number
    density: Number

    @classmethod
    def from_velocities(cls, vp: Number, vs: Number, density: Number) -> "Medium":
        require_positive(P_velocity=vp, S_velocity=vs, density=density)
        shear = density * vs**2
        bulk = density * vp**2 - 4 / 3 * shear
        ratio = nominal(vp) / nominal(vs)
        require(nominal(bulk) > 0, f"a Vp/Vs of {ratio:.3g} gives a negative bulk modulus")
        return cls(bulk, shear, density)

    @property
    def p_modulus(self) -> Number:
        return self.bulk_modulus + 4 / 3 * self.shear_modulus

    @property
    def vp(self) -> Number:
        return sqrt(self.p_modulus / self.density)

    @property
    def vs(self) -> Number:
        return sqrt(self.shear_modulus / self.density)

    @property
    def poisson(self) -> Number:
        return (self.p_modulus - 2 * self.shear_modulus) / (2 * (self.p_modulus - self.shear_modulus))
