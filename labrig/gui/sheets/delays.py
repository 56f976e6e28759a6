"""One delay curve of a calibration: its fit, its residuals and its outliers."""

from pathlib import Path

import numpy as np

from labrig.analysis import Analysis
from labrig.calibrating import calibration_from
from labrig.calibrating.sources import Choices, Source, calibrate
from labrig.gui.sheets.chart import GREY, Axis, Chart, Series, floats
from labrig.gui.state.desk import Snapshot
from labrig_calibration import Calibration, DelayCurve, load_calibration
from labrig_instruments.errors import InputError
from labrig_instruments.units import format_quantity

_BAND = 2  # standard uncertainties


def fitted(analysis: Analysis, degree: int | None) -> Calibration | str:
    """The calibration from the picks so far, or why there is none."""
    try:
        return calibration_from(analysis, degree) if analysis.paths else "No trace has been recorded yet"
    except InputError as error:
        return str(error)


def calibration_in(path: Path, degree: int | None) -> tuple[Calibration, list[str]]:
    """That of a calibration file, or one fitted to recordings or times; and notes on their reading."""
    if path.suffix.lower() == ".toml":
        return load_calibration(path), []
    return calibrate([Source(path)], Choices(degree=degree))


def traces_of(curve: DelayCurve, snapshot: Snapshot | None) -> tuple[str, list[int] | None]:
    """The channel and the steps of a curve's points, where they are those of one channel of the open run."""
    for name, arrivals in snapshot.arrivals.items() if snapshot else ():
        picked = [each for each in arrivals if np.isfinite(each.time)]
        times = [point.time.value for point in curve.points]
        if len(picked) == len(times) and np.allclose(
            [each.time for each in picked], times, rtol=1e-6, atol=0
        ):
            return name, [each.shot.step for each in picked]
    return "", None


def delay_charts(curve: DelayCurve, colour: int, channel: str, steps: list[int] | None) -> list[Chart]:
    pressures = floats([point.pressure or 0.0 for point in curve.points])
    times = floats([curve.buffer_time(point) for point in curve.points])
    errors = floats([point.time.error for point in curve.points])
    rejected = np.array([bool(point.rejected) for point in curve.points], dtype=bool)
    residuals = times - floats([curve.delay(each).nominal_value for each in pressures])

    along = np.linspace(curve.min_pressure or 0.0, curve.max_pressure or 0.0)
    delays = [curve.delay(each) for each in along]
    fit, band = (
        floats([each.nominal_value for each in delays]),
        _BAND * floats([each.std_dev for each in delays]),
    )

    x = Axis("Pressure", "MPa")
    line = [
        Series("fit", along, fit, GREY, "line"),
        Series("picks", pressures, times, colour, "points", errors, None, rejected, channel, steps),
    ]
    about_zero = [
        Series(f"fit ± {_BAND}σ", along, band, GREY, "dashed"),
        Series("", along, -band, GREY, "dashed"),
        Series("", pressures, residuals, colour, "points", errors, None, rejected, channel, steps),
    ]
    # Outliers are what one looks for among residuals, so here they count towards the limits.
    reach = 1.2 * float(np.nanmax([*(np.abs(residuals) + np.nan_to_num(errors)), *band]))
    scatter = f"scatter {format_quantity(curve.scatter, 'time', 2)}"
    return [
        Chart(f"Delay of {curve.name}", x, Axis("Delay", "us"), line),
        Chart(
            "Residuals",
            x,
            Axis("Residual", "ns", (-reach, reach) if reach else None),
            about_zero,
            remark=scatter,
        ),
    ]
