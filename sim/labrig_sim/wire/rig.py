"""A whole rig of emulators, and the description that reaches it through the real drivers."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal

from labrig_instruments.description import Device, RigDescription, Wiring
from labrig_instruments.errors import InputError
from labrig_instruments.roles import Quantity
from labrig_instruments.trace import Line
from labrig_instruments.units import format_quantity
from labrig_sim.bench import Bench
from labrig_sim.rig import REPETITION_RATE
from labrig_sim.wire.emulator import Emulator
from labrig_sim.wire.generator import GeneratorEmulator
from labrig_sim.wire.infiniivision import InfiniiVisionEmulator
from labrig_sim.wire.isco import IscoEmulator
from labrig_sim.wire.pace import PaceEmulator
from labrig_sim.wire.rigol import SYNC_INPUT, RigolEmulator
from labrig_sim.wire.scope import SIGNAL_INPUT
from labrig_sim.wire.server import Server
from labrig_sim.wire.switches import METER_SLOT, TRANSDUCERS, LcusEmulator, SwitchUnitEmulator
from labrig_sim.wire.tektronix import TektronixEmulator

_MOST_CHANNELS = 16


@dataclass(frozen=True)
class Models:
    """Which instruments to emulate."""

    digitizer: Literal[
        "DPO3014", "MSO54", "TDS3014B", "TDS2024C", "DSO-X 3024A", "DSO-X 2024A", "DS1054Z"
    ] = "DPO3014"
    pump: Literal["65D", "260D", "PACE"] = "65D"
    pulser: Literal["33522B", "33220A"] = "33522B"
    switch: Literal["34970A", "34980A", "LCUS"] = "34970A"
    serial_pump: bool = False  # on a pseudo-terminal, in place of a socket


@dataclass(frozen=True)
class VirtualRig:
    description: RigDescription
    emulators: dict[str, Emulator]  # "digitizer", "pulser", "switch", "meter", "confining pump", ...


class RunningClock:
    """Moves by itself, `speed` times as fast as real time: for a bench whose client is another process."""

    def __init__(self, speed: float = 1.0) -> None:
        self._speed = speed
        self._origin = time.monotonic()

    def now(self) -> float:
        return (time.monotonic() - self._origin) * self._speed

    def sleep(self, seconds: float) -> None:
        time.sleep(max(seconds, 0.0) / self._speed)


def _device(driver: str, resource: str, **keys: object) -> Device:
    return Device.model_validate({"driver": driver, "resource": resource, **keys})


class _Builder:
    def __init__(self, bench: Bench, models: Models, server: Server) -> None:
        self._bench = bench
        self._models = models
        self._server = server
        self.emulators: dict[str, Emulator] = {}

    def _serve(self, name: str, emulator: Emulator, serial: bool = False) -> str:
        self.emulators[name] = emulator
        return self._server.add_serial(emulator) if serial else self._server.add(emulator)

    def pulser(self) -> Device:
        return _device(
            "keysight-generator",
            self._serve("pulser", GeneratorEmulator(self._bench, self._models.pulser)),
            voltage="20 V",
            frequency=format_quantity(self._bench.simulation.frequency, "frequency"),
            repetition_rate=format_quantity(REPETITION_RATE, "frequency"),
        )

    def digitizer(self) -> Device:
        model = self._models.digitizer
        if model == "DS1054Z":
            resource = self._serve("digitizer", RigolEmulator(self._bench))
            return _device("rigol", resource, trigger_input=SYNC_INPUT)
        if model.startswith("DSO"):
            return _device(
                "keysight-scope", self._serve("digitizer", InfiniiVisionEmulator(self._bench, model))
            )
        return _device("tektronix", self._serve("digitizer", TektronixEmulator(self._bench, model)))

    def rewired(self, channels: dict[str, Wiring]) -> dict[str, Wiring]:
        """The same windows, on this switch's relays. The transmit side is switched if it was before."""
        transmit = any(wiring.transmit is not None for wiring in channels.values())
        first = {"34970A": (101, 201), "34980A": (1001, 2001), "LCUS": (1, 1 + len(channels))}
        receive_from, transmit_from = first[self._models.switch]
        return {
            name: wiring.model_copy(
                update={
                    "input": SIGNAL_INPUT,
                    "receive": receive_from + index,
                    "transmit": transmit_from + index if transmit else None,
                }
            )
            for index, (name, wiring) in enumerate(channels.items())
        }

    def switch(self, channels: dict[str, Wiring]) -> Device:
        if self._models.switch == "LCUS":
            relays = 2 * len(channels)
            resource = self._serve("switch", LcusEmulator(self._bench, channels, relays))
            return _device("lcus", resource, rating="250 V", relays=relays, read_back=True)
        unit = SwitchUnitEmulator(self._bench, channels, self._models.switch)
        return _device("keysight-switch", self._serve("switch", unit), rating="100 V")

    def pumps(self, lines: list[Line]) -> dict[Line, Device]:
        model, serial = self._models.pump, self._models.serial_pump
        ratios = {line: {"stress_ratio": 1.0} if line == "axial" else {} for line in lines}
        if model == "PACE":
            served = {
                line: self._serve(f"{line} pump", PaceEmulator(self._bench, line), serial) for line in lines
            }
            return {line: _device("pace", served[line], **ratios[line]) for line in lines}
        controller = IscoEmulator(self._bench, lines, model)
        resource = self._serve(f"{lines[0]} pump", controller, serial)
        self.emulators.update({f"{line} pump": controller for line in lines})
        return {
            line: _device("isco", resource, pump="ABC"[index], **ratios[line])
            for index, line in enumerate(lines)
        }

    def gauges(self, quantities: list[Quantity]) -> dict[Quantity, Device]:
        if not quantities:
            return {}
        resource = self._serve("meter", SwitchUnitEmulator(self._bench, {}))
        return {
            quantity: _device(
                "scpi",
                resource,
                query=f"MEAS:VOLT:DC? (@{100 * METER_SLOT + TRANSDUCERS[quantity][0]})",
                scale=TRANSDUCERS[quantity][1],
                unit={"temperature": "K", "shortening": "m"}.get(quantity, "Pa"),
            )
            for quantity in quantities
        }


@contextmanager
def virtual_rig(
    description: RigDescription, bench: Bench, models: Models | None = None
) -> Iterator[VirtualRig]:
    """As `serve`, but with the emulators at hand, to inspect them or to inject faults."""
    if len(description.channels) > _MOST_CHANNELS:
        raise InputError(f"rig.channels: the virtual switch has room for {_MOST_CHANNELS} channels")
    for channel in description.channels:
        bench.path(channel)
    server = Server()
    builder = _Builder(bench, models or Models(), server)
    channels = builder.rewired(description.channels)
    devices = {
        "pulser": builder.pulser(),
        "digitizer": builder.digitizer(),
        "switch": builder.switch(channels),
        "pumps": builder.pumps(list(description.pumps)),
        "gauges": builder.gauges(list(description.gauges)),
    }
    with server:
        yield VirtualRig(description.model_copy(update={**devices, "channels": channels}), builder.emulators)


@contextmanager
def serve(
    description: RigDescription, bench: Bench, models: Models | None = None
) -> Iterator[RigDescription]:
    """Serve a bench on loopback, and yield the description that reaches it.

    That keeps the limits, pumps, gauges and windows of the given one. The emulators run on the bench's
    clock; if that is virtual, connect with the same clock.
    """
    with virtual_rig(description, bench, models) as rig:
        yield rig.description
