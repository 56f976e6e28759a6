"""The moduli of an isotropic rock."""

from dataclasses import dataclass

from labrig.elasticity.arithmetic import Number, ratio


@dataclass(frozen=True)
class IsotropicModuli:
    """In pascals, but for Poisson's ratio."""

    bulk: Number
    shear: Number
    p_wave: Number
    lame: Number
    young: Number
    poisson: Number


def isotropic_moduli(vp: Number, vs: Number, density: Number) -> IsotropicModuli:
    """The dynamic moduli in Pa, from velocities in m/s and a density in kg/m³.

        shear G = ρ Vs²    p_wave M = ρ Vp²    bulk K = M − 4G/3    lame = M − 2G
        young = 9KG / (3K + G)    poisson = (M − 2G) / (2 (M − G))

    >>> moduli = isotropic_moduli(4000.0, 2000.0, 2500.0)
    >>> round(moduli.bulk / 1e9, 2), round(moduli.poisson, 3)
    (26.67, 0.333)
    """
    shear = density * vs**2
    p_wave = density * vp**2
    bulk = p_wave - 4 * shear / 3
    lame = p_wave - 2 * shear
    young = ratio(9 * bulk * shear, 3 * bulk + shear)
    poisson = ratio(lame, 2 * (p_wave - shear))
    return IsotropicModuli(bulk, shear, p_wave, lame, young, poisson)
