"""Gassmann's (1951) fluid substitution in isotropic rock, both ways.

It presumes connected pores, a fluid that leaves the frame as it is, and a frequency low enough for
the pore pressure to even out.
"""

from labrig.elasticity.arithmetic import Number, nominal
from labrig.rockphysics.fluids import Fluid
from labrig.rockphysics.medium import Medium
from labrig.rockphysics.mixing import reuss
from labrig.rockphysics.validity import Range, in_gpa, require, require_porosity, require_positive, warn


def biot_modulus(frame: Number, mineral: Number, fluid: Number, porosity: Number) -> Number:
    """M, from the three bulk moduli: 1/M = φ/Kf + (1 − φ)/Km − Kd/Km²."""
    return 1 / (porosity / fluid + (1 - porosity) / mineral - frame / mineral**2)


def draining_modulus(saturated: Number, mineral: Number, fluid: Number, porosity: Number) -> Number:
    """What stands for M on the way back: 1/M′ = φ/Kf − (1 + φ)/Km + Ksat/Km²."""
    return 1 / (porosity / fluid - (1 + porosity) / mineral + saturated / mineral**2)


def fluid_stiffening(frame: Number, mineral: Number, fluid: Number, porosity: Number) -> Number:
    """Ksat − Kd = (1 − Kd/Km)² M."""
    return (1 - frame / mineral) ** 2 * biot_modulus(frame, mineral, fluid, porosity)


def saturate(dry: Medium, mineral_modulus: Number, fluid: Fluid, porosity: Number) -> Medium:
    """The dry rock with its pores full of `fluid`, after Gassmann (1951).

        Ksat = Kd + (1 − Kd/Km)² M        1/M = φ/Kf + (1 − φ)/Km − Kd/Km²

    G does not change, and the density gains φ ρ_fluid. `mineral_modulus` Km is a bulk modulus in Pa, and
    `porosity` φ a fraction.

    >>> dry = Medium.from_velocities(vp=3600, vs=2300, density=2100)
    >>> round(saturate(dry, 37e9, Fluid(2.5e9, 1030), porosity=0.21).vp)
    3706
    """
    require_pore_space(mineral_modulus, fluid.bulk_modulus, porosity)
    require_frame(dry.bulk_modulus, mineral_modulus, porosity)
    gain = fluid_stiffening(dry.bulk_modulus, mineral_modulus, fluid.bulk_modulus, porosity)
    return Medium(dry.bulk_modulus + gain, dry.shear_modulus, dry.density + porosity * fluid.density)


def drain(saturated: Medium, mineral_modulus: Number, fluid: Fluid, porosity: Number) -> Medium:
    """The inverse of `saturate`: the dry frame of a rock whose pores are full of `fluid`."""
    K, Km, Kf = saturated.bulk_modulus, mineral_modulus, fluid.bulk_modulus
    require_pore_space(Km, Kf, porosity)
    require_saturated(K, Km, Kf, porosity)
    frame = K - (1 - K / Km) ** 2 * draining_modulus(K, Km, Kf, porosity)
    require_frame(frame, Km, porosity)
    return Medium(frame, saturated.shear_modulus, drained_density(saturated.density, fluid, porosity))


def drained_density(saturated: Number, fluid: Fluid, porosity: Number) -> Number:
    density = saturated - porosity * fluid.density
    require(nominal(density) > 0, "the pore fluid weighs more than the saturated rock")
    return density


def saturate_across_bedding(
    dry: Medium, mineral_modulus: Number, fluid: Fluid, porosity: Number, delta: Number
) -> Medium:
    """As `saturate`, for velocities across the bedding of a shale whose Thomsen δ is known.

    C33 gains (1 − Kd/Km − 2δ C33/(3 Km))² M (Omovie 2019, eq. B2).
    """
    K, Km, Kf = dry.bulk_modulus, mineral_modulus, fluid.bulk_modulus
    require_pore_space(Km, Kf, porosity)
    require_frame(K, Km, porosity)
    Range("delta", -0.3, 0.3).check("Substitution across bedding", delta)
    gain = (1 - K / Km - 2 * delta * dry.p_modulus / (3 * Km)) ** 2 * biot_modulus(K, Km, Kf, porosity)
    return Medium(K + gain, dry.shear_modulus, dry.density + porosity * fluid.density)


def require_pore_space(mineral: Number, fluid: Number, porosity: Number) -> None:
    require_porosity(porosity)
    require_positive(porosity=porosity, mineral_modulus=mineral)
    require(
        nominal(fluid) < nominal(mineral),
        f"the fluid ({in_gpa(fluid)}) is stiffer than the mineral ({in_gpa(mineral)})",
    )


def require_frame(frame: Number, mineral: Number, porosity: Number) -> None:
    require_positive(bulk_modulus=frame)
    require(
        nominal(frame) < nominal(mineral),
        f"the frame ({in_gpa(frame)}) is stiffer than its mineral ({in_gpa(mineral)})",
    )
    if nominal(frame) > (1 - nominal(porosity)) * nominal(mineral):
        warn(
            "Gassmann: the frame's bulk modulus is outside the range 0 to (1 - porosity) x the mineral's, "
            "which is the Voigt bound"
        )


def require_saturated(saturated: Number, mineral: Number, fluid: Number, porosity: Number) -> None:
    suspension = reuss([1 - porosity, porosity], [mineral, fluid])
    require(
        nominal(saturated) < nominal(mineral),
        f"the saturated rock ({in_gpa(saturated)}) is stiffer than its mineral ({in_gpa(mineral)})",
    )
    require(
        nominal(saturated) > nominal(suspension),
        f"the saturated rock ({in_gpa(saturated)}) is softer than its grains suspended in the fluid "
        f"({in_gpa(suspension)}); it may hold gas",
    )
