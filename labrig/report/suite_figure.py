"""Each channel's traces stacked in the order recorded, with the picks drawn through them."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from labrig.analysis import Analysis, Arrival
from labrig.report.style import FLAGGED, GOOD, MANUAL, Units, panels, styled
from labrig_instruments.trace import Floats, Trace
from labrig_instruments.units import Unit, unit

_MOST_WIGGLES = 80  # more would merge into black; every pick is drawn all the same
_MOST_POINTS = 1500  # in one wiggle
_PERIODS_AROUND = 3.5  # shown before the earliest pick and after the latest
_HEIGHT = 1.6  # of a wiggle's greatest swing near its pick, in trace spacings
_MARKS: dict[str, dict[str, Any]] = {
    "pick": {"marker": "o", "color": GOOD, "markersize": 2.8},
    "manual pick": {"marker": "D", "color": MANUAL, "markersize": 3.5},
    "flagged": {"marker": "x", "color": FLAGGED, "markersize": 4.5},
}


def _kind(arrival: Arrival) -> str:
    return "flagged" if not arrival.trusted else "manual pick" if arrival.edit else "pick"


def _span(arrivals: Sequence[Arrival]) -> tuple[float, float]:
    """The stretch of time around the picks; everything where there are none."""
    picked = [each for each in arrivals if math.isfinite(each.time) and math.isfinite(each.automatic.period)]
    if not picked:
        return -math.inf, math.inf
    margin = _PERIODS_AROUND * float(np.median([each.automatic.period for each in picked]))
    return min(each.time for each in picked) - margin, max(each.time for each in picked) + margin


def _wiggle(trace: Trace, arrival: Arrival, span: tuple[float, float]) -> tuple[Floats, Floats]:
    """Times and heights, scaled to the cycles around the pick so that the picked feature shows."""
    times = trace.times
    shown = (times >= span[0]) & (times <= span[1]) & np.isfinite(trace.samples)
    times, heights = times[shown], trace.samples[shown]
    if not times.size:
        return times, heights
    heights = heights - np.median(heights)
    near = np.abs(times - arrival.time) <= arrival.automatic.period
    size = np.abs(heights[near] if near.any() else heights).max() or 1.0
    stride = -(-times.size // _MOST_POINTS)
    return times[::stride], np.clip(heights[::stride] / size, -1.0, 1.0) * _HEIGHT


def _label_loads(axes: Axes, arrivals: Sequence[Arrival], pressure: Unit) -> None:
    rows = np.unique(np.linspace(0, len(arrivals) - 1, 9).round().astype(int))
    loads = [arrivals[row].shot.conditions.load for row in rows]
    labels = ["?" if load is None else f"{float(f'{pressure.from_si(load):.3g}'):g}" for load in loads]
    axes.set_yticks(rows, labels)
    axes.set_ylabel(f"Load ({pressure.symbol}), in the order recorded")


def _draw_suite(axes: Axes, analysis: Analysis, channel: str, units: Units) -> None:
    arrivals = analysis.arrivals(channel)
    time = unit(units.get("us", "us"))
    span = _span(arrivals)
    stride = -(-len(arrivals) // _MOST_WIGGLES)
    lines = []
    for row in range(0, len(arrivals), stride):
        if trace := analysis.run.trace(arrivals[row].index):
            times, heights = _wiggle(trace, arrivals[row], span)
            lines.append(np.column_stack([time.from_si(times), row + heights * stride]))
    axes.add_collection(LineCollection(lines, colors="0.25", linewidths=0.4))
    if not analysis.channels[channel].echo:  # an echo's time is a difference, with no place on the axis
        for kind, mark in _MARKS.items():
            rows = [row for row, each in enumerate(arrivals) if _kind(each) == kind]
            axes.plot([time.from_si(arrivals[row].time) for row in rows], rows, linestyle="none", **mark)
    axes.margins(x=0, y=0.01)
    axes.autoscale_view()
    axes.set(title=channel, xlabel=f"Time ({time.symbol})")
    _label_loads(axes, arrivals, unit(units.get("MPa", "MPa")))


def suite_figure(analysis: Analysis, channels: Sequence[str], units: Units) -> Figure:
    with styled():
        figure, places = panels(len(channels), columns=3, height=4.2)
        for axes, channel in zip(places, channels, strict=True):
            _draw_suite(axes, analysis, channel, units)
        for axes in places[1:]:
            axes.set_ylabel("")
        key = [Line2D([], [], linestyle="none", label=kind, **mark) for kind, mark in _MARKS.items()]
        figure.legend(handles=key, loc="upper center", ncols=len(key))
    return figure
