"""What to do to the sample: the `[protocol]` table of an experiment file."""

import math
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from labrig_instruments.config import (
    Density,
    Dimensioned,
    Duration,
    Frequency,
    Length,
    Model,
    PositivePressure,
    Pressure,
    PressureRate,
    Time,
    Voltage,
)
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Leg, Line, Tones

Kind = Literal["hydrostatic", "pore", "uniaxial", "triaxial"]
DriftRate = Annotated[float, Dimensioned("drift", positive=True)]

GRAVITY = 9.80665
MOST_STEPS = 100_000  # a schedule longer than this comes from a slip in a unit
_STEPPED: dict[Kind, Line] = {
    "hydrostatic": "confining",
    "pore": "pore",
    "uniaxial": "axial",
    "triaxial": "axial",
}


class Settling(Model):
    """How long to wait at each step: until the arrival stops moving, or a fixed time."""

    wait: Time | None = None
    """A fixed wait. Leave it out to wait until the arrival has settled."""
    drift: DriftRate = 0.2e-9 / 60  # kept up for the longest wait, it is 0.1 % of a 5 µs travel time
    """The arrival has settled once it surely moves more slowly than this."""
    least: Time = 120.0
    """The shortest wait."""
    greatest: Duration = 1500.0
    """The longest wait. The step is then recorded, with a note that it had not settled."""
    every: Duration = 20.0
    """The time between the trial traces from which the drift is measured."""
    channel: str | None = None
    """The channel that is watched; the first one unless given."""

    @model_validator(mode="after")
    def _waits_make_sense(self) -> Self:
        if min(self.least, self.wait or 0.0) < 0:
            raise InputError("a wait cannot be negative")
        if self.least > self.greatest:
            raise InputError("'least' is longer than 'greatest'; shorten the one or lengthen the other")
        if self.greatest / self.every > MOST_STEPS:
            raise InputError(f"'greatest' allows over {MOST_STEPS} trial traces; check the unit of 'every'")
        return self

    @property
    def bounds(self) -> tuple[float, float]:
        """The shortest and the longest wait."""
        return (self.least, self.greatest) if self.wait is None else (self.wait, self.wait)


class Hold(Model):
    """Stay at one step and record it again and again, in every cycle."""

    at: Pressure
    """The pressure of the step."""
    duration: Duration
    """How long to stay after the step's first recording."""
    every: Duration | None = None
    """The time between recordings; without it there is one more, at the end."""
    leg: Leg = "up"
    """Whether to hold on the way up or on the way down. The peak belongs to the way up."""

    @model_validator(mode="after")
    def _repeats_are_countable(self) -> Self:
        if self.every is not None and self.duration / self.every > MOST_STEPS:
            raise InputError(f"this hold has over {MOST_STEPS} recordings; check the unit of 'every'")
        return self

    @property
    def intervals(self) -> list[float]:
        """The time from each recording to the next."""
        times = _evenly(0.0, self.duration, self.every or self.duration)
        return [later - earlier for earlier, later in pairwise(times)]


class Mixing(Model):
    """A two-tone sweep at each pressure: f1 stays while f2 runs through fractions of it."""

    f1: list[Frequency] = Field(min_length=1)
    """The frequencies of the first beam; each gets a sweep of its own."""
    lowest_ratio: float = Field(0.4, gt=0, lt=1)
    """The first value of f2 / f1."""
    highest_ratio: float = Field(0.8, gt=0, lt=1)
    """The last value of f2 / f1."""
    points: int = Field(21, ge=1, le=1000)
    """The number of values of f2 in a sweep."""
    amplitudes: list[Voltage] = Field(min_length=1)
    """The drive of both beams. Each sweep is repeated at each; several give the amplitude law."""

    @model_validator(mode="after")
    def _ratios_rise(self) -> Self:
        if self.lowest_ratio > self.highest_ratio:
            raise InputError("'lowest_ratio' is above 'highest_ratio'; swap them")
        return self

    @property
    def tones(self) -> list[Tones]:
        spacing = (self.highest_ratio - self.lowest_ratio) / max(self.points - 1, 1)
        ratios = [self.lowest_ratio + spacing * point for point in range(self.points)]
        return [
            Tones(f1, ratio * f1, amplitude, amplitude)
            for f1 in self.f1
            for amplitude in self.amplitudes
            for ratio in ratios
        ]


