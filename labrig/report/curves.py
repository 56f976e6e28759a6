"""Results against pressure, with error bars and with the legs told apart."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from labrig.analysis import Analysis
from labrig.analysis.tables import main_results, own_doubts
from labrig.elasticity import Elastic
from labrig.elasticity.arithmetic import column
from labrig.elasticity.third_order import ThirdOrder
from labrig.elasticity.third_order_tables import third_order_table
from labrig.report.style import MARKERS, Units, colour, panels, styled
from labrig.table import Column, Table
from labrig.velocities import Step
from labrig_instruments.trace import Conditions, Floats, Shot
from labrig_instruments.units import unit

_MOST_ERROR_BARS = 150  # on one curve; beyond that they hide it
_CLEARLY_WIDER = 1.5  # under hydrostatic load the axial stress follows the pressure, give or take noise
_STRESSES = {"confining": "Confining pressure", "axial": "Axial stress", "pore": "Pore pressure"}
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
    cycles: Sequence[int]
    legs: Sequence[str]
    doubtful: Sequence[bool]

    def rows(self, chosen: Sequence[int]) -> "Curve":
        def of(values: Sequence[Any]) -> list[Any]:
            return [values[row] for row in chosen]

        places = of(self.conditions), of(self.cycles), of(self.legs), of(self.doubtful)
        return Curve(self.label, self.values.rows(chosen), *places)


def _curve(values: Column, places: Sequence[Shot | Step], doubtful: Sequence[bool]) -> Curve:
    conditions = [each.conditions for each in places]
    cycles, legs = [each.cycle for each in places], [each.leg for each in places]
    return Curve(values.title, values, conditions, cycles, legs, doubtful)


Panels = Mapping[str, Sequence[Curve]]  # by the quantity on the vertical axis


def numbers(values: Column, units: Units) -> tuple[Floats, Floats]:
    """A column's values and errors as they are shown; NaN where unknown."""
    shown, *errors = (
        np.array(cells, dtype=float) for cells in Table([values]).in_units(units).shown().values()
    )
    return shown, errors[0] if errors else np.full_like(shown, np.nan)


def axis_label(name: str, usual_unit: str, units: Units) -> str:
    return f"{name} ({unit(units.get(usual_unit, usual_unit)).symbol})" if usual_unit else name


def _stress_axis(curves: Sequence[Curve]) -> str:
    """The field of `Conditions` to plot against: the confining pressure, unless another is stepped."""

    def spread(field: str) -> float:
        known = [
            value
            for curve in curves
            for each in curve.conditions
            if (value := getattr(each, field)) is not None
        ]
        return max(known) - min(known) if known else -1.0

    widest = max(_STRESSES, key=spread)
    return widest if spread(widest) > _CLEARLY_WIDER * spread("confining") else "confining"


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
    # Left out of the vertical limits: one wild pick must not flatten the rest.
    axes.add_artist(Line2D(x[known & ~good], y[known & ~good], linestyle="none", marker="x", color=tint))
    axes.update_datalim(np.column_stack([x[known], y[known]]), updatey=not good.any())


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
            axes.set_xlabel(axis_label(_STRESSES[stress], "MPa", units))
            axes.set_ylabel(axis_label(name, curves[0].values.unit, units))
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
        curve = _curve(values, [each.shot for each in arrivals], [not each.trusted for each in arrivals])
        contents.setdefault(f"{path.channel.wave}-wave {quantity}", []).append(curve)
    return contents


def elastic_panels(results: Sequence[Elastic]) -> Panels:
    steps, doubtful = [each.step for each in results], [bool(own_doubts(each)) for each in results]
    curves = {each.name: _curve(each, steps, doubtful) for each in main_results(results)}
    return {title: [curves[name] for name in names if name in curves] for title, names in _GROUPS.items()}


def third_order_panels(results: Sequence[ThirdOrder]) -> Panels:
    """Empty unless the constants are local ones, each at its own pressure."""
    local = [each for each in results if each.pressure is not None]
    table = third_order_table(local)
    conditions = [Conditions(confining=each.pressure) for each in local]
    cycles, legs = [each.cycle for each in local], [each.leg for each in local]
    doubtful = [bool(each.flags) for each in local]
    return {
        "Third-order constant": [
            Curve(name, table[name], conditions, cycles, legs, doubtful) for name in "lmn"
        ]
    }
