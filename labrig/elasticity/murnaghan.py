"""Third-order elasticity of an isotropic rock, after Hughes and Kelly 1953 and Liu 1994.

The formulas take tension as positive, as their sources do. Every stress and slope that passes in or
out of this module has compression positive, as instruments do. A "slope" is `d(rho V^2) / d(stress)`,
with rho the unstressed density.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from labrig.channels import Loading
from labrig.elasticity.arithmetic import Number, error_of, nominal, root
from labrig.elasticity.regression import fitted_parameters
from labrig_instruments.errors import InputError, suggestion

THREE_SLOPES: tuple[Loading, ...] = ("vp_perp", "vs_perp1", "vs_perp2")

_HYDROSTATIC, _ALONG_3 = (1.0, 1.0, 1.0), (0.0, 0.0, 1.0)
# Each channel's stresses under unit load, and the axes (from 0) along which it travels and moves.
_GEOMETRY: dict[Loading, tuple[tuple[float, float, float], int, int]] = {
    "vp_hydro": (_HYDROSTATIC, 0, 0),
    "vs_hydro": (_HYDROSTATIC, 0, 1),
    "vp_par": (_ALONG_3, 2, 2),
    "vs_par": (_ALONG_3, 2, 0),
    "vp_perp": (_ALONG_3, 0, 0),
    "vs_perp1": (_ALONG_3, 0, 2),
    "vs_perp2": (_ALONG_3, 0, 1),
}


@dataclass(frozen=True)
class Murnaghan:
    """Lamé's two constants and Murnaghan's three, in pascals."""

    lame: Number
    mu: Number
    l: Number
    m: Number
    n: Number

    @property
    def landau(self) -> tuple[Number, Number, Number]:
        """Landau's A, B and C."""
        return self.n, self.m - self.n / 2, self.l - self.m + self.n / 2

    @property
    def p_nonlinearity(self) -> Number:
        """The coefficient to which the mixing of two P waves on one line is proportional."""
        return 3 * (self.lame + 2 * self.mu) + 2 * self.l + 4 * self.m


def _modulus_change(rock: Murnaghan, stresses: Sequence[float], travel: int, motion: int) -> Number:
    lame, mu, l, m, n = rock.lame, rock.mu, rock.l, rock.m, rock.n
    tensions = [-stress for stress in stresses]
    dilatation = sum(tensions) / (3 * lame + 2 * mu)
    strain = [(tension - lame * dilatation) / (2 * mu) for tension in tensions]
    if travel == motion:
        return (2 * l + lame) * dilatation + (4 * m + 4 * lame + 10 * mu) * strain[travel]
    third = 3 - travel - motion
    return (lame + m) * dilatation + 4 * mu * strain[travel] + 2 * mu * strain[motion] - n * strain[third] / 2


def velocities_under_stress(
    rock: Murnaghan, density: Number, stresses: Sequence[float]
) -> list[list[Number]]:
    """Velocities in m/s under three principal `stresses` in Pa, positive in compression.

    `[i][j]` is the wave along axis i that moves along axis j. With `density` ρ unstressed, principal
    strains a (tension positive) by Hooke's law, and their sum θ (Hughes and Kelly 1953):

        ρ V11² = λ + 2μ + (2l + λ) θ + (4m + 4λ + 10μ) a1
        ρ V12² = μ + (λ + m) θ + 4μ a1 + 2μ a2 − n a3 / 2
    """

    def velocity(travel: int, motion: int) -> Number:
        unstressed = rock.lame + 2 * rock.mu if travel == motion else rock.mu
        return root((unstressed + _modulus_change(rock, stresses, travel, motion)) / density)

    return [[velocity(travel, motion) for motion in range(3)] for travel in range(3)]


def predicted_slope(rock: Murnaghan, loading: Loading) -> Number:
    return _modulus_change(rock, *_GEOMETRY[loading])


def murnaghan_from_slopes(lame: Number, mu: Number, slopes: Mapping[Loading, Number]) -> Murnaghan:
    """Solve three slopes for l, m and n; fit more by least squares, weighted by their errors.

    `lame` and `mu` are of the unstressed rock, in Pa. `slopes` are d(ρV²)/d(stress), compression
    positive, in the theory of `velocities_under_stress`. They are named "vp_par", "vs_par", "vp_perp",
    "vs_perp1" and "vs_perp2" under uniaxial load, and "vp_hydro" and "vs_hydro" under pressure.
    """
    for name in slopes.keys() - _GEOMETRY.keys():
        raise InputError(f"there is no slope named '{name}'; {suggestion(name, _GEOMETRY)}")
    unit = nominal(mu)
    linear = Murnaghan(nominal(lame), unit, 0.0, 0.0, 0.0)
    trials = [replace(linear, l=unit), replace(linear, m=unit), replace(linear, n=unit)]
    base = np.array([predicted_slope(linear, loading) for loading in slopes])
    moved = np.array([[predicted_slope(trial, loading) for trial in trials] for loading in slopes])
    if len(slopes) < 3 or np.linalg.matrix_rank(moved - base[:, None], rtol=1e-9) < 3:
        given = ", ".join(slopes) or "no channel"
        raise InputError(f"the slopes of {given} do not determine l, m and n")
    errors = [error_of(slope) for slope in slopes.values()]
    weights = 1 / np.array(errors, dtype=float) if all(errors) else np.ones(len(slopes))
    design = (moved - base[:, None]) / unit * weights[:, None]
    measured = np.array([nominal(each) for each in slopes.values()])
    start = np.linalg.lstsq(design, (measured - base) * weights)[0]
    # The residuals at the solution carry the errors of lambda and mu as well as those of the slopes.
    solved = Murnaghan(lame, mu, *map(float, start))
    residuals = [
        (slope - predicted_slope(solved, loading)) * float(weight)
        for (loading, slope), weight in zip(slopes.items(), weights, strict=True)
    ]
    return Murnaghan(lame, mu, *fitted_parameters(start, design, residuals, "misfit"))


def murnaghan_from_hydrostatic(lame: Number, mu: Number, p_slope: Number, s_slope: Number) -> Murnaghan:
    """Liu's (1994) closure: two slopes, and the assumption that uniaxial load leaves vp_perp / vs_perp2
    alone.

    `lame` and `mu` are in Pa. The slopes are d(ρV²)/dP, positive in a rock that stiffens; Cp and Cs are
    their negatives. With t = λ + μ and d = 3λ + 4μ:

        l = ((3λ² + 6λμ + 4μ²) Cp / 2 − 2t (λ + 2μ) Cs) / d
        m = (3t (λ + 2μ) Cs − μ² Cp) / d        n = (2μ (9λ + 10μ) Cs − 6μ² Cp) / d

    It drops the terms without l, m or n, which in a cracked rock are a hundredth of the rest.
    """
    cp, cs = -p_slope, -s_slope
    t = lame + mu
    d = 3 * lame + 4 * mu
    l = ((3 * lame**2 + 6 * lame * mu + 4 * mu**2) * cp / 2 - 2 * t * (lame + 2 * mu) * cs) / d
    m = (3 * t * (lame + 2 * mu) * cs - mu**2 * cp) / d
    n = (2 * mu * (9 * lame + 10 * mu) * cs - 6 * mu**2 * cp) / d
    return Murnaghan(lame, mu, l, m, n)
