"""The person at the window, as instruments ask them from their own threads."""

from concurrent.futures import Future, InvalidStateError
from contextlib import suppress
from dataclasses import dataclass, field

from PySide6.QtCore import QObject, Signal

from labrig_instruments.errors import LabrigError
from labrig_instruments.units import Dimension


@dataclass(frozen=True, eq=False)
class Request:
    """Something to do or, with a `dimension`, to read. Only its first answer counts."""

    text: str
    dimension: Dimension | None = None
    reply: Future[float] = field(default_factory=Future)

    def answer(self, value: float = 0.0) -> None:
        with suppress(InvalidStateError):
            self.reply.set_result(value)

    def decline(self) -> None:
        with suppress(InvalidStateError):
            self.reply.set_exception(LabrigError(f"the operator declined this request: {self.text}"))


class WindowOperator(QObject):
    """`request` is the one that is open, if any; `changed` tells of its coming and going."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.request: Request | None = None
        self._gone = False

    def confirm(self, request: str) -> None:
        self._put(Request(request))

    def read(self, request: str, dimension: Dimension) -> float:
        return self._put(Request(request, dimension))

    def withdraw(self) -> None:
        if (request := self.request) is not None:
            request.decline()

    def leave(self) -> None:
        """The window has closed, so this request and all later ones are declined."""
        self._gone = True
        self.withdraw()

    def _put(self, request: Request) -> float:
        self.request = request
        if self._gone:
            request.decline()
        self.changed.emit()
        try:
            return request.reply.result()
        finally:
            self.request = None
            self.changed.emit()
