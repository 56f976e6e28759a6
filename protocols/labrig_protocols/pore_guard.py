"""After a trip: with its pump stopped, confining pressure may fall, and pore pressure must fall with it."""

import math
from contextlib import suppress

from labrig_instruments.errors import CommunicationError
from labrig_instruments.trace import Conditions, Line
from labrig_protocols.events import Reading
from labrig_protocols.watch import Watch

GUARD_TIME = 3600.0  # confining pressure that has stood this long without its pump is taken to hold


class PoreGuard:
    """Keeps the effective pressure. This outranks the ramp rate, since the jacket would burst.

    A pore pump that is `suspect` of causing the trip is started only once confining pressure falls.
    """

    def __init__(self, watch: Watch, suspect: bool) -> None:
        self._watch = watch
        self._safety = watch.plan.safety
        self._pump = watch.rig.pumps["pore"]
        self._suspect = suspect
        held = watch.setpoints.get("confining", 0.0) - watch.setpoints.get("pore", 0.0)
        self._gap = max(held, self._safety.pore_margin)
        self._lowest: float | None = None  # of pore pressure, since its pump was last started

    def follow(self) -> bool:
        """Until confining pressure stands, or the pump disobeys. True if the pore line ends up vented."""
        watch, tolerance = self._watch, self._safety.tolerance
        stood_at, stood_since = None, watch.logbook.now()
        while watch.logbook.now() - stood_since < GUARD_TIME:
            confining, pore = self._lowest_reading("confining"), self._lowest_reading("pore")
            watch.logbook.log(Reading(Conditions(confining, pore, time=watch.logbook.now())), must=False)
            if pore is not None and pore <= self._pump.min_pressure + tolerance:
                return True
            if self._lowest is not None and pore is not None and pore > self._lowest + tolerance / 2:
                return False  # it rises while it is told to fall
            if confining is not None:
                if stood_at is not None and confining < stood_at - tolerance:
                    stood_at, stood_since, self._suspect = confining, watch.logbook.now(), False
                stood_at = confining if stood_at is None else stood_at
                if pore is not None and not self._suspect:
                    with suppress(CommunicationError):  # the next round tries again
                        self._steer(confining, pore)
            watch.control.sleep(watch.rig.clock, self._safety.poll)
        return False

    def _steer(self, confining: float, pore: float) -> None:
        target = max(confining - self._gap, self._pump.min_pressure)
        if pore > target + self._safety.tolerance:
            self._lowest = pore if self._lowest is None else min(pore, self._lowest)
            self._pump.set_pressure(target, (pore - target) / self._safety.poll)
        elif self._lowest is not None:
            self._pump.stop()  # left running, it would feed a leak in the pore line
            self._lowest = None

    def _lowest_reading(self, line: Line) -> float | None:
        """Of the sensors that still answer."""
        readings = []
        pump, gauge = self._watch.rig.pumps.get(line), self._watch.rig.gauges.get(line)
        with suppress(Exception):
            if pump is not None and not pump.manual and line not in self._watch.busy:
                status = pump.status()
                if status.fault != "sensor":
                    readings.append(status.pressure)
        with suppress(Exception):
            if gauge is not None:
                readings.append(gauge.read())
        return min(filter(math.isfinite, readings), default=None)
