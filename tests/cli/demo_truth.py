"""What the demo's simulated rock really is, to score its results by."""

import math

from labrig_sim.settings import Simulation
from labrig_sim.truth import settled_velocities

CHANNELS = ("vp0", "vs0", "vp45", "vsv45", "vp90", "vsh90")
LOADS = [5e6 * step for step in (*range(1, 16), *range(14, 0, -1))]
DENSITY = 2601.2


def true_velocities():
    """The rock's phase velocity, by step and channel."""
    return {
        (step, channel): velocity
        for channel in CHANNELS
        for step, velocity in enumerate(settled_velocities(Simulation(), channel, LOADS), start=1)
    }


def velocities_of(picks):
    return {(int(row["step"]), row["channel"]): float(row["velocity_m_s"]) for row in picks}


def stiffness_misses(elastic):
    """How far each Cij in the rows of `elastic.csv` is from the rock's, in its stated sigmas."""
    truth, misses = true_velocities(), []
    for step, row in enumerate(elastic, start=1):
        c33, c44, p45, _, c11, c66 = (DENSITY * truth[step, channel] ** 2 / 1e9 for channel in CHANNELS)
        c13 = -c44 + math.sqrt((c11 + c44 - 2 * p45) * (c33 + c44 - 2 * p45))
        for name, true in {"c11": c11, "c33": c33, "c44": c44, "c66": c66, "c13": c13}.items():
            misses.append(abs(float(row[f"{name}_GPa"]) - true) / float(row[f"{name}_err_GPa"]))
    return misses
