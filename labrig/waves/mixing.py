"""The geometry of beam mixing, after Liu 1994.

Two P beams at f1 and `f2 = a f1`, with a < 1, that cross at the right angle radiate an S wave at
`f1 - f2`. Angles are in radians.
"""

import math
from typing import NamedTuple

from uncertainties import UFloat, umath

from labrig.elasticity.arithmetic import Number, nominal, root
from labrig_instruments.errors import InputError


class MixingGeometry(NamedTuple):
    """`scattering_angle` is the S wave's direction from beam 1; it is negative, away from beam 2."""

    frequency_ratio: Number
    crossing_angle: Number
    scattering_angle: Number


def mixing_geometry(
    vp: Number, vs: Number, *, frequency_ratio: Number | None = None, crossing_angle: Number | None = None
) -> MixingGeometry:
    """The resonance of two P beams, from either `frequency_ratio` a = f2/f1 or `crossing_angle` φ in
    radians.

        (Vs/Vp)² = (1 − a)² / (1 + a² − 2a cos φ)        tan γ = −a sin φ / (1 − a cos φ)

    Gives both, and the `scattering_angle` γ of the S wave from beam 1.

    >>> geometry = mixing_geometry(2220, 1460, frequency_ratio=0.64)
    >>> round(math.degrees(geometry.crossing_angle), 1), round(math.degrees(geometry.scattering_angle))
    (29.9, -36)
    """
    c = vs / vp
    if not 0 < nominal(c) < 1:
        raise InputError("Vs must be below Vp, and both above zero")
    if frequency_ratio is not None and crossing_angle is None:
        a, phi = frequency_ratio, _crossing_angle(c, frequency_ratio)
    elif crossing_angle is not None and frequency_ratio is None:
        a, phi = _frequency_ratio(c, crossing_angle), crossing_angle
    else:
        raise InputError("give either the frequency ratio or the crossing angle")
    gamma = umath.atan2(-a * umath.sin(phi), 1 - a * umath.cos(phi))
    return MixingGeometry(a, phi, gamma)


def _crossing_angle(c: Number, a: Number) -> UFloat:
    lowest = nominal((1 - c) / (1 + c))
    if not lowest < nominal(a) < 1:
        raise InputError(f"this rock resonates only at frequency ratios between {lowest:.3f} and 1")
    return umath.acos(1 / c**2 + (c**2 - 1) * (a**2 + 1) / (2 * a * c**2))


def _frequency_ratio(c: Number, phi: Number) -> Number:
    """The root below 1 of the same condition, which is a quadratic in a."""
    check_crossing_angle(phi)
    half_sum = (1 - c**2 * umath.cos(phi)) / (1 - c**2)
    return half_sum - root(half_sum**2 - 1)


def check_crossing_angle(angle: Number) -> None:
    if not 0 < nominal(angle) < math.pi:
        raise InputError("the beams must cross at an angle between 0 and 180°")


def velocity_ratio_from_resonance(frequency_ratio: Number, crossing_angle: Number) -> Number:
    """Vs / Vp, from the ratio at which the mixed wave was strongest."""
    check_crossing_angle(crossing_angle)
    a = frequency_ratio
    return root((1 - a) ** 2 / (1 + a**2 - 2 * a * umath.cos(crossing_angle)))
