"""Specimens from a run or a table, with a description that is added afterwards."""

from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from labrig.rockphysics.interpreting.plugs import specimens_of
from labrig.rockphysics.interpreting.specimen import Readings, Specimen
from labrig.rockphysics.interpreting.table_columns import with_table_columns, without_dry_density
from labrig.sample import Sample
from labrig.sources import load_velocities
from labrig.velocity_table import TableOptions, read_velocities
from labrig_instruments.config import Model
from labrig_instruments.errors import InputError
from labrig_instruments.units import Measured

M = TypeVar("M", bound=Model)


def load_specimens(
    path: Path, sample: Sample | None = None, density: Measured | None = None, **rock: object
) -> list[Specimen]:
    """One for each step. The keys that `sample` sets take the place of a run's own.

    `density` and the keys in `rock` take the place of any other, a table's columns included.
    """
    sample = sample or Sample()
    if path.is_dir() or path.suffix.lower() == ".h5":
        specimens = _from_run(path, sample, density or sample.density)
    else:
        velocities = read_velocities(path, TableOptions(density=density, sample=sample))
        specimens = with_table_columns(path, specimens_of(velocities, sample))
    if not specimens:
        raise InputError(f"{path} has no steps")
    return [without_dry_density(specimen.described(**rock)) for specimen in specimens]


def _from_run(path: Path, given: Sample, density: Measured | None) -> list[Specimen]:
    from labrig.store import open_run  # a table need not wait for HDF5

    with open_run(path) as run:
        recorded = run.setup.sample
        volumes = {shot.step: shot.volume for shot in run.shots if shot.volume is not None}
    velocities = load_velocities(path, density)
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
        replace(specimen, readings=Readings(pump_volume=volumes.get(specimen.step.number)))
        for specimen in specimens_of(velocities, sample)
    ]


def _overlaid(base: M, given: M) -> M:
    return base.model_copy(update={key: getattr(given, key) for key in given.model_fields_set})
