"""Arithmetic that is the same on floats, arrays and numbers with uncertainties.

So each formula is written once, and serves first-order propagation and Monte Carlo alike. What is
unknown or undefined is NaN, which blanks exactly the results that depend on it.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from uncertainties import UFloat

from labrig.table import Column

Number: TypeAlias = Any
"""A float, an array of floats, or a number of the `uncertainties` package."""

# An input that cancels (density, in epsilon) leaves rounding dust far below this share of the value.
_DUST = 1e-11


def nominal(number: Number) -> Number:
    return number.nominal_value if isinstance(number, UFloat) else number


def known(number: Number) -> bool:
    """Whether there is a value; for an array, any value."""
    if isinstance(number, np.ndarray):
        return bool(np.isfinite(number).any())
    return math.isfinite(nominal(number))


def error_of(number: Number) -> float | None:
    """The standard uncertainty, or None where no input that matters has one."""
    if not isinstance(number, UFloat):
        return None
    error = float(number.std_dev)
    return error if error > _DUST * max(abs(number.nominal_value), _DUST**0.25) else None


def root(square: Number, valid: Number = True) -> Number:
    """The square root; NaN where it is not real and positive, or not `valid`."""
    if isinstance(square, np.ndarray):
        return np.sqrt(np.where(valid & (square > 0), square, np.nan))
    return square**0.5 if valid and nominal(square) > 0 else math.nan


def ratio(top: Number, bottom: Number) -> Number:
    """The quotient; NaN where the divisor is zero."""
    if isinstance(bottom, np.ndarray):
        return top / np.where(bottom == 0, np.nan, bottom)
    return top / bottom if nominal(bottom) != 0 else top * math.nan


def mean(numbers: Sequence[Number]) -> Number:
    """The mean; NaN if there is nothing to average."""
    if len(numbers) <= 1:
        return numbers[0] if numbers else math.nan
    return sum(numbers[1:], numbers[0]) / len(numbers)


def linearised(value: float, slopes: Iterable[float], inputs: Iterable[Number]) -> Number:
    """The result of a numerical fit, tied to its inputs by its derivatives with respect to them."""
    change = sum(float(slope) * each for slope, each in zip(slopes, inputs, strict=True))
    return change + (float(value) - nominal(change))


def column(name: str, numbers: Iterable[Number | None], unit: str = "") -> Column:
    """A column of values and their errors, with an empty cell for an error that is not known."""
    given = list(numbers)
    return Column(name, [nominal(each) for each in given], unit, [error_of(each) for each in given])
