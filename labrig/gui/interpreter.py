"""Settings of Python itself that a window with worker threads needs."""

import gc
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from PySide6.QtCore import QObject, QTimer

# Qt gives up the interpreter at many calls, and waits this long each time to have it back from a busy worker.
_SWITCH_INTERVAL = 1e-4  # seconds
_COLLECT_EVERY_MS = 100
_YOUNG, _MIDDLE, _OLD = 2000, 2, 100  # the count at which each generation is collected


@contextmanager
def shielding_qt() -> Iterator[None]:
    """Report an error, and keep it from Qt. One that leaves a handler of Qt's can crash the process."""
    try:
        yield
    except Exception as error:
        sys.excepthook(type(error), error, error.__traceback__)


class Interpreter(QObject):
    """Until `restore`, errors go to `report`, and garbage is collected only on the GUI thread.

    A collection that began on a worker could destroy a widget there, which crashes Qt.
    """

    def __init__(self, parent: QObject, report: Callable[[BaseException], object]) -> None:
        super().__init__(parent)
        self._before = sys.getswitchinterval(), sys.excepthook
        sys.setswitchinterval(_SWITCH_INTERVAL)
        sys.excepthook = lambda _kind, error, _trace: report(error)
        gc.disable()
        self._timer = QTimer(self, interval=_COLLECT_EVERY_MS)
        self._timer.timeout.connect(self._collect)
        self._timer.start()

    def restore(self) -> None:
        self._timer.stop()
        sys.setswitchinterval(self._before[0])
        sys.excepthook = self._before[1]
        gc.enable()

    @staticmethod
    def _collect() -> None:
        young, middle, old = gc.get_count()
        if young > _YOUNG:
            gc.collect(0 if middle < _MIDDLE else 1 if old < _OLD else 2)
