"""Reading the pumps and gauges, and what to make of one that does not answer."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import partial
from typing import TypeVar, get_args

from labrig_instruments.errors import CommunicationError, InstrumentError
from labrig_instruments.roles import Gauge, Pump, PumpStatus, Quantity, Rig
from labrig_instruments.trace import Conditions, Line
from labrig_protocols.events import Reading
from labrig_protocols.logbook import Logbook
from labrig_protocols.plan import Plan, Setpoints
from labrig_protocols.trips import Cause, TripError

Value = TypeVar("Value")

LINES: tuple[Line, ...] = get_args(Line)
LEAST_ATTEMPTS = 3  # one timeout may by itself outlast `lost_after`
_REST_OF_A_SILENT_GAUGE = 300.0  # each try costs a timeout, during which the pressures go unwatched


@dataclass
class Outage:
    """An instrument that has not answered since some time."""

    since: float
    attempts: int = 0

    def is_lasting(self, now: float, lost_after: float) -> bool:
        """Count one more failure, and say whether it is time to give up."""
        self.attempts += 1
        return self.attempts >= LEAST_ATTEMPTS and now - self.since >= lost_after


class Sensors:
    def __init__(self, rig: Rig, plan: Plan, logbook: Logbook, volume: float) -> None:
        self._rig = rig
        self._plan = plan
        self._logbook = logbook
        self._outages: dict[str, Outage] = {}
        self._resting: dict[Quantity, float] = {}
        self._delivered = volume
        self._cylinder: float | None = None

    def read(self, setpoints: Setpoints, busy: Collection[Line]) -> tuple[Reading, bool]:
        """Read all but the `busy` pumps, and say whether every pressure sensor answered."""
        pumps: dict[Line, PumpStatus] = {}
        gauges: dict[Quantity, float] = {}
        whole = True
        for line, pump in self._rig.pumps.items():
            if line not in busy:
                status = self._vital(f"{line} pump", line, partial(_status_of, pump))
                whole &= status is not None
                if status is not None:
                    pumps[line] = status
        for quantity, gauge in self._rig.gauges.items():
            if quantity in LINES:
                value = self._vital(f"{quantity} gauge", quantity, partial(_value_of, gauge))
                whole &= value is not None
            else:
                value = self._optional(quantity, gauge)
            if value is not None:
                gauges[quantity] = value
        conditions = self._conditions(pumps, gauges)
        return Reading(
            conditions, dict(setpoints), self._volume(pumps.get("confining")), pumps, gauges
        ), whole

    def forget_cylinder(self) -> None:
        """What a refill moves is not delivered to the vessel."""
        self._cylinder = None

    def _conditions(self, pumps: dict[Line, PumpStatus], gauges: dict[Quantity, float]) -> Conditions:
        values = dict(gauges)
        for line, status in pumps.items():
            # A hand pump only repeats what was typed, so its gauge is the better witness.
            if not (self._rig.pumps[line].manual and line in gauges):
                values[line] = status.pressure
        return Conditions(**{str(name): value for name, value in values.items()}, time=self._logbook.now())

    def _volume(self, status: PumpStatus | None) -> float | None:
        if status is None or status.volume is None:
            return None
        if self._cylinder is not None:
            self._delivered += self._cylinder - status.volume
        self._cylinder = status.volume
        return self._delivered

    def _vital(self, name: str, line: Line, read: Callable[[], Value]) -> Value | None:
        began = self._logbook.now()
        try:
            value = read()
        except CommunicationError as error:
            if name not in self._outages:
                self._logbook.notice(f"The {name} gave no reading, and is being tried again: {error}")
            outage = self._outages.setdefault(name, Outage(began))
            if outage.is_lasting(self._logbook.now(), self._plan.safety.lost_after):
                raise TripError(Cause.LOST_READINGS, f"the {name} does not answer: {error}", line) from error
            return None
        except InstrumentError as error:
            raise TripError(Cause.SENSOR_FAULT, f"the {name} cannot be read: {error}", line) from error
        if self._outages.pop(name, None) is not None:
            self._logbook.notice(f"The {name} answers again.")
        return value

    def _optional(self, quantity: Quantity, gauge: Gauge) -> float | None:
        """A temperature or a length is not worth the run: without it, the value is left empty."""
        name, now = f"{quantity} gauge", self._logbook.now()
        if now < self._resting.get(quantity, now):
            return None
        try:
            value = _value_of(gauge)
        except InstrumentError as error:
            if name not in self._outages:
                self._logbook.notice(f"The {name} gave no reading, and the run goes on without: {error}")
            if self._outages.setdefault(name, Outage(now)).is_lasting(now, self._plan.safety.lost_after):
                self._resting[quantity] = now + _REST_OF_A_SILENT_GAUGE
            return None
        if self._outages.pop(name, None) is not None:
            self._logbook.notice(f"The {name} answers again.")
        return value


def _finite(value: float) -> float:
    """NaN passes every comparison with a limit, so it must never be taken for a reading."""
    if not math.isfinite(value):
        raise CommunicationError(f"it read {value}")
    return value


def _status_of(pump: Pump) -> PumpStatus:
    status = pump.status()
    _finite(status.pressure)
    _finite(status.volume or 0.0)
    return status


def _value_of(gauge: Gauge) -> float:
    return _finite(gauge.read())
