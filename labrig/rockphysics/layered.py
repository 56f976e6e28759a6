"""Transversely isotropic (TI) rock: Backus's average of layers, and Brown and Korringa's substitution.

The mineral is isotropic, so only its bulk modulus enters. Brown and Korringa's (1975) equation in
compliances is then this one in stiffnesses: Cij gains αi αj M, with αi = 1 − (Ci1 + Ci2 + Ci3)/(3 Km).
"""

from collections.abc import Sequence

from labrig.elasticity.arithmetic import Number
from labrig.elasticity.ti import TIStiffness, instabilities
from labrig.rockphysics.fluids import Fluid
from labrig.rockphysics.medium import Medium
from labrig.rockphysics.mixing import reuss, voigt
from labrig.rockphysics.substitution import (
    biot_modulus,
    draining_modulus,
    require_frame,
    require_pore_space,
    require_saturated,
)
from labrig.rockphysics.validity import require


def isotropic_stiffness(medium: Medium) -> TIStiffness:
    M, G = medium.p_modulus, medium.shear_modulus
    return TIStiffness(c11=M, c33=M, c44=G, c66=G, c13=M - 2 * G)


def backus(fractions: Sequence[Number], layers: Sequence[TIStiffness | Medium]) -> TIStiffness:
    """Isotropic or TI layers much thinner than a wavelength, by their shares of the thickness (Backus 1962).

    C33 = 1/⟨1/c33⟩    C44 = 1/⟨1/c44⟩    C66 = ⟨c66⟩    C13 = C33 ⟨c13/c33⟩
    C11 = ⟨c11 − c13²/c33⟩ + C33 ⟨c13/c33⟩²
    """
    stack = [isotropic_stiffness(each) if isinstance(each, Medium) else each for each in layers]
    c33 = reuss(fractions, [layer.c33 for layer in stack])
    c44 = reuss(fractions, [layer.c44 for layer in stack])
    c66 = voigt(fractions, [layer.c66 for layer in stack])
    coupling = voigt(fractions, [layer.c13 / layer.c33 for layer in stack])
    c11 = voigt(fractions, [layer.c11 - layer.c13**2 / layer.c33 for layer in stack]) + c33 * coupling**2
    return TIStiffness(c11, c33, c44, c66, c33 * coupling)


def saturate_ti(dry: TIStiffness, mineral_modulus: Number, fluid: Fluid, porosity: Number) -> TIStiffness:
    """The dry TI rock with its pores full of `fluid`, after Brown and Korringa (1975).

    Cij gains αi αj M, with αi = 1 − (Ci1 + Ci2 + Ci3)/(3 Km), and M as in `saturate`. C44 and C66 do not
    change; the density gains φ ρ_fluid. `mineral_modulus` Km is a bulk modulus in Pa.
    """
    require_pore_space(mineral_modulus, fluid.bulk_modulus, porosity)
    _require_stable("the dry rock", dry)
    bulk = _bulk_modulus(dry)
    require_frame(bulk, mineral_modulus, porosity)
    return _shifted(dry, mineral_modulus, biot_modulus(bulk, mineral_modulus, fluid.bulk_modulus, porosity))


def drain_ti(saturated: TIStiffness, mineral_modulus: Number, fluid: Fluid, porosity: Number) -> TIStiffness:
    """The inverse of `saturate_ti`: the dry frame of a rock whose pores are full of `fluid`."""
    require_pore_space(mineral_modulus, fluid.bulk_modulus, porosity)
    _require_stable("the saturated rock", saturated)
    bulk = _bulk_modulus(saturated)
    require_saturated(bulk, mineral_modulus, fluid.bulk_modulus, porosity)
    modulus = draining_modulus(bulk, mineral_modulus, fluid.bulk_modulus, porosity)
    frame = _shifted(saturated, mineral_modulus, -modulus)
    _require_stable("the drained frame", frame)
    require_frame(_bulk_modulus(frame), mineral_modulus, porosity)
    return frame


def _bulk_modulus(rock: TIStiffness) -> Number:
    """Under a uniform strain (Voigt's)."""
    return (2 * rock.c11 + 2 * rock.c12 + 4 * rock.c13 + rock.c33) / 9


def _shifted(rock: TIStiffness, mineral_modulus: Number, M: Number) -> TIStiffness:
    along = 1 - (rock.c11 + rock.c12 + rock.c13) / (3 * mineral_modulus)
    across = 1 - (2 * rock.c13 + rock.c33) / (3 * mineral_modulus)
    return TIStiffness(
        c11=rock.c11 + along**2 * M,
        c33=rock.c33 + across**2 * M,
        c44=rock.c44,
        c66=rock.c66,
        c13=rock.c13 + along * across * M,
    )


def _require_stable(name: str, rock: TIStiffness) -> None:
    causes = instabilities(rock)
    require(not causes, f"{name} is not stable: {', '.join(causes)}")
