"""The rig description: the `[rig]` table of an experiment file."""

from pydantic import ConfigDict, Field

from labrig_instruments.config import Duration, Model, PositivePressure, PressureRate, Time
from labrig_instruments.roles import Quantity, Sweep
from labrig_instruments.trace import Line

SIMULATED = "simulated"


class Device(Model):
    """One instrument. Keys beyond these two are the driver's own, and the driver checks them."""

    model_config = ConfigDict(extra="allow")

    driver: str
    """The driver's name, or "manual", or "simulated"."""
    resource: str | None = None
    """The VISA resource, such as "ASRL3::INSTR" or "TCPIP::192.168.1.5::5025::SOCKET"."""


class Wiring(Model):
    """How one channel is connected and recorded."""

    buffers: str | None = None
    """The name of its buffer pair in the calibration; the channel's own name unless given."""
    transmit: int | None = None
    """The switch's relay from the pulser; leave it out for receive-only switching."""
    receive: int | None = None
    """The switch's relay to the digitizer."""
    input: int = Field(1, ge=1)
    """The digitizer's input."""
    start: Time = 0.0
    """Start of the recorded window, after the trigger."""
    duration: Duration = 50e-6
    """Length of the recorded window."""
    interval: Duration = 10e-9
    """Time between samples."""
    averages: int = Field(256, ge=1)
    """Shots averaged into one trace."""

    @property
    def sweep(self) -> Sweep:
        return Sweep(self.start, self.duration, self.interval, self.averages, self.input)


class RigDescription(Model):
    name: str = ""
    max_pressure: PositivePressure
    """The vessel's working limit. No line is taken above it."""
    max_ramp_rate: PressureRate
    """The fastest change of pressure that the rig allows."""
    pulser: Device
    digitizer: Device
    switch: Device | None = None
    pumps: dict[Line, Device] = Field(min_length=1)
    gauges: dict[Quantity, Device] = Field(default_factory=dict)
    channels: dict[str, Wiring] = Field(min_length=1)

    def devices(self) -> list[Device]:
        switches = [] if self.switch is None else [self.switch]
        return [self.pulser, self.digitizer, *switches, *self.pumps.values(), *self.gauges.values()]

    @property
    def simulated(self) -> bool:
        return all(device.driver == SIMULATED for device in self.devices())
