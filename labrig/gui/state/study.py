"""The run that is open, whether recorded, growing or played back, and the trace that is selected in it."""

from collections.abc import Callable, Hashable
from enum import Enum, auto
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QObject, Signal

from labrig.analysis import Analysis, Arrival
from labrig.gui.context import Context
from labrig.gui.sheets.chart import Place
from labrig.gui.state.desk import Change, Desk, Snapshot
from labrig.store import Run

Answer = TypeVar("Answer")


class Mode(Enum):
    RECORDED = auto()
    LIVE = auto()
    PLAYBACK = auto()


class Study(QObject):
    opened = Signal()  # another run, before its first `changed`
    changed = Signal()  # picks and velocities
    derived = Signal()  # the elastic constants have followed
    selected = Signal()

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.snapshot: Snapshot | None = None
        self.place: Place | None = None
        self.mode = Mode.RECORDED
        self.is_derived = False
        self._context = context
        self._desk = Desk()
        self._worker = context.worker("analysis")
        self._target = 0

    @property
    def arrival(self) -> Arrival | None:
        return self.snapshot.at(self.place) if self.snapshot and self.place else None

    def open(self, path: Path, then: Callable[[], object] = lambda: None) -> None:
        def show(snapshot: Snapshot) -> None:
            self.mode = Mode.RECORDED
            self._begin(snapshot)
            then()

        self.write_outputs()
        self._worker.submit(partial(self._desk.open, path), show, doing=f"Opening {path.name}")

    def follow(self, run: Run) -> None:
        """Open a run that is being recorded. Tell `advance` of its new traces, and `finalise` of its end."""
        self.write_outputs()
        self.mode = Mode.LIVE
        self._worker.submit(partial(self._desk.follow, run), self._begin)
        self.advance(len(run.shots))

    def advance(self, count: int) -> None:
        """Show the run as it stood after that many traces."""
        if self.mode is Mode.RECORDED:
            self.mode = Mode.PLAYBACK
        self._target = count
        self._worker.submit(partial(self._desk.advance, count), self._advanced, key="count")

    def finalise(self) -> None:
        self.mode = Mode.RECORDED
        self._worker.submit(self._desk.finalise, self._publish, key="count")

    def write_outputs(self, then: Callable[[], object] = lambda: None) -> None:
        """Edits are safe in the run at once; its tables and report take seconds, so they wait for this."""
        if self.mode is not Mode.LIVE:
            self._worker.submit(self._desk.write_outputs, lambda _: then(), doing="Writing the run's files")

    def close(self) -> None:
        self._worker.submit(self._desk.close)

    def when_caught_up(self, then: Callable[[], object]) -> None:
        self._worker.submit(lambda: None, lambda _: then())

    def ask(
        self,
        question: Callable[[Analysis], Answer],
        then: Callable[[Answer], object],
        key: Hashable | None = None,
    ) -> None:
        """Put a question to the analysis, on its own thread."""
        self._worker.submit(lambda: question(self._desk.analysis), then, key=key)

    def change(self, decide: Callable[[Analysis], Change], then: Callable[[Change, Change], object]) -> None:
        """Make a change. Once it is saved, `then` is given it and the change that would undo it."""

        def work() -> tuple[Change, Change, Snapshot]:
            change = decide(self._desk.analysis)
            return change, self._desk.apply(change), self._desk.snapshot()

        def show(done: tuple[Change, Change, Snapshot]) -> None:
            self._publish(done[2])
            then(done[0], done[1])

        def refuse(error: Exception) -> None:
            self.changed.emit()  # a pick that was dragged goes back
            self._context.failed.emit(error)

        self._worker.submit(work, show, otherwise=refuse)

    def select(self, place: Place) -> None:
        """The nearest trace that there is. A place with no channel keeps the present one."""
        self.place = self._nearest(Place(place.channel or (self.place or place).channel, place.step))
        self.selected.emit()

    def _nearest(self, place: Place | None) -> Place | None:
        arrivals = self.snapshot.arrivals if self.snapshot else {}
        if not arrivals:
            return None
        channel = place.channel if place and place.channel in arrivals else next(iter(arrivals))
        if place is None:
            peak = max(arrivals[channel], key=lambda each: each.shot.conditions.load or 0.0)
            return Place(channel, peak.shot.step)
        steps = (each.shot.step for each in arrivals[channel])
        return Place(channel, min(steps, key=lambda step: abs(step - place.step)))

    def _begin(self, snapshot: Snapshot) -> None:
        if self.snapshot is not None:
            self._context.reader.submit(self.snapshot.run.close)  # after the plots that are still reading it
        self.snapshot, self.place = snapshot, None
        self._context.preferences.add_recent(snapshot.run.folder)
        self._context.folder = snapshot.run.folder.absolute().parent
        self.opened.emit()
        self._publish(snapshot)

    def _advanced(self, snapshot: Snapshot) -> None:
        if self.snapshot and self.place and self.arrival is self.snapshot.arrivals[self.place.channel][-1]:
            # Someone who is looking at the newest trace goes on seeing the newest.
            newest = snapshot.arrivals.get(self.place.channel)
            self.place = Place(self.place.channel, newest[-1].shot.step) if newest else self.place
        self._publish(snapshot)
        if self.mode is not Mode.RECORDED and snapshot.count != self._target:
            self.advance(self._target)

    def _publish(self, snapshot: Snapshot) -> None:
        self.snapshot, self.is_derived = snapshot, False
        self.place = self._nearest(self.place)
        self.changed.emit()
        self._derive()

    def _derive(self) -> None:
        self._worker.submit(self._desk.derive, partial(self._took_turn, self.snapshot), key="derive")

    def _took_turn(self, snapshot: Snapshot | None, done: bool) -> None:
        if not done:
            # The next turn waits for traces that are being read for the screen, which it would slow.
            self._context.reader.submit(lambda: None, lambda _: self._derive(), key="derive")
        elif snapshot is self.snapshot:
            self.is_derived = True
            self.derived.emit()
