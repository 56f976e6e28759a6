"""What the engine tells its listener. Times count seconds from the start of the run."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from labrig_instruments.roles import PumpStatus, Quantity
from labrig_instruments.trace import Conditions, Line, Shot, Trace
from labrig_protocols.plan import Setpoints, Stage
from labrig_protocols.states import State
from labrig_protocols.trips import Trip


class Event:
    """A listener should pass over the kinds that it does not know."""


Listener = Callable[[Event], None]


@dataclass(frozen=True)
class StateChanged(Event):
    state: State


@dataclass(frozen=True)
class StageStarted(Event):
    """The engine sets off for `plan.stages[index]`; `time_left` is the least and the greatest."""

    index: int
    stage: Stage
    time_left: tuple[float, float]


@dataclass(frozen=True)
class Reading(Event):
    """The vessel at one moment. `volume` is what the confining pump has delivered since the run began."""

    conditions: Conditions
    setpoints: Setpoints = field(default_factory=dict)
    volume: float | None = None
    pumps: Mapping[Line, PumpStatus] = field(default_factory=dict)
    gauges: Mapping[Quantity, float] = field(default_factory=dict)

    @property
    def time(self) -> float:
        return self.conditions.time or 0.0

    @property
    def pressures(self) -> dict[Line, float]:
        """The lines whose pressure is known."""
        at = self.conditions
        lines: dict[Line, float | None] = {"confining": at.confining, "pore": at.pore, "axial": at.axial}
        return {line: value for line, value in lines.items() if value is not None}


@dataclass(frozen=True)
class Drift:
    """How fast the arrival moves, in seconds per second, with its standard error."""

    rate: float
    error: float


@dataclass(frozen=True)
class Probed(Event):
    """A trial trace, which is not saved: one point of the settling curve.

    `shift` is the arrival's move since this step's first trial, or None where no arrival is seen.
    """

    channel: str
    trace: Trace
    waited: float
    shift: float | None
    drift: Drift | None


@dataclass(frozen=True)
class TraceSaved(Event):
    """The trace is on disk, as `run.trace(index)`."""

    index: int
    shot: Shot


@dataclass(frozen=True)
class StepFinished(Event):
    step: int


@dataclass(frozen=True)
class Notice(Event):
    """A warning or a remark, such as a retry. The engine's notices are kept with the run."""

    time: float
    text: str


@dataclass(frozen=True)
class Prompted(Event):
    """The run waits for the operator, until `PromptEnded`."""

    request: str


@dataclass(frozen=True)
class PromptEnded(Event):
    """The request was answered, or is withdrawn since the run is ending."""


@dataclass(frozen=True)
class ActionNeeded(Event):
    """A part of the safe state that only a person can bring about. The engine does not wait for it."""

    request: str


@dataclass(frozen=True)
class Tripped(Event):
    trip: Trip


@dataclass(frozen=True)
class Outcome(Event):
    """How the run ended: the last event, and what `run` returns.

    `rig` says how the rig was left, and `to_do` what a person must still do to make it safe.
    """

    state: State
    reason: str = ""
    rig: str = ""
    to_do: tuple[str, ...] = ()
    trip: Trip | None = None
    error: BaseException | None = None

    @property
    def finished(self) -> bool:
        return self.state is State.FINISHED

    def __str__(self) -> str:
        headline = f"Run {self.state}: {self.reason}" if self.reason else f"Run {self.state}"
        stop = "" if headline.endswith((".", "?")) else "."
        return f"{headline}{stop} {self.rig}".strip()
