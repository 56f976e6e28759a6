"""The user's corrections to the open run, with undo and redo, and moving from trace to trace."""

import math
from collections.abc import Callable

from PySide6.QtCore import QObject
from PySide6.QtGui import QUndoCommand, QUndoStack

from labrig.analysis import Analysis, Arrival
from labrig.gui.context import Context
from labrig.gui.sheets.chart import Place
from labrig.gui.state.desk import Change
from labrig.gui.state.study import Mode, Study
from labrig.setup import Setup, UserHint
from labrig.store import Edit
from labrig_instruments.errors import InputError
from labrig_instruments.units import format_quantity


class _Undoable(QUndoCommand):
    """A change that has been made already. Undoing it is one more entry in the run's journal."""

    def __init__(self, name: str, study: Study, change: Change, undoing: Change) -> None:
        super().__init__(name)
        self._study, self._change, self._undoing = study, change, undoing
        self._in_force = True

    def undo(self) -> None:
        self._apply(self._undoing)
        self._in_force = False

    def redo(self) -> None:
        if not self._in_force:
            self._apply(self._change)

    def _apply(self, change: Change) -> None:
        if self._study.mode is Mode.PLAYBACK:
            self._study.finalise()
        if isinstance(change, Edit):
            self._study.select(Place(change.channel, change.step))
        self._study.change(lambda _: change, lambda *_: None)


def _picked(arrival: Arrival) -> float:
    if not math.isfinite(arrival.time):
        if arrival.shot.problem:
            raise InputError(f"this trace cannot be picked: {arrival.shot.problem}")
        raise InputError("this trace has no pick yet; drag the dashed line to its arrival")
    return arrival.time


class Editing(QObject):
    def __init__(self, context: Context, study: Study) -> None:
        super().__init__(context)
        self.history = QUndoStack(self)
        self._context, self._study = context, study
        study.opened.connect(self.history.clear)

    @property
    def allowed(self) -> bool:
        """Play-back shows picks as they were at the time, which are not the ones to correct."""
        return self._study.place is not None and self._study.mode is not Mode.PLAYBACK

    def pick_at(self, place: Place, time: float, snap: bool) -> None:
        """On the trace that the user saw, which in a live run may no longer be the selected one."""
        if place != self._study.place:  # selecting redraws every plot, which the edit will do anyway
            self._study.select(place)
        self._edit("pick", lambda analysis, at: analysis.manual_pick(at.channel, at.shot.step, time, snap))

    def accept(self) -> None:
        """Vouch for a flagged pick where it stands."""
        self._move("accept pick", lambda *_: 0.0, snap=False)

    def move_by_extrema(self, count: int) -> None:
        def distance(analysis: Analysis, at: Arrival) -> float:
            periods = (each.automatic.period for each in (at, *analysis.arrivals(at.channel)))
            period = next(filter(math.isfinite, periods), None)
            if period is None:
                raise InputError("no period is known on this channel; drag the pick instead")
            return count * period / 2

        self._move("move pick", distance, snap=True)

    def move_by_samples(self, count: int) -> None:
        def distance(analysis: Analysis, at: Arrival) -> float:
            trace = analysis.run.trace(at.index)
            return count * trace.interval if trace else 0.0

        self._move("move pick", distance, snap=False)

    def toggle_excluded(self) -> None:
        def decide(_: Analysis, at: Arrival) -> Edit:
            excluded = at.edit is not None and at.edit.action == "exclude"
            return Edit(at.channel, at.shot.step, "restore" if excluded else "exclude")

        self._edit("exclude or include", decide)

    def restore(self) -> None:
        self._edit("automatic pick", lambda _, at: Edit(at.channel, at.shot.step, "restore"))

    def retrack(self) -> None:
        """Pick the whole channel again, starting from the selected pick."""

        def decide(analysis: Analysis, at: Arrival) -> Setup:
            written = {"time": format_quantity(_picked(at), "time", 12), "step": at.shot.step}
            return analysis.run.setup.with_hint(at.channel, UserHint.model_validate(written))

        self._edit("re-track", decide)

    def change_setup(self, setup: Setup) -> None:
        self._make("sample and picking", lambda _: setup)

    def _move(self, name: str, distance: Callable[[Analysis, Arrival], float], snap: bool) -> None:
        def decide(analysis: Analysis, at: Arrival) -> Edit:
            return analysis.manual_pick(at.channel, at.shot.step, _picked(at) + distance(analysis, at), snap)

        self._edit(name, decide)

    def _edit(self, name: str, decide: Callable[[Analysis, Arrival], Change]) -> None:
        place = self._study.place
        if place is not None:
            where = f"{name}, {place.channel} step {place.step}"
            self._make(where, lambda analysis: decide(analysis, analysis.arrival(*place)))

    def _make(self, name: str, decide: Callable[[Analysis], Change]) -> None:
        def made(change: Change, undoing: Change) -> None:
            self.history.push(_Undoable(name, self._study, change, undoing))
            self._context.said.emit(f"Saved in the run: {name}")

        if self.allowed:
            self._study.change(decide, made)

    def go_by_steps(self, count: int) -> None:
        snapshot, place = self._study.snapshot, self._study.place
        if snapshot and place:
            steps = [each.shot.step for each in snapshot.arrivals[place.channel]]
            position = min(max(steps.index(place.step) + count, 0), len(steps) - 1)
            self._study.select(Place(place.channel, steps[position]))

    def go_by_channels(self, count: int) -> None:
        snapshot, place = self._study.snapshot, self._study.place
        if snapshot and place:
            names = list(snapshot.arrivals)
            self._study.select(Place(names[(names.index(place.channel) + count) % len(names)], place.step))

    def go_to_flagged(self, backwards: bool = False) -> None:
        snapshot, place = self._study.snapshot, self._study.place
        if not (snapshot and place and (flagged := snapshot.flagged())):
            self._context.said.emit("No pick is flagged")
            return
        names = list(snapshot.arrivals)
        ring = sorted({*flagged, place}, key=lambda each: (names.index(each.channel), each.step))
        self._study.select(ring[(ring.index(place) + (-1 if backwards else 1)) % len(ring)])
