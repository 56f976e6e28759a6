"""Serves emulators on loopback sockets or pseudo-terminals.

One thread serves them all, so commands to different instruments take effect in the order sent.
"""

import os
import selectors
import socket
import sys
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Self

from labrig_instruments.errors import InputError
from labrig_sim.wire.emulator import Emulator, Output

LOOPBACK = "127.0.0.1"  # the emulators take orders from anyone, so they never face the network
_PATIENCE = 5.0  # s, with a client that has stopped reading
_READ_SIZE = 65536


class _Outlet:
    """An emulator's replies, in order. As behind a serial adapter, they outlive their connection."""

    def __init__(self, emulator: Emulator, send: Callable[[bytes | None], None]) -> None:
        self._emulator = emulator
        self._send = send
        self._waiting: deque[tuple[float, Output]] = deque()

    @property
    def due(self) -> float | None:
        return self._waiting[0][0] if self._waiting else None

    def receive(self, data: bytes) -> None:
        for output in self._emulator.receive(data):
            after = self._waiting[-1][0] if self._waiting else time.monotonic()
            self._waiting.append((after + output.delay, output))

    def flush(self) -> None:
        while self._waiting and self._waiting[0][0] <= time.monotonic():
            self._send(self._waiting.popleft()[1].data)


class _SocketPort:
    """Like most instruments it talks to one client: the newest."""

    def __init__(self, emulator: Emulator, selector: selectors.BaseSelector) -> None:
        self.outlet = _Outlet(emulator, self._send)
        self.listener = socket.create_server((LOOPBACK, 0))
        self._emulator = emulator
        self._selector = selector
        self._client: socket.socket | None = None
        selector.register(self.listener, selectors.EVENT_READ, self._accept)

    def _accept(self) -> None:
        self._hang_up()
        client = self._client = self.listener.accept()[0]
        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        client.settimeout(_PATIENCE)
        self._selector.register(client, selectors.EVENT_READ, lambda: self._read(client))
        self._emulator.connected()

    def _read(self, client: socket.socket) -> None:
        if client is not self._client:
            return
        data = b""
        with suppress(OSError):
            data = client.recv(_READ_SIZE)
        if data:
            self.outlet.receive(data)
        else:
            self._hang_up()

    def _send(self, data: bytes | None) -> None:
        if data is not None and self._client is not None:
            with suppress(OSError):
                self._client.sendall(data)
                return
        self._hang_up()

    def _hang_up(self) -> None:
        if self._client is not None:
            self._selector.unregister(self._client)
            self._client.close()
            self._client = None

    def close(self) -> None:
        self._hang_up()
        self.listener.close()


class Server:
    """Add the emulators, then enter it."""

    def __init__(self) -> None:
        self._cleanup = ExitStack()
        self._selector = self._cleanup.enter_context(selectors.DefaultSelector())
        self._outlets: list[_Outlet] = []
        self._stopping = threading.Event()
        self._bell, ringing = map(self._cleanup.enter_context, socket.socketpair())
        self._selector.register(ringing, selectors.EVENT_READ, self._stopping.set)
        self._thread = threading.Thread(target=self._serve, name="labrig-virtual-rig", daemon=True)

    def add(self, emulator: Emulator) -> str:
        """Serve on a free port, and return the VISA resource."""
        port = _SocketPort(emulator, self._selector)
        self._cleanup.callback(port.close)
        self._outlets.append(port.outlet)
        return f"TCPIP::{LOOPBACK}::{port.listener.getsockname()[1]}::SOCKET"

    def add_serial(self, emulator: Emulator) -> str:
        """Serve on a pseudo-terminal, and return the VISA resource."""
        if sys.platform == "win32":
            raise InputError("Windows has no pseudo-terminals; serve the emulator on a socket")
        import tty

        ours, theirs = os.openpty()
        tty.setraw(theirs)
        self._cleanup.callback(os.close, ours)
        self._cleanup.callback(os.close, theirs)

        def send(data: bytes | None) -> None:
            os.write(ours, data or b"")

        outlet = _Outlet(emulator, send)
        self._outlets.append(outlet)
        self._selector.register(ours, selectors.EVENT_READ, lambda: outlet.receive(os.read(ours, _READ_SIZE)))
        return f"ASRL{os.ttyname(theirs)}::INSTR"

    def _serve(self) -> None:
        while not self._stopping.is_set():
            due = [outlet.due for outlet in self._outlets if outlet.due is not None]
            for key, _ in self._selector.select(max(min(due) - time.monotonic(), 0) if due else None):
                key.data()
            for outlet in self._outlets:
                outlet.flush()

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._bell.send(b"!")
        self._thread.join()
        self._cleanup.close()
