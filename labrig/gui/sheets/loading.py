"""Velocities and elastic constants through a run, against pressure, time or step."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from labrig.analysis import Analysis
from labrig.analysis.cautions import cautions
from labrig.analysis.tables import picks_table, velocity_table
from labrig.elasticity import elastic_table
from labrig.gui.sheets.chart import Axis, Chart, Series, Sheet, floats
from labrig.report.curves import Curve, elastic_panels, velocity_panels
from labrig.table import Table
from labrig_instruments.trace import Conditions, Floats

Against = Literal["Pressure", "Time", "Step"]
LINE_NAMES = {"confining": "Confining pressure", "axial": "Axial stress", "pore": "Pore pressure"}
_SYMBOLS = {"epsilon": "ε", "gamma": "γ", "delta": "δ", "lambda": "λ", "poisson": "ν"}
_LEADS_BY = 1.5  # a ram that only follows the confining pressure does not count as the stepped line


def stepped_line(conditions: Sequence[Conditions]) -> str:
    """The line that moves most; "" where no pressure is known."""
    spreads = {}
    for line in LINE_NAMES:
        if known := [value for each in conditions if (value := getattr(each, line)) is not None]:
            spreads[line] = (max(known) - min(known)) * (_LEADS_BY if line == "confining" else 1.0)
    return max(spreads, key=spreads.__getitem__, default="")


def _abscissa(against: Against, conditions: Sequence[Conditions]) -> tuple[Axis, str]:
    """The axis, and the field of the conditions that it shows. Steps stand in for what was not recorded."""
    if against == "Pressure" and (line := stepped_line(conditions)):
        return Axis(LINE_NAMES[line], "MPa"), line
    if against == "Time" and any(each.time for each in conditions):
        return Axis("Elapsed time", "h"), "time"
    return Axis("Step"), ""


def _series(curve: Curve, field: str, colour: int, channel: str, steps: Sequence[int]) -> Series:
    x: Floats = floats([getattr(each, field) for each in curve.conditions] if field else steps)
    return Series(
        _SYMBOLS.get(curve.label, curve.label),
        x,
        floats(curve.values.values),
        colour,
        errors=None if curve.values.errors is None else floats(curve.values.errors),
        unloading=np.array([leg == "down" for leg in curve.legs], dtype=bool),
        doubtful=np.array(curve.doubtful, dtype=bool),
        channel=channel,
        steps=steps,
    )


def velocity_charts(analysis: Analysis, against: Against = "Pressure") -> list[Chart]:
    """A chart for each kind of wave. A channel has the same colour here as its traces have."""
    colours = {name: place for place, name in enumerate(analysis.paths)}
    charts = []
    for title, curves in velocity_panels(analysis).items():
        x, field = _abscissa(against, [each for curve in curves for each in curve.conditions])
        series = [
            _series(curve, field, colours[curve.label], curve.label, _steps(analysis, curve.label))
            for curve in curves
        ]
        y = Axis(title.partition(" ")[2].capitalize(), curves[0].values.unit)
        charts.append(Chart(title, x, y, series, blank="No arrival was found"))
    return charts


def _steps(analysis: Analysis, channel: str) -> list[int]:
    return [each.shot.step for each in analysis.arrivals(channel)]


def velocity_sheet(analysis: Analysis, against: Against) -> Sheet:
    if not analysis.paths:
        return Sheet(blank="No trace has been recorded yet.")
    table = velocity_table(analysis.velocities())
    return Sheet(velocity_charts(analysis, against), Table(table.columns, cautions(analysis)))


def elastic_charts(analysis: Analysis, against: Against = "Pressure") -> list[Chart]:
    charts = []
    steps = analysis.step_numbers()
    for title, curves in elastic_panels(analysis.elastic()).items():
        if curves:
            x, field = _abscissa(against, curves[0].conditions)
            series = [_series(curve, field, colour, "", steps) for colour, curve in enumerate(curves)]
            charts.append(Chart(title, x, Axis(title, curves[0].values.unit), series))
    return charts


def elastic_sheet(analysis: Analysis, against: Against) -> Sheet:
    if not (charts := elastic_charts(analysis, against)):
        needs = "They need a P and an S velocity, and so the sample's length and the buffer delays."
        return Sheet(blank=f"{needs} Give those under Sample and picking.")
    return Sheet(charts, elastic_table(analysis.elastic(), _pore_coefficient(analysis)))


def picks_sheet(analysis: Analysis) -> Sheet:
    if not analysis.paths:
        return Sheet(blank="No trace has been recorded yet.")
    return Sheet(table=picks_table(analysis.arrivals(), _pore_coefficient(analysis)))


def _pore_coefficient(analysis: Analysis) -> float:
    return analysis.run.setup.sample.effective_pressure_coefficient
