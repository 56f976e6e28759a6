"""Specimens from a run or a table, with a description that is added afterwards."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from labrig.rockphysics.interpreting.plugs import specimens_of
from labrig.rockphysics.interpreting.specimen import Readings, Specimen
from labrig.rockphysics.interpreting.table_columns import with_table_columns, without_dry_density
from labrig.sample import Sample
from labrig.sources import Source, is_table, load_source
from labrig.velocity_table import TableOptions
from labrig_instruments.config import Model
from labrig_instruments.errors import InputError
from labrig_instruments.units import Measured

M = TypeVar("M", bound=Model)


def load_specimens(
    path: Path,
    sample: Sample | None = None,
    density: Measured | None = None,
    channels: Sequence[str] = (),
    **rock: object,
) -> list[Specimen]:
    """One for each step. The keys that `sample` sets take the place of a run's own.

    `density` and the keys in `rock` take the place of any other, a table's columns included.
    """
    sample = sample or Sample()
    if is_table(path):
        source = load_source(path, TableOptions(density, sample, channels=channels))
        specimens = with_table_columns(path, specimens_of(source.velocities, sample))
    else:
        source = load_source(path, TableOptions(density or sample.density, channels=channels))
        specimens = _from_run(path, source, sample)
    if not specimens:
        raise InputError(f"{path} has no steps")
    return [without_dry_density(specimen.described(**rock)) for specimen in specimens]


def _from_run(path: Path, source: Source, given: Sample) -> list[Specimen]:
    velocities, recorded = source.velocities, source.sample
    if not any(step.velocities for step in velocities.steps):
        raise InputError(f"{path} has no velocities; `labrig replay` can give it a length and buffer delays")
    if given.length not in (None, recorded.length):
        velocities = replace(
            velocities,
            notes=(*velocities.notes, "velocities keep the run's length; `labrig replay` can change it"),
        )
    sample = _overlaid(recorded, given)
    if recorded.rock is not None and given.rock is not None:
        sample = sample.model_copy(update={"rock": _overlaid(recorded.rock, given.rock)})
    return [
        replace(specimen, readings=Readings(pump_volume=source.pump_volumes.get(specimen.step.number)))
        for specimen in specimens_of(velocities, sample)
    ]


def _overlaid(base: M, given: M) -> M:
    return base.model_copy(update={key: getattr(given, key) for key in given.model_fields_set})
