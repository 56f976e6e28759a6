"""Averages and bounds for mixtures. `fractions` are shares of the volume, and add up to one."""

import math
from collections.abc import Sequence

from labrig.elasticity.arithmetic import Number, nominal
from labrig.rockphysics.medium import Medium
from labrig.rockphysics.validity import require, require_fraction, require_positive

_SUM_TOLERANCE = 1e-3  # shares that were rounded to a tenth of a percent


def voigt(fractions: Sequence[Number], values: Sequence[Number]) -> Number:
    """The arithmetic mean, Σ f M: the upper bound on a modulus, and exact for density."""
    _require_whole(fractions)
    return sum(fraction * value for fraction, value in zip(fractions, values, strict=True))


def reuss(fractions: Sequence[Number], values: Sequence[Number]) -> Number:
    """The harmonic mean, 1 / Σ (f / M): the lower bound on a modulus."""
    _require_whole(fractions)
    parts = list(zip(fractions, values, strict=True))
    if any(nominal(value) == 0 and nominal(fraction) > 0 for fraction, value in parts):
        return 0.0
    return 1 / sum(fraction / value for fraction, value in parts if nominal(value) != 0)


def hill(fractions: Sequence[Number], values: Sequence[Number]) -> Number:
    """The mean of the Voigt and Reuss bounds.

    >>> hill([0.5, 0.5], [20.0, 60.0])
    35.0
    """
    return (voigt(fractions, values) + reuss(fractions, values)) / 2


def hill_medium(fractions: Sequence[Number], media: Sequence[Medium]) -> Medium:
    return Medium(
        hill(fractions, [medium.bulk_modulus for medium in media]),
        hill(fractions, [medium.shear_modulus for medium in media]),
        voigt(fractions, [medium.density for medium in media]),
    )


def hashin_shtrikman(fractions: Sequence[Number], media: Sequence[Medium]) -> tuple[Medium, Medium]:
    """The lower and the upper bound for an isotropic mixture, by `fractions` of the volume.

        K = 1/⟨1/(Ki + 4Gm/3)⟩ − 4Gm/3    G = 1/⟨1/(Gi + z)⟩ − z    z = Gm (9Km + 8Gm) / (6 (Km + 2Gm))

    Km and Gm are the least moduli of the `media` for the lower bound, and the greatest for the upper.
    A fluid is a `Medium` whose shear modulus is 0.
    """
    _require_whole(fractions)
    present = [medium for fraction, medium in zip(fractions, media, strict=True) if nominal(fraction) > 0]
    bulk = sorted((medium.bulk_modulus for medium in present), key=nominal)
    shear = sorted((medium.shear_modulus for medium in present), key=nominal)
    return _bound(fractions, media, bulk[0], shear[0]), _bound(fractions, media, bulk[-1], shear[-1])


def _bound(fractions: Sequence[Number], media: Sequence[Medium], K: Number, G: Number) -> Medium:
    """K* = 1/⟨1/(Ki + 4G/3)⟩ − 4G/3 and G* = 1/⟨1/(Gi + z)⟩ − z, about the extreme moduli K and G."""
    z = G * (9 * K + 8 * G) / (6 * (K + 2 * G)) if nominal(G) > 0 else 0.0
    return Medium(
        reuss(fractions, [medium.bulk_modulus + 4 / 3 * G for medium in media]) - 4 / 3 * G,
        reuss(fractions, [medium.shear_modulus + z for medium in media]) - z,
        voigt(fractions, [medium.density for medium in media]),
    )


def ray_average(fractions: Sequence[Number], velocities: Sequence[Number]) -> Number:
    """The velocity across layers much thicker than a wavelength: the path over the sum of the times."""
    for velocity in velocities:
        require_positive(velocity=velocity)
    return reuss(fractions, velocities)


def kerogen_fraction(
    toc: Number, mineral_density: Number, kerogen_density: Number = 1250.0, carbon_fraction: Number = 0.75
) -> Number:
    """Kerogen's share of the solid volume: (w/ρk) / (w/ρk + (1 − w)/ρm), with w = toc / carbon_fraction.

    `toc` is total organic carbon as a fraction of the weight, and `carbon_fraction` carbon's share of the
    kerogen's. Densities are in kg/m³; `mineral_density` is that of the solid without its kerogen.
    """
    require_fraction(TOC=toc, carbon_fraction=carbon_fraction)
    require_positive(mineral_density=mineral_density, kerogen_density=kerogen_density)
    require(nominal(toc) < nominal(carbon_fraction), "the TOC is more than pure kerogen holds")
    weight = toc / carbon_fraction
    volume = weight / kerogen_density
    return volume / (volume + (1 - weight) / mineral_density)


def kerogen_fraction_of_grains(
    toc: Number, grain_density: Number, kerogen_density: Number = 1250.0, carbon_fraction: Number = 0.75
) -> Number:
    """As `kerogen_fraction`, from a measured grain density, which includes the kerogen."""
    require_fraction(TOC=toc, carbon_fraction=carbon_fraction)
    require_positive(grain_density=grain_density, kerogen_density=kerogen_density)
    fraction = toc * grain_density / (carbon_fraction * kerogen_density)
    require(nominal(fraction) < 1, "so much TOC needs more kerogen than there is solid")
    return fraction


def _require_whole(fractions: Sequence[Number]) -> None:
    for fraction in fractions:
        require_fraction(share=fraction)
    total = math.fsum(map(nominal, fractions))
    require(abs(total - 1) <= _SUM_TOLERANCE, f"the shares add up to {total:.4g}, not to 1")
