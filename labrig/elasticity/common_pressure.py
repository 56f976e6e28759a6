"""Bringing velocities that were shot at different pressures to their step's own."""

from collections.abc import Sequence
from dataclasses import replace

from labrig.elasticity.arithmetic import Number
from labrig.elasticity.curves import same_load
from labrig.velocities import Step, Velocities, effective_pressure
from labrig_instruments.trace import Conditions
from labrig_instruments.units import format_quantity

NEIGHBOURS = 2
"""The steps on each side that are looked at; the second bridges a missing trace."""


def at_common_pressure(velocities: Velocities) -> Velocities:
    """Every step with all its channels at the step's own pressure."""
    steps, coefficient = velocities.steps, velocities.effective_pressure_coefficient
    moved = [step_at_common_pressure(steps, index, coefficient) for index in range(len(steps))]
    return replace(velocities, steps=moved)


def step_at_common_pressure(steps: Sequence[Step], index: int, coefficient: float = 1.0) -> Step:
    """One step, interpolated linearly from its `NEIGHBOURS` on the same leg of the same cycle.

    A velocity that cannot be brought there stays as it was measured, and the step is flagged.
    """
    step = steps[index]
    near = [
        other
        for other in steps[max(index - NEIGHBOURS, 0) : index + NEIGHBOURS + 1]
        if (other.cycle, other.leg, other.series) == (step.cycle, step.leg, step.series)
    ]
    velocities, shot_at, flags = dict(step.velocities), dict(step.shot_at), list(step.flags)
    for name in [name for name in step.velocities if name in step.shot_at]:
        axial = _axial_differs_most(step.shot_at[name], step.conditions, coefficient)
        own, target = (_load(each, axial, coefficient) for each in (step.shot_at[name], step.conditions))
        if own is None or target is None or same_load(own, target):
            continue
        points = {
            load: other.velocities[name]
            for other in (*near, step)
            if name in other.velocities
            and (load := _load(other.conditions_of(name), axial, coefficient)) is not None
        }
        moved = _interpolate(points, target)
        if moved is None:
            shot, wanted = (format_quantity(load, "pressure", 4) for load in (own, target))
            flags.append(f"{name} was shot at {shot}, and its leg has no neighbour to bring it to {wanted}")
        else:
            velocities[name] = moved
            del shot_at[name]
    return replace(step, velocities=velocities, shot_at=shot_at, flags=tuple(flags))


def _load(conditions: Conditions, axial: bool, coefficient: float) -> float | None:
    return conditions.axial if axial else effective_pressure(conditions, coefficient)


def _axial_differs_most(shot: Conditions, step: Conditions, coefficient: float) -> bool:
    """Whether it is the axial stress, rather than the pressure, that moved between the shots."""

    def gap(axial: bool) -> float:
        first, second = _load(shot, axial, coefficient), _load(step, axial, coefficient)
        return 0.0 if first is None or second is None else abs(first - second)

    return gap(axial=True) > gap(axial=False) and not same_load(gap(axial=True), gap(axial=False))


def _interpolate(points: dict[float, Number], target: float) -> Number | None:
    """Between the nearest shots on either side; beyond the last, by no more than their own spacing."""
    nearest, *others = sorted(points, key=lambda load: abs(load - target))
    reach = abs(target - nearest)
    across = [load for load in others if (load - target) * (nearest - target) <= 0]
    behind = [load for load in others if abs(load - nearest) >= reach]
    if not across and not behind:
        return None
    second = (across or behind)[0]
    share = (target - nearest) / (second - nearest)
    return (1 - share) * points[nearest] + share * points[second]
