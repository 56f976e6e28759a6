"""A Keysight 34970A or 34980A switch unit with its multimeter, and an LCUS relay board."""

import re
from collections.abc import Mapping, Set

from labrig_instruments.description import Wiring
from labrig_instruments.roles import Quantity
from labrig_sim.bench import Bench
from labrig_sim.wire.emulator import Emulator
from labrig_sim.wire.scpi import Rejected, ScpiEmulator, number

RELAYS_PER_MODULE = 20
RF_MODULES = ("34905A", "34906A", "34941A", "34942A")
METER_SLOT = 3
# The meter's channels, each with a transducer that gives a volt for so much of its quantity, in SI.
TRANSDUCERS: dict[Quantity, tuple[int, float]] = {
    "confining": (1, 25e6),
    "pore": (2, 25e6),
    "axial": (3, 50e6),
    "temperature": (4, 100.0),
    "shortening": (5, 1e-3),
}


def _connect(bench: Bench, channels: Mapping[str, Wiring], closed: Set[int]) -> None:
    """A channel is heard only if its relays, and no others, are closed."""
    routes = {name: {wiring.transmit, wiring.receive} - {None} for name, wiring in channels.items()}
    selected = next((name for name, relays in routes.items() if relays == closed), None)
    bench.select(selected, transmit=any(wiring.transmit is not None for wiring in channels.values()))


class SwitchUnitEmulator(ScpiEmulator):
    def __init__(self, bench: Bench, channels: Mapping[str, Wiring], model: str = "34970A") -> None:
        super().__init__(bench, "switch", f"Agilent Technologies,{model},0,emulated")
        self._channels = channels
        self._per_slot = 1000 if model == "34980A" else 100
        self.modules = dict.fromkeys((1, 2, METER_SLOT), "34921A" if model == "34980A" else "34901A")
        self.closed: set[int] = set()
        self.command("ROUTe:CLOSe", lambda listed: self._close(self._relays(listed), exclusive=False))
        self.command(
            "ROUTe:CLOSe:EXCLusive", lambda listed: self._close(self._relays(listed), exclusive=True)
        )
        self.command("ROUTe:OPEN", self._open)
        self.command("ROUTe:CLOSe?", lambda listed: self._states(listed, closed=True))
        self.command("ROUTe:OPEN?", lambda listed: self._states(listed, closed=False))
        self.action("ROUTe:DONE?", lambda: "1")
        self.command("SYSTem:CTYPe?", self._module)
        self.command("MEASure:VOLTage[:DC]?", self._measure)

    def _relays(self, listed: str) -> list[int]:
        if not re.fullmatch(r"\(@\d+(:\d+)?(,\d+(:\d+)?)*\)", listed):
            raise Rejected(-102, "Syntax error")
        spans = [span.split(":") for span in listed[2:-1].split(",")]
        for end in (int(end) for span in spans for end in span):
            slot, channel = divmod(end, self._per_slot)
            if slot not in self.modules or not 1 <= channel <= RELAYS_PER_MODULE:
                raise Rejected(112, "Channel list: channel number out of range")
        return [relay for span in spans for relay in range(int(span[0]), int(span[-1]) + 1)]

    def _is_rf(self, relay: int) -> bool:
        return self.modules.get(relay // self._per_slot) in RF_MODULES

    def _close(self, relays: list[int], exclusive: bool) -> None:
        for relay in relays:
            if exclusive or self._is_rf(relay):
                slot = relay // self._per_slot
                self.closed = {other for other in self.closed if other // self._per_slot != slot}
        self.closed |= set(relays)
        _connect(self.bench, self._channels, self.closed)

    def _open(self, listed: str) -> None:
        relays = self._relays(listed)
        if any(map(self._is_rf, relays)):
            raise Rejected(-221, "Settings conflict; an RF multiplexer cannot be opened")
        self.closed -= set(relays)
        _connect(self.bench, self._channels, self.closed)

    def _states(self, listed: str, closed: bool) -> str:
        return ",".join(str(int((relay in self.closed) == closed)) for relay in self._relays(listed))

    def _module(self, text: str) -> str:
        slot = number(text) / (100 if self._per_slot == 100 else 1)
        if slot not in range(1, 4 if self._per_slot == 100 else 9):
            raise Rejected(-222, "Data out of range")
        return f"Agilent Technologies,{self.modules.get(int(slot), '0')},0,1.0"

    def _measure(self, listed: str) -> str:
        volts = dict.fromkeys(self._relays(listed), 9.9e37)  # an open input overloads
        for quantity, (channel, per_volt) in TRANSDUCERS.items():
            if (relay := METER_SLOT * self._per_slot + channel) in volts:
                volts[relay] = self.bench.gauge(quantity) / per_volt
        return ",".join(f"{reading:+.8E}" for reading in volts.values())


class LcusEmulator(Emulator):
    def __init__(self, bench: Bench, channels: Mapping[str, Wiring], relays: int) -> None:
        super().__init__()
        self._bench = bench
        self._channels = channels
        self._relays = range(1, relays + 1)
        self.closed: set[int] = set()

    def split(self, data: bytes) -> tuple[list[bytes], bytes]:
        messages = []
        while data and len(data) >= (length := 4 if data[0] == 0xA0 else 1):
            messages.append(data[:length])
            data = data[length:]
        return messages, data

    def answer(self, message: bytes) -> bytes:
        if message == b"\xff":
            return "".join(f"CH{n}: {'ON' if n in self.closed else 'OFF'}\r\n" for n in self._relays).encode()
        if len(message) == 4:
            start, relay, state, total = message
            if (start + relay + state) & 0xFF == total and relay in self._relays and state in (0, 1):
                (self.closed.add if state else self.closed.discard)(relay)
                _connect(self._bench, self._channels, self.closed)
        return b""
