"""Solving an equation whose terms are uncertain."""

from collections.abc import Callable

from labrig.elasticity.arithmetic import Number, nominal
from labrig.rockphysics.validity import require

# Of the bracket's width: small enough to be a tangent, large enough to stand above rounding.
_SLOPE_STEP = 1e-6


def root(residual: Callable[[Number], Number], low: float, high: float, otherwise: str) -> Number:
    """Where `residual` is zero between the limits. If it keeps its sign, refuse with `otherwise`.

    A last Newton step, taken with the uncertain residual, hands the root the uncertainty of
    whatever the residual depends on (the implicit function theorem).
    """
    from scipy.optimize import brentq

    def plain(x: float) -> float:
        return float(nominal(residual(x)))

    require(plain(low) * plain(high) <= 0, otherwise)
    step = _SLOPE_STEP * (high - low)
    found = float(brentq(plain, low, high, xtol=step * _SLOPE_STEP))
    slope = (plain(found + step) - plain(found - step)) / (2 * step)
    return found - residual(found) / slope
