"""Results against pressure, with error bars and with the legs told apart."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from labrig.analysis import Analysis
from labrig.analysis.tables import main_results
from labrig.elasticity.arithmetic import column
from labrig.report.style import MARKERS, Units, colour, panels, styled
from labrig.table import Column, Table
from labrig_instruments.trace import Conditions, Floats, Leg

_MOST_ERROR_BARS = 150  # on one curve; beyond that they hide it
_GROUPS = {
    "Stiffness": ("c11", "c22", "c33", "c44", "c55", "c66", "c12", "c13", "c23"),
    "Thomsen's parameters": ("epsilon", "gamma", "delta"),
    "Modulus": ("K", "G", "M", "E", "lambda"),
    "Poisson's ratio": ("poisson",),
}


@dataclass(frozen=True)
class Curve:
    """One quantity through a run. Doubtful points are marked, and not joined to the rest."""

    label: str
    values: Column
    conditions: Sequence[Conditions]
    legs: Sequence[Leg]
    doubtful: Sequence[bool]


Panels = Mapping[str, Sequence[Curve]]  # by the quantity on the vertical axis


def in_units(values: Column, units: Units) -> Column:
    return Table([values]).in_units(units).columns[0]


def numbers(values: Column, units: Units) -> tuple[Floats, Floats]:
    """A column's values and errors as they are shown; NaN where unknown."""
    shown, *errors = (np.array(cells, dtype=float) for cells in in_units(values, units).shown().values())
    return shown, errors[0] if errors else np.full_like(shown, np.nan)


def axis_label(name: str, values: Column, units: Units) -> str:
    shown = in_units(values, units).shown_unit
    return f"{name} ({shown.symbol})" if shown else name


def _stress_axis(curves: Sequence[Curve]) -> str:
    """The field of `Conditions` to plot against: the axial stress, where that moves most."""

    def spread(field: str) -> float:
        known = [
            value
            for curve in curves
            for each in curve.conditions
            if (value := getattr(each, field)) is not None
        ]
        return max(known) - min(known) if known else -1.0

    return "axial" if spread("axial") > 1.5 * spread("confining") else "confining"


def _draw_curve(axes: Axes, curve: Curve, stress: str, place: int, units: Units) -> None:
    x, _ = numbers(Column(stress, [getattr(each, stress) for each in curve.conditions], "MPa"), units)
    y, errors = numbers(curve.values, units)
    known = np.isfinite(x) & np.isfinite(y)
    good = known & ~np.array(curve.doubtful, dtype=bool)
    down = np.array(curve.legs) == "down"
    tint, marker = colour(place), MARKERS[place % len(MARKERS)]
    bars = np.flatnonzero(good)[:: max(1, int(good.sum()) // _MOST_ERROR_BARS)]
    axes.vlines(x[bars], (y - errors)[bars], (y + errors)[bars], color=tint, linewidth=0.7)
    axes.plot(x[good], y[good], color=tint, linewidth=0.6, alpha=0.6)
    axes.plot(x[good & ~down], y[good & ~down], marker, color=tint, label=curve.label)
    axes.plot(
        x[good & down], y[good & down], marker, color=tint, markerfacecolor="white", markeredgewidth=0.8
    )
    # Left out of the axis limits: one wild pick must not flatten the rest.
    axes.add_artist(Line2D(x[known & ~good], y[known & ~good], linestyle="none", marker="x", color=tint))
    if not good.any():
        axes.update_datalim(np.column_stack([x[known], y[known]]))


def curves_figure(contents: Panels, units: Units) -> Figure | None:
    """A panel for each quantity that has a value."""
    contents = {
        name: [curve for curve in curves if not curve.values.is_empty] for name, curves in contents.items()
    }
    contents = {name: curves for name, curves in contents.items() if curves}
    if not contents:
        return None
    with styled():
        figure, places = panels(len(contents), columns=2, height=3.3)
        for axes, (name, curves) in zip(places, contents.items(), strict=True):
            stress = _stress_axis(curves)
            for place, curve in enumerate(curves):
                _draw_curve(axes, curve, stress, place, units)
            stress_name = "Axial stress" if stress == "axial" else "Confining pressure"
            axes.set_xlabel(axis_label(stress_name, Column(stress, [], "MPa"), units))
            axes.set_ylabel(axis_label(name, curves[0].values, units))
            axes.grid(color="0.92")
            axes.set_axisbelow(True)
            across = 5 if max(len(curve.label) for curve in curves) <= 7 else 2
            axes.legend(
                loc="lower left", bbox_to_anchor=(0, 1), ncols=across, handletextpad=0, columnspacing=0.6
            )
    return figure


def velocity_panels(analysis: Analysis) -> Panels:
    """Each velocity at the pressure at which it was shot, or its time where it has no velocity."""
    contents: dict[str, list[Curve]] = {}
    for name, path in sorted(analysis.paths.items(), key=lambda item: item[1].channel.wave):
        arrivals = analysis.arrivals(name)
        if path.gives_velocity:
            quantity, values = "velocity", column(name, (each.velocity for each in arrivals), "m/s")
        else:
            times, errors = [each.time for each in arrivals], [each.error for each in arrivals]
            quantity, values = "picked time", Column(name, times, "us", errors)
        shots = [each.shot for each in arrivals]
        doubtful = [not each.trusted for each in arrivals]
        curve = Curve(
            name, values, [shot.conditions for shot in shots], [shot.leg for shot in shots], doubtful
        )
        contents.setdefault(f"{path.channel.wave}-wave {quantity}", []).append(curve)
    return contents


def elastic_panels(analysis: Analysis) -> Panels:
    results = analysis.elastic()
    conditions, legs = [each.step.conditions for each in results], [each.step.leg for each in results]
    doubtful = [bool(set(each.flags) - {*each.step.flags, "no density"}) for each in results]
    columns = {each.name: each for each in main_results(results)}
    return {
        title: [
            Curve(columns[name].title, columns[name], conditions, legs, doubtful)
            for name in names
            if name in columns
        ]
        for title, names in _GROUPS.items()
    }
