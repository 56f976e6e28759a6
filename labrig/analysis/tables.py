"""The analysis as tables: `picks.csv`, `elastic.csv`, velocities by step, and the headline figures."""

from collections import Counter
from collections.abc import Sequence

from labrig.analysis.analysis import Analysis
from labrig.analysis.arrivals import Arrival
from labrig.elasticity import Elastic, elastic_table
from labrig.elasticity.arithmetic import column
from labrig.elasticity.results import MAIN_RESULTS, UNITS, step_columns
from labrig.table import Column, Table
from labrig.velocities import Step, Velocities, effective_pressure
from labrig_instruments.trace import Conditions


def condition_columns(states: Sequence[Conditions]) -> list[Column]:
    """All but the confining pressure, under the headings that a manifest takes."""
    return [
        Column("pore_pressure", [each.pore for each in states], "MPa"),
        Column("axial_stress", [each.axial for each in states], "MPa"),
        Column("temperature", [each.temperature for each in states], "degC"),
        Column("shortening", [each.shortening for each in states], "mm"),
        Column("elapsed", [each.time for each in states], "s"),
    ]


def picks_table(arrivals: Sequence[Arrival], pore_coefficient: float = 1.0) -> Table:
    """A row for each trace. Columns after `leg` appear only where the run has something for them."""
    shots = [each.shot for each in arrivals]
    states = [shot.conditions for shot in shots]
    effective = [None if each.pore is None else effective_pressure(each, pore_coefficient) for each in states]
    always = [
        Column("step", [shot.step for shot in shots]),
        Column("channel", [each.channel for each in arrivals]),
        Column("file", [shot.file for shot in shots]),
        Column("pressure", [each.confining for each in states], "MPa"),
        Column("time", [each.time for each in arrivals], "us", [each.error for each in arrivals]),
        column("velocity", (each.velocity for each in arrivals), "m/s"),
        Column("flag", [each.flag for each in arrivals]),
        Column("reason", [each.reason for each in arrivals]),
        Column("cycle", [shot.cycle for shot in shots]),
        Column("leg", [shot.leg for shot in shots]),
    ]
    where_known = [
        column("delay", (each.delay for each in arrivals), "us"),
        Column("effective_pressure", effective, "MPa"),
        *condition_columns(states),
        Column("wait", [shot.wait for shot in shots], "s"),
        Column("drift", [shot.drift for shot in shots], "ns/min"),
        Column("edit", [each.edit.action if each.edit else "" for each in arrivals]),
        Column("automatic_time", [each.automatic.time if each.edit else None for each in arrivals], "us"),
        Column("note", ["; ".join(shot.notes) for shot in shots]),
    ]
    return Table([*always, *(each for each in where_known if not each.is_empty)])


def _velocity_columns(velocities: Velocities) -> list[Column]:
    steps = velocities.steps
    return [
        column(name, (step.velocities.get(name) for step in steps), "m/s") for name in velocities.channels
    ]


def velocity_table(velocities: Velocities) -> Table:
    """A row for each step and a column for each channel, as `labrig elastic` reads it."""
    steps = velocities.steps
    flags = Column("flag", ["; ".join(step.flags) for step in steps])
    leading = step_columns(steps, velocities.effective_pressure_coefficient)
    return Table([*leading, *_velocity_columns(velocities), flags])


def result_tables(analysis: Analysis) -> dict[str, Table]:
    """The two tables that every run's folder holds, by the stem of their file."""
    coefficient = analysis.run.setup.sample.effective_pressure_coefficient
    return {
        "picks": picks_table(analysis.arrivals(), coefficient),
        "elastic": elastic_table(analysis.elastic(), coefficient),
    }


def main_results(results: Sequence[Elastic]) -> list[Column]:
    """The constants that matter most for the rock's symmetry, where there is a value."""
    names = dict.fromkeys(name for each in results for kind in each.symmetries for name in MAIN_RESULTS[kind])
    columns = (column(name, (each.values.get(name) for each in results), UNITS[name]) for name in names)
    return [each for each in columns if not each.is_empty and each.unit != "m/s"]


def _place_columns(steps: Sequence[Step]) -> list[Column]:
    shown = ("step", "leg", "pressure", "pore_pressure", "axial_stress")
    return [each for each in step_columns(steps) if each.name in shown and not each.is_empty]


def _time_column(analysis: Analysis, channel: str) -> Column:
    trusted = {each.shot.step: each for each in analysis.arrivals(channel) if each.trusted}
    found = [trusted.get(number) for number in analysis.step_numbers()]
    times = [each.time if each else None for each in found]
    return Column(channel, times, "us", [each.error if each else None for each in found])


def headline_tables(analysis: Analysis) -> dict[str, Table]:
    """Narrow tables for people, by title. A channel with no length or no delay shows its times."""
    velocities = analysis.velocities()
    timed = [name for name, path in analysis.paths.items() if not path.gives_velocity]
    constants = main_results(analysis.elastic())
    flags = Column("flag", ["; ".join(own_doubts(each)) for each in analysis.elastic()])
    contents = {
        "Velocities": [each for each in _velocity_columns(velocities) if each.name not in timed],
        "Picked times": [_time_column(analysis, name) for name in timed],
        "Elastic constants": [*constants, flags] if constants else [],
    }
    place = _place_columns(velocities.steps)
    return {title: Table([*place, *columns]) for title, columns in contents.items() if columns}


def filled_rows(table: Table) -> list[int]:
    """The rows of a headline table that hold a result."""
    results = [each.values for each in table.columns if each.errors is not None]
    return [row for row in range(len(table)) if any(values[row] is not None for values in results)]


def peak_row(table: Table, loads: Sequence[float | None]) -> int | None:
    return max(filled_rows(table), key=lambda row: loads[row] or 0.0, default=None)


def own_doubts(result: Elastic) -> list[str]:
    """The flags on a step's constants that do not merely repeat what is missing from its input."""
    return [flag for flag in result.flags if flag not in (*result.step.flags, "no density", "no velocities")]


def tally(analysis: Analysis) -> str:
    """One sentence: how many picks there are, and how many are flagged, and why."""
    arrivals = [each for each in analysis.arrivals() if each.shot.tones is None]
    two_tone = sum(shot.tones is not None for shot in analysis.run.shots)
    if two_tone and not arrivals:
        return f"{two_tone} two-tone records."
    flags = Counter(flag for each in arrivals for flag in {doubt.flag for doubt in each.doubts})
    causes = ", ".join(f"{count} {flag}" for flag, count in sorted(flags.items()))
    flagged = f"{sum(not each.trusted for each in arrivals)} flagged ({causes})" if flags else "none flagged"
    besides = f" There are also {two_tone} two-tone records." if two_tone else ""
    return (
        f"{len(arrivals)} traces in {len({each.shot.step for each in arrivals})} steps; {flagged}.{besides}"
    )
