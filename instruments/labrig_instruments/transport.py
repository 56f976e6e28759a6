"""Ports through pyvisa: a vendor's VISA library where one is installed, and pyvisa-py otherwise."""

import socket
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

import pyvisa
from pyvisa import constants
from pyvisa.resources import MessageBasedResource, SerialInstrument, TCPIPSocket

from labrig_instruments.errors import InstrumentError
from labrig_instruments.link import Address

_LONGEST_LINE = 65536  # so that an instrument which never stops talking cannot hold us for ever
_CHUNK = 1 << 18
_SERIAL_CHUNK = 128  # the timeout applies to each chunk, and a serial line is slow
_FLOW_CONTROL = {
    "none": constants.ControlFlow.none,
    "xon-xoff": constants.ControlFlow.xon_xoff,
    "rts-cts": constants.ControlFlow.rts_cts,
    "dtr-dsr": constants.ControlFlow.dtr_dsr,
}


@contextmanager
def _as_os_errors() -> Iterator[None]:
    try:
        yield
    except OSError:
        raise
    # pyvisa-py raises bare Exception, ValueError, and whatever its USB, GPIB and RPC layers raise.
    except Exception as error:
        if getattr(error, "error_code", None) == constants.StatusCode.error_timeout:
            raise TimeoutError from error
        raise OSError(" ".join(str(error).split())) from error


@cache
def _manager() -> pyvisa.ResourceManager:
    """Made once: each time, pyvisa would search the computer for a vendor's library, which is slow."""
    return pyvisa.ResourceManager()


def _session(resource: MessageBasedResource) -> Any:
    """pyvisa-py's own object for a resource; a vendor's library has none."""
    return getattr(resource.visalib, "sessions", {}).get(resource.session)


def _tune_socket(resource: TCPIPSocket) -> None:
    """Give a pyvisa-py socket the habits of a vendor's library, which its attributes cannot set.

    With Nagle's algorithm, a command that has no reply holds up the next for 40 to 200 ms.
    """
    session = _session(resource)
    if isinstance(getattr(session, "interface", None), socket.socket):
        session.interface.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        session.max_recv_size = _CHUNK


def _lock_serial(resource: SerialInstrument) -> None:
    """Two programs on one port would read each other's replies. Only Windows prevents that by itself."""
    port: Any = getattr(_session(resource), "interface", None)
    if sys.platform != "win32" and hasattr(port, "exclusive"):
        try:
            port.exclusive = True
        except OSError:
            raise OSError("the port is in use, perhaps by a run of labrig") from None


class VisaPort:
    def __init__(self, address: Address) -> None:
        self._address = address
        self._opened: MessageBasedResource | None = None
        self._timeout: float | None = None

    def open(self) -> None:
        self.close()
        settings = self._address.settings
        with _as_os_errors():
            resource = _manager().open_resource(
                self._address.resource, open_timeout=round(settings.timeout * 1000)
            )
            if not isinstance(resource, MessageBasedResource):
                resource.close()
                raise OSError("this is not the resource of an instrument; `labrig resources` lists some")
            self._opened, self._timeout = resource, None
            self._wait_at_most(settings.timeout)
            resource.read_termination = self._address.end_of_line.decode("ascii")
            if isinstance(resource, SerialInstrument):
                _lock_serial(resource)
                resource.baud_rate = settings.baud_rate
                resource.parity = constants.Parity[settings.parity]
                resource.flow_control = _FLOW_CONTROL[settings.flow_control]
                resource.flush(constants.BufferOperation.discard_read_buffer)
            elif isinstance(resource, TCPIPSocket):
                _tune_socket(resource)
            else:
                # A device clear frees an instrument that waits for a trigger. Not every backend has one.
                with suppress(pyvisa.VisaIOError, NotImplementedError):
                    resource.clear()

    @property
    def _resource(self) -> MessageBasedResource:
        if self._opened is None:
            raise OSError("the port is closed")
        return self._opened

    def _wait_at_most(self, timeout: float) -> None:
        if timeout != self._timeout:
            self._resource.timeout = max(timeout * 1000, 1)
            self._timeout = timeout

    def write(self, data: bytes) -> None:
        with _as_os_errors():
            self._wait_at_most(self._address.settings.timeout)
            self._resource.write_raw(data)

    def read_line(self, timeout: float) -> bytes:
        with _as_os_errors():
            self._wait_at_most(timeout)
            line = self._resource.read_bytes(_LONGEST_LINE, break_on_termchar=True)
        if len(line) == _LONGEST_LINE:
            raise OSError("the reply has no end")
        return line

    def read_exactly(self, count: int, timeout: float) -> bytes:
        stop_at_line_end = constants.ResourceAttribute.termchar_enabled
        with _as_os_errors():
            self._wait_at_most(timeout)
            self._resource.set_visa_attribute(stop_at_line_end, constants.VI_FALSE)
            try:
                return self._resource.read_bytes(count, _SERIAL_CHUNK if self._address.serial else _CHUNK)
            finally:
                self._resource.set_visa_attribute(stop_at_line_end, constants.VI_TRUE)

    def close(self) -> None:
        resource, self._opened = self._opened, None
        if resource is not None:
            # A link that is already broken has nothing left to release.
            with suppress(OSError), _as_os_errors():
                resource.close()


def _attached_to_pyvisa_py() -> list[str]:
    """pyvisa-py's own listing broadcasts whatever the query, so ask its other buses one by one."""
    from pyvisa_py.sessions import Session  # type: ignore[import-untyped]

    buses = (constants.InterfaceType.asrl, constants.InterfaceType.usb, constants.InterfaceType.gpib)
    sessions: Any = Session.iter_valid_session_classes()
    return [
        name
        for (bus, kind), session in sessions
        if bus in buses and kind == "INSTR"
        for name in session.list_resources()
    ]


def list_resources(network: bool = False) -> list[str]:
    """The serial, USB and GPIB resources of this computer. Only with `network` is the LAN searched."""
    try:
        with _as_os_errors(), warnings.catch_warnings():
            warnings.simplefilter("ignore")  # pyvisa-py warns of each optional package that it lacks
            manager = _manager()
            if network:
                return sorted(manager.list_resources())
            if type(manager.visalib).__module__.startswith("pyvisa_py"):
                return sorted(_attached_to_pyvisa_py())
            buses = ("ASRL", "USB", "GPIB")
            return sorted(name for bus in buses for name in manager.list_resources(f"{bus}?*::INSTR"))
    except OSError as error:
        raise InstrumentError(f"the VISA resources cannot be listed: {error}") from None
