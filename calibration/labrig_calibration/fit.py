"""Fitting a delay curve to timed arrivals, face to face or through standards, or both.

    time = c0 + c1 P + ... + length / velocity

Face-to-face points have no length. Standards of one material share a velocity, which is fitted too.
"""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from labrig_calibration.curve import (
    MICROSECOND,
    MPA,
    UNNAMED_MATERIAL,
    DelayCurve,
    DelayPoint,
    ReferenceWaveform,
)
from labrig_calibration.outliers import inliers
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Floats, Wave
from labrig_instruments.units import Measured, format_quantity

MAX_DEGREE = 3
OUTLIER = "outlier"
# The usual uncertainty of a pick (Hemsing 2007). It stands in where there is nothing else to go by.
USUAL_PICK_ERROR = 0.02e-6
# A point this near the fit is no outlier, however tightly the others lie: three of its stated
# errors, or the usual sample interval if that is more.
_TOLERATED_ERRORS = 3
_TOLERATED_TIME = 10e-9
# Readings of one setpoint differ by less than this share of the greatest pressure, or this much.
_SAME_PRESSURE = (0.03, 0.2e6)
_SPARE_STANDARDS_TO_OUTVOTE = 2
_REACH = 0.2  # of a line's span: about one step of a calibration cycle


@dataclass(frozen=True)
class Timings:
    """All that was timed on one buffer pair with one wave."""

    buffers: str
    wave: Wave
    points: Sequence[DelayPoint]
    references: Sequence[ReferenceWaveform] = ()


def fit_curve(timings: Timings, feature: str, date: datetime.date, degree: int | None = None) -> DelayCurve:
    """A robust fit: a straight line unless `degree` says otherwise, or a constant at a single pressure."""
    try:
        return _fit_curve(timings, feature, date, degree)
    except InputError as error:
        raise InputError(f"buffers {timings.buffers} ({timings.wave}): {error}") from None


def _fit_curve(timings: Timings, feature: str, date: datetime.date, degree: int | None) -> DelayCurve:
    points = _with_pressures(timings.points)
    model = _Model.for_points([point for point in points if not point.rejected], degree)
    points = _without_outliers(points, model)
    accepted = [point for point in points if not point.rejected]
    solution = _solve(accepted, model)
    terms = model.degree + 1
    to_file_units = (MPA / model.pressure_scale) ** np.arange(terms) / MICROSECOND
    covariance = solution.covariance[:terms, :terms] * np.outer(to_file_units, to_file_units)
    pressures = _covered(points, model.degree)
    written = {
        "buffers": timings.buffers,
        "wave": timings.wave,
        "feature": str(feature),
        "date": date,
        "min_pressure": format_quantity(min(pressures), "pressure") if pressures else None,
        "max_pressure": format_quantity(max(pressures), "pressure") if pressures else None,
        "coefficients_us": (solution.values[:terms] * to_file_units).tolist(),
        "covariance_us2": covariance.tolist(),
        "scatter": format_quantity(solution.scatter, "time", 3),
        "velocities": _velocities(solution, model),
        "points": points,
        "references": timings.references,
    }
    return DelayCurve.model_validate(written)


def _covered(points: Sequence[DelayPoint], degree: int) -> list[float]:
    """The pressures at which the curve holds.

    Points rejected at the low end may be a real bend, where the coupling is poor. At the high end there
    is none, and a cycle visits its peak only once: one bad shot there should not cost a line its peak.
    """
    accepted = [point.pressure for point in points if point.pressure is not None and not point.rejected]
    if degree != 1 or not accepted:
        return accepted
    top = max(accepted)
    above = [point.pressure for point in points if point.pressure is not None and point.pressure > top]
    bridged = len(above) == 1 and above[0] - top <= _REACH * (top - min(accepted))
    return accepted + above if bridged else accepted


def _with_pressures(points: Sequence[DelayPoint]) -> list[DelayPoint]:
    """Among points that have a pressure, one without it cannot be placed."""
    usable = [point for point in points if not point.rejected]
    if not usable:
        reasons = "; ".join(dict.fromkeys(point.rejected or "" for point in points))
        raise InputError(f"no time can be trusted ({reasons})" if points else "no arrival was found")
    if all(point.pressure is None for point in usable):
        return list(points)
    return [p.rejected_as(p.rejected or "no pressure") if p.pressure is None else p for p in points]


def _material(point: DelayPoint) -> str | None:
    return None if point.length is None else point.material or UNNAMED_MATERIAL


def _count_setpoints(pressures: Sequence[float]) -> int:
    share, least = _SAME_PRESSURE
    gap = max(share * max(pressures), least)
    count, last = 0, -np.inf
    for pressure in sorted(pressures):
        if pressure - last > gap:
            count, last = count + 1, pressure
    return count


