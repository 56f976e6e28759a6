"""DASNET, the framing of Teledyne ISCO's pump controllers."""

import re
import time
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from pydantic import Field

from labrig_instruments.config import Duration
from labrig_instruments.errors import CommunicationError
from labrig_instruments.link import Address, BadReply, Link, LinkSettings, Port, quoted

T = TypeVar("T")

_TRIES = 3  # as the manual advises
_BUSY_PAUSE = 0.05  # s, of real time: it is the controller's processor that is busy
_MOST_STALE_FRAMES = 10
_LONGEST_FRAME = 2630  # bits on a serial line


class DasnetSettings(LinkSettings):
    timeout: Duration = 1.0
    """The longest wait for a reply, beyond its time on a serial line. Each command is tried three times."""
    unit_id: int = Field(6, ge=1, le=7)
    """The controller's address, from its serial menu."""


class _Busy(BadReply):
    pass


def _checksum(text: str) -> str:
    return f"{-sum(text.encode('latin-1')) % 256:02X}"


def frame(unit_id: int, message: str) -> bytes:
    """
    >>> frame(6, "IDENTIFY")
    b'6R008IDENTIFY84\\r'
    """
    body = f"{unit_id}R0{len(message):02X}{message}"
    return f"{body}{_checksum(body)}\r".encode("ascii")


def unframe(line: bytes) -> str:
    """The message of a reply, which is empty for a plain acknowledgement.

    >>> unframe(b"R00DPRESSA=1000.0E0\\r"), unframe(b"R 8E\\r")
    ('PRESSA=1000.0', '')
    """
    text = line.decode("latin-1").strip("\r\n")
    parts = re.fullmatch(r"([RB])(?: |\d([0-9A-F]{2})(.*))([0-9A-F]{2})", text)
    if parts is None:
        raise BadReply(f"the reply {quoted(text)} is not a DASNET frame from a pump")
    acknowledgement, length, message, checksum = parts.groups()
    if checksum != _checksum(text[:-2]) or (length and len(message) % 256 != int(length, 16)):
        raise BadReply(f"the reply {quoted(text)} has a bad checksum or length")
    if acknowledgement == "B":
        raise _Busy("the controller is busy")
    return message or ""


def _acknowledged(message: str) -> None:
    if message:
        raise BadReply(f"expected an acknowledgement, but got {quoted(message)}")


class Dasnet(Link):
    terminator = "CR"

    def __init__(self, name: str, address: Address, port: Port) -> None:
        super().__init__(name, address, port)
        assert isinstance(address.settings, DasnetSettings)
        self.unit_id = address.settings.unit_id
        self.place += f", unit {self.unit_id}"
        self.identity = ""
        if address.serial:
            self.timeout += _LONGEST_FRAME / address.settings.baud_rate  # nine seconds at 300 baud

    def synchronise(self) -> None:
        """Ask for the identity, which no other reply resembles, and drop all that comes before it."""
        self.port.write(b"\r" + frame(self.unit_id, "IDENTIFY"))  # a lone CR ends any half-sent frame
        for _ in range(_MOST_STALE_FRAMES):
            with suppress(BadReply):
                message = unframe(self.port.read_line(self.timeout))
                if re.search("SERIES|MODEL", message.upper()):
                    self.identity = message.strip()
                    return
        raise BadReply("the controller keeps sending, and does not say what it is")

    def ask(self, message: str, parse: Callable[[str], T]) -> T:
        """Send a message, and parse the reply. All that we send is safe to repeat."""
        for _ in range(_TRIES - 1):
            with suppress(CommunicationError):
                return self._ask_once(message, parse)
        return self._ask_once(message, parse)

    def _ask_once(self, message: str, parse: Callable[[str], T]) -> T:
        with self.exchange(message):
            self.port.write(frame(self.unit_id, message))
            try:
                reply = unframe(self.port.read_line(self.timeout))
            except _Busy:
                time.sleep(_BUSY_PAUSE)
                raise
            if not reply.lstrip().startswith("PROBLEM"):
                return parse(reply)
        raise self.refused(message, f"the pump answered {quoted(reply)}")

    def send(self, *messages: str) -> None:
        for message in messages:
            self.ask(message, _acknowledged)
