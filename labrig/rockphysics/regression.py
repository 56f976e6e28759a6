"""Velocity against porosity, and optionally clay, on one's own plugs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from uncertainties import UFloat, correlated_values

from labrig.elasticity.arithmetic import Number, nominal
from labrig.rockphysics.validity import Range, require, require_fraction, require_porosity


@dataclass(frozen=True)
class PorosityFit:
    """V = intercept + porosity_slope × φ + clay_slope × clay, in m/s, with correlated coefficients."""

    intercept: UFloat
    porosity_slope: UFloat
    clay_slope: UFloat | None
    scatter: float
    r2: float
    porosities: tuple[float, float]

    def velocity(self, porosity: Number, clay: Number = 0.0) -> UFloat:
        """A point on the line, with the line's uncertainty. One plug also strays by `scatter`."""
        require_porosity(porosity)
        low, high = (round(100 * limit, 9) for limit in self.porosities)
        Range("porosity", low, high, "%").check("The plugs' regression", porosity)
        clay_term = 0.0 if self.clay_slope is None else self.clay_slope * clay
        return self.intercept + self.porosity_slope * porosity + clay_term


def fit_porosity(
    velocities: Sequence[Number], porosities: Sequence[Number], clay: Sequence[Number] | None = None
) -> PorosityFit:
    """Fit V = intercept + porosity_slope × φ + clay_slope × clay, with a point for each plug.

    Velocities are in m/s, and the rest are fractions. Plugs differ by far more than their error bars, so
    the errors come from the `scatter` about the line. `velocity(porosity, clay)` gives a point on it.
    """
    require(
        len({len(velocities), len(porosities), len(porosities if clay is None else clay)}) == 1,
        "the lists differ in length",
    )
    for porosity in porosities:
        require_porosity(porosity)
    for share in () if clay is None else clay:
        require_fraction(clay_share=share)
    variables = [porosities] if clay is None else [porosities, clay]
    measured = np.array([nominal(velocity) for velocity in velocities])
    design = np.column_stack([np.ones(measured.size), *([nominal(x) for x in each] for each in variables)])
    count, unknowns = design.shape
    require(count > unknowns, f"this regression needs at least {unknowns + 1} plugs, but has {count}")
    varied = np.linalg.matrix_rank(design) == unknowns and np.ptp(measured) > 0
    require(bool(varied), "the plugs do not differ enough for a regression")

    coefficients = np.linalg.lstsq(design, measured)[0]
    misfit = float(np.sum((measured - design @ coefficients) ** 2))
    variance = misfit / (count - unknowns)
    intercept, slope, *others = correlated_values(coefficients, variance * np.linalg.inv(design.T @ design))
    r2 = 1 - misfit / float(np.sum((measured - measured.mean()) ** 2))
    extent = float(design[:, 1].min()), float(design[:, 1].max())
    return PorosityFit(intercept, slope, others[0] if others else None, variance**0.5, r2, extent)
