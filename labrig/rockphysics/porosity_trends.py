"""Velocity against density, porosity, clay and pressure.

Table and equation numbers are those of Castagna, Batzle and Kan (1993) unless another source is named.
The coefficients are in km/s and g/cm³, as published; arguments and results are SI.
"""

from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from uncertainties.umath import exp, log10, sqrt

from labrig.elasticity.arithmetic import Number, nominal
from labrig.rockphysics.mixing import voigt
from labrig.rockphysics.validity import Range, require, require_fraction, require_porosity, require_positive
from labrig_instruments.errors import InputError, suggestion


class DensityFit(NamedTuple):
    """ρ = a Vp² + b Vp + c, for water-saturated rock."""

    a: float
    b: float
    c: float
    vp_range: tuple[float, float]


class Plane(NamedTuple):
    """V = intercept + porosity × φ + other × (a second variable)."""

    intercept: float
    porosity: float
    other: float

    def at(self, porosity: Number, other: Number) -> Number:
        return 1e3 * (self.intercept + self.porosity * porosity + self.other * other)


# Table 6. Its power laws are left out: they say the same, and limestone's is misprinted.
DENSITY_FITS = {
    "shale": DensityFit(-0.0261, 0.373, 1.458, (1.5, 5.0)),
    "sandstone": DensityFit(-0.0115, 0.261, 1.515, (1.5, 6.0)),
    "limestone": DensityFit(-0.0296, 0.461, 0.963, (3.5, 6.4)),
    "dolomite": DensityFit(-0.0235, 0.390, 1.242, (4.5, 7.1)),
    "anhydrite": DensityFit(-0.0203, 0.321, 1.732, (4.6, 7.4)),
}

# Table 7: Vp and Vs against porosity and clay, by effective pressure. At 5 MPa it misprints the P
# intercept as 5.76 and has no S row; those here are as quoted from Han (1986).
HAN = {
    5e6: (Plane(5.26, -7.08, -2.02), Plane(3.16, -4.77, -1.64)),
    10e6: (Plane(5.39, -7.08, -2.13), Plane(3.29, -4.73, -1.74)),
    20e6: (Plane(5.49, -6.94, -2.17), Plane(3.39, -4.73, -1.81)),
    30e6: (Plane(5.55, -6.96, -2.18), Plane(3.47, -4.84, -1.87)),
    40e6: (Plane(5.59, -6.93, -2.18), Plane(3.52, -4.91, -1.89)),
}

# Table 8: Vp and Vs against porosity and log10 of the effective pressure in bar.
MIXED_LITHOLOGY = {
    "quartz": (Plane(5.289, -7.636, 0.192), Plane(3.156, -4.691, 0.166)),
    "clay": (Plane(2.708, -7.636, 0.192), Plane(1.844, -12.655, 0.166)),
    "calcite": (Plane(5.818, -10.136, 0.192), Plane(3.156, -5.429, 0.068)),
    "dolomite": (Plane(5.524, -4.765, 0.192), Plane(3.156, -4.692, 0.137)),
}

_CONSOLIDATED = Range("porosity", 0, 37, "%")
_HAN_POROSITIES = Range("porosity", 2, 30, "%")
_HAN_CLAY = Range("clay", 0, 50, "%")


def gardner_density(vp: Number) -> Number:
    """ρ = 1741 (Vp / 1000)^0.25 in kg/m³ and m/s, for water-saturated sedimentary rock (Gardner).

    >>> round(gardner_density(4000))
    2462
    """
    require_positive(P_velocity=vp)
    Range("Vp", 1.5, 6.1, "km/s").check("Gardner", vp)
    return 1741 * (vp / 1e3) ** 0.25


def lithology_density(vp: Number, lithology: str) -> Number:
    """ρ = a Vp² + b Vp + c for water-saturated rock, in kg/m³ from m/s (Castagna et al. 1993, Table 6).

    `lithology` is shale, sandstone, limestone, dolomite or anhydrite.
    """
    lithology = lithology.lower()
    if lithology not in DENSITY_FITS:
        raise InputError(f"there is no density fit for '{lithology}'; {suggestion(lithology, DENSITY_FITS)}")
    require_positive(P_velocity=vp)
    fit = DENSITY_FITS[lithology]
    Range("Vp", *fit.vp_range, "km/s").check(f"The {lithology} density fit", vp)
    km_s = vp / 1e3
    return 1e3 * (fit.a * km_s**2 + fit.b * km_s + fit.c)


def wyllie_vp(porosity: Number, mineral_vp: Number, fluid_vp: Number) -> Number:
    """The time average, 1/Vp = (1 − φ)/V_mineral + φ/V_fluid, for consolidated rock."""
    require_porosity(porosity)
    _require_faster_mineral(mineral_vp, fluid_vp)
    _CONSOLIDATED.check("Wyllie", porosity)
    return 1 / ((1 - porosity) / mineral_vp + porosity / fluid_vp)


def wyllie_porosity(vp: Number, mineral_vp: Number, fluid_vp: Number) -> Number:
    """The inverse of `wyllie_vp`. For loose sand it comes out far too high."""
    require_positive(P_velocity=vp)
    _require_faster_mineral(mineral_vp, fluid_vp)
    porosity = (1 / vp - 1 / mineral_vp) / (1 / fluid_vp - 1 / mineral_vp)
    _CONSOLIDATED.check("Wyllie", porosity)
    return porosity


