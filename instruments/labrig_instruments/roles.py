"""What the engine asks of each kind of instrument. Drivers and the simulator meet these protocols.

All values are SI. Every call returns or raises within a bounded time, unless it waits for the
operator. A `CommunicationError` may be retried; any other `InstrumentError` may not.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, Protocol, runtime_checkable

from labrig_instruments.clock import Clock
from labrig_instruments.trace import Line, Tones, Trace
from labrig_instruments.units import Dimension

Quantity = Literal["confining", "pore", "axial", "temperature", "shortening"]
PumpFault = Literal["empty", "full", "overpressure", "sensor", "motor"]


class Operator(Protocol):
    """The person at the rig. Both calls block, and raise `LabrigError` if the person declines."""

    def confirm(self, request: str) -> None:
        """Return once the operator has done, or agreed to, what is asked."""

    def read(self, request: str, dimension: Dimension) -> float:
        """Return the value that the operator reads off an instrument."""


class Instrument(Protocol):
    def identify(self) -> str:
        """Maker and model, as the instrument gives them."""

    def settings(self) -> Mapping[str, str]:
        """The settings that are worth keeping with the data."""

    def close(self) -> None:
        """Release the link. A pump goes on doing what it does."""


class Pulser(Instrument, Protocol):
    def start(self) -> None: ...

    def stop(self) -> None: ...


@runtime_checkable
class ToneSource(Pulser, Protocol):
    def set_tones(self, tones: Tones) -> None:
        """Drive two continuous sine waves, one on each output, in place of a pulse."""


@dataclass(frozen=True)
class Sweep:
    """What to record. The digitizer covers at least this window, as finely as asked if it can."""

    start: float
    duration: float
    interval: float
    averages: int = 1
    input: int = 1


@dataclass(frozen=True)
class Capture:
    trace: Trace
    notes: tuple[str, ...] = ()


class Digitizer(Instrument, Protocol):
    def acquire(self, channel: str, sweep: Sweep) -> Capture:
        """Record a fresh average. The vertical range is found, and remembered, for each channel."""


@dataclass(frozen=True)
class PumpStatus:
    pressure: float
    setpoint: float | None
    running: bool
    volume: float | None = None  # left in the cylinder
    fault: PumpFault | None = None


class Pump(Instrument, Protocol):
    """Controls the pressure, or the stress, of one line. Connecting to it disturbs nothing."""

    @property
    def manual(self) -> bool:
        """Whether a person works it: then it takes whole steps, and `status` repeats their reading."""

    @property
    def max_pressure(self) -> float: ...

    @property
    def min_pressure(self) -> float:
        """The lowest setpoint that it can hold; a lower one is raised to this."""

    def status(self) -> PumpStatus:
        """Read the pump, changing nothing."""

    def limit(self, max_pressure: float) -> None:
        """Lower the greatest pressure, in the driver now, and in the pump before it next moves."""

    def set_pressure(self, target: float, rate: float) -> None:
        """Go to `target` and hold it; return without waiting, once the setpoint is read back.

        Not every pump can keep to `rate` (Pa/s), so callers ramp in small increments.
        """

    def stop(self) -> None:
        """Stop the motor, or the regulation, without venting."""


@runtime_checkable
class SyringePump(Pump, Protocol):
    def refill(self, operator: Operator) -> None:
        """Refill once the operator confirms that the pump is isolated, and match the pressure again."""


class Switch(Instrument, Protocol):
    @property
    def switches_transmit(self) -> bool:
        """Whether the pulser's line is switched too: pulsing must then stop during `select`."""

    def select(self, channel: str) -> None: ...


class Gauge(Instrument, Protocol):
    def read(self) -> float: ...


@dataclass(frozen=True)
class Rig:
    """A connected bench. A gauge on a line that has a pump is a second sensor, to check the first."""

    pulser: Pulser
    digitizer: Digitizer
    pumps: Mapping[Line, Pump]
    sweeps: Mapping[str, Sweep]  # by channel, in the order of recording
    clock: Clock
    operator: Operator
    switch: Switch | None = None
    gauges: Mapping[Quantity, Gauge] = field(default_factory=dict)

    def instruments(self) -> dict[str, Instrument]:
        """Every instrument, under the name by which messages call it."""
        named: dict[str, Instrument] = {"pulser": self.pulser, "digitizer": self.digitizer}
        if self.switch is not None:
            named["switch"] = self.switch
        named.update({f"{line} pump": pump for line, pump in self.pumps.items()})
        named.update({f"{quantity} gauge": gauge for quantity, gauge in self.gauges.items()})
        return named
