"""The slopes of `rho V^2` against stress that the third-order constants are found from."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from labrig.channels import Channel, Loading
from labrig.elasticity.arithmetic import Number, mean
from labrig.elasticity.curves import Point, averaged, merged, same_load
from labrig.elasticity.regression import fitted_parameters
from labrig.velocities import Step, Velocities, effective_pressure

HYDROSTATIC: tuple[Loading, ...] = ("vp_hydro", "vs_hydro")
# A ramp's shots lie so close that slopes between neighbours would be noise, so they are binned.
_MOST_LOCAL_POINTS = 30
_HELD = 0.25e6  # how far a pump lets a held confining pressure wander


@dataclass(frozen=True)
class Slope:
    """`value` holds from `low` to `high`; `velocity` is the one that gives lambda and mu."""

    value: Number
    velocity: Number
    low: float
    high: float


def parts_of(channels: Sequence[Channel]) -> dict[Loading, list[str]]:
    """The channels that play each part. In a plain pressure cycle one plug plays the hydrostatic ones."""
    parts: dict[Loading, list[str]] = {}
    for channel in channels:
        if channel.loading is not None:
            parts.setdefault(channel.loading, []).append(channel.name)
    if parts:
        return parts
    for angle in sorted(
        {channel.angle for channel in channels}, key=lambda each: -1 if each is None else each
    ):
        on_path = [channel for channel in channels if channel.angle == angle]
        p_waves, s_waves = ([each.name for each in on_path if each.wave == wave] for wave in "PS")
        if p_waves and s_waves:
            return {"vp_hydro": p_waves, "vs_hydro": s_waves}
    return {}


def points_of(
    steps: Sequence[Step], names: Sequence[str], loading: Loading, coefficient: float
) -> list[Point]:
    """Against effective pressure, or against the axial stress in excess of the confining pressure.

    A step counts only where it has all of the channels to be averaged that the series ever has, since
    a mean that lost one of them would jump.
    """
    present = [name for name in names if any(name in step.velocities for step in steps)]
    points = []
    for step in steps:
        if not present or not all(name in step.velocities for name in present):
            continue
        shots = [step.conditions_of(name) for name in present]
        if loading in HYDROSTATIC:
            loads = [effective_pressure(shot, coefficient) for shot in shots]
        else:
            loads = [None if shot.axial is None else shot.axial - (shot.confining or 0.0) for shot in shots]
        if None not in loads:
            points.append(Point(mean(loads), mean([step.velocities[name] for name in present])))
    return merged(points)


def first_loading(series: Velocities, loading: Loading) -> list[Step]:
    """The first up leg; for a uniaxial channel, the part of it at the final confining pressure."""
    rising = [step for step in series.steps if step.leg == "up"] or series.steps
    steps = [step for step in rising if step.cycle == rising[0].cycle]
    if loading in HYDROSTATIC:
        return steps
    final = steps[-1].conditions.confining or 0.0
    return [step for step in steps if abs((step.conditions.confining or 0.0) - final) <= _HELD]


def slope_from_rest(points: Sequence[Point], density: Number, max_stress: float) -> Slope | None:
    """Least squares through the least stressed point, over stresses up to `max_stress`."""
    inside = [point for point in points if point.load < max_stress or same_load(point.load, max_stress)]
    if len(inside) < 2:
        return None
    rest, *loaded = inside
    stresses = np.array([[point.load - rest.load] for point in loaded])
    changes = [density * (point.velocity**2 - rest.velocity**2) for point in loaded]
    (slope,) = fitted_parameters(np.zeros(1), stresses, changes, "scatter")
    return Slope(slope, rest.velocity, rest.load, loaded[-1].load)


def binned(points: Sequence[Point]) -> list[Point]:
    if len(points) <= _MOST_LOCAL_POINTS:
        return list(points)
    width = (points[-1].load - points[0].load) / (_MOST_LOCAL_POINTS - 1)
    bins = groupby(points, key=lambda point: round((point.load - points[0].load) / width))
    return [averaged(list(members)) for _, members in bins]


def local_slope(points: Sequence[Point], load: float, density: Number) -> Slope | None:
    """At `load`, from the parabola through the nearest point and its neighbours; at an end, the chord."""
    if len(points) < 2:
        return None
    nearest = min(range(len(points)), key=lambda index: abs(points[index].load - load))
    near = points[max(nearest - 1, 0) : nearest + 2]
    low, high = near[0].load, near[-1].load
    if not low - (high - low) / 2 <= load <= high + (high - low) / 2:
        return None
    offsets = np.array([point.load - load for point in near]) / (high - low)
    weights = np.linalg.inv(np.vander(offsets, increasing=True))
    velocity = sum(float(each) * point.velocity for each, point in zip(weights[0], near, strict=True))
    gradient = sum(float(each) * point.velocity**2 for each, point in zip(weights[1], near, strict=True))
    return Slope(density * gradient / (high - low), velocity, low, high)
