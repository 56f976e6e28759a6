"""All that leaves the engine: to the record first, and only then to the listener."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Protocol

from labrig_instruments.clock import Clock, SystemClock
from labrig_instruments.trace import Shot, Trace
from labrig_protocols.events import (
    ActionNeeded,
    Event,
    Listener,
    Notice,
    Reading,
    StateChanged,
    TraceSaved,
)
from labrig_protocols.states import NEXT_STATES, State
from labrig_protocols.trips import Cause, TripError

_log = logging.getLogger(__name__)


class Record(Protocol):
    """Where a run is kept. Each method raises `OSError` if it cannot write."""

    def save(self, shot: Shot, trace: Trace) -> int:
        """Make the trace durable, and return its index."""

    def log(self, reading: Reading) -> None: ...

    def note(self, time: float, text: str) -> None: ...

    def conditioned(self, stages: int) -> None:
        """Remember that this many conditioning stages are done, since they leave no trace."""


class Logbook:
    def __init__(self, listener: Listener | None) -> None:
        self.state = State.READY
        self.to_do: list[str] = []
        self._listener = listener
        self._record: Record | None = None
        self._clock: Clock = SystemClock()
        self._origin = self._clock.now()

    def open(self, record: Record, clock: Clock, elapsed: float) -> None:
        """Start keeping the record of a run that is already `elapsed` seconds old."""
        self._record, self._clock = record, clock
        self._origin = clock.now() - elapsed

    def now(self) -> float:
        return self._clock.now() - self._origin

    def emit(self, event: Event) -> None:
        if self._listener is not None:
            try:
                self._listener(event)
            except Exception:
                _log.exception("The listener failed on %s; the run goes on", type(event).__name__)

    def enter(self, state: State) -> None:
        if state not in NEXT_STATES[self.state]:
            raise RuntimeError(f"the engine cannot go from {self.state} to {state}")
        self.state = state
        self.emit(StateChanged(state))

    def note(self, text: str) -> None:
        """Keep a line with the run. A full disk must not hide the trouble that the line is about."""
        if self._record is not None:
            with suppress(OSError):
                self._record.note(self.now(), text)

    def notice(self, text: str) -> None:
        self.note(text)
        self.emit(Notice(self.now(), text))

    def need(self, request: str) -> None:
        """Leave something for a person to do."""
        if request not in self.to_do:
            self.to_do.append(request)
            self.note(f"Left to the operator: {request}")
            self.emit(ActionNeeded(request))

    def log(self, reading: Reading, must: bool) -> None:
        """Unless it `must` be kept, a reading that cannot be written does not get in the way."""
        try:
            with self._writing("the pressure log") as record:
                record.log(reading)
        except TripError:
            if must:
                raise
        self.emit(reading)

    def save(self, shot: Shot, trace: Trace) -> None:
        with self._writing(f"step {shot.step} of {shot.channel}") as record:
            index = record.save(shot, trace)
        self.emit(TraceSaved(index, shot))

    def conditioned(self, stages: int) -> None:
        with self._writing("the progress of conditioning") as record:
            record.conditioned(stages)

    @contextmanager
    def _writing(self, what: str) -> Iterator[Record]:
        assert self._record is not None
        try:
            yield self._record
        except OSError as error:
            detail = f"{what} could not be written ({error.strerror or error}); make room on the disk"
            raise TripError(Cause.DISK, detail) from error
