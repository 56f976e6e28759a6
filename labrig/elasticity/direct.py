"""One step's results by the closed formulas, under the names of their columns."""

import math
from collections.abc import Mapping, Sequence

from labrig.elasticity.arithmetic import Number, known, mean, nominal, ratio, root
from labrig.elasticity.isotropic import isotropic_moduli
from labrig.elasticity.layout import Layout, Names, Oblique
from labrig.elasticity.ti import TIStiffness, c13_from_p, c13_from_p_and_sv, directional_moduli, thomsen

Numbers = dict[str, Number]


def measured(velocities: Mapping[str, Number], names: Names) -> list[Number]:
    return [velocities[name] for name in names if name in velocities]


def isotropic_values(velocities: Mapping[str, Number], density: Number, layout: Layout) -> Numbers:
    shear_waves = measured(velocities, layout.plain_s)
    vp, vs = mean(measured(velocities, layout.plain_p)), mean(shear_waves)
    moduli = isotropic_moduli(vp, vs, density)
    return {
        "vp": vp,
        "vs": vs,
        "K": moduli.bulk,
        "G": moduli.shear,
        "M": moduli.p_wave,
        "E": moduli.young,
        "lambda": moduli.lame,
        "poisson": moduli.poisson,
        "vp_vs": vp / vs,
        "impedance_p": density * vp,
        "impedance_s": density * vs,
        "compressibility": ratio(1.0, moduli.bulk),
        "splitting": splitting(shear_waves),
    }


def splitting(shear_waves: Sequence[Number]) -> Number:
    """`(fast - slow) / fast` of the S waves on one path."""
    if len(shear_waves) < 2:
        return math.nan
    ordered = sorted(shear_waves, key=_typical)
    return 1 - ordered[0] / ordered[-1]


def _typical(number: Number) -> float:
    """One float for a number, or for an array of Monte Carlo draws of it."""
    value = nominal(number)
    return float(value if isinstance(value, float | int) else value.mean())


def oblique_used(velocities: Mapping[str, Number], layout: Layout) -> Oblique | None:
    return next((oblique for oblique in layout.obliques if measured(velocities, oblique.p)), None)


def ti_values(velocities: Mapping[str, Number], density: Number, layout: Layout) -> Numbers:
    def modulus(names: Names) -> Number:
        return density * mean(measured(velocities, names)) ** 2

    c11, c33, c66 = modulus(layout.vp90), modulus(layout.vp0), modulus(layout.vsh90)
    c44 = modulus(layout.vs0)
    if not known(c44):
        c44 = modulus(layout.vsv90)
    c13 = c13_psv = math.nan
    if oblique := oblique_used(velocities, layout):
        p_modulus = modulus(oblique.p)
        c13 = c13_from_p(c11, c33, c44, p_modulus, oblique.angle)
        c13_psv = c13_from_p_and_sv(c11, c33, c44, p_modulus, modulus(oblique.sv), oblique.angle)
    return {
        **from_ti_stiffness(TIStiffness(c11, c33, c44, c66, c13), density),
        "c13_psv": c13_psv,
        "delta_psv": thomsen(TIStiffness(math.nan, c33, c44, math.nan, c13_psv)).delta,
        **ti_splitting(velocities, layout),
    }


def ti_splitting(velocities: Mapping[str, Number], layout: Layout) -> Numbers:
    """Along the axis a TI rock has none; along the bedding it is positive where SH is the faster."""
    vsh90, vsv90 = mean(measured(velocities, layout.vsh90)), mean(measured(velocities, layout.vsv90))
    return {"splitting0": splitting(measured(velocities, layout.vs0)), "splitting90": 1 - vsv90 / vsh90}


def from_ti_stiffness(rock: TIStiffness, density: Number) -> Numbers:
    """The constants, and all that follows from them. Ratios and impedances are along the axis."""
    moduli = directional_moduli(rock)
    return {
        "c11": rock.c11,
        "c33": rock.c33,
        "c44": rock.c44,
        "c66": rock.c66,
        "c13": rock.c13,
        "c12": rock.c12,
        **thomsen(rock)._asdict(),
        "anisotropy_p": 1 - root(rock.c33 / rock.c11),
        "anisotropy_s": 1 - root(rock.c44 / rock.c66),
        "E1": moduli.e1,
        "E3": moduli.e3,
        "nu12": moduli.nu12,
        "nu13": moduli.nu13,
        "nu31": moduli.nu31,
        "vp_vs": root(rock.c33 / rock.c44),
        "impedance_p": root(density * rock.c33),
        "impedance_s": root(density * rock.c44),
        "compressibility": moduli.compressibility,
    }


def direct_values(velocities: Mapping[str, Number], density: Number, layout: Layout) -> Numbers:
    """The isotropic and TI results. Where both give a ratio or an impedance, the isotropic one stands."""
    return {
        **(ti_values(velocities, density, layout) if layout.ti else {}),
        **(isotropic_values(velocities, density, layout) if layout.isotropic else {}),
    }
