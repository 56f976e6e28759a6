"""Limits, and the `[safety]` table. Unlike the protocol, these may be changed before a run is resumed."""

from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import model_validator

from labrig_instruments.config import Dimensioned, Duration, Length, Model, PositivePressure
from labrig_instruments.errors import InputError

Rest = Literal["hold", "ramp-down"]
Flow = Annotated[float, Dimensioned("flow", positive=True)]

SHORTEST_POLL = 0.01  # no pump answers sooner, so less is a slip in the unit
LONGEST_POLL = 10.0  # a rig that is read more rarely is not being watched


@dataclass(frozen=True)
class Limit:
    """What one party, such as "the rig" or "the sample", can bear. None means that it sets no limit."""

    owner: str
    max_pressure: float | None = None
    max_ramp_rate: float | None = None


class Safety(Model):
    on_stop: Rest = "hold"
    """After a stop, or a fault that leaves the pumps sound: keep the pressure, or bring it down."""
    on_finish: Rest = "hold"
    """After the last step: keep the pressure, or bring it down."""
    pore_margin: PositivePressure = 1e6
    """Pore pressure is kept at least this far below confining pressure."""
    confining_below_axial: bool = False
    """Keep confining pressure at or below the axial stress, for a piston that it could push out."""
    tolerance: PositivePressure = 0.2e6
    """A pressure this near its setpoint has reached it."""
    max_deviation: PositivePressure = 2e6
    """Trip when a pressure strays this far from its setpoint."""
    reach_within: Duration = 600.0
    """Trip when a pump has lagged behind its setpoint for this long."""
    sensor_difference: PositivePressure = 1e6
    """Trip when a pump and the gauge on its line differ by more."""
    leak_rate: Flow = 0.2e-6 / 60
    """Trip when a pump delivers more than this, over five minutes at constant pressure."""
    sudden_shortening: Length = 0.2e-3
    """Trip when the sample shortens by more than this from one reading to the next."""
    lost_after: Duration = 30.0
    """Trip when an instrument has not answered for this long."""
    refill_below: Annotated[float, Dimensioned("volume", positive=True)] = 5e-6
    """Ask for a syringe pump to be refilled when it holds less."""
    poll: Duration = 1.0
    """The time between readings of the vessel."""

    @model_validator(mode="after")
    def _can_be_enforced(self) -> Self:
        if self.poll > LONGEST_POLL:
            raise InputError(f"'poll' must be {LONGEST_POLL:g} s or less, or a fault would be seen too late")
        if self.poll < SHORTEST_POLL:
            raise InputError(f"'poll' must be {SHORTEST_POLL:g} s or more; check its unit")
        if self.max_deviation < 2 * self.tolerance:
            raise InputError("'max_deviation' must be at least twice 'tolerance', or a ramp would trip")
        return self
