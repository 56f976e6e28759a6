"""Stepping through a recorded run, or playing it, as if it were being recorded."""

from bisect import bisect_right

from PySide6.QtCore import QObject, QTimer, Signal

from labrig.gui.state.study import Mode, Study


class Playback(QObject):
    """`position` counts the steps that are shown. `engaged` is whether the user is replaying."""

    changed = Signal()

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        self.position = 0
        self.engaged = False
        self._study = study
        self._ends: list[int] = []  # how many traces there are after each step
        self._timer = QTimer(self, interval=500)
        self._timer.timeout.connect(self._tick)
        study.opened.connect(self._disengage)
        study.changed.connect(self._follow)

    @property
    def steps(self) -> int:
        return len(self._ends)

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    def set_speed(self, steps_a_second: float) -> None:
        self._timer.setInterval(round(1000 / steps_a_second))

    def toggle(self) -> None:
        if self.playing:
            self._timer.stop()
        else:
            if self.position == self.steps:
                self.go_to(1)
            self.engaged = True
            self._timer.start()
        self.changed.emit()

    def end(self) -> None:
        self.go_to(self.steps)
        self._disengage()

    def _disengage(self) -> None:
        self._timer.stop()
        self.engaged = False
        self.changed.emit()

    def go_to(self, position: int) -> None:
        """The last step brings back the picks of the whole run."""
        if self._study.mode is Mode.LIVE or not self._ends:
            return
        self.position = min(max(position, 1), self.steps)
        if self.position < self.steps:
            self._study.advance(self._ends[self.position - 1])
        else:
            self._timer.stop()
            if self._study.mode is Mode.PLAYBACK:
                self._study.finalise()
        self.changed.emit()

    def _tick(self) -> None:
        """It waits for an analysis that cannot keep up."""
        snapshot = self._study.snapshot
        if snapshot is not None and bisect_right(self._ends, snapshot.count) == self.position:
            self.go_to(self.position + 1)

    def _follow(self) -> None:
        if self._study.mode is Mode.RECORDED and self._study.snapshot is not None:
            steps = [shot.step for shot in self._study.snapshot.run.shots]
            self._ends = [at for at in range(1, len(steps) + 1) if steps[at : at + 1] != [steps[at - 1]]]
            self.position = self.steps
        self.changed.emit()
