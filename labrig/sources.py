"""Velocities from either a run or a plain table, so that every command takes both."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from labrig.sample import Sample
from labrig.velocities import Velocities, raw_input
from labrig.velocity_table import TableOptions, read_velocities
from labrig.velocity_table.options import chosen_channels


@dataclass(frozen=True)
class Source:
    velocities: Velocities
    sample: Sample
    pump_volumes: Mapping[int, float] = field(default_factory=dict)  # of a run, by step


def is_table(path: Path) -> bool:
    return not (path.is_dir() or path.suffix.lower() == ".h5")


def load_source(path: Path, options: TableOptions | None = None) -> Source:
    """A run has its own set-up, so of the options only the density and the channels apply to it."""
    options = options or TableOptions()
    if is_table(path):
        return Source(read_velocities(path, options), options.sample)

    # Imported here so that a table does not wait for HDF5 and the picker.
    from labrig.analysis import Analysis
    from labrig.store import open_run

    with open_run(path) as run:
        velocities = Analysis(run).finalise().velocities()
        volumes = {shot.step: shot.volume for shot in run.shots if shot.volume is not None}
        return Source(_with_options(velocities, options), run.setup.sample, volumes)


def _with_options(velocities: Velocities, options: TableOptions) -> Velocities:
    kept = chosen_channels(options.channels, velocities.channels)
    density = options.density and raw_input(options.density.value, options.density.error, "density")
    steps = [
        replace(
            step,
            velocities={name: step.velocities[name] for name in kept if name in step.velocities},
            density=step.density if density is None else density,
        )
        for step in velocities.steps
    ]
    return replace(velocities, channels={name: velocities.channels[name] for name in kept}, steps=steps)
