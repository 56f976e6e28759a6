"""A session on a thread of its own, and its events brought to the GUI thread in batches."""

import queue
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from labrig.experiment import Experiment, RunOpened, Session
from labrig.gui.context import Context
from labrig.gui.state.history import rows_of
from labrig.gui.state.operator import WindowOperator
from labrig.gui.state.status import RunStatus
from labrig.gui.state.study import Mode, Study
from labrig_protocols import Outcome, State
from labrig_protocols.events import ActionNeeded, Event, Notice, TraceSaved, Tripped

_BATCH_MS = 30
_MOST_IN_A_BATCH = 300  # a simulated run may send thousands at once


class LiveRun(QObject):
    """`status` outlasts the run, until another run is opened."""

    updated = Signal()
    began = Signal()
    alarmed = Signal(object)  # a `Tripped` or an `ActionNeeded`
    ended = Signal(object)  # the `Outcome`, or None for a run that could not begin

    def __init__(self, context: Context, study: Study) -> None:
        super().__init__(context)
        self.operator = WindowOperator(self)
        self.session: Session | None = None
        self.status: RunStatus | None = None
        self.active = False
        self._stop_asked = False
        self._context, self._study = context, study
        self._worker = context.rig
        self._events: queue.SimpleQueue[Event] = queue.SimpleQueue()
        self._timer = QTimer(self, interval=_BATCH_MS)
        self._timer.timeout.connect(self._take_batch)
        study.opened.connect(self._forget)

    def start(self, experiment: Experiment, folder: Path, resume: bool = False) -> None:
        self.active, self._stop_asked = True, False
        self._context.said.emit("")
        self.session, self.status = None, RunStatus(experiment.plan())
        check = partial(
            Session,
            experiment,
            folder,
            resume=resume,
            operator=self.operator,
            listener=self._events.put,
            analyse=False,  # the study does that, on its own thread
        )
        # Writing the edits of the open run takes its lock, which a resumed session will need.
        self._study.write_outputs()
        self._study.when_caught_up(lambda: self._worker.submit(check, self._run, otherwise=self._refused))
        self.updated.emit()

    def toggle_pause(self) -> None:
        if self.session is not None:
            (self.session.resume if self.session.state is State.PAUSED else self.session.pause)()

    def measure_now(self) -> None:
        if self.session is not None:
            self.session.measure_now()

    def stop(self) -> None:
        """As for a session, a second stop holds the pressure during a ramp down."""
        self._stop_asked = True
        if self.session is not None:
            self.session.stop()

    def wind_down(self) -> None:
        """Stop, but never cut short the way to the safe state."""
        if not self._stop_asked and (self.session is None or self.session.state is not State.SECURING):
            self.stop()

    def _run(self, session: Session) -> None:
        if self._stop_asked:
            self._end(None)
            return
        self.session = session
        self._timer.start()
        self._worker.submit(session.run, otherwise=self._refused)

    def _refused(self, error: Exception) -> None:
        while not self._events.empty():
            self._take_batch()
        self._end(None)
        self._context.failed.emit(error)

    def _take_batch(self) -> None:
        events = [self._events.get() for _ in range(min(self._events.qsize(), _MOST_IN_A_BATCH))]
        for event in events:
            self._take(event)
        if events:
            self.updated.emit()

    def _take(self, event: Event) -> None:
        if self.status is None:
            return
        self.status.take(event)
        match event:
            case RunOpened(run):
                self.began.emit()
                self._study.follow(run)
                self._context.reader.submit(
                    lambda: rows_of(run.pressure_log()), self.status.history.precede_with
                )
            case TraceSaved(index):
                self._study.advance(index + 1)
            case Notice(_, text):
                self._context.said.emit(text)
            case Tripped() | ActionNeeded():
                self.alarmed.emit(event)
            case Outcome():
                self._end(event)

    def _end(self, outcome: Outcome | None) -> None:
        self._timer.stop()
        self.active = False
        if outcome is None:
            self.status = None
        if self._study.mode is Mode.LIVE:
            self._study.finalise()
        self._context.said.emit(str(outcome or ""))
        self.updated.emit()
        self.ended.emit(outcome)

    def _forget(self) -> None:
        snapshot = self._study.snapshot
        if not self.active and not (snapshot and self.session and snapshot.run.folder == self.session.folder):
            self.session = self.status = None
            self.updated.emit()
