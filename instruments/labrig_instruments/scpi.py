"""Talking to an IEEE 488.2 instrument: commands that are checked, numbers, and binary blocks."""

import math
import re
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Literal, TypeVar

from labrig_instruments.link import Address, BadReply, Link, LinkSettings, Port, quoted

T = TypeVar("T")

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
LINE_ENDS = {"LF": b"\n", "CR": b"\r", "CRLF": b"\r\n"}
_MOST_BLANK_LINES = 3
_LONGEST_ERROR_QUEUE = 32
_LONGEST_BLOCK_PREFIX = 64
_TERMINATOR_WAIT = 0.25  # s; it follows the block at once, if it comes at all


class TerminatedSettings(LinkSettings):
    """The keys of an instrument whose line ending can be chosen on its front panel."""

    terminator: Literal["LF", "CR", "CRLF"] = "LF"
    """What ends a command and a reply, as set on the instrument."""


def parse_number(reply: str) -> float:
    """
    >>> parse_number("+3.000000000000000E-01")
    0.3
    """
    if not re.fullmatch(NUMBER, reply.strip()) or not math.isfinite(float(reply)):
        raise BadReply(f"expected a number, but got {quoted(reply)}")
    return float(reply)


def parse_numbers(reply: str) -> list[float]:
    return [parse_number(field) for field in reply.split(",")]


def _parse_error(reply: str) -> str:
    """An entry of the error queue, or nothing if its code is zero."""
    return reply if parse_number(reply.partition(",")[0]) else ""


class Scpi(Link):
    def __init__(self, name: str, address: Address, port: Port) -> None:
        super().__init__(name, address, port)
        self.line_end = LINE_ENDS[getattr(address.settings, "terminator", "LF")]
        self._identity = ""

    def identity(self) -> str:
        """The reply to `*IDN?`."""
        if not self._identity:
            with self.exchange("*IDN?"):
                pass  # connecting asks for it
        return self._identity

    def synchronise(self) -> None:
        """Ask for the identity, which no other reply resembles, and drop all that comes before it."""
        self._write("*IDN?")
        deadline = time.monotonic() + 2 * self.timeout  # a late block of samples holds many line feeds
        while time.monotonic() < deadline:
            with suppress(BadReply):
                reply = self._read(self.timeout)
                if self._is_identity(reply):
                    self._identity = reply
                    self._write("*CLS")  # or an old error would be blamed on the next command
                    return
        raise BadReply("the instrument keeps sending, and does not say what it is")

    def _is_identity(self, reply: str) -> bool:
        if self._identity:
            return reply == self._identity
        return reply[:1].isalpha() and "," in reply

    def _write(self, command: str) -> None:
        self.port.write(command.encode("ascii") + self.line_end)

    def _read(self, timeout: float) -> str:
        """The next line that is not blank, without the header that some instruments repeat."""
        for _ in range(_MOST_BLANK_LINES):
            if line := self.port.read_line(timeout).decode("latin-1").strip("\r\n "):
                if not (line.isascii() and line.isprintable()):
                    raise BadReply(f"the reply {quoted(line)} is garbled")
                return line.partition(" ")[2] if line[0] in ":*" else line
        raise BadReply("the reply is empty")

    def ask(self, query: str, parse: Callable[[str], T]) -> T:
        """Send a query, and parse its reply. `parse` raises `BadReply` for one that makes no sense."""
        with self.exchange(query):
            self._write(query)
            reply = self._read(self.timeout)
            if reply == self._identity and "*IDN?" not in query.upper():
                reply = self._read(self.timeout)  # `synchronise` had settled for an earlier try's reply
            return parse(reply)

    def text(self, query: str) -> str:
        return self.ask(query, str).strip('"')

    def number(self, query: str) -> float:
        return self.ask(query, parse_number)

    def send(self, *commands: str) -> None:
        """Send commands that have no reply, and raise the instrument's complaint about any of them."""
        for command in commands:
            with self.exchange(command):
                self._write(command)
                errors = self._errors()
            if errors:
                raise self.refused(command, f"the instrument answered {errors}")

    def complete(self, command: str, timeout: float) -> None:
        """Send a command that blocks the instrument, and wait for it to finish."""
        with self.exchange(command):
            self._write(command)
            self._write("*OPC?")
            parse_number(self._read(timeout))
            errors = self._errors()
        if errors:
            raise self.refused(command, f"the instrument answered {errors}")

    def _errors(self) -> str:
        """Empty the error queue, and return what it held."""
        errors = []
        for _ in range(_LONGEST_ERROR_QUEUE):
            self._write(":SYST:ERR?")
            if not (error := _parse_error(self._read(self.timeout))):
                break
            errors.append(error)
        return "; ".join(errors)

    def adjust(self, header: str, value: float) -> float:
        """Set a number, and return what the instrument made of it."""
        self.send(f"{header} {value:.10g}")
        return self.number(f"{header}?")

    def require(self, header: str, value: float, within: float = 0.0) -> None:
        """Set a number, and refuse unless it reads back to four figures, or `within` a margin."""
        found = self.adjust(header, value)
        if not math.isclose(found, value, rel_tol=5e-4, abs_tol=within):
            raise self.refused(f"{header} {value:.10g}", f"the setting reads back as {found:.10g}")

    def block(self, query: str, size: int) -> bytes:
        """The payload of a binary block, which must be `size` bytes long."""
        with self.exchange(query):
            self._write(query)
            self._skip_to_block()
            digits = self._digits(1)
            count = self._digits(digits) if digits else size  # "#0" does not state its length
            if count != size:
                raise BadReply(f"expected a block of {size} bytes, but it has {count}")
            payload = self.port.read_exactly(count, self.timeout)
            self._read_terminator()
            return payload

    def _skip_to_block(self) -> None:
        prefix = b""
        for _ in range(_LONGEST_BLOCK_PREFIX):
            byte = self.port.read_exactly(1, self.timeout)
            if byte == b"#":
                return
            if byte == b"\n" and prefix.strip():
                break
            prefix += byte
        raise BadReply(f"expected a block of samples, but got {quoted(prefix.strip())}")

    def _digits(self, count: int) -> int:
        digits = self.port.read_exactly(count, self.timeout)
        if not digits.isdigit():
            raise BadReply(f"the length of the block is garbled: {quoted(digits)}")
        return int(digits)

    def _read_terminator(self) -> None:
        """Some instruments end a block with no line feed, and some with two; `_read` skips the second."""
        with suppress(TimeoutError):
            if self.port.read_exactly(1, min(_TERMINATOR_WAIT, self.timeout)) not in (b"\r", b"\n"):
                raise BadReply("the block is longer than it should be")
