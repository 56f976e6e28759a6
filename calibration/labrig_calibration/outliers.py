"""Which points a linear model should leave out.

Least trimmed squares (Rousseeuw 1984) finds the core of the points that fit best. The others are then
let back in for as long as they pass a t test against the fit to those already in, so that clean data
end as a plain least-squares fit to every point.
"""

import math
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from labrig_instruments.trace import Floats

Mask = NDArray[np.bool_]

CORE_SHARE = 0.65  # so that up to a third of the points may be wrong
FALSE_ALARM = 0.01  # the intended chance that a clean set loses any point
_CLEAN_STARTS = 15  # expected among the random ones, even when all but the core is wrong
_MOST_STARTS = 500
_REFINEMENTS = 3
_FIRST_REACH = 2.5  # standard deviations, as in Rousseeuw and Leroy's reweighting


def _determines(design: Floats) -> bool:
    return bool(np.linalg.matrix_rank(design) == design.shape[1])


def _residuals(design: Floats, values: Floats, used: NDArray[np.intp] | Mask) -> Floats:
    return values - design @ np.linalg.lstsq(design[used], values[used])[0]


def _core(design: Floats, values: Floats, size: int) -> Mask:
    """The `size` points with the least sum of squares about their own fit, from seeded starts."""
    count, unknowns = design.shape
    chance = np.random.default_rng(0)
    best, least = np.arange(count), math.inf
    for _ in range(min(math.ceil(_CLEAN_STARTS / CORE_SHARE**unknowns), _MOST_STARTS)):
        used = chance.permutation(count)[:unknowns]
        for _ in range(_REFINEMENTS):
            squares = _residuals(design, values, used) ** 2
            used = np.argsort(squares)[:size]
        if squares[used].sum() < least and _determines(design[used]):
            best, least = used, squares[used].sum()
    return np.isin(np.arange(count), best)


def _trimmed_variance(share: float) -> float:
    """The variance of the central `share` of a standard normal distribution."""
    normal = NormalDist()
    edge = normal.inv_cdf((1 + share) / 2)
    return 1 - 2 * edge * normal.pdf(edge) / share


def _widened(design: Floats, values: Floats, tolerances: Floats, kept: Mask, reach: float) -> Mask:
    """The kept points, and those that their fit predicts within `reach` standard deviations."""
    residuals = _residuals(design, values, kept)
    variance = np.sum(residuals[kept] ** 2) / (kept.sum() - design.shape[1])
    leverage = np.sum(design @ np.linalg.pinv(design[kept].T @ design[kept]) * design, axis=1)
    allowed = np.maximum(reach * np.sqrt(variance * (1 + leverage)), tolerances)
    widened: Mask = kept | (np.abs(residuals) <= allowed)
    return widened


def inliers(design: Floats, values: Floats, tolerances: Floats) -> Mask:
    """True for the points to keep. One that is within its tolerance of the fit always is kept."""
    from scipy.special import stdtrit

    count, unknowns = design.shape
    size = max(math.ceil(CORE_SHARE * count), unknowns + 2)
    if size >= count or not _determines(design):
        return np.ones(count, dtype=np.bool_)
    core = _core(design, values, size)
    # The core was chosen for its small residuals, so it understates the scatter.
    kept = _widened(
        design, values, tolerances, core, _FIRST_REACH / math.sqrt(_trimmed_variance(size / count))
    )
    while True:
        critical = stdtrit(kept.sum() - unknowns, 1 - FALSE_ALARM / (2 * count))
        admitted = _widened(design, values, tolerances, kept, critical)
        if np.array_equal(admitted, kept):
            return kept
        kept = admitted
