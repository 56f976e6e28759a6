"""Transversely isotropic (TI) rocks, with axis 3 as the symmetry axis.

The formulas are those of Thomsen 1986, as Hemsing 2007 and Liu 1994 use them. Stiffnesses are in
pascals and angles in radians. A wave's "modulus" is the density times its phase velocity squared.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from labrig.elasticity.arithmetic import Number, nominal, ratio, root
from labrig_instruments.trace import Floats


@dataclass(frozen=True)
class TIStiffness:
    """The five independent stiffnesses in Pa, with axis 3 as the symmetry axis. `c12` is C11 − 2 C66."""

    c11: Number
    c33: Number
    c44: Number
    c66: Number
    c13: Number

    @property
    def c12(self) -> Number:
        return self.c11 - 2 * self.c66

    def matrix(self) -> Floats:
        """The 6 × 6 matrix in Voigt's notation, without uncertainties."""
        c11, c33, c44, c66, c13 = map(nominal, (self.c11, self.c33, self.c44, self.c66, self.c13))
        c12 = c11 - 2 * c66
        matrix = np.diag([0.0, 0.0, 0.0, c44, c44, c66])
        matrix[:3, :3] = [[c11, c12, c13], [c12, c11, c13], [c13, c13, c33]]
        return matrix


class Thomsen(NamedTuple):
    epsilon: Number
    gamma: Number
    delta: Number


class DirectionalModuli(NamedTuple):
    """Young's moduli along and across the bedding; `nu13` is for load along 1 and strain along 3."""

    e1: Number
    e3: Number
    nu12: Number
    nu13: Number
    nu31: Number
    compressibility: Number


def ti_stiffness(
    *,
    vp0: Number,
    vp45: Number,
    vp90: Number,
    vs0: Number,
    vsh90: Number,
    density: Number,
) -> TIStiffness:
    """The stiffnesses from three plugs' velocities in m/s, and the density in kg/m³.

        C11 = ρ vp90²    C33 = ρ vp0²    C44 = ρ vs0²    C66 = ρ vsh90²
        C13 = −C44 + √((2ρ vp45² − C11 − C44) (2ρ vp45² − C33 − C44))

    C13 is NaN where no TI rock has these velocities.

    >>> rock = ti_stiffness(vp0=3572, vp45=3838, vp90=4383, vs0=2462, vsh90=2740, density=2601)
    >>> round(rock.c11 / 1e9, 1), round(rock.c13 / 1e9, 1)
    (50.0, 1.6)
    """
    c11 = density * vp90**2
    c33 = density * vp0**2
    c44 = density * vs0**2
    c66 = density * vsh90**2
    return TIStiffness(c11, c33, c44, c66, c13_from_p(c11, c33, c44, density * vp45**2))


def c13_from_p(c11: Number, c33: Number, c44: Number, modulus: Number, angle: float = math.pi / 4) -> Number:
    """C13 from the modulus of one oblique P wave.

    The root is also real where the wave is slower than both diagonal terms of the Christoffel matrix,
    but it then describes an SV wave. So it is NaN unless the wave is faster than both.
    """
    sin2, cos2 = math.sin(angle) ** 2, math.cos(angle) ** 2
    across = modulus - c11 * sin2 - c44 * cos2
    along = modulus - c33 * cos2 - c44 * sin2
    return root(across * along / (sin2 * cos2), valid=nominal(across) > 0) - c44


def c13_from_p_and_sv(
    c11: Number, c33: Number, c44: Number, p_modulus: Number, sv_modulus: Number, angle: float = math.pi / 4
) -> Number:
    """C13 from the P and SV waves on one oblique path, which has about half the error of P alone."""
    sin2, cos2 = math.sin(angle) ** 2, math.cos(angle) ** 2
    gap = p_modulus - sv_modulus
    contrast = (c11 - c44) * sin2 - (c33 - c44) * cos2
    return root((gap**2 - contrast**2) / (4 * sin2 * cos2), valid=nominal(gap) > 0) - c44


def thomsen(rock: TIStiffness) -> Thomsen:
    """Thomsen's `epsilon`, `gamma` and exact `delta`.

    ε = (C11 − C33) / (2 C33)    γ = (C66 − C44) / (2 C44)
    δ = ((C13 + C44)² − (C33 − C44)²) / (2 C33 (C33 − C44))
    """
    c11, c33, c44, c66, c13 = rock.c11, rock.c33, rock.c44, rock.c66, rock.c13
    epsilon = ratio(c11 - c33, 2 * c33)
    gamma = ratio(c66 - c44, 2 * c44)
    delta = ratio((c13 + c44) ** 2 - (c33 - c44) ** 2, 2 * c33 * (c33 - c44))
    return Thomsen(epsilon, gamma, delta)


def directional_moduli(rock: TIStiffness) -> DirectionalModuli:
    """The engineering constants, from the compliances S, which are the inverse of the stiffnesses.

    Young's moduli `e1` = 1/S11 and `e3` = 1/S33 are in Pa. `nu12`, `nu13` and `nu31` are νij = −Sij/Sii,
    for load along i and strain along j. `compressibility` is under hydrostatic load, in 1/Pa.
    """
    c11, c33, c66, c12, c13 = rock.c11, rock.c33, rock.c66, rock.c12, rock.c13
    bedding = c11 + c12
    c13_squared = c13**2
    determinant = c33 * bedding - 2 * c13_squared
    minor = c11 * c33 - c13_squared
    return DirectionalModuli(
        e1=ratio(2 * c66 * determinant, minor),
        e3=ratio(determinant, bedding),
        nu12=ratio(c12 * c33 - c13_squared, minor),
        nu13=ratio(2 * c66 * c13, minor),
        nu31=ratio(c13, bedding),
        compressibility=ratio(bedding + 2 * c33 - 4 * c13, determinant),
    )


def instabilities(rock: TIStiffness) -> list[str]:
    """Why the tensor is not positive definite. A condition on an unknown constant is not tested."""
    c11, c33, c44, c66, c13 = map(nominal, (rock.c11, rock.c33, rock.c44, rock.c66, rock.c13))
    broken = {
        "C33, C44 or C66 is not positive": c33 <= 0 or c44 <= 0 or c66 <= 0,
        "C66 is not below C11": c66 >= c11,
        "C13² is not below C33 (C11 - C66)": c66 < c11 and c13**2 >= c33 * (c11 - c66),
    }
    return [cause for cause, found in broken.items() if found]