@dataclass(frozen=True)
class _Model:
    """Pressures and lengths are divided by their greatest, which keeps the equations well conditioned."""

    degree: int
    materials: tuple[str, ...]
    pressure_scale: float
    length_scale: float

    @classmethod
    def for_points(cls, points: Sequence[DelayPoint], degree: int | None) -> "_Model":
        if degree is not None and not 0 <= degree <= MAX_DEGREE:
            raise InputError(f"the degree must be from 0 to {MAX_DEGREE}, not {degree}")
        pressures = [point.pressure or 0.0 for point in points]
        setpoints = _count_setpoints(pressures)
        if degree is not None and degree >= setpoints:
            raise InputError(f"degree {degree} needs {degree + 1} different pressures, but has {setpoints}")
        model = cls(
            degree=min(1, setpoints - 1) if degree is None else degree,
            materials=tuple(filter(None, dict.fromkeys(map(_material, points)))),
            pressure_scale=max(*map(abs, pressures), MPA),
            length_scale=max((point.length.value for point in points if point.length), default=1.0),
        )
        design = model.design(points)
        if np.linalg.matrix_rank(design) < design.shape[1]:
            raise InputError(
                "the delay cannot be told from the time in the standards; time at least two lengths "
                "of one material at the same pressure, or add a face-to-face shot"
            )
        return model

    def design(self, points: Sequence[DelayPoint]) -> Floats:
        pressures = np.array([point.pressure or 0.0 for point in points]) / self.pressure_scale
        lengths = np.array([point.length.value if point.length else 0.0 for point in points])
        powers = [pressures**power for power in range(self.degree + 1)]
        through = [[_material(point) == material for point in points] for material in self.materials]
        return np.column_stack([*powers, *(lengths / self.length_scale * each for each in through)])


def _times(points: Sequence[DelayPoint]) -> Floats:
    return np.array([point.time.value for point in points])


def _standards(points: Sequence[DelayPoint]) -> list[list[int]]:
    """The points of each piece of metal, and those that were face to face."""
    members: dict[tuple[str | None, Measured | None], list[int]] = {}
    for index, point in enumerate(points):
        members.setdefault((_material(point), point.length), []).append(index)
    return list(members.values())


def _screening_design(points: Sequence[DelayPoint], model: _Model) -> Floats:
    """Any two of three standards lie on a line, so among so few each is judged only against itself."""
    design, standards = model.design(points), _standards(points)
    if len(standards) - len(model.materials) - 1 >= _SPARE_STANDARDS_TO_OUTVOTE:
        return design
    offsets = [np.isin(np.arange(len(points)), members) for members in standards]
    return np.column_stack([design[:, 1 : model.degree + 1], *offsets])


def _without_outliers(points: Sequence[DelayPoint], model: _Model) -> list[DelayPoint]:
    usable = [point for point in points if not point.rejected]
    tolerances = [max(_TOLERATED_ERRORS * (point.time.error or 0.0), _TOLERATED_TIME) for point in usable]
    kept = iter(inliers(_screening_design(usable, model), _times(usable), np.array(tolerances)))
    return [point if point.rejected or next(kept) else point.rejected_as(OUTLIER) for point in points]


@dataclass(frozen=True)
class _Solution:
    values: Floats
    covariance: Floats
    scatter: float


def _solve(points: Sequence[DelayPoint], model: _Model) -> _Solution:
    """Least squares. Each time is as uncertain as the scatter or the stated errors, whichever is more."""
    design = model.design(points)
    inverse = np.linalg.pinv(design)
    values = inverse @ _times(points)
    residuals = _times(points) - design @ values
    freedom = design.shape[0] - design.shape[1]
    scatter = float(np.sqrt(np.sum(residuals**2) / freedom)) if freedom else 0.0
    stated = [point.time.error for point in points if point.time.error]
    otherwise = 0.0 if freedom else USUAL_PICK_ERROR
    error = max(scatter, float(np.sqrt(np.mean(np.square(stated)))) if stated else otherwise)
    covariance = error**2 * inverse @ inverse.T
    slownesses = dict(zip(model.materials, values[model.degree + 1 :] / model.length_scale, strict=True))
    for members, variance in _shared_errors(points, residuals, error, slownesses):
        effect = inverse[:, members].sum(axis=1)
        covariance += variance * np.outer(effect, effect)
    return _Solution(values, covariance, scatter)


def _shared_errors(
    points: Sequence[DelayPoint], residuals: Floats, error: float, slownesses: dict[str, float]
) -> list[tuple[list[int], float]]:
    """The points of each standard, and the variance in time that they share.

    A standard's length and its seating are the same in all its shots, so more shots do not average
    them out. The variance is that of its stated length, or what the standards' misfits show.
    """
    standards = _standards(points)
    freedom = len(standards) - len(slownesses) - 1
    misfit = sum(residuals[members].mean() ** 2 for members in standards)
    shared = []
    for members in standards:
        material, length = _material(points[members[0]]), points[members[0]].length
        seen = misfit / freedom - error**2 / len(members) if freedom > 0 else 0.0
        stated = (length.error or 0.0) * slownesses[material] if material and length else 0.0
        shared.append((members, max(seen, stated**2)))
    return shared


def _velocities(solution: _Solution, model: _Model) -> dict[str, str]:
    velocities = {}
    for index, material in enumerate(model.materials, model.degree + 1):
        time, error = solution.values[index], np.sqrt(solution.covariance[index, index])
        if time <= 0:
            raise InputError(f"longer {material} pieces were not slower; check their lengths and times")
        velocity = model.length_scale / time
        velocities[material] = format_quantity(Measured(velocity, velocity * error / time), "velocity", 7)
    return velocities
