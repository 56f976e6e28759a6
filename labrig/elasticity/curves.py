"""One channel's velocity against load, leg by leg."""

from collections.abc import Iterable, Sequence
from enum import StrEnum
from statistics import fmean
from typing import NamedTuple

from labrig.elasticity.arithmetic import Number, mean
from labrig.velocities import Step, Velocities, effective_pressure

# Differences below these are a gauge's noise.
_SAME_PRESSURE = 0.05e6
_SAME_SHARE = 0.002


class Legs(StrEnum):
    UP = "up"
    DOWN = "down"
    MEAN = "mean"


class Point(NamedTuple):
    load: float
    velocity: Number


def same_load(first: float, second: float) -> bool:
    return abs(first - second) <= max(_SAME_PRESSURE, _SAME_SHARE * max(abs(first), abs(second)))


def is_loaded_axially(velocities: Velocities, channel: str) -> bool:
    """Whether it is the axial stress, rather than the effective pressure, that this channel sees change."""
    shots = [step.conditions_of(channel) for step in velocities.steps]
    pressures = [effective_pressure(shot, velocities.effective_pressure_coefficient) for shot in shots]
    return _stands_still(pressures) and not _stands_still([shot.axial for shot in shots])


def _stands_still(loads: Sequence[float | None]) -> bool:
    given = [load for load in loads if load is not None]
    return not given or max(given) - min(given) <= max(4 * _SAME_PRESSURE, 4 * _SAME_SHARE * max(given))


def merged(points: Iterable[Point]) -> list[Point]:
    """In order of load, with the points at one load averaged."""
    groups: list[list[Point]] = []
    for point in sorted(points, key=lambda each: each.load):
        if groups and same_load(groups[-1][0].load, point.load):
            groups[-1].append(point)
        else:
            groups.append([point])
    return [averaged(group) for group in groups]


def averaged(points: Sequence[Point]) -> Point:
    return Point(fmean(point.load for point in points), mean([point.velocity for point in points]))


class Cycle(NamedTuple):
    """The peak ends the up leg, and is also where the down leg starts."""

    up: list[Point]
    down: list[Point]
    peak: list[Point]

    def curve(self, legs: Legs) -> list[Point]:
        """On the mean, one leg stands alone at a load where the other has no value."""
        if legs == Legs.MEAN:
            return merged(self.up + self.down)
        return self.up if legs == Legs.UP else merged(self.down + self.peak)


def cycles_of(velocities: Velocities, channel: str) -> dict[int, Cycle]:
    """Each cycle of one series, against effective pressure, or axial stress if that is what changes."""
    axial = is_loaded_axially(velocities, channel)

    def points(steps: Iterable[Step]) -> list[Point]:
        found = []
        for step in steps:
            shot = step.conditions_of(channel)
            load = (
                shot.axial if axial else effective_pressure(shot, velocities.effective_pressure_coefficient)
            )
            if load is not None and channel in step.velocities:
                found.append(Point(load, step.velocities[channel]))
        return merged(found)

    by_cycle: dict[int, list[Step]] = {}
    for step in velocities.steps:
        by_cycle.setdefault(step.cycle, []).append(step)
    cycles = {}
    for number, steps in by_cycle.items():
        rising = [step for step in steps if step.leg == "up"]
        down = points(step for step in steps if step.leg == "down")
        cycles[number] = Cycle(points(rising), down, points(rising[-1:]) if down else [])
    return cycles
