"""Record an exchange with a real instrument, and play it back as a test that needs no instrument.

A transcript has a line for each message: `>` for what is sent, `<` for what is received, then a
space and the bytes, with the escapes of a Python string. `#` starts a comment line.
"""

from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, TextIO

from labrig_instruments.clock import Clock, SystemClock, VirtualClock
from labrig_instruments.description import Device, Wiring
from labrig_instruments.driver import Connection, Role, Site, visa_port
from labrig_instruments.errors import LabrigError
from labrig_instruments.link import Address, Port, Ports
from labrig_instruments.slots import Place, resolve
from labrig_instruments.units import Dimension


def _escaped(data: bytes) -> str:
    text = data.decode("latin-1").encode("unicode_escape").decode("ascii")
    return text[:-1] + r"\x20" if text.endswith(" ") else text  # editors strip a last space


def _unescaped(text: str) -> bytes:
    return text.encode("ascii").decode("unicode_escape").encode("latin-1")


class _Recording:
    def __init__(self, port: Port, file: TextIO) -> None:
        self._port = port
        self._file = file
        self.open = port.open
        self.close = port.close

    def _noted(self, direction: str, data: bytes) -> bytes:
        print(direction, _escaped(data), file=self._file, flush=True)
        return data

    def write(self, data: bytes) -> None:
        self._port.write(self._noted(">", data))

    def read_line(self, timeout: float) -> bytes:
        return self._noted("<", self._port.read_line(timeout))

    def read_exactly(self, count: int, timeout: float) -> bytes:
        return self._noted("<", self._port.read_exactly(count, timeout))


class Playback:
    """A port that insists on the transcript. Where that has no reply, a read times out at once."""

    def __init__(self, transcript: str) -> None:
        lines = [line.lstrip() for line in transcript.splitlines()]
        self._lines = deque(line for line in lines if line and not line.startswith("#"))
        self._received = b""
        self._end_of_line = b"\n"

    def at(self, address: Address) -> Port:
        self._end_of_line = address.end_of_line
        return self

    def open(self) -> None:
        self._received = b""

    def close(self) -> None:
        """The transcript goes on, for a driver that connects again."""

    def write(self, data: bytes) -> None:
        expected = self._lines.popleft() if self._lines else "nothing more"
        if not expected.startswith("> ") or _unescaped(expected[2:]) != data:
            raise AssertionError(f"the driver sent '> {_escaped(data)}', but the transcript has '{expected}'")
        while self._lines and self._lines[0].startswith("< "):
            self._received += _unescaped(self._lines.popleft()[2:])

    def read_line(self, timeout: float) -> bytes:
        if self._end_of_line not in self._received:
            raise TimeoutError
        return self.read_exactly(self._received.index(self._end_of_line) + 1, timeout)

    def read_exactly(self, count: int, timeout: float) -> bytes:
        if len(self._received) < count:
            raise TimeoutError
        data, self._received = self._received[:count], self._received[count:]
        return data

    def finish(self) -> None:
        """Fail if anything is left over."""
        if self._lines or self._received:
            left = self._lines[0] if self._lines else f"< {_escaped(self._received)}"
            raise AssertionError(f"the driver stopped before '{left}'")


class _Absent:
    def confirm(self, request: str) -> None:
        raise LabrigError(f"a transcript has no operator to ask: {request}")

    def read(self, request: str, dimension: Dimension) -> float:
        raise LabrigError(f"a transcript has no operator to ask: {request}")


Table = Mapping[str, object]


def _open(name: str, table: Table, channels: Mapping[str, Table] | None, ports: Ports, clock: Clock) -> Any:
    serves, _, last_word = name.rpartition(" ")
    role: Role = last_word  # type: ignore[assignment]  # an unknown role has no driver, and is refused
    wired = {channel: Wiring.model_validate(keys) for channel, keys in (channels or {}).items()}
    slot = resolve(Place(role, serves), Device.model_validate(table), wired)
    site = Site(name, Connection(name, slot.resource, ports), clock, _Absent(), wired)
    return slot.driver.open(site, slot.settings)


@contextmanager
def record(
    path: Path | str, name: str, table: Table, channels: Mapping[str, Table] | None = None
) -> Iterator[Any]:
    """Yield a real instrument, and write all that passes to a new file.

    `name` is such as "digitizer" or "confining pump". `table` and `channels` hold what the rig
    description would. The rig's pressure limit is not among them, so call `limit` on a pump.
    """
    with Path(path).open("x", encoding="ascii") as file:
        instrument = _open(name, table, channels, lambda at: _Recording(visa_port(at), file), SystemClock())
        with closing(instrument):
            yield instrument


@contextmanager
def replay(
    transcript: str, name: str, table: Table, channels: Mapping[str, Table] | None = None
) -> Iterator[Any]:
    """Yield the same driver, talking to the text of a transcript. Any difference is an `AssertionError`."""
    playback = Playback(transcript)
    with closing(_open(name, table, channels, playback.at, VirtualClock())) as instrument:
        yield instrument
    playback.finish()
