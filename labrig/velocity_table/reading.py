"""From a table's rows to steps. Every row gives one, with flags for the cells that cannot be used."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from labrig.channels import Channel
from labrig.elasticity.arithmetic import nominal
from labrig.formats.tables import UserTable, read_table
from labrig.sample import HEAVIEST, LIGHTEST
from labrig.velocities import Step, Velocities
from labrig.velocity_table.columns import channel_columns
from labrig.velocity_table.conditions import cycles_and_legs, read_conditions
from labrig.velocity_table.density import Densities
from labrig.velocity_table.inputs import SharedInputs
from labrig.velocity_table.labels import pooled_labels, read_labels, sample_of, state_of, table_doubts
from labrig.velocity_table.options import TableOptions
from labrig.velocity_table.readings import Readings, UnusableReadingError
from labrig_instruments.errors import InputError, suggestion
from labrig_instruments.trace import Conditions


def read_velocities(path: Path, options: TableOptions | None = None) -> Velocities:
    """Read a table with a row for each step and a column for each channel."""
    options = options or TableOptions()
    table, shared = read_table(path), SharedInputs()
    columns, column_notes = channel_columns(table, options)
    channels = {each.channel.name: each.channel for each in columns}
    readings = [Readings(table, each, options, shared) for each in columns]
    conditions, condition_notes = read_conditions(table)
    densities = Densities(table, options, shared)
    labels = read_labels(table, channels)
    densities.check_states({state_of(row) for row in labels})
    doubts = (*table_doubts(table, channels, options.sample.channels), *_unloaded(channels, conditions))
    steps = [
        _step(row, labels[row], conditions[row], readings, densities) for row in _rows(table, options.where)
    ]
    steps = [replace(step, flags=(*step.flags, *doubts)) for step in steps]
    coefficient = options.sample.effective_pressure_coefficient
    notes = [*table.notes, *column_notes, *condition_notes, *densities.notes, *_one_density(steps)]
    notes += pooled_labels(steps)
    return Velocities(channels, _placed(steps, coefficient), tuple(notes), coefficient)


def _unloaded(channels: Mapping[str, Channel], conditions: Sequence[Conditions]) -> Iterable[str]:
    """Shale labs say par and perp of the bedding, which is the other way round."""
    loaded = any(each.plug in ("par", "perp") for each in channels.values())
    if loaded and all(each.axial is None for each in conditions):
        yield (
            "par and perp are taken as along and across a load, but there is no stress column; "
            "along and across the bedding are named like vp90 and vp0"
        )


def _rows(table: UserTable, where: Mapping[str, str]) -> list[int]:
    rows = list(range(len(table)))
    by_name = {name.lower(): column for column in table.columns for name in (column.stem, column.heading)}
    for name, wanted in where.items():
        if name.lower() not in by_name:
            raise InputError(f"--where: {table.path} has no column '{name}'; {suggestion(name, by_name)}")
        cells = by_name[name.lower()].texts()
        matching = [row for row in rows if cells[row].lower() == wanted.lower()]
        if not matching:
            advice = suggestion(wanted, (cells[row] for row in rows))
            raise InputError(f"--where: no row has '{wanted}' in column '{name}'; {advice}")
        rows = matching
    return rows


def _step(
    row: int,
    labels: Mapping[str, str],
    conditions: Conditions,
    readings: Sequence[Readings],
    densities: Densities,
) -> Step:
    density, doubt = densities.at(row, labels)
    flags = [flag for flag in (labels.get("flag"), doubt) if flag]
    if density is not None and not LIGHTEST <= density.nominal_value <= HEAVIEST:
        flags.append(f"no rock has a density of {density.nominal_value:.5g} kg/m3; check the unit")
        density = None
    velocities, shot_at = {}, {}
    for reading in readings:
        channel = reading.channel
        seen = _seen_by(channel, conditions)
        try:
            velocity = reading.at(row, sample_of(labels), seen.shortening if channel.shortens else None)
        except UnusableReadingError as reason:
            flags.append(f"{channel.name}: {reason}")
            continue
        if velocity is not None:
            velocities[channel.name] = velocity
            if seen != conditions:
                shot_at[channel.name] = seen
    kept = {stem: text for stem, text in labels.items() if stem != "flag"}
    return Step(row + 1, conditions, velocities, density, shot_at=shot_at, labels=kept, flags=tuple(flags))


def _seen_by(channel: Channel, conditions: Conditions) -> Conditions:
    """Beside a single column of stress, the hydrostatic channels are a sister plug's, at that pressure."""
    if channel.loading in ("vp_hydro", "vs_hydro") and conditions.confining is None:
        return replace(conditions, confining=conditions.axial, shortening=None)
    return conditions


def _placed(steps: Sequence[Step], coefficient: float) -> list[Step]:
    """Number the steps of each sample, and find their cycles and legs. The rows keep their order."""
    placed = {}
    for series in Velocities({}, steps).by_series():
        cycles, legs = ([step.labels.get(stem, "") for step in series.steps] for stem in ("cycle", "leg"))
        found = cycles_and_legs([step.conditions for step in series.steps], cycles, legs, coefficient)
        for count, (step, (cycle, leg)) in enumerate(zip(series.steps, found, strict=True), 1):
            stated = step.labels.get("step", "")
            number = int(stated) if stated.isdecimal() else count
            placed[step.number] = replace(step, number=number, cycle=cycle, leg=leg)
    return [placed[step.number] for step in steps]


def _one_density(steps: Sequence[Step]) -> Iterable[str]:
    samples = {sample_of(step.labels) for step in steps}
    densities = {nominal(step.density) for step in steps}
    if len(samples) > 1 and len(densities) == 1 and None not in densities:
        yield f"one density serves {len(samples)} samples; a density column or --densities gives each its own"
