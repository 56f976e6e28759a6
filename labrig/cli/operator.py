"""The person at the terminal, as instruments and the engine ask them."""

import queue
import sys
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress

import typer

from labrig.cli.terminal import printable, say
from labrig_instruments.errors import InputError, LabrigError
from labrig_instruments.units import Dimension, parse_quantity, units_of

_WAKE = 0.1  # on Windows, Ctrl-C does not interrupt a wait
_YES, _NO = ("y", "yes"), ("n", "no", "q", "quit", "stop")


def _read_line() -> str:
    """Unbuffered where possible: Python cannot exit while a thread is inside a buffered read."""
    try:
        raw = getattr(getattr(sys.stdin, "buffer", None), "raw", None)
        return sys.stdin.readline() if raw is None else str(raw.readline().decode(errors="replace"))
    except (OSError, ValueError, AttributeError):  # there is no standard input
        return ""


def _discard_typing() -> None:
    """Keys pressed before a request must not answer it: it may be about a valve."""
    if sys.stdin is None or not sys.stdin.isatty():
        return
    if sys.platform == "win32":
        import msvcrt

        while msvcrt.kbhit():
            msvcrt.getwch()
    else:
        import termios

        with suppress(termios.error):
            termios.tcflush(sys.stdin, termios.TCIFLUSH)


class ConsoleOperator:
    """Asks on standard error and reads standard input. `hush` clears the screen of progress meanwhile."""

    def __init__(self, hush: Callable[[], AbstractContextManager[object]] = nullcontext) -> None:
        self._hush = hush
        self._lines: queue.SimpleQueue[str] = queue.SimpleQueue()
        self._reading = False
        self._withdrawn = False

    def confirm(self, request: str) -> None:
        with self._hush():
            say(request)
            while self._answer(request, "Type y to go on, or n to stop: ").lower() not in _YES:
                pass

    def read(self, request: str, dimension: Dimension) -> float:
        with self._hush():
            say(request)
            while True:
                typed = self._answer(
                    request, f"Type it with its unit, as in 5 {units_of(dimension)[0].name}: "
                )
                try:
                    return parse_quantity(typed, dimension)
                except InputError as error:
                    say(str(error))

    def withdraw(self) -> None:
        self._withdrawn = True

    def _answer(self, request: str, prompt: str) -> str:
        if not self._reading:
            _discard_typing()
            self._reading = True
            threading.Thread(target=lambda: self._lines.put(_read_line()), daemon=True).start()
        typer.echo(printable(prompt), err=True, nl=False)
        line = self._next_line()
        if not (line and sys.stdin.isatty()):
            say(line.strip())
        if not line:
            raise LabrigError(f"nobody answered this request: {request}")
        if line.strip().lower() in _NO:
            raise LabrigError(f"the operator declined this request: {request}")
        return line.strip()

    def _next_line(self) -> str:
        while not self._withdrawn:
            with suppress(queue.Empty):
                line = self._lines.get(timeout=_WAKE)
                self._reading = False
                return line
        return ""
