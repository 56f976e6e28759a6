"""The `[simulation]` table of an experiment file."""

import math
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import Field, FiniteFloat, model_validator

from labrig_instruments.clock import VirtualClock
from labrig_instruments.config import (
    Angle,
    Dimensioned,
    Duration,
    Fraction,
    Frequency,
    Length,
    Model,
    Pressure,
    PressureRate,
    Time,
    Voltage,
)
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Line

RockName = Literal["shale", "sandstone", "third-order", "face-to-face", "aluminium", "brass", "steel"]
FaultKind = Literal[
    "leak", "torn jacket", "empty cylinder", "stuck pump", "overpressure", "lost readings",
    "communication", "disagreeing sensor", "falling pressure", "sample failure", "no trigger",
]  # fmt: skip
Link = Literal["pump", "gauge", "digitizer", "pulser", "switch"]


class Fault(Model):
    """Something that goes wrong. It begins once both `at_time` and `at_pressure`, if given, are reached."""

    kind: FaultKind
    line: Line = "confining"
    at_time: Time | None = None
    """Since the bench was switched on."""
    at_pressure: Pressure | None = None
    """On `line`."""
    duration: Duration | None = None
    """How long it lasts; for ever unless given."""
    flow: Annotated[float, Dimensioned("flow", positive=True)] = 0.5e-6 / 60
    """Through a leak or a torn jacket."""
    rate: PressureRate = 5e6 / 60
    """Of a falling pressure, or of a pump that runs away to overpressure."""
    offset: Pressure = 5e6
    """By which a disagreeing gauge reads high."""
    instrument: Link = "pump"
    """Whose link a communication fault strikes."""
    count: int = Field(2, ge=1)
    """How many calls a communication fault spoils."""

    @cached_property
    def key(self) -> str:
        """Stands for this fault in a snapshot."""
        return self.model_dump_json(exclude_defaults=True)


class Simulation(Model):
    rock: RockName = "shale"
    """What sits between the buffers."""
    seed: int = Field(0, ge=0)
    speed: FiniteFloat | None = Field(None, gt=0)
    """How many times faster than real time; as fast as possible unless given."""
    length: Length | None = None
    """Of the plug or the metal standard, in place of the rock's own."""
    saturated: bool = False
    """Whether the sandstone's pores hold water."""
    q: FiniteFloat | None = Field(None, ge=5)
    """The quality factor of P and S waves, in place of the rock's own."""
    creep: float = Field(1.0, ge=0, le=2)
    """Scales the rock's creep; 0 turns it off."""
    frequency: Frequency = 1e6
    """The transducers' centre frequency, at which the rock's phase velocities hold."""
    noise: Voltage = 4e-3
    """Root mean square, in a single shot."""
    outliers: Fraction = Field(0.0, ge=0, le=1)
    """The share of face-to-face steps at which the buffers seat badly."""
    mixing_angle: Angle = math.radians(30)
    """Between the two beams of a mixing experiment."""
    cylinder: Annotated[float, Dimensioned("volume", positive=True)] = 68e-6
    """The capacity of each pump."""
    channels: dict[str, str] = Field(default_factory=dict)
    """What a channel with a name of your own records, such as `top = "vp0"`."""
    faults: tuple[Fault, ...] = ()

    @model_validator(mode="after")
    def _refuse_idle_keys(self) -> Self:
        if self.saturated and self.rock != "sandstone":
            raise InputError(f"only the sandstone can be saturated, not the {self.rock}")
        return self

    def clock(self, start: float = 0.0) -> VirtualClock:
        return VirtualClock(start, self.speed)

    def face_to_face(self) -> "Simulation":
        """The same rig, sound, with nothing between its buffers."""
        emptied = {"rock": "face-to-face", "length": None, "saturated": False, "q": None, "faults": ()}
        return self.model_copy(update=emptied)
