"""What the velocities say of the rock: anisotropy, third-order constants, lithology and saturation."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from labrig.analysis import Analysis
from labrig.elasticity.angles import MODES, angle_table
from labrig.elasticity.arithmetic import column
from labrig.elasticity.third_order import ThirdOrder, third_order_constants
from labrig.elasticity.third_order_tables import third_order_table
from labrig.gui.sheets.chart import Axis, Chart, Series, Sheet, floats
from labrig.rockphysics.interpreting.comparison import compare_saturation
from labrig.rockphysics.shear_trends import trend_curves
from labrig.sample import Sample
from labrig.store import open_run
from labrig.table import Table
from labrig.velocities import Step, Velocities, effective_pressure
from labrig_instruments.trace import Floats

_VELOCITY = Axis("Velocity", "m/s")
_MODE_NAMES = {"p": "P", "sv": "SV", "sh": "SH"}
_TREND_MARGIN = 0.2  # of the velocities: enough of the neighbouring trends to compare with


def _values(table: Table, name: str) -> Floats:
    found = table.column(name)
    return floats([None] * len(table) if found is None else found.values)


def _errors(table: Table, name: str) -> Floats | None:
    found = table.column(name)
    return None if found is None or found.errors is None else floats(found.errors)


def angle_sheet(analysis: Analysis, step: int) -> Sheet:
    result = analysis.elastic_at(step) if step in analysis.step_numbers() else None
    table = Table([]) if result is None else angle_table(result)
    if result is None or not len(table):
        return Sheet(
            blank="This needs all five constants of a transversely isotropic rock at the selected step: "
            "P waves at 0, 45 and 90°, and S waves at 0 and 90°."
        )
    series: dict[str, list[Series]] = {"P": [], "S": []}
    for colour, mode in enumerate(MODES):
        name, angles = _MODE_NAMES[mode], _values(table, "angle")
        group = _values(table, f"v{mode}_group_angle"), _values(table, f"v{mode}_group")
        series[name[0]] += [
            Series(f"{name} phase", angles, _values(table, f"v{mode}"), colour, "line"),
            Series(f"{name} group", *group, colour, "dashed"),
        ]
    for place, (name, velocity) in enumerate(result.step.velocities.items()):
        channel, measured = analysis.channels[name], Table([column(name, [velocity])])
        point = floats([channel.angle]), _values(measured, name)
        series[channel.wave].append(
            Series(
                name,
                *point,
                len(MODES) + place // 2,
                "points",
                _errors(measured, name),
                None,
                None,
                name,
                [step],
            )
        )
    x = Axis("Angle from the symmetry axis", "deg")
    return Sheet(
        [Chart(f"{wave} waves, step {step}", x, _VELOCITY, each) for wave, each in series.items()], table
    )


def third_order_sheet(analysis: Analysis) -> Sheet:
    velocities = analysis.velocities()
    results = third_order_constants(velocities)
    table = third_order_table(results)
    if table.column("pressure") is None:
        return Sheet([_acoustoelastic_chart(analysis)], table)
    legs = table.column("leg")
    unloading = None if legs is None else np.array([leg == "down" for leg in legs.values], dtype=bool)
    pressures, flags = _values(table, "pressure"), table.column("flag")
    doubtful = None if flags is None else np.array([bool(flag) for flag in flags.values], dtype=bool)
    series = [
        Series(
            name, pressures, _values(table, name), colour, "points", _errors(table, name), unloading, doubtful
        )
        for colour, name in enumerate("lmn")
    ]
    steps = [_nearest_step(velocities, result) for result in results]
    series = [replace(each, steps=steps) for each in series]
    chart = Chart("Murnaghan's constants", Axis("Pressure", "MPa"), Axis("Constant", "GPa"), series)
    return Sheet([chart], table)


def _nearest_step(velocities: Velocities, result: ThirdOrder) -> int:
    """Local constants come from several steps. A click leads to the one at their pressure, on their leg."""

    def distance(step: Step) -> tuple[bool, float]:
        load = effective_pressure(step.conditions, velocities.effective_pressure_coefficient)
        apart = np.inf if load is None or result.pressure is None else abs(load - result.pressure)
        return (step.cycle, step.leg) != (result.cycle, result.leg), apart

    return min(velocities.steps, key=distance).number


def _acoustoelastic_chart(analysis: Analysis) -> Chart:
    """One set of constants has no plot of its own, so this shows the changes that it was fitted to."""
    series = []
    for colour, name in enumerate(analysis.paths):
        used = [each for each in analysis.arrivals(name) if each.trusted and each.velocity is not None]
        velocities = floats(column(name, [each.velocity for each in used]).values)
        series.append(
            Series(
                name,
                floats([each.shot.conditions.load for each in used]),
                velocities - velocities[:1],
                colour,
                unloading=np.array([each.shot.leg == "down" for each in used], dtype=bool),
                channel=name,
                steps=[each.shot.step for each in used],
            )
        )
    return Chart("Velocity change under load", Axis("Stress", "MPa"), Axis("Change", "m/s"), series)


def crossplot_sheet(analysis: Analysis) -> Sheet:
    velocities = analysis.velocities()
    steps, names = velocities.steps, list(analysis.paths)
    measured = []
    for p, s in velocities.wave_pairs():
        both = Table([column(name, [step.velocities.get(name) for step in steps]) for name in (p, s)])
        unloading = np.array([step.leg == "down" for step in steps], dtype=bool)
        numbers = [step.number for step in steps]
        vp, vs = _values(both, p), _values(both, s)
        measured.append(
            Series(
                f"{p}, {s}", vp, vs, names.index(s), "points", _errors(both, s), unloading, None, s, numbers
            )
        )
    limits = Chart("", _VELOCITY, _VELOCITY, measured).limits()
    if limits is None:
        return Sheet(blank="This needs a P and an S velocity through the same plug.")
    x_span, y_span = ((low * (1 - _TREND_MARGIN), high * (1 + _TREND_MARGIN)) for low, high in limits)
    trends = [
        Series(trend.name, trend.vp, trend.vs, colour, "dashed" if trend.dry else "line", guide=True)
        for colour, trend in enumerate(trend_curves())
    ]
    x, y = Axis("P-wave velocity", "m/s", x_span), Axis("S-wave velocity", "m/s", y_span)
    remark = "Solid trends are for water-saturated rock, dashed ones for dry rock"
    return Sheet([Chart("Vs against Vp", x, y, [*measured, *trends], remark=remark)])


class Twin:
    """Another run of the same plug, read once."""

    def __init__(self, path: Path) -> None:
        with open_run(path) as run:
            self.sample: Sample = run.setup.sample
            self.velocities: Velocities = Analysis(run).finalise().velocities()


def saturation_sheet(analysis: Analysis, twin: Twin | None) -> Sheet:
    if twin is None:
        return Sheet(
            blank="Choose another run of this plug above. The saturated velocities are then set against "
            "those that Gassmann's relation predicts from the dry ones."
        )
    own, other = (analysis.velocities(), analysis.run.setup.sample), (twin.velocities, twin.sample)
    own_state, other_state = (sample.rock.state if sample.rock else None for _, sample in (own, other))
    if own_state == other_state:
        return Sheet(
            blank="Under Sample and picking, tick Rock and say which run is dry and which saturated."
        )
    dry, saturated = (other, own) if own_state == "saturated" or other_state == "dry" else (own, other)
    table = compare_saturation(dry[0], saturated[0], dry[1], saturated[1])
    stress = "effective_pressure" if table.column("effective_pressure") else "pressure"
    texts = {each.name: np.array(each.values) for each in table.columns if each.name in ("channel", "leg")}
    unloading = texts["leg"] == "down" if "leg" in texts else None
    # The rows are the saturated run's steps, so they lead to a trace only where that is the open run.
    steps = table["step"].values if saturated is own and table.column("step") else None
    charts = []
    for channel in map(str, dict.fromkeys(texts["channel"])):
        pressures = np.where(texts["channel"] == channel, _values(table, stress), np.nan)
        series = [
            Series(name, pressures, _values(table, name), colour, "joined", _errors(table, name), unloading)
            for colour, name in enumerate(("measured", "predicted", "dry"))
        ]
        series[0] = replace(series[0], channel=channel, steps=steps)
        charts.append(Chart(channel, Axis(stress.replace("_", " ").capitalize(), "MPa"), _VELOCITY, series))
    return Sheet(charts, table)
