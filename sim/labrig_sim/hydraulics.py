"""One pressure line: a syringe pump, a valve, and the part of the vessel that it feeds."""

from dataclasses import dataclass

from labrig_instruments.roles import PumpFault

COMPLIANCE = 0.2e-6 / 1e6  # m³ for each Pa: 0.2 mL/MPa
CYLINDER_SHARE = 0.1  # of that compliance, which lies on the pump's side of the valve
MAX_FLOW = 25e-6 / 60
MAX_RATE = MAX_FLOW / COMPLIANCE
FILL = 0.9  # the share of a cylinder that is filled, leaving room to take fluid back


@dataclass(frozen=True)
class Trouble:
    """What the faults of the moment do to a line."""

    outflow: float = 0.0  # m³/s; negative where fluid comes in
    fall: float = 0.0  # Pa/s, whatever the pump does
    runaway: float = 0.0  # Pa/s, for as long as the motor runs
    stuck: bool = False


@dataclass
class PressureLine:
    capacity: float
    volume: float  # left in the cylinder
    pressure: float = 0.0  # in the vessel
    setpoint: float | None = None
    rate: float = MAX_RATE
    running: bool = False
    limit: float | None = None  # the pump's own cut-out
    fault: PumpFault | None = None
    isolated_pressure: float | None = None  # in the cylinder, while the valve is shut
    flow: float = 0.0  # out of the cylinder, m³/s
    ceiling: float | None = None  # the most that a broken sample can bear

    @property
    def pump_pressure(self) -> float:
        return self.pressure if self.isolated_pressure is None else self.isolated_pressure

    @property
    def moving(self) -> bool:
        return self.running and self.setpoint != self.pump_pressure

    def advance(self, seconds: float, trouble: Trouble) -> float:
        """Let time pass. Returns the rate at which the pump moved the vessel's pressure."""
        before = self.pressure
        lost = min(trouble.outflow / COMPLIANCE * seconds, self.pressure)
        volume = self.volume
        if self.isolated_pressure is not None:
            self.pressure -= lost
            self.isolated_pressure = self._pump(
                self.isolated_pressure, 0.0, COMPLIANCE * CYLINDER_SHARE, seconds, trouble
            )
        else:
            self.pressure = self._pump(self.pressure, lost, COMPLIANCE, seconds, trouble)
        if trouble.fall:
            self.pressure = max(min(self.pressure, before - trouble.fall * seconds), 0.0)
        if self.ceiling is not None:
            self.pressure = min(self.pressure, self.ceiling)
        self.flow = (volume - self.volume) / seconds
        driven = self.running and self.flow and self.isolated_pressure is None and self.pressure != before
        return self.rate if driven else 0.0

    def _pump(self, start: float, lost: float, compliance: float, seconds: float, trouble: Trouble) -> float:
        """The pressure after the pump has made up what was lost and moved towards its setpoint."""
        if not self.running or self.setpoint is None or trouble.stuck:
            return start - lost
        if trouble.runaway:
            goal = start + trouble.runaway * seconds
        else:
            goal = min(max(self.setpoint, start - self.rate * seconds), start + self.rate * seconds)
        if self.limit is not None and goal > max(self.limit, start):
            goal = max(self.limit, start)
            self._cut_out("overpressure")
        wanted = (goal - start + lost) * compliance
        delivered = min(wanted, MAX_FLOW * seconds)
        if delivered > self.volume:
            delivered = self.volume
            self._cut_out("empty")
        elif -delivered > self.capacity - self.volume:
            delivered = self.volume - self.capacity
            self._cut_out("full")
        self.volume -= delivered
        return goal if delivered == wanted else start - lost + delivered / compliance

    def _cut_out(self, fault: PumpFault) -> None:
        self.fault = fault
        self.running = False

    def empty(self) -> None:
        self.volume = 0.0
        self._cut_out("empty")

    def refill(self) -> None:
        """Draw from the reservoir, which takes the pressure off all that is open to the cylinder."""
        self.volume = FILL * self.capacity
        self.running = False
        self.fault = None
        if self.isolated_pressure is None:
            self.pressure = 0.0
        else:
            self.isolated_pressure = 0.0

    def mend(self, fill: float) -> None:
        """As if no fault had struck: at its setpoint, and short of only what that pressure takes."""
        self.fault = self.ceiling = None
        if self.setpoint is not None:
            self.pressure, self.running = self.setpoint, True
        self.volume = max(fill * self.capacity - self.pressure * COMPLIANCE, self.capacity / 2)

    def set_valve(self, shut: bool) -> None:
        if shut:
            self.isolated_pressure = self.pump_pressure
        elif self.isolated_pressure is not None:
            self.pressure += CYLINDER_SHARE * (self.isolated_pressure - self.pressure)
            self.isolated_pressure = None
