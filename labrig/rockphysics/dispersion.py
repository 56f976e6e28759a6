"""How velocity depends on frequency: Biot's high-frequency limit, and where the mechanisms set in."""

import math

from uncertainties.umath import sqrt

from labrig.elasticity.arithmetic import Number, nominal
from labrig.rockphysics.fluids import Fluid
from labrig.rockphysics.medium import Medium
from labrig.rockphysics.substitution import biot_modulus, drained_density, require_frame, require_pore_space
from labrig.rockphysics.validity import require, require_porosity, require_positive


def biot_limit(
    dry: Medium, mineral_modulus: Number, fluid: Fluid, porosity: Number, tortuosity: Number = 2.0
) -> tuple[Number, Number]:
    """Vp and Vs of the saturated rock far above Biot's frequency. The arguments are as for `saturate`.

    Vp is the fast root of Biot's (1956) equation, as in Howarth (1987), appendix C, and Vs² = G / (ρ − φ
    ρ_fluid / tortuosity). `tortuosity` is usually 2 to 3; an infinite one gives Gassmann's velocities.
    """
    require_pore_space(mineral_modulus, fluid.bulk_modulus, porosity)
    require_frame(dry.bulk_modulus, mineral_modulus, porosity)
    _require_tortuosity(tortuosity)
    density = dry.density + porosity * fluid.density
    a, b, c = _wave_equation(dry, mineral_modulus, fluid, porosity, tortuosity)
    vp_squared = (b + sqrt(b**2 - 4 * a * c)) / (2 * a)
    vs_squared = dry.shear_modulus / (density - porosity * fluid.density / tortuosity)
    return sqrt(vp_squared), sqrt(vs_squared)


def geertsma_smit_vp(
    dry: Medium, mineral_modulus: Number, fluid: Fluid, porosity: Number, tortuosity: Number = 2.0
) -> Number:
    """The approximation to Biot's Vp that Castagna et al. (1993) and Omovie (2019) print.

    Its square is the sum of the fast and the slow wave's squares, so it is always too high: by 1.6 %
    in a tight shale whose true Biot dispersion is 0.01 %. Use it only to compare with their figures.
    """
    require_pore_space(mineral_modulus, fluid.bulk_modulus, porosity)
    require_frame(dry.bulk_modulus, mineral_modulus, porosity)
    _require_tortuosity(tortuosity)
    a, b, _ = _wave_equation(dry, mineral_modulus, fluid, porosity, tortuosity)
    return sqrt(b / a)


def biot_frame(
    saturated: Medium, mineral_modulus: Number, fluid: Fluid, porosity: Number, tortuosity: Number = 2.0
) -> Medium:
    """The inverse of `biot_limit`: the dry frame whose high-frequency velocities are those of `saturated`."""
    require_pore_space(mineral_modulus, fluid.bulk_modulus, porosity)
    _require_tortuosity(tortuosity)
    dry_density = drained_density(saturated.density, fluid, porosity)
    shear = (saturated.density - porosity * fluid.density / tortuosity) * saturated.vs**2
    v_squared = saturated.vp**2

    def equation(bulk: Number) -> tuple[Number, Number, Number]:
        return _wave_equation(Medium(bulk, shear, dry_density), mineral_modulus, fluid, porosity, tortuosity)

    def misfit(bulk: Number) -> Number:
        a, b, c = equation(bulk)
        return a * v_squared**2 - b * v_squared + c

    # The squares of the frame's modulus cancel, so the misfit is a straight line in it.
    bulk = mineral_modulus * misfit(0.0) / (misfit(0.0) - misfit(mineral_modulus))
    a, b, _ = equation(bulk)
    is_fast_wave = nominal(2 * a * v_squared) > nominal(b)
    require(nominal(bulk) > 0 and is_fast_wave, "no frame is so slow in Biot's limit with that fluid")
    require_frame(bulk, mineral_modulus, porosity)
    return Medium(bulk, shear, dry_density)


def _wave_equation(
    dry: Medium, mineral_modulus: Number, fluid: Fluid, porosity: Number, tortuosity: Number
) -> tuple[Number, Number, Number]:
    """a, b and c of a V⁴ − b V² + c = 0, for the two P waves in a fluid without viscosity."""
    density = dry.density + porosity * fluid.density
    mobility = porosity / fluid.density / tortuosity  # one over the density of the fluid, as it is coupled
    alpha = 1 - dry.bulk_modulus / mineral_modulus
    storage = 1 / biot_modulus(dry.bulk_modulus, mineral_modulus, fluid.bulk_modulus, porosity)
    a = (density - fluid.density**2 * mobility) * storage
    b = dry.p_modulus * storage + alpha**2 + (density - 2 * alpha * fluid.density) * mobility
    return a, b, dry.p_modulus * mobility


def _require_tortuosity(tortuosity: Number) -> None:
    require(nominal(tortuosity) >= 1, "a tortuosity cannot be less than 1")


def dispersion(velocity: Number, low_frequency_velocity: Number) -> Number:
    """(V − V_Gassmann) / V_Gassmann. For a measured V this is the apparent dispersion."""
    return velocity / low_frequency_velocity - 1


def biot_frequency(
    porosity: Number, permeability: Number, viscosity: Number, fluid_density: Number
) -> Number:
    """f = φ η / (2π ρ_fluid κ) in Hz, with κ in m² and η in Pa s. Below it, fluid moves with the frame."""
    require_porosity(porosity)
    require_positive(permeability=permeability, viscosity=viscosity, fluid_density=fluid_density)
    return porosity * viscosity / (2 * math.pi * fluid_density * permeability)


def squirt_frequency(
    frame_modulus: Number,
    mineral_modulus: Number,
    fluid: Fluid,
    porosity: Number,
    permeability: Number,
    length: Number,
) -> Number:
    """f = κ M / (2π R² η) in Hz, for squirt over a `length` R (Liu 1994, eq. 3.4, whose F is φ M).

    M is as in `saturate`, from bulk moduli in Pa. `permeability` κ is in m². `fluid` needs a viscosity η.
    """
    require(fluid.viscosity is not None, "the squirt frequency needs the fluid's viscosity")
    require_pore_space(mineral_modulus, fluid.bulk_modulus, porosity)
    require_frame(frame_modulus, mineral_modulus, porosity)
    require_positive(permeability=permeability, viscosity=fluid.viscosity, squirt_length=length)
    modulus = biot_modulus(frame_modulus, mineral_modulus, fluid.bulk_modulus, porosity)
    return permeability * modulus / (2 * math.pi * length**2 * fluid.viscosity)


def crack_squirt_frequency(aspect_ratio: Number, mineral_modulus: Number, viscosity: Number) -> Number:
    """f = α³ K_mineral / η, for squirt out of cracks of aspect ratio α (Liu 1994, eq. 3.5)."""
    require_positive(aspect_ratio=aspect_ratio, mineral_modulus=mineral_modulus, viscosity=viscosity)
    return aspect_ratio**3 * mineral_modulus / viscosity
