"""The simulator's answers, for tests and benchmarks. The application never imports this module."""

import math
from collections.abc import Iterable

from labrig_sim.bench import Bench
from labrig_sim.loading import Loading, Stress
from labrig_sim.paths import wave_path
from labrig_sim.rocks import rock_of
from labrig_sim.settings import Simulation


def velocity_now(bench: Bench, channel: str) -> float:
    """The sound rock's phase velocity at this moment, with the creep that is still to come."""
    return rock_of(bench.simulation).velocity(bench.path(channel), bench.loading)


def settled_velocities(simulation: Simulation, channel: str, loads: Iterable[float | Stress]) -> list[float]:
    """The phase velocity after each load in turn, once creep has ended. A float is hydrostatic.

    >>> [round(v) for v in settled_velocities(Simulation(), "vp0", [5e6, 75e6, 5e6])]
    [3572, 3967, 3669]
    """
    rock, path = rock_of(simulation), wave_path(simulation.channels.get(channel, channel))
    loading = Loading()
    velocities = []
    for load in loads:
        loading.advance(load if isinstance(load, Stress) else Stress(load, 0.0, load), math.inf)
        velocities.append(rock.velocity(path, loading))
    return velocities


def buffer_delay(channel: str, confining: float) -> float:
    """The time of the channel's first extremum with its buffers face to face."""
    return wave_path(channel).buffer_delay(confining)
