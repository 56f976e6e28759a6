"""How far a buffer pair's delay has moved between two calibrations."""

import math
from dataclasses import dataclass

import numpy as np

from labrig_calibration.curve import RANGE_MARGIN, DelayCurve
from labrig_calibration.file import Calibration
from labrig_instruments.errors import InputError

SIGNIFICANT = 3  # standard uncertainties
_GRID = 50  # pressures at which two curves of low degree are compared


@dataclass(frozen=True)
class Drift:
    """The greatest change, later less earlier, over the pressures that both curves cover."""

    earlier: DelayCurve
    later: DelayCurve
    pressure: float | None  # None if neither curve has a range
    change: float
    error: float

    @property
    def significant(self) -> bool:
        return abs(self.change) > SIGNIFICANT * self.error


def _common_pressures(curves: tuple[DelayCurve, DelayCurve]) -> list[float | None]:
    lows = [curve.min_pressure for curve in curves if curve.min_pressure is not None]
    highs = [curve.max_pressure for curve in curves if curve.max_pressure is not None]
    if not lows:
        return [None]
    if max(lows) > min(highs) + RANGE_MARGIN:
        return []
    return list(np.linspace(max(lows), min(highs), _GRID).tolist())


def _drift_at(earlier: DelayCurve, later: DelayCurve, pressure: float | None) -> Drift:
    before, after = earlier.delay(pressure or 0.0), later.delay(pressure or 0.0)
    change = after.nominal_value - before.nominal_value
    return Drift(earlier, later, pressure, change, math.hypot(before.std_dev, after.std_dev))


def compare(earlier: Calibration, later: Calibration) -> list[Drift]:
    """One drift for each pair, wave and feature that both calibrations cover at some pressure."""
    known = {(curve.name, curve.feature): curve for curve in earlier.curves}
    drifts = []
    for curve in later.curves:
        old = known.get((curve.name, curve.feature))
        changes = [_drift_at(old, curve, at) for at in _common_pressures((old, curve))] if old else []
        if changes:
            drifts.append(max(changes, key=lambda each: (each.significant, abs(each.change))))
    if not drifts:
        raise InputError(
            "the two calibrations share no buffer pair with the same wave, feature and pressures"
        )
    return drifts
