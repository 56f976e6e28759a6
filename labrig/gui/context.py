"""What every part of the window is given."""

from PySide6.QtCore import QObject, QSettings, Signal

from labrig.gui.preferences import Preferences
from labrig.gui.worker import Worker


class Context(QObject):
    """`reader` fetches traces for the plots, so that it never waits behind the slow `chores`.

    Whatever touches an instrument goes through `rig`, so a run, a check and the scope never overlap.
    """

    failed = Signal(object)  # an exception, for a dialog
    said = Signal(str)  # a passing remark, for the status bar
    busy_with = Signal(str, bool)

    def __init__(self, settings: QSettings, parent: QObject) -> None:
        super().__init__(parent)
        self.preferences = Preferences(settings, self)
        self.folder = self.preferences.folder  # where file dialogs start: beside what was last opened
        self._workers: list[Worker] = []
        self.reader = self.worker("reader")
        self.chores = self.worker("chores")
        self.rig = self.worker("rig")

    def worker(self, name: str) -> Worker:
        made = Worker(name, self)
        made.failed.connect(self.failed)
        made.busy_with.connect(self.busy_with)
        self._workers.append(made)
        return made

    @property
    def idle(self) -> bool:
        return all(worker.idle for worker in self._workers)

    def close(self) -> None:
        for worker in self._workers:
            worker.close()