class Protocol(Model):
    """The steps are given by `step` with `peak` or `depth`, or are listed in `pressures`."""

    kind: Kind = "hydrostatic"
    """What is stepped: confining pressure, pore pressure, or axial stress without or with confinement."""
    start: Pressure | None = None
    """The first of the even steps; zero unless given."""
    step: PositivePressure | None = None
    """The size of the even steps. The last one is shorter if the peak needs that."""
    peak: PositivePressure | None = None
    """The highest of the even steps."""
    depth: Length | None = None
    """In place of a peak: go up to the overburden at this depth."""
    overburden_density: Density | None = None
    """The mean density of the rock above that depth."""
    pressures: list[Pressure] | None = Field(None, min_length=1)
    """In place of even steps: every step, in order. A list that also falls is the whole cycle."""
    unload: bool = True
    """Come back down through the same steps."""
    cycles: int = Field(1, ge=1, le=1000)
    """How many times the steps are run."""
    conditioning_cycles: int = Field(0, ge=0, le=1000)
    """Cycles to the peak and back, before the first step, in which nothing is recorded."""
    confining: PositivePressure | None = None
    """The constant confining pressure of a triaxial or a pore-pressure protocol."""
    pore: Pressure | None = None
    """A constant pore pressure. Leave it out for a dry or drained sample."""
    ramp_rate: PressureRate = 1e6 / 60
    """How fast pressure changes between steps."""
    settling: Settling = Field(default_factory=Settling)
    """How long to wait at each step."""
    holds: list[Hold] = Field(default_factory=list)
    """Steps at which to stay and record repeatedly."""
    mixing: Mixing | None = None
    """Record a two-tone sweep at each step, in place of pulses."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        self._check_steps()
        self._check_constants()
        if min(*self.path, self.pore or 0.0) < 0:
            raise InputError("a pressure is negative; compression counts as positive")
        for hold in self.holds:
            if not any(same_pressure(hold.at, at) and hold.leg == leg for at, leg in with_legs(self.path)):
                raise InputError(
                    f"holds: there is no step at {hold.at / 1e6:g} MPa on the way {hold.leg}; "
                    "a hold must be at one of the steps"
                )
        repeats = len(self.path) + sum(len(hold.intervals) for hold in self.holds)
        if repeats * self.cycles * (len(self.mixing.tones) if self.mixing else 1) > MOST_STEPS:
            raise InputError(f"this makes over {MOST_STEPS} steps; use fewer")
        return self

    def _check_steps(self) -> None:
        even = (self.start, self.step, self.peak, self.depth, self.overburden_density)
        if self.pressures is not None:
            if any(value is not None for value in even):
                raise InputError("'pressures' lists the steps, so leave out start, step, peak and depth")
            return
        if (self.depth is None) != (self.overburden_density is None):
            raise InputError("'depth' and 'overburden_density' go together; give both")
        if self.step is None or (self.peak is None) == (self.depth is None):
            raise InputError("give 'step' with either 'peak' or 'depth', or list the steps in 'pressures'")
        span = self._peak - (self.start or 0.0)
        if span < 0:
            raise InputError(f"'start' is above the peak of {self._peak / 1e6:g} MPa; lower it")
        if span / self.step > MOST_STEPS:
            raise InputError(f"'step' makes over {MOST_STEPS} steps; check its unit")

    def _check_constants(self) -> None:
        needs_confining = self.kind in ("triaxial", "pore")
        if needs_confining and self.confining is None:
            raise InputError(f"a {self.kind} protocol needs its constant 'confining' pressure")
        if self.confining is not None and not needs_confining:
            raise InputError(
                f"a {self.kind} protocol has no constant 'confining'; remove it, or change 'kind'"
            )
        if self.pore is not None and self.kind in ("pore", "uniaxial"):
            raise InputError(f"a {self.kind} protocol has no constant 'pore'; remove it, or change 'kind'")

    @property
    def _peak(self) -> float:
        """The peak as given, or the overburden, P = rho g depth."""
        if self.depth is not None and self.overburden_density is not None:
            return self.overburden_density * GRAVITY * self.depth
        return self.peak or 0.0

    @property
    def stepped(self) -> Line:
        return _STEPPED[self.kind]

    @property
    def path(self) -> list[float]:
        """The pressures, or stresses, of one cycle."""
        given = self.pressures or _evenly(self.start or 0.0, self._peak, self.step or self._peak)
        rises = all(earlier <= later for earlier, later in pairwise(given))
        return [*given, *reversed(given[:-1])] if self.unload and rises else list(given)


def same_pressure(one: float, other: float) -> bool:
    """Equal but for the rounding of a pressure that was typed to five figures."""
    return math.isclose(one, other, rel_tol=1e-4, abs_tol=1.0)


def with_legs(path: list[float]) -> list[tuple[float, Leg]]:
    """Each pressure with the direction from which it is reached."""
    legs: list[Leg] = ["up"]
    for earlier, later in pairwise(path):
        legs.append(legs[-1] if later == earlier else "up" if later > earlier else "down")
    return list(zip(path, legs, strict=True))


def _evenly(first: float, last: float, spacing: float) -> list[float]:
    """Values from `first` to exactly `last`, with no sliver of a step left by rounding.

    >>> _evenly(0.0, 12.0, 5.0)
    [0.0, 5.0, 10.0, 12.0]
    """
    count = math.ceil((last - first) / spacing - 1e-6)
    return [*(first + spacing * index for index in range(count)), last]
