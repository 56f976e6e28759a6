"""The sample's density, porosity, saturation, pore sizes, permeability and effective pressure."""

import math
from collections.abc import Sequence

import numpy as np

from labrig.elasticity.arithmetic import Number, nominal
from labrig.rockphysics.roots import root
from labrig.rockphysics.validity import Range, require, require_porosity, require_positive
from labrig_instruments.units import PSI, unit

# Usual gradients with depth, in Pa/m (Castagna, Batzle and Kan 1993).
OVERBURDEN_GRADIENT = 22.6e3
HYDROSTATIC_GRADIENT = 10.5e3

MERCURY_SURFACE_TENSION = 0.4835  # N/m
MERCURY_CONTACT_ANGLE = math.radians(140)

_MILLIDARCY = unit("mD").scale


def cylinder_volume(length: Number, diameter: Number) -> Number:
    require_positive(length=length, diameter=diameter)
    return math.pi * diameter**2 * length / 4


def density(mass: Number, volume: Number) -> Number:
    """Bulk density from the bulk volume, or grain density from the dry mass and the grain volume."""
    require_positive(mass=mass, volume=volume)
    return mass / volume


def bulk_density(porosity: Number, grain_density: Number, fluid_density: Number = 0.0) -> Number:
    """ρ = (1 − φ) ρ_grain + φ ρ_fluid."""
    require_porosity(porosity)
    return (1 - porosity) * grain_density + porosity * fluid_density


def porosity_from_densities(bulk: Number, grain: Number, fluid: Number = 0.0) -> Number:
    """φ = (ρ_grain − ρ) / (ρ_grain − ρ_fluid). In tight rock it may be negative within its error."""
    require_positive(bulk_density=bulk, grain_density=grain)
    require(nominal(fluid) < nominal(grain), "the fluid is denser than the grains")
    porosity = (grain - bulk) / (grain - fluid)
    Range("the result", 0, 100, "%").check("Porosity from densities", porosity)
    return porosity


def porosity_from_volumes(bulk: Number, grain: Number) -> Number:
    """φ = 1 − V_grain / V_bulk."""
    require_positive(bulk_volume=bulk, grain_volume=grain)
    porosity = 1 - grain / bulk
    Range("the result", 0, 100, "%").check("Porosity from volumes", porosity)
    return porosity


def saturation_by_weight(
    dry_mass: Number, saturated_mass: Number, pore_volume: Number, fluid_density: Number
) -> Number:
    """The share of the pores that the gain in mass fills."""
    require_positive(pore_volume=pore_volume, fluid_density=fluid_density)
    require(nominal(saturated_mass) >= nominal(dry_mass), "the saturated mass is less than the dry mass")
    saturation = (saturated_mass - dry_mass) / (fluid_density * pore_volume)
    Range("the result", 0, 100, "%").check("Saturation by weight", saturation)
    return saturation


def effective_pressure(confining: Number, pore: Number, coefficient: Number = 1.0) -> Number:
    """P_effective = P_confining − n P_pore."""
    return confining - coefficient * pore


def throat_diameter(mercury_pressure: Number) -> Number:
    """The narrowest throat that mercury enters: d = −4 γ cos θ / P (Washburn).

    >>> round(throat_diameter(413e6) * 1e9, 1)
    3.6
    """
    require_positive(mercury_pressure=mercury_pressure)
    return -4 * MERCURY_SURFACE_TENSION * math.cos(MERCURY_CONTACT_ANGLE) / mercury_pressure


def klinkenberg(gas_permeability: Number, mean_pressure: Number) -> Number:
    """Liquid permeability k from k_air = k (1 + b / P), with b = 6.9 k^−0.36 in psi and mD.

    Permeabilities are given and returned in m² (1 mD is 9.869e-16), and the air's absolute
    `mean_pressure` P is in Pa. Howarth (1987), eqs. 4-3 and 4-4.
    """
    require_positive(gas_permeability=gas_permeability, mean_pressure=mean_pressure)
    k_air = gas_permeability / _MILLIDARCY

    def misfit(log_k: Number) -> Number:
        k = 10**log_k
        slip = 6.9 * k**-0.36 * PSI
        return k * (1 + slip / mean_pressure) / k_air - 1

    upper = math.log10(nominal(k_air))
    log_k = root(misfit, upper - 12, upper, "no permeability to liquid gives that permeability to gas")
    permeability = 10**log_k * _MILLIDARCY
    Range("permeability", 0.01, 2000, "mD").check("Klinkenberg", permeability)
    return permeability


def median_grain_diameter(sieve_openings: Sequence[float], retained: Sequence[float]) -> float:
    """The opening that holds back half the weight, interpolated on the logarithmic (phi) scale."""
    coarse_first = np.argsort(sieve_openings)[::-1]
    cumulative = np.cumsum(np.asarray(retained)[coarse_first])
    log_openings = np.log(sieve_openings)[coarse_first]
    return math.exp(np.interp(cumulative[-1] / 2, cumulative, log_openings))
