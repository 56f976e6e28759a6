"""Asking the operator without taking an eye off the vessel.

A request may stay open all night. So it is put on a thread of its own, while the engine's thread
goes on with the interlocks and still answers a stop.
"""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Protocol, TypeVar, runtime_checkable

from labrig_instruments.errors import LabrigError
from labrig_instruments.roles import Operator
from labrig_instruments.units import Dimension
from labrig_protocols.control import RESPONSE_TIME, Control
from labrig_protocols.events import Prompted, PromptEnded
from labrig_protocols.logbook import Logbook
from labrig_protocols.states import State

Answer = TypeVar("Answer")


class DeclinedError(LabrigError):
    """The operator said no, or nobody is there to ask."""


@runtime_checkable
class Withdrawable(Protocol):
    """An operator whose open request can be taken back, when the run ends before it is answered."""

    def withdraw(self) -> None:
        """Make the blocked `confirm` or `read` return or raise. Called from another thread."""


class Attendant:
    """The `Operator` that the instruments of a run are given."""

    def __init__(self, operator: Operator | None, control: Control, logbook: Logbook, poll: float) -> None:
        self.meanwhile: Callable[[], object] = lambda: None
        self._operator = operator
        self._control = control
        self._logbook = logbook
        self._poll = poll

    def confirm(self, request: str) -> None:
        if self._logbook.state is State.SECURING:
            self._logbook.need(request)  # the safe state waits for nobody
            return
        self._ask(request, lambda operator: operator.confirm(request))
        self._logbook.note(f"The operator confirmed: {request}")

    def read(self, request: str, dimension: Dimension) -> float:
        if self._logbook.state is State.SECURING:
            raise DeclinedError(f"the run is ending, so the operator was not asked: {request}")
        return self._ask(request, lambda operator: operator.read(request, dimension))

    def _ask(self, request: str, question: Callable[[Operator], Answer]) -> Answer:
        operator = self._operator
        if operator is None:
            raise DeclinedError(f"there is no operator to ask: {request}")
        self._control.check()
        answer: Future[Answer] = Future()

        def put() -> None:
            try:
                answer.set_result(question(operator))
            except LabrigError as error:
                answer.set_exception(DeclinedError(str(error)))
            except BaseException as error:
                answer.set_exception(error)

        self._logbook.emit(Prompted(request))
        threading.Thread(target=put, name="labrig-prompt", daemon=True).start()
        try:
            self._watch_until(answer)
            return answer.result()
        finally:
            if not answer.done() and isinstance(operator, Withdrawable):
                operator.withdraw()
            self._logbook.emit(PromptEnded())

    def _watch_until(self, answer: Future[Answer]) -> None:
        looked = time.monotonic()
        while not wait([answer], RESPONSE_TIME).done:
            self._control.check()
            if time.monotonic() - looked >= self._poll:
                self.meanwhile()
                looked = time.monotonic()
