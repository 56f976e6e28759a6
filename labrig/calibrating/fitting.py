"""From timings to a whole calibration."""

import datetime
from collections.abc import Iterable

from labrig.analysis import Analysis
from labrig.calibrating.picked import timings_of
from labrig.picking import Feature
from labrig.store import Run
from labrig_calibration import Calibration, Timings, fit_curve
from labrig_instruments.errors import InputError


def _shortest(timings: Timings) -> float:
    return min(
        (point.length.value if point.length else 0.0 for point in timings.points), default=float("inf")
    )


def _pooled(timings: Iterable[Timings]) -> list[Timings]:
    """One set for each pair and wave. Its waveforms are those that crossed the least metal."""
    groups: dict[tuple[str, str], list[Timings]] = {}
    for each in timings:
        groups.setdefault((each.buffers, each.wave), []).append(each)
    return [
        Timings(
            group[0].buffers,
            group[0].wave,
            [point for each in group for point in each.points],
            min(group, key=lambda each: (not each.references, _shortest(each))).references,
        )
        for group in groups.values()
    ]


def fit_calibration(
    timings: Iterable[Timings], feature: Feature, date: datetime.date, source: str, degree: int | None = None
) -> Calibration:
    curves = tuple(fit_curve(each, feature, date, degree) for each in _pooled(timings))
    if not curves:
        raise InputError(f"{source}: there is no transmitted pulse to calibrate")
    return Calibration(source=source, curves=curves)


def recorded_on(run: Run) -> datetime.date:
    return datetime.datetime.fromisoformat(run.contents.created).date()


def calibration_from(analysis: Analysis, degree: int | None = None) -> Calibration:
    """Fit the picks, so far, of a face-to-face run whose set-up has no calibration and no delays.

    An `InputError` says which channel has no trusted pick yet.
    """
    run = analysis.run
    return fit_calibration(
        timings_of(analysis), run.setup.picking.feature, recorded_on(run), run.name, degree
    )
