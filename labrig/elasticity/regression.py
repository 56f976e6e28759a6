"""The uncertainty of fitted parameters, from the stated errors of the data and from their scatter."""

from collections.abc import Sequence

import numpy as np
from uncertainties import UFloat

from labrig.elasticity.arithmetic import Number, linearised, nominal
from labrig.velocities import raw_input
from labrig_instruments.trace import Floats


def fitted_parameters(start: Floats, slopes: Floats, residuals: Sequence[Number], tag: str) -> list[Number]:
    """One least-squares step from `start`, with errors. For a linear model that is the solution.

    `residuals` are data less model at `start`, and `slopes` the model's derivatives. Stated errors are
    carried through with their correlations. Scatter that they do not explain is added as a further
    input named `tag`, so a poor fit has wide errors and a good one does not count its noise twice.
    """
    scale = np.linalg.norm(slopes, axis=0)
    inverse = np.linalg.pinv(slopes / scale) / scale[:, None]
    values = np.array([nominal(each) for each in residuals])
    change = inverse @ values
    parameters = [
        linearised(value, row, residuals) for value, row in zip(start + change, inverse, strict=True)
    ]
    freedom = len(residuals) - len(start)
    if freedom <= 0:
        return parameters
    stated = _error_matrix(residuals)
    expected = np.sum((stated - slopes @ (inverse @ stated)) ** 2)
    excess = (np.sum((values - slopes @ change) ** 2) - expected) / freedom
    if excess <= 0:
        return parameters
    scatter = [raw_input(0.0, float(np.sqrt(excess)), tag) for _ in parameters]
    mixing = np.linalg.qr(inverse.T).R.T
    return [each + linearised(0.0, row, scatter) for each, row in zip(parameters, mixing, strict=True)]


def _error_matrix(numbers: Sequence[Number]) -> Floats:
    """How far each number moves (rows) when each raw input moves by its error (columns)."""
    columns: dict[int, int] = {}
    entries = [
        (row, columns.setdefault(id(source), len(columns)), slope * source.std_dev)
        for row, number in enumerate(numbers)
        if isinstance(number, UFloat)
        for source, slope in number.derivatives.items()
        if source.std_dev
    ]
    matrix = np.zeros((len(numbers), len(columns)))
    for row, column, shift in entries:
        matrix[row, column] = shift
    return matrix
