"""Leaving the rig safe. Each device is dealt with on its own, so one failure skips no other."""

from collections.abc import Callable

from labrig_instruments.errors import CommunicationError
from labrig_protocols.events import Tripped
from labrig_protocols.plan import describe
from labrig_protocols.pore_guard import PoreGuard
from labrig_protocols.ramping import Ramp
from labrig_protocols.safety import Rest
from labrig_protocols.sensors import LEAST_ATTEMPTS
from labrig_protocols.trips import Cause, StopRequested, Trip, TripError
from labrig_protocols.watch import Watch

_UNTRUSTED = (Cause.SENSOR_FAULT, Cause.LOST_READINGS)
_RUNNING_OUT = 10.0  # for a pump that has come within tolerance of zero to go the rest of the way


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
        return f"The pressure is held at {describe(held)}, and is no longer watched."

    def _ramp_down(self) -> str:
        watch = self._watch
        if watch.busy or any(pump.manual for pump in self._rig.pumps.values()):
            order = ", keeping pore pressure below confining" if "pore" in self._rig.pumps else ""
            self._logbook.need(f"Bring the pressure down slowly by hand{order}.")
            return self._hold()
        self._logbook.notice("Bringing the pressure down. A stop now holds it where it is.")
        try:
            Ramp(watch).move(dict.fromkeys(self._rig.pumps, 0.0))
            end = self._logbook.now() + _RUNNING_OUT
            while self._logbook.now() < end:
                watch.tick()
        except (StopRequested, KeyboardInterrupt):
            return self._hold()
        except TripError as error:
            return self._trip_on_the_way(error.trip)
        except Exception as error:
            return self._trip_on_the_way(Trip(Cause.PUMP_FAULT, f"the ramp down failed: {error!r}"))
        for line, pump in self._rig.pumps.items():
            # Left holding its lowest pressure, it would empty its cylinder into a vessel that is opened.
            self._attempt(f"Stop the {line} pump", pump.stop)
        return "The pressure has been brought down."

    def _trip_on_the_way(self, trip: Trip) -> str:
        self.trip = trip
        stopped = self._stop_pumps(trip)
        self._announce(trip)
        return self._guard(trip, stopped)

    def _guard(self, trip: Trip, stopped: bool) -> str:
        pumps = "The pumps are stopped." if stopped else "Not every pump is known to have stopped."
        pumps += " The vessel may still hold pressure."
        pore_pump = self._rig.pumps.get("pore")
        if pore_pump is None and "pore" not in self._rig.gauges:
            return pumps
        unreadable = trip.line == "pore" and trip.cause in _UNTRUSTED
        vented = False
        if pore_pump is not None and not (pore_pump.manual or unreadable or "pore" in self._watch.busy):
            self._logbook.notice("Pore pressure will follow confining pressure down. A stop now ends this.")
            try:
                vented = PoreGuard(self._watch, suspect=trip.line == "pore").follow()
            except (StopRequested, KeyboardInterrupt):
                pass
            except Exception as error:
                self._logbook.notice(f"Pore pressure could not be lowered: {error}")
            self._attempt("Stop the pore pump", pore_pump.stop)
        if not vented:
            self._logbook.need("Watch the confining pressure, and keep pore pressure below it.")
        return pumps