def raymer_vp(porosity: Number, mineral_vp: Number, fluid_vp: Number) -> Number:
    """Vp = (1 − φ)² V_mineral + φ V_fluid, for consolidated rock."""
    require_porosity(porosity)
    _require_faster_mineral(mineral_vp, fluid_vp)
    _CONSOLIDATED.check("Raymer", porosity)
    return (1 - porosity) ** 2 * mineral_vp + porosity * fluid_vp


def raymer_porosity(vp: Number, mineral_vp: Number, fluid_vp: Number) -> Number:
    """The inverse of `raymer_vp`."""
    _require_faster_mineral(mineral_vp, fluid_vp)
    b = 2 * mineral_vp - fluid_vp
    discriminant = b**2 - 4 * mineral_vp * (mineral_vp - vp)
    require(nominal(discriminant) > 0, "no porosity is so slow in Raymer's relation")
    porosity = (b - sqrt(discriminant)) / (2 * mineral_vp)
    _CONSOLIDATED.check("Raymer", porosity)
    return porosity


def _require_faster_mineral(mineral_vp: Number, fluid_vp: Number) -> None:
    require_positive(fluid_velocity=fluid_vp)
    require(nominal(mineral_vp) > nominal(fluid_vp), "the mineral must be faster than the pore fluid")


def han(porosity: Number, clay: Number, pressure: Number = 40e6) -> tuple[Number, Number]:
    """Vp and Vs of water-saturated shaly sandstone, V = a − b φ − c clay (Castagna et al. 1993, Table 7).

    `porosity` and `clay` are fractions. The coefficients are interpolated to the effective `pressure` in
    Pa; beyond 5 and 40 MPa the nearest stand.
    """
    _check_shaly_sandstone("Han", porosity, clay)
    Range("effective pressure", 5, 40, "MPa").check("Han", pressure)
    held = sorted([min(HAN), pressure, max(HAN)], key=nominal)[1]
    low, high = next(pair for pair in pairwise(HAN) if nominal(held) <= pair[1])
    weight = (held - low) / (high - low)
    vp, vs = (
        (1 - weight) * below.at(porosity, clay) + weight * above.at(porosity, clay)
        for below, above in zip(HAN[low], HAN[high], strict=True)
    )
    return _velocities("Han", vp, vs)


def eberhart_phillips(porosity: Number, clay: Number, pressure: Number) -> tuple[Number, Number]:
    """Vp and Vs of Han's sandstones, as a smooth function of the effective `pressure` in Pa.

        Vp = 5770 − 6940 φ − 1730 √clay + 446 F        Vs = 3700 − 4940 φ − 1570 √clay + 361 F

    `porosity` and `clay` are fractions, and F = P − exp(−16.7 P) with P in kbar.
    """
    relation = "Eberhart-Phillips"
    _check_shaly_sandstone(relation, porosity, clay)
    require(nominal(pressure) >= 0, "the effective pressure is negative")
    Range("effective pressure", 2, 49, "MPa").check(relation, pressure)
    kbar = pressure / 1e8
    closure = kbar - exp(-16.7 * kbar)
    vp = 5.77 - 6.94 * porosity - 1.73 * sqrt(clay) + 0.446 * closure
    vs = 3.70 - 4.94 * porosity - 1.57 * sqrt(clay) + 0.361 * closure
    return _velocities(relation, 1e3 * vp, 1e3 * vs)


def _check_shaly_sandstone(relation: str, porosity: Number, clay: Number) -> None:
    require_porosity(porosity)
    require_fraction(clay_share=clay)
    _HAN_POROSITIES.check(relation, porosity)
    _HAN_CLAY.check(relation, clay)


def _velocities(relation: str, vp: Number, vs: Number) -> tuple[Number, Number]:
    require(nominal(vp) > 0 and nominal(vs) > 0, f"{relation} gives a negative velocity for so porous a rock")
    return vp, vs


def mixed_lithology(
    porosity: Number, minerals: Mapping[str, Number], pressure: Number
) -> tuple[Number, Number]:
    """Vp and Vs of water-saturated quartz, clay, calcite and dolomite, by their shares (eq. 23)."""
    relation = "The mixed-lithology regression"
    require_porosity(porosity)
    require_positive(effective_pressure=pressure)
    for name in minerals:
        if name not in MIXED_LITHOLOGY:
            raise InputError(f"{relation} has no '{name}'; {suggestion(name, MIXED_LITHOLOGY)}")
    _CONSOLIDATED.check(relation, porosity)
    log_bar = log10(pressure / 1e5)
    shares, planes = list(minerals.values()), [MIXED_LITHOLOGY[name] for name in minerals]
    vp = voigt(shares, [p.at(porosity, log_bar) for p, _ in planes])
    vs = voigt(shares, [s.at(porosity, log_bar) for _, s in planes])
    return _velocities(relation, vp, vs)


def monterey(porosity: Number, matrix_vp: Number, matrix_vs: Number) -> tuple[Number, Number]:
    """Vp and Vs of brine-saturated Monterey rocks: V = V_matrix − k φ (Liu 1994).

    Each slope k is a quadratic in its matrix velocity. Velocities are in m/s, and `porosity` is a
    fraction.
    """
    relation = "The Monterey trend"
    require_porosity(porosity)
    Range("matrix Vp", 4.37, 7.0, "km/s").check(relation, matrix_vp)
    p, s = matrix_vp / 1e3, matrix_vs / 1e3
    p_slope = -0.192 + 0.0845 * p - 0.00613 * p**2  # km/s for each percent
    s_slope = -0.121 + 0.096 * s - 0.0124 * s**2
    percent = 100 * porosity
    return _velocities(relation, 1e3 * (p - p_slope * percent), 1e3 * (s - s_slope * percent))
