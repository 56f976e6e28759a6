"""Carrying events from the engine's thread to the caller's, so that a slow listener delays no interlock."""

import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from labrig_protocols.events import Event, Listener, Probed, Reading

Result = TypeVar("Result")

_LONGEST_BACKLOG = 1000  # beyond it, readings and trial traces are dropped, and memory stays level
_WAKE = 0.1  # on Windows, Ctrl-C does not interrupt a wait


class Relay:
    def __init__(self) -> None:
        # On a clock that only moves when slept on, waiting costs the rig nothing, and it lets
        # a listener stop or pause a simulated run exactly where it means to.
        self.in_step = False
        self._events: queue.Queue[Event | None] = queue.Queue()

    def put(self, event: Event) -> None:
        passing = isinstance(event, Reading | Probed)
        if passing and self._events.qsize() > _LONGEST_BACKLOG:
            return
        self._events.put(event)
        if self.in_step and not passing:
            self._events.join()

    def run(self, job: Callable[[], Result], deliver: Listener, interrupt: Callable[[], None]) -> Result:
        """Do the job on a thread of its own, and meanwhile deliver what it `put`s, on this one.

        Ctrl-C calls `interrupt`; it never lands inside an exchange with an instrument.
        """
        result: Future[Result] = Future()

        def work() -> None:
            try:
                result.set_result(job())
            except BaseException as error:
                result.set_exception(error)
            self.in_step = False
            self._events.put(None)

        worker = threading.Thread(target=work, name="labrig-engine")
        worker.start()
        while worker.is_alive() or not self._events.empty():
            try:
                if not self._deliver_next(deliver):
                    worker.join()
            except BaseException:
                interrupt()
        return result.result()

    def flush(self, deliver: Listener) -> None:
        while not self._events.empty():
            self._deliver_next(deliver)

    def _deliver_next(self, deliver: Listener) -> bool:
        """False once the job has ended."""
        try:
            event = self._events.get(timeout=_WAKE)
        except queue.Empty:
            return True
        try:
            if event is not None:
                deliver(event)
        finally:
            self._events.task_done()
        return event is not None
