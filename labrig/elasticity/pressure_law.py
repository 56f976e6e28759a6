"""Velocity against pressure: `V = A - B exp(-D P)`, optionally `+ K P`, fitted without weights."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from labrig.elasticity.arithmetic import Number, error_of, nominal
from labrig.elasticity.regression import fitted_parameters
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Floats

# D times the span of pressure. Below the first the curve is a straight line, and above the second a step.
_DECAYS = np.geomspace(0.02, 200, 60)
_POOR_FIT = 0.9  # of r²; crack closure in good data gives over 0.99


@dataclass(frozen=True)
class PressureLaw:
    """A is the crack-free velocity, B the part lost to cracks and D how fast they close (1/Pa)."""

    a: Number
    b: Number
    d: Number
    k: Number | None
    r2: float
    doubts: tuple[str, ...] = ()

    def velocity(self, pressure: ArrayLike) -> Floats:
        """The fitted curve, without uncertainties."""
        at = np.asarray(pressure, dtype=float)
        linear = 0.0 if self.k is None else nominal(self.k) * at
        curve: Floats = nominal(self.a) - nominal(self.b) * np.exp(-nominal(self.d) * at) + linear
        return curve


def fit_pressure_law(pressures: ArrayLike, velocities: Sequence[Number], linear: bool = False) -> PressureLaw:
    """Fit V = A − B exp(−D P), and with `linear` + K P, to velocities in m/s at pressures in Pa.

    The fit has no weights, and leaves out points that are NaN. It gives `a`, `b`, `d` and `k` with their
    errors, `r2`, any `doubts`, and the curve as `velocity(pressure)`.

    >>> pressures = np.linspace(5e6, 60e6, 12)
    >>> law = fit_pressure_law(pressures, 4800 - 2000 * np.exp(-0.05e-6 * pressures))
    >>> round(nominal(law.a)), round(nominal(law.b)), round(nominal(law.d) * 1e6, 4)
    (4800, 2000, 0.05)
    """
    loads = np.asarray(pressures, dtype=float)
    observed = np.array([nominal(each) for each in velocities], dtype=float)
    if loads.shape != observed.shape:
        raise InputError(f"there are {loads.size} pressures but {observed.size} velocities")
    kept = np.isfinite(loads) & np.isfinite(observed)
    loads, observed = loads[kept], observed[kept]
    given = [each for each, keep in zip(velocities, kept, strict=True) if keep]
    needed, found = 4 if linear else 3, np.unique(loads).size
    if found < needed:
        raise InputError(f"the law needs velocities at {needed} pressures, but there are {found}")
    if np.ptp(observed) == 0:
        raise InputError("the velocity does not change with pressure")

    decay = _best_decay(loads, observed, linear)
    basis = _basis(loads, decay, linear)
    amounts = np.linalg.lstsq(basis, observed)[0]
    fitted = basis @ amounts
    slopes = np.column_stack([basis, -amounts[1] * (loads - loads.min()) * basis[:, 1]])
    residuals = [each - float(model) for each, model in zip(given, fitted, strict=True)]
    a, drop, *rest, d = fitted_parameters(np.append(amounts, decay), slopes, residuals, "scatter")
    # The basis counts from the lowest pressure, where it is well scaled; B is the drop at zero.
    b = drop * math.e ** (d * float(loads.min()))
    k = rest[0] / float(np.ptp(loads)) if linear else None
    r2 = float(1 - np.sum((observed - fitted) ** 2) / np.sum((observed - observed.mean()) ** 2))
    return PressureLaw(a, b, d, k, r2, _doubts(b, d, r2, exact=found == needed))


def _basis(loads: Floats, decay: float, linear: bool) -> Floats:
    columns = [np.ones_like(loads), -np.exp(-decay * (loads - loads.min()))]
    return np.column_stack([*columns, loads / np.ptp(loads)] if linear else columns)


def _best_decay(loads: Floats, observed: Floats, linear: bool) -> float:
    """For a given D the rest is linear, so a search over D alone needs no first guess."""
    from scipy.optimize import minimize_scalar  # slow to import, and a live run does not need it

    def misfit(decay: float) -> float:
        basis = _basis(loads, decay, linear)
        return float(np.sum((observed - basis @ np.linalg.lstsq(basis, observed)[0]) ** 2))

    grid = _DECAYS / np.ptp(loads)
    misfits = np.array([misfit(decay) for decay in grid])
    best = int(misfits.argmin())
    if best == 0:
        raise InputError("the velocity does not level off with pressure, so A, B and D are undetermined")
    step_like = misfits[-1] <= misfits[best] * (1 + 1e-6)
    if step_like or grid[best] * loads.min() > _DECAYS[-1]:
        raise InputError("the change is over by the second pressure, so B and D are undetermined")
    bounds = grid[best - 1], grid[best + 1]
    return float(minimize_scalar(misfit, bounds=bounds, options={"xatol": 1e-9 * grid[best]}).x)


def _doubts(b: Number, d: Number, r2: float, exact: bool) -> tuple[str, ...]:
    found = {
        "as many points as parameters: the fit is not tested": exact,
        "B is negative: the velocity falls as pressure rises": nominal(b) < 0,
        "D is smaller than its error": (error_of(d) or 0.0) > nominal(d),
        "poor fit": r2 < _POOR_FIT,
    }
    return tuple(doubt for doubt, holds in found.items() if holds)
