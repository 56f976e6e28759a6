"""One experiment, run into one folder. The command line, the window and notebooks all go through here."""

import logging
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path

from labrig.analysis import Analysis
from labrig.experiment import record
from labrig.experiment.checks import check_experiment
from labrig.experiment.file import Experiment
from labrig.experiment.notifying import Notifier
from labrig.experiment.relay import Relay
from labrig.experiment.rigs import OpenRig, describe_instruments, open_rig
from labrig.outputs import is_complete, write_outputs
from labrig.picking import arrival_shift
from labrig.store import Recorder, Run, is_run, open_run, refuse_occupied
from labrig_instruments.clock import VirtualClock
from labrig_instruments.errors import InputError, LabrigError
from labrig_instruments.roles import Operator
from labrig_protocols import Cause, Engine, Outcome, Progress, State, check_plan
from labrig_protocols.attendant import DeclinedError
from labrig_protocols.events import Event, Listener, Notice, Reading, TraceSaved
from labrig_protocols.trips import StopRequested

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class RunOpened(Event):
    """The rig is connected and the folder is ready. Any thread may read `run` while it grows."""

    run: Run


class Session:
    """Making a session checks all that can be checked, and touches nothing. `run` does the rest, once.

    `pause`, `resume`, `measure_now` and `stop` may be called from any thread or a signal handler.
    The listener is called on the thread that called `run`; the instruments have a thread of their own.
    With `analyse=False` nothing is picked until the end, and the caller may keep an `Analysis` of
    `RunOpened.run` on a thread of its own.
    With `wire`, a simulated rig is driven through the real drivers.
    """

    def __init__(
        self,
        experiment: Experiment,
        folder: Path | str,
        *,
        resume: bool = False,
        operator: Operator | None = None,
        listener: Listener | None = None,
        analyse: bool = True,
        wire: bool = False,
    ) -> None:
        check_experiment(experiment)
        self.experiment = experiment
        self.folder = Path(folder)
        self.plan = experiment.plan()
        self.analysis: Analysis | None = None
        self._setup = experiment.setup()
        self._resuming = resume and self.folder.is_dir() and is_run(self.folder)
        self.already_finished = self._check_folder()
        self._listener = listener
        self._analysing = analyse
        self._wire = wire
        self._recorder: Recorder | None = None
        self._relay = Relay()
        self._notifier = Notifier(experiment.notify, self.folder, self._complain)
        self._engine = Engine(self.plan, arrival_shift, operator, self._from_engine)
        self._failed_events: set[type[Event]] = set()
        self._time = 0.0
        self._used = False

    def _check_folder(self) -> bool:
        """Refuse a folder that cannot take this run, and say whether it holds it already, complete."""
        if not self._resuming:
            if self.folder.is_dir() and is_run(self.folder):
                raise InputError(
                    f"{self.folder} already holds a run, and a run is never overwritten; "
                    "resume it, or choose a new folder"
                )
            refuse_occupied(self.folder)
            return False
        with open_run(self.folder) as run:
            record.refuse_changed(run, self.experiment)
            saved = Progress({(shot.step, shot.channel) for shot in run.shots}, len(self.plan.stages))
            if run.finished and saved.next_stage(self.plan) < len(self.plan.stages):
                raise InputError(f"{self.folder} is a replay of an unfinished run; resume the run itself")
            return is_complete(run)

    @property
    def state(self) -> State:
        return self._engine.state

    def pause(self) -> None:
        """Hold the pressure where it is. The interlocks stay at work."""
        self._engine.pause()

    def resume(self) -> None:
        """Go on after a pause."""
        self._engine.resume()

    def measure_now(self) -> None:
        """Cut the present wait short and record the step."""
        self._engine.measure_now()

    def stop(self) -> None:
        """End in the safe state. A stop during a ramp down holds the pressure there."""
        self._engine.stop()

    def run(self, outputs: bool = True) -> Outcome:
        """Run to the end, a stop or a trip, and write the outputs. The outcome is also the last event.

        This raises a `LabrigError` or an `OSError` only if the run could not begin, and nothing has moved.
        """
        if self._used:
            raise LabrigError("this session has already run; make a new one, with resume=True to go on")
        self._used = True
        if self.already_finished:
            self.analysis = Analysis(open_run(self.folder)).finalise()
            outcome = Outcome(State.FINISHED, "it was complete already, and nothing was changed")
        else:
            with ExitStack() as held:
                outcome = self._relay.run(lambda: self._acquire(held), self._deliver, self.stop)
                if outputs:
                    outcome = self._write_outputs(outcome)
            self._notifier(outcome)
            self._notifier.wait()
            self._relay.flush(self._deliver)
        self._deliver(outcome)
        return outcome

    # On the engine's thread

    def _acquire(self, held: ExitStack) -> Outcome:
        snapshot = None
        if self._resuming:  # the lock comes first: a second process must not even connect
            self._recorder = held.enter_context(Recorder.reopen(self.folder))
            snapshot = self._recorder.run.documents.get(record.SIMULATED_RIG, "")
            if self._recorder.run.finished:
                self._relay.put(RunOpened(self._recorder.run))
                return Outcome(State.FINISHED, "only its outputs were missing")
        try:
            with open_rig(self.experiment, self._engine.operator, self._wire, snapshot) as opened:
                return self._drive(opened, held)
        except (StopRequested, DeclinedError) as error:
            return Outcome(State.STOPPED, str(error), "The rig was left as it was.")

    def _drive(self, opened: OpenRig, held: ExitStack) -> Outcome:
        rig = opened.rig
        check_plan(self.plan, rig)
        documents = {
            record.EXPERIMENT: self.experiment.text(self.folder),
            record.INSTRUMENTS: describe_instruments(rig),
        }
        virtual = isinstance(rig.clock, VirtualClock)
        if self._recorder is None:
            self._recorder = held.enter_context(Recorder.create(self.folder, self._setup, documents))
            progress = Progress()
        else:
            progress = record.progress_of(self._recorder.run, real_time=not virtual)
            self._note_resumption(self._recorder, documents, progress.elapsed)
        self._relay.in_step = isinstance(rig.clock, VirtualClock) and rig.clock.speed is None
        self._relay.put(RunOpened(self._recorder.run))
        kept = record.FolderRecord(self._recorder, self.plan.protocol.stepped, opened.snapshot)
        return self._engine.run(rig, kept, progress)

    def _note_resumption(self, recorder: Recorder, documents: dict[str, str], time: float) -> None:
        recorder.note(time, f"Resumed after {len(recorder.run.shots)} traces.")
        for name, text in documents.items():
            if text != recorder.run.documents.get(name):
                recorder.keep(f"resumed-at-{time:.0f}s-{name}", text)
        kept = recorder.run.setup
        given = self._setup.model_copy(update={"calibration": self._setup.calibration or kept.calibration})
        if given.as_written() != kept.as_written():
            text = "The run keeps its own sample, calibration and picking; a replay can apply the new ones."
            self._relay.put(Notice(time, text))

    def _from_engine(self, event: Event) -> None:
        self._relay.put(event)
        self._notifier(event)

    def _complain(self, text: str) -> None:
        self._relay.put(Notice(self._time, text))

    # On the caller's thread

    def _deliver(self, event: Event) -> None:
        if isinstance(event, Reading):
            self._time = event.time
        elif isinstance(event, RunOpened) and self._analysing:
            self.analysis = Analysis(event.run)
        try:
            if self._listener is not None:
                self._listener(event)
        except Exception:
            if type(event) not in self._failed_events:
                self._failed_events.add(type(event))
                _log.exception("The listener failed on %s; the run goes on", type(event).__name__)
        if isinstance(event, TraceSaved):
            self._analyse(event.index + 1)

    def _analyse(self, count: int) -> None:
        try:
            if self.analysis is not None:
                self.analysis.update(count)
        except Exception as error:
            self.analysis = None
            self._deliver(Notice(self._time, f"The live analysis failed, and the run goes on: {error!r}"))

    def _write_outputs(self, outcome: Outcome) -> Outcome:
        self.analysis = None
        if self._recorder is None or not self._recorder.run.shots:
            return outcome
        if outcome.trip is not None and outcome.trip.cause is Cause.DISK:
            return outcome  # the outputs need room for a second copy of every trace
        analysis = Analysis(self._recorder.run)
        try:
            write_outputs(analysis, self._recorder, outcome.finished)
        except Exception as error:
            cause = str(error) if isinstance(error, LabrigError | OSError) else repr(error)
            reason = (
                f"the traces are saved, but the outputs could not be written ({cause}); resume to try again"
            )
            if outcome.finished:
                return replace(outcome, state=State.FAILED, reason=reason, error=error)
            self._deliver(Notice(self._time, f"The{reason.removeprefix('the')}."))
        else:
            self.analysis = analysis
        return outcome
