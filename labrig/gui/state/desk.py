"""The analysis of the open run. Only the study's worker thread may use a desk."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from labrig.analysis import Analysis, Arrival, TravelPath
from labrig.gui.sheets.chart import Place
from labrig.outputs import rewrite_outputs
from labrig.setup import Setup
from labrig.store import Edit, Run, open_run
from labrig_instruments.errors import LabrigError

Change = Edit | Setup
_SLICE = 0.04  # seconds: long work is cut into turns, so that an edit never waits longer


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The analysis of the first `count` traces. Any thread may read it."""

    run: Run
    setup: Setup
    count: int
    paths: Mapping[str, TravelPath]
    arrivals: Mapping[str, Sequence[Arrival]]

    def at(self, place: Place) -> Arrival | None:
        return next(
            (each for each in self.arrivals.get(place.channel, ()) if each.shot.step == place.step), None
        )

    def colour(self, channel: str) -> int:
        return list(self.paths).index(channel)

    def is_on_axis(self, channel: str) -> bool:
        """Whether its picks have a place on its traces: an echo's time is a difference."""
        return not self.paths[channel].channel.echo

    def flagged(self) -> list[Place]:
        """The doubtful picks that the user has not yet dealt with, channel by channel."""
        return [
            Place(channel, each.shot.step)
            for channel, arrivals in self.arrivals.items()
            for each in arrivals
            if each.doubts and not (each.edit and each.edit.action == "exclude")
        ]


class Desk:
    def __init__(self) -> None:
        self._analysis: Analysis | None = None
        self._count = 0
        self._whole = False
        self._edited = False

    @property
    def analysis(self) -> Analysis:
        if self._analysis is None:
            raise LabrigError("no run is open")
        return self._analysis

    def open(self, path: Path) -> Snapshot:
        """If this fails, the run that was open stays open."""
        run = open_run(path)
        try:
            analysis = Analysis(run).finalise()
        except Exception:
            run.close()
            raise
        self._take(analysis, len(run.shots), whole=True)
        return self.snapshot()

    def follow(self, run: Run) -> Snapshot:
        self._take(Analysis(run), 0, whole=False)
        return self.snapshot()

    def _take(self, analysis: Analysis, count: int, whole: bool) -> None:
        if self._analysis is not None and self._analysis.run is not analysis.run:
            self._edited = False
        self._analysis, self._count, self._whole = analysis, count, whole

    def advance(self, count: int) -> Snapshot:
        """Take a turn towards the first `count` traces, picking them as a live run would."""
        if self._whole or count < self._count:
            self._take(Analysis(self.analysis.run), 0, whole=False)
        deadline = time.monotonic() + _SLICE
        while self._count < count and time.monotonic() < deadline:
            self.analysis.update(self._count + 1)
            self._count += 1
        return self.snapshot()

    def finalise(self) -> Snapshot:
        run = self.analysis.run
        self._take(Analysis(run).finalise(), len(run.shots), whole=True)
        return self.snapshot()

    def derive(self) -> bool:
        """Take a turn at the elastic constants, and say whether every step now has them."""
        deadline = time.monotonic() + _SLICE
        for number in self.analysis.step_numbers():
            self.analysis.elastic_at(number)
            if time.monotonic() > deadline:
                return False
        return True

    def apply(self, change: Change) -> Change:
        """Save a change in the run and follow it. Returns the change that would undo it."""
        run = self.analysis.run
        undoing: Change
        if isinstance(change, Edit):
            undoing = run.edits.get(
                (change.channel, change.step), Edit(change.channel, change.step, "restore")
            )
            self.analysis.edit(change)
        else:
            undoing = run.setup
            self.analysis.change_setup(change)
        self._edited = True
        return undoing

    def write_outputs(self) -> None:
        """Bring the folder's tables and report up to date with the edits, if there are any."""
        if self._edited:
            rewrite_outputs(self.analysis if self._whole else Analysis(self.analysis.run))
            self._edited = False

    def close(self) -> None:
        if self._analysis is not None:
            self._analysis.run.close()

    def snapshot(self) -> Snapshot:
        analysis = self.analysis
        arrivals = {name: analysis.arrivals(name) for name in analysis.paths}
        return Snapshot(analysis.run, analysis.run.setup, self._count, analysis.paths, arrivals)
