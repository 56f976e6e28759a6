"""Velocities from either a run or a plain table, so that every command takes both."""

from dataclasses import replace
from pathlib import Path

from labrig.velocities import Velocities, raw_input
from labrig_instruments.units import Measured


def load_velocities(path: Path, density: Measured | None = None) -> Velocities:
    """`density` takes the place of the source's own."""
    if not (path.is_dir() or path.suffix.lower() == ".h5"):
        from labrig.velocity_table import TableOptions, read_velocities

        return read_velocities(path, TableOptions(density=density))

    # Imported here so that a table does not wait for HDF5 and the picker.
    from labrig.analysis import Analysis
    from labrig.store import open_run

    with open_run(path) as run:
        velocities = Analysis(run).finalise().velocities()
    if density is None:
        return velocities
    shared = raw_input(density.value, density.error, "density")
    return replace(velocities, steps=[replace(step, density=shared) for step in velocities.steps])
