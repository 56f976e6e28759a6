"""Using the rig outside a run: the connection check and the live scope. Neither moves any pressure."""

import threading
from collections.abc import Callable
from contextlib import closing

from PySide6.QtCore import QObject, Signal

from labrig.checkup import Finding, check_up
from labrig.experiment import Experiment
from labrig.experiment.scope import live_traces
from labrig.gui.context import Context
from labrig_instruments.roles import Capture, Operator

_FRAME = 1 / 40  # seconds: a simulated rig would otherwise shoot without pause


class Probing(QObject):
    """`newest` is the scope's last trace; older ones that the window had no time for are dropped."""

    changed = Signal()
    captured = Signal()

    def __init__(self, context: Context, operator: Operator) -> None:
        super().__init__(context)
        self.checking = self.watching = False
        self.channel = ""
        self.findings: list[Finding] = []
        self.newest: tuple[str, Capture] | None = None
        self._context, self._operator = context, operator
        self._enough = threading.Event()

    @property
    def busy(self) -> bool:
        return self.checking or self.watching

    def check(self, experiment: Experiment) -> None:
        def work() -> None:
            for finding in check_up(experiment, self._operator):
                self.findings = [*self.findings, finding]
                self.changed.emit()

        self.checking, self.findings = True, []
        self._begin(work)

    def watch(self, experiment: Experiment) -> None:
        def work() -> None:
            with closing(live_traces(experiment, self._operator, lambda: self.channel)) as traces:
                for shot in traces:
                    self.newest = shot
                    self.captured.emit()
                    if self._enough.wait(_FRAME):
                        break

        self._enough.clear()
        self.watching = True
        self._begin(work)

    def stop(self) -> None:
        self._enough.set()

    def _begin(self, work: Callable[[], None]) -> None:
        self._context.rig.submit(work, self._end, otherwise=self._end)
        self.changed.emit()

    def _end(self, error: Exception | None) -> None:
        self.checking = self.watching = False
        self.changed.emit()
        if error is not None:
            self._context.failed.emit(error)
