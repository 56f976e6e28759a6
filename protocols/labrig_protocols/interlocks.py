"""The checks that every reading of the vessel must pass."""

from collections import Counter, deque
from collections.abc import Collection

from labrig_instruments.roles import PumpFault, PumpStatus
from labrig_instruments.trace import Line
from labrig_instruments.units import format_quantity
from labrig_protocols.events import Reading
from labrig_protocols.plan import Plan, Setpoints, megapascals
from labrig_protocols.trips import Cause, TripError

LEAK_WINDOW = 300.0  # long enough to average over a pump's hunting
_TOPPING_UP = 20.0  # a pump that has just come within tolerance still delivers the last of the step
_DISAGREEMENTS = 3  # two sensors are not read at the same instant, so one difference proves nothing
_STALLED_AFTER = 10.0  # a pump that is behind its setpoint works flat out, and would have shown it by then
_MOST_OVER_THE_LIMIT = 0.02  # so that a wide tolerance does not raise the limit
_LAST_OF_THE_MARGIN = 0.25  # a ramp may use the rest, while one pump lags behind the other

_FAULTS: dict[PumpFault, tuple[Cause, str]] = {
    "empty": (Cause.EMPTY_CYLINDER, "has run empty; look for a leak, and resume to refill it"),
    "overpressure": (Cause.OVERPRESSURE, "reports overpressure"),
    "sensor": (Cause.SENSOR_FAULT, "reports a fault of its pressure sensor"),
    "motor": (Cause.PUMP_FAULT, "reports a fault of its motor"),
}


