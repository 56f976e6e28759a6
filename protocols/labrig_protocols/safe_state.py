"""Leaving the rig safe. Each device is dealt with on its own, so one failure skips no other."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from labrig_instruments.errors import CommunicationError
from labrig_instruments.trace import Conditions, Line
from labrig_protocols.events import Reading, Tripped
from labrig_protocols.plan import describe, megapascals
from labrig_protocols.ramping import Ramp
from labrig_protocols.safety import Rest
from labrig_protocols.sensors import LEAST_ATTEMPTS
from labrig_protocols.trips import Cause, StopRequested, Trip, TripError
from labrig_protocols.watch import Watch

GUARD_TIME = 3600.0  # confining pressure that has stood this long without its pump is taken to hold
_UNTRUSTED = (Cause.SENSOR_FAULT, Cause.LOST_READINGS)


class SafeState:
    def __init__(self, watch: Watch) -> None:
        self.trip: Trip | None = None
        self._watch = watch
        self._rig = watch.rig
        self._logbook = watch.logbook
        self._safety = watch.plan.safety

    def reach(self, trip: Trip | None, rest: Rest) -> str:
        """Bring about the state that fits the cause, and say what that is."""
        self.trip = trip
        urgent = trip is not None and trip.stops_pumps
        stopped = trip is not None and urgent and self._stop_pumps(trip)
        off = self._attempt("Switch the pulser off", self._rig.pulser.stop)
        if trip is not None:
            self._announce(trip)
        for line in sorted(self._watch.busy):
            if not self._rig.pumps[line].manual:
                self._logbook.need(f"The {line} pump was left cut off from the vessel: see to its valves.")
        if trip is not None and urgent:
            pumps = self._guard(trip, stopped)
        else:
            pumps = self._ramp_down() if rest == "ramp-down" else self._hold()
        return f"{pumps} The pulser is off." if off else pumps

    def _announce(self, trip: Trip) -> None:
        self._logbook.note(f"Tripped: {trip}")
        self._logbook.emit(Tripped(trip))

    def _attempt(self, instruction: str, call: Callable[[], None]) -> bool:
        """Whether the device did it; if not, it is left to the operator."""
        asked = len(self._logbook.to_do)
        for attempt in range(1, LEAST_ATTEMPTS + 1):
            try:
                call()
                return len(self._logbook.to_do) == asked
            except (Exception, KeyboardInterrupt) as error:
                if attempt == LEAST_ATTEMPTS or not isinstance(error, CommunicationError | KeyboardInterrupt):
                    self._logbook.need(f"{instruction} by hand, since labrig could not: {error}")
                    break
        return False

    def _stop_pumps(self, trip: Trip) -> bool:
        """The pump at fault comes first; but a silent one comes last, since each try takes long."""
        lines = sorted(self._rig.pumps, key=lambda line: line != trip.line)
        if trip.cause is Cause.LOST_READINGS:
            lines.reverse()
        stopped = [self._attempt(f"Stop the {line} pump", self._rig.pumps[line].stop) for line in lines]
        for line in lines:
            if self._rig.pumps[line].manual:
                self._logbook.need(f"Stop pumping on the {line} line, and check its pressure.")
                stopped.append(False)
        return all(stopped)

    def _hold(self) -> str:
        watch = self._watch
        held = {line: value for line, value in watch.setpoints.items() if line not in watch.busy}
        if not held or any(self._rig.pumps[line].manual for line in held):
            return "The pressure was left as it was."
        return f"The pressure is held at {describe(held)}."

    def _ramp_down(self) -> str:
        watch = self._watch
        if watch.busy or any(pump.manual for pump in self._rig.pumps.values()):
            order = ", keeping pore pressure below confining" if "pore" in self._rig.pumps else ""
            self._logbook.need(f"Bring the pressure down slowly by hand{order}.")
            return self._hold()
        self._logbook.notice("Bringing the pressure down. Stop again to hold it where it is.")
        try:
            Ramp(watch).move(dict.fromkeys(self._rig.pumps, 0.0))
        except (StopRequested, KeyboardInterrupt):
            return self._hold()
        except TripError as error:
            return self._trip_on_the_way(error.trip)
        except Exception as error:
            return self._trip_on_the_way(Trip(Cause.PUMP_FAULT, f"the ramp down failed: {error!r}"))
        return "The pressure has been brought down."

    def _trip_on_the_way(self, trip: Trip) -> str:
        self.trip = trip
        stopped = self._stop_pumps(trip)
        self._announce(trip)
        return self._guard(trip, stopped)

    def _guard(self, trip: Trip, stopped: bool) -> str:
        """With its pump stopped, confining pressure may fall: pore pressure must then fall with it."""
        pumps = "The pumps are stopped." if stopped else "Not every pump is known to have stopped."
        pore_pump = self._rig.pumps.get("pore")
        if pore_pump is None:
            return pumps
        unreadable = trip.line == "pore" and trip.cause in _UNTRUSTED
        vented = False
        if not (pore_pump.manual or unreadable or "pore" in self._watch.busy):
            with suppress(StopRequested, KeyboardInterrupt):
                vented = self._follow_confining()
            self._attempt("Stop the pore pump", pore_pump.stop)
        if not vented:
            self._logbook.need("Watch the confining pressure, and keep pore pressure below it.")
        return pumps

    def _follow_confining(self) -> bool:
        """Keep the effective pressure until confining pressure stands. True if the pore line is vented.

        This outranks the ramp rate: pore pressure above confining bursts the jacket.
        """
        watch, safety, pump = self._watch, self._safety, self._rig.pumps["pore"]
        gap = max(
            safety.pore_margin, watch.setpoints.get("confining", 0.0) - watch.setpoints.get("pore", 0.0)
        )
        self._logbook.notice("Keeping pore pressure below confining pressure. Stop again to end this.")
        stood_at, stood_since = None, self._logbook.now()
        lowering = False
        while self._logbook.now() - stood_since < GUARD_TIME:
            confining, pore = self._lowest_reading("confining"), self._lowest_reading("pore")
            conditions = Conditions(confining, pore, time=self._logbook.now())
            self._logbook.log(Reading(conditions), must=False)
            if pore is not None and pore <= pump.min_pressure + safety.tolerance:
                return True
            if confining is not None and pore is not None:
                if stood_at is None or confining < stood_at - safety.tolerance:
                    stood_at, stood_since = confining, self._logbook.now()
                target = max(confining - gap, pump.min_pressure)
                if pore > target + safety.tolerance:
                    lower = partial(pump.set_pressure, target, (pore - target) / safety.poll)
                    if not self._attempt(f"Lower pore pressure to {megapascals(target)}", lower):
                        return False
                    lowering = True
                elif lowering:  # left running, it would feed a leak in the pore line
                    lowering = not self._attempt("Stop the pore pump", pump.stop)
            watch.control.sleep(self._rig.clock, safety.poll)
        return False

    def _lowest_reading(self, line: Line) -> float | None:
        """Of the sensors that still answer."""
        readings = []
        pump, gauge = self._rig.pumps.get(line), self._rig.gauges.get(line)
        with suppress(Exception):
            if pump is not None and not pump.manual and line not in self._watch.busy:
                status = pump.status()
                if status.fault != "sensor":
                    readings.append(status.pressure)
        with suppress(Exception):
            if gauge is not None:
                readings.append(gauge.read())
        return min(filter(math.isfinite, readings), default=None)
