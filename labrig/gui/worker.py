"""Jobs done in turn on one thread, with their results handed back on the GUI thread."""

from collections.abc import Callable, Hashable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TypeVar

from PySide6.QtCore import QObject, Qt, Signal

Result = TypeVar("Result")


class Worker(QObject):
    failed = Signal(object)  # the exception of a job that has no `otherwise`
    busy_with = Signal(str, bool)  # what a job does, and whether it begins or ends
    _ended = Signal(object)

    def __init__(self, name: str, parent: QObject) -> None:
        super().__init__(parent)
        self._thread = ThreadPoolExecutor(1, f"labrig-{name}")
        self._newest: dict[Hashable, object] = {}
        self._open_jobs = 0
        self._closed = False
        self._ended.connect(self._hand_back, Qt.ConnectionType.QueuedConnection)

    @property
    def idle(self) -> bool:
        return self._open_jobs == 0

    def submit(
        self,
        job: Callable[[], Result],
        then: Callable[[Result], object] = lambda _: None,
        *,
        otherwise: Callable[[Exception], object] | None = None,
        key: Hashable | None = None,
        doing: str = "",
    ) -> None:
        """A job that has not begun is dropped for a later one with its `key`. `doing` is told to the user."""
        if self._closed:
            return
        ticket = object()
        if key is not None:
            self._newest[key] = ticket

        def work() -> None:
            reply: Callable[[], object] | None = None
            try:
                if key is None or self._newest[key] is ticket:
                    reply = partial(then, job())
            except Exception as error:
                reply = partial(otherwise or self.failed.emit, error)
            self._ended.emit((reply, doing))

        self._open_jobs += 1
        if doing:
            self.busy_with.emit(doing, True)
        self._thread.submit(work)

    def close(self) -> None:
        """Wait for the jobs, which may be writing files. Their results are dropped."""
        self._closed = True
        self._thread.shutdown()

    def _hand_back(self, ending: tuple[Callable[[], object] | None, str]) -> None:
        reply, doing = ending
        self._open_jobs -= 1
        if doing:
            self.busy_with.emit(doing, False)
        if reply is not None and not self._closed:
            reply()