class LeakMeter:
    """The volume that one pump delivered in its last minutes at constant pressure, across steps."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self.volume = 0.0
        self._intervals: deque[tuple[float, float]] = deque()
        self._last: tuple[float, float] | None = None

    def interrupt(self) -> None:
        self._last = None

    def add(self, time: float, cylinder: float) -> None:
        if self._last is not None:
            seconds, volume = time - self._last[0], self._last[1] - cylinder
            self._intervals.append((seconds, volume))
            self.seconds += seconds
            self.volume += volume
        self._last = (time, cylinder)
        while len(self._intervals) > 1 and self.seconds > LEAK_WINDOW:
            seconds, volume = self._intervals.popleft()
            self.seconds -= seconds
            self.volume -= volume


class Interlocks:
    def __init__(self, plan: Plan, manual: Collection[Line]) -> None:
        self._safety = plan.safety
        self._max_pressure = plan.max_pressure
        self._manual = manual
        self._leaks = {line: LeakMeter() for line in plan.lines}
        self._stalls: dict[Line, tuple[float, float, float]] = {}  # time, pressure and cylinder
        self._disagreements: Counter[Line] = Counter()
        self._shortening: float | None = None
        self._setpoints: Setpoints = {}
        self._reached: float | None = None

    def check(self, reading: Reading) -> None:
        """Raise `TripError` at the first fault."""
        self._check_limit(reading)
        self._check_sample(reading)
        steady = self._is_steady(reading)
        for line, status in reading.pumps.items():
            if line not in self._manual:
                self._check_pump(line, status, driven=line in reading.setpoints)
                self._check_sensors(line, status, reading.gauges.get(line))
                if line in reading.setpoints:
                    self._check_deviation(line, status.pressure, reading.setpoints[line])
                    self._check_leak(line, reading.time, status.volume if steady else None)
                    self._check_stall(line, reading.time, status, reading.setpoints[line])
        for line, setpoint in reading.setpoints.items():
            # While its pump is silent, or cut off for a refill, a line is known only by its gauge.
            if line not in reading.pumps and line not in self._manual and line in reading.gauges:
                self._check_deviation(line, reading.gauges[line], setpoint)
        self._check_pore(reading)

    def _is_steady(self, reading: Reading) -> bool:
        """Whether the setpoints were reached a while ago, and none has changed since."""
        if reading.setpoints != self._setpoints:
            self._setpoints, self._reached = reading.setpoints, None
        if self._reached is None and all(
            abs(status.pressure - self._setpoints[line]) <= self._safety.tolerance
            for line, status in reading.pumps.items()
            if line in self._setpoints and line not in self._manual
        ):
            self._reached = reading.time
        return self._reached is not None and reading.time - self._reached >= _TOPPING_UP

    def _check_limit(self, reading: Reading) -> None:
        allowance = min(self._safety.tolerance, _MOST_OVER_THE_LIMIT * self._max_pressure)
        for line, pressure in reading.pressures.items():
            highest = max(pressure, reading.gauges.get(line, pressure))
            if highest > self._max_pressure + allowance:
                limit = megapascals(self._max_pressure)
                detail = f"the {line} line reads {megapascals(highest)}, above the limit of {limit}"
                raise TripError(Cause.OVERPRESSURE, detail, line)

    def _check_sample(self, reading: Reading) -> None:
        before, self._shortening = self._shortening, reading.conditions.shortening
        if before is None or self._shortening is None:
            return
        if self._shortening - before > self._safety.sudden_shortening:
            jump = format_quantity(self._shortening - before, "length", 3)
            raise TripError(Cause.SAMPLE_FAILURE, f"the sample shortened by {jump} between two readings")

    def _check_pump(self, line: Line, status: PumpStatus, driven: bool) -> None:
        # A cylinder that is empty before the run takes it over is refilled, and a full one is emptied.
        if status.fault in _FAULTS and (driven or status.fault != "empty"):
            cause, what = _FAULTS[status.fault]
            raise TripError(cause, f"the {line} pump {what}", line)
        if driven and not status.running and status.fault is None:
            raise TripError(
                Cause.PUMP_FAULT, f"the {line} pump has stopped, perhaps from its own panel", line
            )

    def _check_sensors(self, line: Line, status: PumpStatus, gauge: float | None) -> None:
        if gauge is None:
            return
        if abs(status.pressure - gauge) <= self._safety.sensor_difference:
            self._disagreements[line] = 0
            return
        self._disagreements[line] += 1
        if self._disagreements[line] >= _DISAGREEMENTS:
            detail = f"the {line} pump reads {megapascals(status.pressure)}, its gauge {megapascals(gauge)}"
            raise TripError(Cause.SENSOR_FAULT, f"two sensors disagree: {detail}", line)

    def _check_deviation(self, line: Line, pressure: float, setpoint: float) -> None:
        if abs(pressure - setpoint) <= self._safety.max_deviation:
            return
        found = f"{megapascals(pressure)} against a setpoint of {megapascals(setpoint)}"
        if pressure > setpoint:
            raise TripError(Cause.OVERPRESSURE, f"the {line} line rose to {found}", line)
        cause = Cause.SAMPLE_FAILURE if line == "axial" else Cause.LEAK
        raise TripError(cause, f"the {line} line fell to {found}", line)

    def _check_leak(self, line: Line, time: float, cylinder: float | None) -> None:
        meter = self._leaks[line]
        if cylinder is None:
            meter.interrupt()
            return
        meter.add(time, cylinder)
        if meter.volume > self._safety.leak_rate * LEAK_WINDOW:
            volume = format_quantity(meter.volume, "volume", 3)
            detail = (
                f"the {line} pump delivered {volume} in {format_quantity(meter.seconds, 'time', 3)} "
                "at constant pressure; look for a leak or a torn jacket"
            )
            raise TripError(Cause.LEAK, detail, line)

    def _check_stall(self, line: Line, time: float, status: PumpStatus, setpoint: float) -> None:
        """Behind a stuck sensor the true pressure races up, so this cannot wait for `reach_within`."""
        safety = self._safety
        filling = status.pressure < safety.max_deviation  # a vessel with air in it rightly takes much
        if status.volume is None or filling or setpoint - status.pressure <= safety.tolerance:
            self._stalls.pop(line, None)
            return
        since, pressure, cylinder = self._stalls.setdefault(line, (time, status.pressure, status.volume))
        delivered = cylinder - status.volume
        if status.pressure - pressure > safety.tolerance / 2:
            del self._stalls[line]
        elif time - since >= _STALLED_AFTER and delivered > safety.leak_rate * LEAK_WINDOW:
            detail = (
                f"the {line} pump delivered {format_quantity(delivered, 'volume', 3)} and its reading did "
                f"not rise from {megapascals(pressure)}; look for a leak, or for a stuck sensor, "
                "behind which the pressure may be far higher"
            )
            raise TripError(Cause.LEAK, detail, line)

    def _check_pore(self, reading: Reading) -> None:
        confining, pore = reading.conditions.confining, reading.conditions.pore
        if confining is None or pore is None or pore <= self._safety.tolerance:
            return
        if confining - pore < _LAST_OF_THE_MARGIN * self._safety.pore_margin:
            detail = f"pore pressure is {megapascals(pore)} and confining pressure {megapascals(confining)}"
            risen = pore - reading.setpoints.get("pore", pore)
            fallen = reading.setpoints.get("confining", confining) - confining
            raise TripError(Cause.PORE_PRESSURE, detail, "confining" if fallen > risen else "pore")
