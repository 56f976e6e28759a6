"""Keeping watch. Every wait of the engine passes through here, so the interlocks are never idle."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from labrig_instruments.errors import CommunicationError, InstrumentError
from labrig_instruments.roles import Rig
from labrig_instruments.trace import Line
from labrig_protocols.control import Control, WatchfulClock
from labrig_protocols.events import Reading
from labrig_protocols.interlocks import Interlocks
from labrig_protocols.logbook import Logbook
from labrig_protocols.plan import Plan
from labrig_protocols.sensors import Outage, Sensors
from labrig_protocols.states import State
from labrig_protocols.trips import Cause, TripError

Result = TypeVar("Result")


class Watch:
    def __init__(self, rig: Rig, plan: Plan, control: Control, logbook: Logbook, volume: float) -> None:
        self.rig = rig
        self.plan = plan
        self.control = control
        self.logbook = logbook
        self.sensors = Sensors(rig, plan, logbook, volume)
        self.setpoints: dict[Line, float] = {}  # as last commanded
        self.busy: set[Line] = set()  # pumps that are in the operator's hands
        self._interlocks = Interlocks(plan, [line for line, pump in rig.pumps.items() if pump.manual])
        self._looking = False
        self._looked = logbook.now()

    def look(self) -> Reading | None:
        """Read, check and log the vessel. None if a pressure sensor did not answer."""
        if self._looking:  # a hand pump is asking for its first reading
            return None
        self._looking = True
        try:
            reading, whole = self.sensors.read(self.setpoints, self.busy)
        finally:
            self._looking = False
        self._looked = reading.time
        try:
            self._interlocks.check(reading)
        except TripError:
            self.logbook.log(reading, must=False)
            raise
        self.logbook.log(reading, must=self.logbook.state is not State.SECURING)
        return reading if whole else None

    def read(self) -> Reading:
        """A whole reading, however many tries that takes short of a trip."""
        reading = self.look()
        while reading is None:
            reading = self._look_after(self.plan.safety.poll)
        return reading

    def tick(self, seconds: float | None = None) -> Reading:
        """Wait for the next whole reading, and through any pause."""
        reading = self._look_after(self.plan.safety.poll if seconds is None else seconds)
        paused = self.obey()
        return self.read() if reading is None or paused else reading

    def obey(self) -> bool:
        """Act on a stop or a pause, and say whether there was a pause."""
        self.control.check()
        interrupted = self.logbook.state
        if not self.control.paused or interrupted is State.SECURING:
            return False
        self.logbook.enter(State.PAUSED)
        self.logbook.note("Paused.")
        while self.control.paused:
            self._look_after(self.plan.safety.poll)
        self.logbook.note("Went on after the pause.")
        self.logbook.enter(interrupted)
        return True

    def _look_after(self, seconds: float) -> Reading | None:
        self.control.sleep(self.rig.clock, seconds)
        return self.look()

    def take_back(self, line: Line) -> None:
        """After the operator has had a pump, it is taken over afresh from wherever it then stands."""
        self.busy.discard(line)
        self.setpoints.pop(line, None)
        if line == "confining":
            self.sensors.forget_cylinder()

    @contextmanager
    def through_waits(self) -> Iterator[None]:
        """Go on watching, and answering a stop, while a driver waits for a long average or a refill."""
        clock = self.rig.clock
        if not isinstance(clock, WatchfulClock):
            yield
            return
        clock.meanwhile = self._glance
        try:
            yield
        finally:
            clock.meanwhile = None

    def _glance(self) -> None:
        if not self._looking:
            self.control.check()
            if self.logbook.now() - self._looked >= self.plan.safety.poll:
                self.look()

    def persist(self, name: str, call: Callable[[], Result], line: Line | None = None) -> Result:
        """Call an instrument, trying again through a passing fault. `line` marks a pump."""
        cause = Cause.INSTRUMENT_FAULT if line is None else Cause.PUMP_FAULT
        outage = Outage(self.logbook.now())
        while True:
            try:
                return call()
            except CommunicationError as error:
                if outage.is_lasting(self.logbook.now(), self.plan.safety.lost_after):
                    raise TripError(cause, f"the {name} does not answer: {error}", line) from error
                if outage.attempts == 1:
                    self.logbook.notice(f"The {name} did not answer, and is being tried again: {error}")
            except InstrumentError as error:
                raise TripError(cause, f"the {name} failed: {error}", line) from error
            self._look_after(self.plan.safety.poll)
