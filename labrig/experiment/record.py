"""The engine's record, kept in a run folder; and what that folder says about where to resume."""

import tomllib
from collections.abc import Callable
from datetime import UTC, datetime
from typing import get_args

import numpy as np

from labrig.experiment.file import Experiment
from labrig.store import LogEntry, Recorder, Run
from labrig.store.records import PressureLog
from labrig_instruments.config import validate
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Line, Shot, Trace
from labrig_protocols import Progress
from labrig_protocols.events import Reading

# The documents that a session keeps with its run.
EXPERIMENT = "experiment.toml"
INSTRUMENTS = "instruments.toml"
SIMULATED_RIG = "simulated-rig.json"
CONDITIONED = "conditioned-stages.txt"


class FolderRecord:
    def __init__(self, recorder: Recorder, stepped: Line, snapshot: Callable[[], str] | None) -> None:
        self._recorder = recorder
        self._stepped = stepped
        self._snapshot = snapshot
        self._step: int | None = None

    def save(self, shot: Shot, trace: Trace) -> int:
        if shot.step != self._step:
            self._keep_simulated_rig()
            self._step = shot.step
        return self._recorder.add(shot, trace)

    def log(self, reading: Reading) -> None:
        self._recorder.log(LogEntry(reading.conditions, reading.setpoints.get(self._stepped), reading.volume))

    def note(self, time: float, text: str) -> None:
        self._recorder.note(time, text)

    def conditioned(self, stages: int) -> None:
        self._keep_simulated_rig()
        self._recorder.keep(CONDITIONED, str(stages))

    def _keep_simulated_rig(self) -> None:
        """Before the stage counts as done, so that a kill between the two leaves the rig on the plan."""
        if self._snapshot is not None:
            self._recorder.keep(SIMULATED_RIG, self._snapshot())


def progress_of(run: Run, real_time: bool) -> Progress:
    """On a real rig, the time between two sittings counts: the sample has gone on creeping."""
    log = run.pressure_log()
    shot_times = [shot.conditions.time or 0.0 for shot in run.shots]
    elapsed = max([*log.time[-1:], *shot_times], default=0.0)
    if real_time:
        age = datetime.now(UTC) - datetime.fromisoformat(run.contents.created)
        elapsed = max(elapsed, age.total_seconds())
    volumes = log.volume[np.isfinite(log.volume)]
    last_step = [shot.conditions.time for shot in run.shots if shot.step == run.shots[-1].step]
    conditioned = int(run.documents.get(CONDITIONED, 0))
    # A simulated rig goes back to its last step, and the log does not say when conditioning stages ended.
    dated = real_time and (run.shots or not conditioned)
    return Progress(
        saved={(shot.step, shot.channel) for shot in run.shots},
        conditioned=conditioned,
        elapsed=float(elapsed),
        volume=float(volumes[-1]) if volumes.size else 0.0,
        last_shot=last_step[0] if last_step else None,
        ranged=_ranges(log, max(shot_times, default=0.0)) if dated else {},
    )


def _ranges(log: PressureLog, since: float) -> dict[Line, tuple[float, float]]:
    ranges = {}
    for line in get_args(Line):
        pressures = getattr(log, line)[log.time >= since]
        if np.isfinite(pressures).any():
            ranges[line] = float(np.nanmin(pressures)), float(np.nanmax(pressures))
    return ranges


def experiment_of(run: Run) -> Experiment:
    """The experiment with which a run began. Its `calibration` is left out: the run holds the curves."""
    if EXPERIMENT not in run.documents:
        raise InputError(f"{run.folder} was not recorded from an experiment, so it cannot be resumed")
    written = tomllib.loads(run.documents[EXPERIMENT])
    written.pop("calibration", None)
    return validate(Experiment, written, f"the experiment kept in {run.folder}")


def refuse_changed(run: Run, experiment: Experiment) -> None:
    """A resumed run must be the same run. Limits, safety and the instruments may have changed."""
    began = experiment_of(run)
    before, now = began.protocol.as_written(), experiment.protocol.as_written()
    changed = [f"protocol.{key}" for key in {**before, **now} if before.get(key) != now.get(key)]
    if set(began.rig.channels) != set(experiment.rig.channels):
        changed.append("the list of channels")
    if began.rig.simulated != experiment.rig.simulated:
        changed.append("whether the rig is simulated")
    elif began.rig.simulated and began.simulation.rock != experiment.simulation.rock:
        changed.append("simulation.rock")
    if changed:
        raise InputError(
            f"{run.folder} cannot be resumed, since this has changed: {', '.join(changed)}. "
            "Put it back as it was, or start a new run in another folder"
        )
