"""Stiffnesses by weighted least squares over all the velocities measured."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from labrig.channels import Channel
from labrig.elasticity.arithmetic import Number, error_of, linearised, nominal
from labrig.elasticity.christoffel import christoffel_matrix, path_of, shear_motion
from labrig_instruments.trace import Floats

TI = ("c11", "c33", "c44", "c66", "c13")
ORTHORHOMBIC = ("c11", "c22", "c33", "c44", "c55", "c66", "c12", "c13", "c23")

# The orthorhombic constants that each TI constant stands for; C12 is C11 - 2 C66.
_TI_SHARES = {
    "c11": {"c11": 1, "c22": 1, "c12": 1},
    "c33": {"c33": 1},
    "c44": {"c44": 1, "c55": 1},
    "c66": {"c66": 1, "c12": -2},
    "c13": {"c13": 1, "c23": 1},
}
# The shear constant that goes with each coupling constant: waves feel only their sum, squared.
_PARTNERS = {"c12": "c66", "c13": "c55", "c23": "c44"}

# Weights where a velocity has no stated error: the accuracies that Liu 1994 gives.
USUAL_ERROR = {"P": 0.01, "S": 0.02}
_ITERATIONS = 40
_HALVINGS = 12
_CONVERGED = 1e-7  # the last change of the constants, relative to the largest
_RANK_TOLERANCE = 1e-7  # singular values below this share of the largest are rounding
_FREE = 1e-4  # a constant with a larger share in the null space is not fixed by the data


@dataclass(frozen=True)
class StiffnessFit:
    """Stiffnesses over density (m²/s²), for those that the directions determine."""

    names: tuple[str, ...]
    values: Floats
    sensitivity: Floats  # of each constant to each velocity
    velocities: tuple[Number, ...]
    undetermined: tuple[str, ...]
    residuals: Mapping[str, float]  # by channel: measured over fitted, less one
    redundancy: int  # velocities beyond those that the constants need
    converged: bool

    def stiffnesses(self, density: Number) -> dict[str, Number]:
        """The determined constants in pascals, with errors carried from the velocities."""
        return {
            name: density * linearised(value, slopes, self.velocities)
            for name, value, slopes in zip(self.names, self.values, self.sensitivity, strict=True)
            if name not in self.undetermined
        }


def voigt_matrix(constants: Mapping[str, float]) -> Floats:
    """The symmetric 6 × 6 matrix with these entries, named like `c13`."""
    matrix = np.zeros((6, 6))
    for name, value in constants.items():
        row, column = int(name[1]) - 1, int(name[2]) - 1
        matrix[row, column] = matrix[column, row] = value
    return matrix


@lru_cache(maxsize=1024)
def is_usable(channel: Channel, orthorhombic: bool) -> bool:
    """Whether the channel names one of the three waves on a known path."""
    if channel.angle is None:
        return False
    return channel.wave == "P" or shear_motion(channel, orthorhombic) is not None


class _Waves:
    """The velocities that a set of channels would measure, as a function of the constants."""

    def __init__(self, channels: Sequence[Channel], orthorhombic: bool) -> None:
        shares = [{name: 1} for name in ORTHORHOMBIC] if orthorhombic else [_TI_SHARES[name] for name in TI]
        paths = np.array([path_of(channel) for channel in channels])
        self._basis = np.array([christoffel_matrix(voigt_matrix(each), paths) for each in shares])
        self.is_shear = np.array([channel.wave == "S" for channel in channels])
        shear = [shear_motion(channel, orthorhombic) for channel in channels if channel.wave == "S"]
        self._shear_motions = np.array(shear).reshape(-1, 3)

    def at(self, constants: Floats) -> tuple[Floats, Floats]:
        """The velocities, and their derivatives with respect to the constants."""
        motions = np.linalg.eigh(np.einsum("c,cnij->nij", constants, self._basis))[1][:, :, -1]
        # In a symmetry plane an S wave's motion is its nominal one made normal to the P wave's. Unlike
        # choosing among eigenvectors, this holds where the two S waves are equally fast.
        p_motions = motions[self.is_shear]
        overlap = np.einsum("ni,ni->n", self._shear_motions, p_motions)
        motions[self.is_shear] = self._shear_motions - overlap[:, None] * p_motions
        motions /= np.maximum(np.linalg.norm(motions, axis=1, keepdims=True), np.finfo(float).tiny)
        slopes = np.einsum("ni,cnij,nj->nc", motions, self._basis, motions)
        velocities = np.sqrt(np.maximum(slopes @ constants, 1.0))
        return velocities, slopes / (2 * velocities[:, None])


_waves = lru_cache(maxsize=64)(_Waves)


def fit_stiffness(
    measured: Mapping[Channel, Number], orthorhombic: bool = False, start: Floats | None = None
) -> StiffnessFit:
    """Fit the TI or orthorhombic constants to phase velocities, each weighted by its error.

    A good `start` (stiffnesses over density) saves iterations.
    """
    names = ORTHORHOMBIC if orthorhombic else TI
    waves = _waves(tuple(measured), orthorhombic)
    observed = np.array([nominal(velocity) for velocity in measured.values()], dtype=float)
    errors = _errors(measured)
    if start is None or not np.isfinite(start).all():
        start = _first_guess(names, observed, waves)
    constants, converged = _descend(waves, observed, errors, start)
    constants = _with_positive_coupling(names, constants)
    fitted, slopes = waves.at(constants)
    weighted = slopes / errors[:, None]
    inverse = np.linalg.pinv(weighted, rcond=_RANK_TOLERANCE)
    resolution = np.diag(inverse @ weighted)
    return StiffnessFit(
        names=names,
        values=constants,
        sensitivity=inverse / errors,
        velocities=tuple(measured.values()),
        undetermined=tuple(name for name, share in zip(names, resolution, strict=True) if share < 1 - _FREE),
        residuals={
            each.name: float(over) - 1 for each, over in zip(measured, observed / fitted, strict=True)
        },
        redundancy=len(measured) - round(resolution.sum()),
        converged=converged,
    )


def _errors(measured: Mapping[Channel, Number]) -> Floats:
    stated = [error_of(velocity) for velocity in measured.values()]
    if all(stated):
        return np.array(stated)
    return np.array([USUAL_ERROR[channel.wave] * nominal(value) for channel, value in measured.items()])


def _first_guess(names: Sequence[str], observed: Floats, waves: _Waves) -> Floats:
    """An isotropic rock; with Vp² = 3 Vs² where only one kind of wave was measured."""
    p_squares, s_squares = observed[~waves.is_shear] ** 2, observed[waves.is_shear] ** 2
    p_wave = p_squares.mean() if p_squares.size else 3 * s_squares.mean()
    shear = min(s_squares.mean(), 0.8 * p_wave) if s_squares.size else p_wave / 3
    diagonal = {"c11": p_wave, "c22": p_wave, "c33": p_wave, "c44": shear, "c55": shear, "c66": shear}
    return np.array([diagonal.get(name, p_wave - 2 * shear) for name in names])


def _descend(waves: _Waves, observed: Floats, errors: Floats, constants: Floats) -> tuple[Floats, bool]:
    """Gauss-Newton with the shortest step, so that what the data leave free stays where it began.

    scipy's solvers either refuse fewer data than unknowns or take several times as long, and this
    runs after every trace of a live run.
    """
    fitted, slopes = waves.at(constants)
    for _ in range(_ITERATIONS):
        misfit = (observed - fitted) / errors
        change = np.linalg.lstsq(slopes / errors[:, None], misfit, rcond=_RANK_TOLERANCE)[0]
        if np.abs(change).max() < _CONVERGED * np.abs(constants).max():
            return constants + change, True
        for _ in range(_HALVINGS):
            fitted, slopes = waves.at(constants + change)
            if np.sum(((observed - fitted) / errors) ** 2) <= misfit @ misfit:
                break
            change = change / 2
        else:
            break
        constants = constants + change
    return constants, False


def _with_positive_coupling(names: Sequence[str], constants: Floats) -> Floats:
    """Velocities fix only (C13 + C44)², and its like. In rocks the sum is positive."""
    by_name = dict(zip(names, constants, strict=True))
    for name in by_name.keys() & _PARTNERS.keys():
        shear = by_name.get(_PARTNERS[name], by_name["c44"])
        by_name[name] = abs(by_name[name] + shear) - shear
    return np.array(list(by_name.values()))
