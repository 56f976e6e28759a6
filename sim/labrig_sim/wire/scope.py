"""What the emulated oscilloscopes share: waiting for triggers, an 8-bit converter, and binary blocks."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from labrig_instruments.trace import Floats
from labrig_sim.bench import Bench
from labrig_sim.rig import REPETITION_RATE
from labrig_sim.wire.scpi import ScpiEmulator

SIGNAL_INPUT = 1  # the others have nothing connected
BlockStyle = Literal["usual", "open-ended", "no terminator", "two terminators", "text"]


def knob(digits: tuple[float, ...], least: float, most: float) -> list[float]:
    """The positions of a knob, such as 1, 2, 5, 10."""
    positions = (float(f"{digit}e{power}") for power in range(-9, 3) for digit in digits)
    return [position for position in positions if least <= position <= most]


@dataclass(frozen=True)
class Acquisition:
    """What the scope holds. `levels` are in steps of the converter from mid-screen; averages fall between."""

    levels: Floats
    start: float
    interval: float
    volts_per_level: float
    averages: int


class ScopeEmulator(ScpiEmulator):
    def __init__(self, bench: Bench, identity: str) -> None:
        super().__init__(bench, "digitizer", identity)
        self.block_style: BlockStyle = "usual"
        self.held: Acquisition | None = None
        self.armed_at: float | None = None

    def arm(self) -> None:
        self.armed_at = self.bench.clock.now()

    def disarm(self) -> None:
        self.armed_at = None

    def has_had(self, shots: int, wired: bool, automatic: bool) -> bool:
        """Whether that many sweeps have run since arming. In automatic mode they need no trigger."""
        if self.armed_at is None:
            return False
        if not (automatic or (wired and self.bench.triggered)):
            self.arm()
            return False
        return self.bench.clock.now() - self.armed_at >= shots / REPETITION_RATE * (1 - 1e-6)

    def digitize(
        self, start: float, interval: float, points: int, volts_per_level: float, gain: float, averages: int
    ) -> None:
        """`gain` is the probe factor that the scope wrongly assumes for a plain cable."""
        volts = gain * self.bench.signal(start + interval * np.arange(points, dtype=np.float64), averages)
        levels = np.clip(volts / volts_per_level, -127, 127)
        self.held = Acquisition(
            np.round(levels) if averages == 1 else levels, start, interval, volts_per_level, averages
        )
        self.disarm()

    def block(self, payload: bytes, digits: int | None = None) -> bytes:
        if self.block_style == "text":
            return b"12,-3,40,7"
        if self.block_style == "open-ended":
            return b"#0" + payload
        count = str(len(payload)).zfill(digits or 1)
        return f"#{len(count)}{count}".encode() + payload

    def answer(self, message: bytes) -> bytes:
        reply = super().answer(message)
        if reply.startswith(b"#") and self.block_style == "no terminator":
            return reply[:-1]
        if reply.startswith(b"#") and self.block_style == "two terminators":
            return reply + b"\n"
        return reply
