"""A calibration, and its drift from an earlier one, as tables for people."""

from collections import Counter
from collections.abc import Iterator

from labrig.elasticity.arithmetic import column
from labrig.table import Column, Table, rounded
from labrig_calibration import Calibration, DelayCurve, compare
from labrig_calibration.curve import RANGE_MARGIN
from labrig_calibration.fit import USUAL_PICK_ERROR
from labrig_instruments.units import format_quantity

USUAL_SCATTER = 0.02e-6  # Hemsing 2007 stayed under this
MOST_CHANGE = 0.04  # of a delay over its range; Hemsing's changed by 0.5 to 2.4 % in 85 MPa
ENOUGH_SPARE_POINTS = 3  # with fewer, the scatter is itself uncertain by half


def _findings(curve: DelayCurve) -> Iterator[str]:
    accepted = [point for point in curve.points if not point.rejected]
    reasons = Counter(point.rejected for point in curve.points if point.rejected)
    if reasons:
        counts = ", ".join(f"{count} {reason}" for reason, count in reasons.items())
        yield f"{reasons.total()} of {len(curve.points)} points are left out ({counts})"
    if any(point.pressure is not None and not curve.covers(point.pressure) for point in curve.points):
        yield "the range is narrower for the points left out; if they lie on a bend, raise the degree"
    if curve.scatter > USUAL_SCATTER:
        yield (
            f"the scatter of {format_quantity(curve.scatter, 'time', 3)} is above the usual "
            f"{format_quantity(USUAL_SCATTER, 'time')}; look at the plot for a bend or a cycle skip"
        )
    spare = len(accepted) - len(curve.coefficients_us) - len(curve.velocities)
    if accepted and spare == 0 and not any(point.time.error for point in accepted):
        yield f"no point is spare, so each time is taken as ± {format_quantity(USUAL_PICK_ERROR, 'time')}"
    elif accepted and spare < ENOUGH_SPARE_POINTS:
        yield "there are too few points to find outliers, or to trust the uncertainty"
    if curve.min_pressure is None or curve.max_pressure is None:
        yield "the times have no pressure, so this delay will be used at any pressure, unflagged"
    elif curve.max_pressure - curve.min_pressure < RANGE_MARGIN:
        yield "it was timed at one pressure, so its use at any other will be flagged"
    low, high = (curve.delay(end or 0.0).nominal_value for end in (curve.min_pressure, curve.max_pressure))
    if low > 0 and abs(high - low) > MOST_CHANGE * low:
        yield f"the delay changes by {abs(high / low - 1):.0%}, as a rock's time would; was a sample left in?"
    if low < 0:
        yield "the delay is negative; check the lengths, and that times count from the trigger"
    for material, velocity in curve.velocities.items():
        yield f"the velocity of the {material} is {rounded(velocity.value, velocity.error)} m/s; check it"


def curves_table(calibration: Calibration) -> Table:
    """A row for each curve, with its delay at the two ends of its range."""
    curves = calibration.curves
    columns = [
        Column("buffers", [curve.buffers for curve in curves]),
        Column("wave", [curve.wave for curve in curves]),
        Column("feature", [curve.feature for curve in curves]),
        Column("date", [curve.date.isoformat() for curve in curves]),
        Column("min_pressure", [curve.min_pressure for curve in curves], "MPa"),
        column("delay_low", (curve.delay(curve.min_pressure or 0.0) for curve in curves), "us"),
        Column("max_pressure", [curve.max_pressure for curve in curves], "MPa"),
        column("delay_high", (curve.delay(curve.max_pressure or 0.0) for curve in curves), "us"),
        Column("scatter", [curve.scatter for curve in curves], "us"),
        Column("points", [len(curve.points) for curve in curves]),
        Column("rejected", [sum(bool(point.rejected) for point in curve.points) for curve in curves]),
    ]
    return Table(columns, [f"buffers {curve.name}: {text}" for curve in curves for text in _findings(curve)])


def drift_table(earlier: Calibration, later: Calibration) -> Table:
    """A row for each curve that the two share, with its greatest change and where that is."""
    drifts = compare(earlier, later)
    compared = {(drift.later.name, drift.later.feature) for drift in drifts}
    alone = dict.fromkeys(
        (curve.name, curve.feature)
        for curve in (*earlier.curves, *later.curves)
        if (curve.name, curve.feature) not in compared
    )
    columns = [
        Column("buffers", [drift.later.buffers for drift in drifts]),
        Column("wave", [drift.later.wave for drift in drifts]),
        Column("days", [(drift.later.date - drift.earlier.date).days for drift in drifts]),
        Column("pressure", [drift.pressure for drift in drifts], "MPa"),
        Column("change", [drift.change for drift in drifts], "us", [drift.error for drift in drifts]),
        Column("flag", ["drifted" if drift.significant else "" for drift in drifts]),
    ]
    return Table(columns, [f"buffers {name}, {feature}: nothing to compare with" for name, feature in alone])
