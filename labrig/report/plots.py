"""The figures whose horizontal axis is not pressure: angle, Vp, and time."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from labrig.elasticity import Elastic
from labrig.elasticity.angles import angle_table
from labrig.elasticity.arithmetic import column
from labrig.report.curves import axis_label, numbers
from labrig.report.style import MARKERS, Units, colour, panels, styled
from labrig.rockphysics.shear_trends import trend_curves
from labrig.store import PressureLog
from labrig.table import Column
from labrig.velocities import Velocities
from labrig_instruments.trace import Floats

_MOST_LOG_POINTS = 20_000
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 3)))


def angle_figure(result: Elastic, velocities: Velocities, units: Units) -> Figure:
    """One step's phase and group velocities, with the measured ones from which they came."""
    table = angle_table(result)
    shown = {each.name: numbers(each, units)[0] for each in table.columns}
    with styled():
        figure, (p_axes, s_axes) = panels(2, columns=2, height=3.0)
        for place, (axes, mode, name) in enumerate(
            ((p_axes, "vp", "qP"), (s_axes, "vsv", "qSV"), (s_axes, "vsh", "SH"))
        ):
            axes.plot(shown["angle"], shown[mode], color=colour(place), label=f"{name} phase")
            group = shown[f"{mode}_group_angle"], shown[f"{mode}_group"]
            axes.plot(*group, "--", color=colour(place), label=f"{name} group")
        for name, velocity in result.step.velocities.items():
            channel = velocities.channels[name]
            if channel.angle is not None:
                value, error = numbers(column(name, [velocity], "m/s"), units)
                axes = p_axes if channel.wave == "P" else s_axes
                axes.errorbar(
                    [np.degrees(channel.angle)], value, error, fmt="o", color="black", linewidth=0.7
                )
        for axes in (p_axes, s_axes):
            axes.set(xlabel="Angle from the symmetry axis (°)", xticks=range(0, 91, 15))
            axes.set_ylabel(axis_label("Velocity", "m/s", units))
            axes.legend()
    return figure


def crossplot_figure(runs: Mapping[str, Velocities], units: Units) -> Figure | None:
    """Vs against Vp, over the published trends. With one run, its name is left out of the key."""

    def speeds(values: Sequence[object]) -> tuple[Floats, Floats]:
        return numbers(column("v", values, "m/s"), units)

    clouds = {}
    for run, velocities in runs.items():
        for p, s in velocities.wave_pairs():
            both = [step.velocities for step in velocities.steps if {p, s} <= step.velocities.keys()]
            if both:
                label = f"{run}: {p}, {s}" if len(runs) > 1 else f"{p}, {s}"
                clouds[label] = speeds([each[p] for each in both]), speeds([each[s] for each in both])
    if not clouds:
        return None
    with styled():
        figure, (axes,) = panels(1, columns=1, height=3.4)
        for place, (label, ((vp, vp_error), (vs, vs_error))) in enumerate(clouds.items()):
            marker = MARKERS[place % len(MARKERS)]
            axes.errorbar(
                vp, vs, vs_error, vp_error, fmt=marker, color=colour(place), elinewidth=0.5, label=label
            )
        (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
        for place, trend in enumerate(trend_curves()):
            line = speeds(trend.vp.tolist())[0], speeds(trend.vs.tolist())[0]
            axes.plot(
                *line, color="0.45", linestyle=_DASHES[place % len(_DASHES)], label=trend.name, zorder=1
            )
        axes.set(xlim=(0.85 * left, 1.15 * right), ylim=(0.75 * bottom, 1.3 * top))
        axes.set(xlabel=axis_label("Vp", "m/s", units), ylabel=axis_label("Vs", "m/s", units))
        axes.legend(loc="upper left", ncols=2)
    return figure


def log_figure(log: PressureLog, units: Units) -> Figure | None:
    if log.time.size < 2:
        return None
    stride = -(-log.time.size // _MOST_LOG_POINTS)
    lines = {"confining": log.confining, "pore": log.pore, "axial": log.axial}
    with styled():
        figure, (axes,) = panels(1, columns=1, height=2.2)
        for place, (name, values) in enumerate(lines.items()):
            if np.isfinite(values).any():
                shown, _ = numbers(Column(name, values[::stride].tolist(), "MPa"), units)
                axes.plot(log.time[::stride] / 3600, shown, color=colour(place), label=name)
        axes.set(xlabel="Time (h)", ylabel=axis_label("Pressure", "MPa", units))
        axes.legend(loc="upper left")
    return figure
