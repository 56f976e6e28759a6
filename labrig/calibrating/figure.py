"""The plot of a calibration: each curve with its uncertainty, its points and what was left out."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from labrig.report.style import FLAGGED, GOOD, colour, panels, styled
from labrig_calibration import Calibration, DelayCurve, DelayPoint
from labrig_calibration.curve import MICROSECOND, MPA

_MILLIMETRE = 1e-3
_BAND = 2  # standard uncertainties


def _places(curve: DelayCurve, points: Sequence[DelayPoint]) -> list[float]:
    if _against_length(curve):
        return [point.length.value / _MILLIMETRE if point.length else 0.0 for point in points]
    return [(point.pressure or 0.0) / MPA for point in points]


def _against_length(curve: DelayCurve) -> bool:
    """Standards timed at one pressure are spread along their lengths instead."""
    return bool(curve.velocities) and len(curve.coefficients_us) == 1


def _draw_curve(axes: Axes, curve: DelayCurve, places: np.ndarray, shade: str, label: str) -> None:
    delays = [curve.delay(place * MPA) / MICROSECOND for place in places]
    middle = np.array([delay.nominal_value for delay in delays])
    band = _BAND * np.array([delay.std_dev for delay in delays])
    axes.plot(places, middle, color=shade, label=label)
    axes.fill_between(places, middle - band, middle + band, color=shade, alpha=0.25, linewidth=0)


def _extent(curve: DelayCurve) -> np.ndarray:
    if _against_length(curve):
        return np.linspace(0.0, max(_places(curve, curve.points), default=1.0))
    low, high = (curve.min_pressure or 0.0) / MPA, (curve.max_pressure or 0.0) / MPA
    return np.linspace(low, high) if len(curve.coefficients_us) > 1 else np.linspace(low - 1, high + 1)


def _draw_points(axes: Axes, curve: DelayCurve) -> None:
    for rejected, marker, shade, label in ((False, "o", GOOD, "used"), (True, "x", FLAGGED, "left out")):
        points = [point for point in curve.points if bool(point.rejected) == rejected]
        times = [curve.buffer_time(point) / MICROSECOND for point in points]
        axes.plot(_places(curve, points), times, marker, color=shade, label=label)


def calibration_figure(calibration: Calibration, earlier: Calibration | None = None) -> Figure:
    """A panel for each curve. An earlier calibration's curves are drawn behind, to show drift."""
    before = {(curve.name, curve.feature): curve for curve in earlier.curves} if earlier else {}
    with styled():
        figure, all_axes = panels(len(calibration.curves), columns=2, height=2.2)
        for axes, curve in zip(all_axes, calibration.curves, strict=True):
            old = before.get((curve.name, curve.feature))
            if old is not None and _against_length(old) == _against_length(curve):
                _draw_curve(axes, old, _extent(old), colour(2), f"earlier fit, {old.date}")
            _draw_curve(axes, curve, _extent(curve), "black", f"fit ± {_BAND} sigma")
            _draw_points(axes, curve)
            axes.set_title(f"Buffers {curve.name}, {curve.feature}")
            axes.set_xlabel("Length of standard (mm)" if _against_length(curve) else "Pressure (MPa)")
            axes.set_ylabel("Time less length / velocity (µs)" if curve.velocities else "Delay (µs)")
        entries = {
            label: line
            for axes in all_axes
            for line, label in zip(*axes.get_legend_handles_labels(), strict=True)
        }
        figure.legend(entries.values(), entries, loc="outside upper center", ncols=len(entries))
    return figure
