"""A plug's steps taken together: its legs, and its velocities between the pressures measured."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from itertools import groupby

from labrig.elasticity.arithmetic import Number, nominal
from labrig.elasticity.common_pressure import at_common_pressure
from labrig.rockphysics.interpreting.specimen import Specimen
from labrig.sample import Sample
from labrig.velocities import Velocities
from labrig.velocity_table.labels import sample_of
from labrig.velocity_table.options import channel_key

Plug = Sequence[Specimen]

# Two runs meant to stop at the same pressure differ by their gauges' noise and their pumps' tolerance.
_SAME_PRESSURE = 0.1e6
_SAME_SHARE = 0.01


def specimens_of(velocities: Velocities, sample: Sample) -> list[Specimen]:
    steps = at_common_pressure(velocities).steps
    return [Specimen(step, velocities.channels, sample, assumptions=[*velocities.notes]) for step in steps]


def with_common_names(specimens: Sequence[Specimen]) -> list[Specimen]:
    """Give each channel its first spelling, so that one source's `P` meets another's `vp`."""
    spellings: dict[str, str] = {}
    found = []
    for specimen in specimens:
        names = {name: spellings.setdefault(channel_key(name), name) for name in specimen.channels}
        channels = {names[name]: replace(each, name=names[name]) for name, each in specimen.channels.items()}
        velocities = {names[name]: each for name, each in specimen.step.velocities.items()}
        found.append(replace(specimen, channels=channels, step=replace(specimen.step, velocities=velocities)))
    return found


def series_of(specimens: Sequence[Specimen]) -> list[Plug]:
    """The steps of each sample and state that the labels name."""
    return _grouped(specimens, lambda specimen: ())


def plugs_of(specimens: Sequence[Specimen]) -> list[Plug]:
    """As `series_of`; but rows that name no sample are told apart by their depth and porosity."""

    def identity(specimen: Specimen) -> Hashable:
        rock = specimen.rock
        return (
            None if sample_of(specimen.step.labels) else (rock.in_situ and rock.in_situ.depth, rock.porosity)
        )

    return _grouped(specimens, identity)


def _grouped(specimens: Sequence[Specimen], identity: Callable[[Specimen], Hashable]) -> list[Plug]:
    groups: dict[Hashable, list[Specimen]] = {}
    for specimen in specimens:
        groups.setdefault((*specimen.step.series.values(), identity(specimen)), []).append(specimen)
    return list(groups.values())


def is_same_pressure(first: float, second: float) -> bool:
    return abs(first - second) <= max(_SAME_PRESSURE, _SAME_SHARE * abs(first))


def legs_of(plug: Plug) -> list[Plug]:
    """The steps that have a pressure, leg by leg. Each later leg starts from the turn before it."""
    loaded = [specimen for specimen in plug if specimen.load is not None]
    legs: list[Plug] = []
    for _, steps in groupby(loaded, key=lambda specimen: (specimen.step.cycle, specimen.step.leg)):
        turn = legs[-1][-1:] if legs else []
        legs.append([*turn, *steps])
    return legs


def loading_leg(plug: Plug) -> Plug:
    """The first leg that goes up, or else the first; nothing if no step has a pressure."""
    legs = legs_of(plug)
    rising = [leg for leg in legs if len(leg) > 1 and leg[-1].step.leg == "up"]
    return (rising or legs or [[]])[0]


def extent(leg: Plug) -> tuple[float, float]:
    pressures = [specimen.pressure for specimen in leg]
    return min(pressures), max(pressures)


def reaches(leg: Plug, pressure: float) -> bool:
    low, high = extent(leg)
    return low <= pressure <= high or is_same_pressure(low, pressure) or is_same_pressure(high, pressure)


def at_pressure(leg: Plug, pressure: Number) -> Specimen:
    """The leg's nearest step, with each velocity interpolated to `pressure`.

    Nothing is extrapolated: a channel that was not measured on both sides of it is left out.
    """
    target = nominal(pressure)
    nearest = min(leg, key=lambda specimen: abs(specimen.pressure - target))
    velocities = {}
    for name in nearest.channels:
        measured = {each.pressure: each.step.velocities[name] for each in leg if name in each.step.velocities}
        low = max((each for each in measured if each <= target), default=None)
        high = min((each for each in measured if each > target), default=None)
        if low is not None and high is not None:
            weight = (pressure - low) / (high - low)
            velocities[name] = (1 - weight) * measured[low] + weight * measured[high]
        elif (end := low if high is None else high) is not None and is_same_pressure(end, target):
            velocities[name] = measured[end]
    return replace(nearest, step=replace(nearest.step, velocities=velocities))
