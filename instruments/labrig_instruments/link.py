"""The connection to one instrument: bounded waits, errors that say where, and recovery from a lost reply."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Literal, Protocol

from pydantic import Field

from labrig_instruments.config import Duration, Model
from labrig_instruments.errors import CommunicationError, InstrumentError

_QUOTED_BYTES = 60  # enough of a bad reply to recognise it


class LinkSettings(Model):
    """The keys of every instrument that has a resource."""

    timeout: Duration = 5.0
    """The longest wait for a reply."""
    baud_rate: int = Field(9600, gt=0)
    """The speed of a serial port, as set on the instrument."""
    parity: Literal["none", "even", "odd"] = "none"
    """The parity of a serial port."""
    flow_control: Literal["none", "xon-xoff", "rts-cts", "dtr-dsr"] = "none"
    """The handshake of a serial port."""


@dataclass(frozen=True)
class Address:
    """Where an instrument is, and the byte that ends its replies."""

    resource: str
    settings: LinkSettings
    end_of_line: bytes = b"\n"

    @property
    def serial(self) -> bool:
        return self.resource.upper().startswith(("ASRL", "COM"))

    def __str__(self) -> str:
        return f"{self.resource}, {self.settings.baud_rate} baud" if self.serial else self.resource


class Port(Protocol):
    """Bytes in and out. A failure is an `OSError`; a wait that runs out is a `TimeoutError`."""

    def open(self) -> None:
        """Connect afresh, dropping whatever was on its way."""

    def write(self, data: bytes) -> None: ...

    def read_line(self, timeout: float) -> bytes: ...

    def read_exactly(self, count: int, timeout: float) -> bytes: ...

    def close(self) -> None: ...


Ports = Callable[[Address], Port]


class BadReply(ValueError):
    """Raised inside an exchange, with what is wrong; the link adds the instrument and the command."""


def quoted(reply: bytes | str) -> str:
    """The start of a reply, safe to print.

    >>> print(quoted(b"1.5\\xff"))
    '1.5\\xff'
    """
    text = reply.decode("latin-1") if isinstance(reply, bytes) else reply
    return ascii(text[:_QUOTED_BYTES]) + ("..." if len(text) > _QUOTED_BYTES else "")


class Link:
    """A port that knows whether commands and replies are still in step.

    After an exchange that did not finish, for whatever reason, a reply may yet arrive and be taken for
    the answer to the next question. So the next exchange reconnects, and calls `synchronise` first.
    """

    terminator = "LF"

    def __init__(self, name: str, address: Address, port: Port) -> None:
        self.place = f"{name} at {address}"
        self.timeout = address.settings.timeout
        self.port = port
        self._in_step = False

    def synchronise(self) -> None:
        """Read past any late replies. A protocol that has replies overrides this."""

    @contextmanager
    def exchange(self, command: str) -> Iterator[None]:
        """Enclose the writing of one command, and the reading and parsing of its reply."""
        try:
            if not self._in_step:
                self.port.open()
                self.synchronise()
            self._in_step = False
            yield
            self._in_step = True
        except TimeoutError:
            raise self.lost(command, "no complete reply in time; check the cable and the address") from None
        except OSError as error:
            raise self.lost(command, f"the link failed: {error.strerror or error}") from None
        except BadReply as error:
            raise self.lost(command, str(error)) from None

    def write_blind(self, data: bytes) -> None:
        """For a stop, after an exchange has failed: an instrument that cannot be heard may still hear."""
        self._in_step = False
        with suppress(OSError):
            self.port.write(data)

    def lost(self, command: str, cause: str) -> CommunicationError:
        """The error for a failure that may pass."""
        return CommunicationError(f"{self.place}: '{command}': {cause}")

    def refused(self, command: str, cause: str) -> InstrumentError:
        """The error for a failure that will not."""
        return InstrumentError(f"{self.place}: '{command}': {cause}")

    def close(self) -> None:
        """Release the port. Another instrument that shares it will open it again."""
        self._in_step = False
        self.port.close()
