"""A Keysight InfiniiVision oscilloscope: a DSO-X 3024A, or a DSO-X 2024A, which averages only 1000 points."""

import numpy as np

from labrig_sim.bench import Bench
from labrig_sim.wire.scope import SIGNAL_INPUT, Acquisition, ScopeEmulator, knob
from labrig_sim.wire.scpi import Rejected, between, nearest, on_off, one_of

AVERAGED_POINTS = {"DSO-X 3024A": 62_500, "DSO-X 2024A": 1000}
_LEVELS_PER_DIVISION = 32
_MEMORY = 20_000  # less than the real one's, to keep the emulator quick
_INPUTS = (1, 2, 3, 4)
_CHANNELS = [f"CHANnel{n}" for n in _INPUTS]


class InfiniiVisionEmulator(ScopeEmulator):
    number_format = "+.8E"

    def __init__(self, bench: Bench, model: str = "DSO-X 3024A") -> None:
        super().__init__(bench, f"KEYSIGHT TECHNOLOGIES,{model},0,emulated")
        self._averaged_points = AVERAGED_POINTS[model]
        self._blocked = False
        scales = nearest(knob((1, 2, 5), 1e-3, 5))
        self._scale = {n: self.setting(f"CHANnel{n}:SCALe", 5.0, scales) for n in _INPUTS}
        self._probe = {n: self.setting(f"CHANnel{n}:PROBe", 10.0, between(0.1, 1e4)) for n in _INPUTS}
        for channel in _CHANNELS:
            self.setting(f"{channel}:DISPlay", False, on_off)
            self.setting(f"{channel}:OFFSet", 0.0, between(-50, 50))
        self.setting("TIMebase:MODE", "MAIN", one_of("MAIN", "WINDow", "XY", "ROLL"))
        self.setting("TIMebase:REFerence", "CENT", one_of("CENTer"))
        self._time_scale = self.setting("TIMebase:SCALe", 1e-4, between(2e-9, 50))
        self._centre = self.setting("TIMebase:POSition", 0.0, between(-1, 500))
        self._trigger = self.setting("TRIGger[:EDGE]:SOURce", "CHAN1", one_of("EXTernal", *_CHANNELS))
        self.setting("TRIGger[:EDGE]:LEVel", 0.0, between(-8, 8))
        self._sweep = self.setting("TRIGger:SWEep", "AUTO", one_of("AUTO", "NORMal"))
        self._type = self.setting("ACQuire:TYPE", "NORM", one_of("NORMal", "AVERage"))
        self._count = self.setting("ACQuire:COUNt", 8.0, between(2, 65536))
        self.setting("ACQuire:COMPlete", 100.0, between(100, 100))
        self.action("STOP", self.disarm)
        self.action("SINGle", self.arm)
        self.action("OPERegister:CONDition?", self._condition)
        self.command("DIGitize", self._digitize)
        self._source = self.setting("WAVeform:SOURce", "CHAN1", one_of(*_CHANNELS))
        self._format = self.setting("WAVeform:FORMat", "BYTE", one_of("BYTE", "WORD"))
        self._unsigned = self.setting("WAVeform:UNSigned", True, on_off)
        self._order = self.setting("WAVeform:BYTeorder", "MSBF", one_of("MSBFirst", "LSBFirst"))
        self._points_mode = self.setting("WAVeform:POINts:MODE", "NORM", one_of("NORMal", "MAXimum", "RAW"))
        self._points = self.setting("WAVeform:POINts", 1000.0, between(100, 8e6))
        self.action("WAVeform:PREamble?", self._preamble)
        self.action("WAVeform:DATA?", self._data)

    def connected(self) -> None:
        """A new connection stands in for the device clear that frees a blocked scope."""
        super().connected()
        self._blocked = False

    def answer(self, message: bytes) -> bytes:
        return b"" if self._blocked else super().answer(message)

    def _take(self, averages: int) -> None:
        span = 10 * self._time_scale.value
        points = min(_MEMORY, self._averaged_points) if self._type.value == "AVER" else _MEMORY
        step = self._scale[SIGNAL_INPUT].value / _LEVELS_PER_DIVISION
        gain = self._probe[SIGNAL_INPUT].value
        self.digitize(self._centre.value - span / 2, span / points, points, step, gain, averages)

    def _condition(self) -> str:
        if self.has_had(1, self._trigger.value == "EXT", self._sweep.value == "AUTO"):
            self._take(1)  # one trigger, whatever the count of averages
        return "+0" if self.armed_at is None else "+8"

    def _digitize(self, source: str) -> None:
        """It ends at once: the client is blocked meanwhile, so nothing would move a virtual clock."""
        one_of(*_CHANNELS)(source)
        self.arm()
        if self.has_had(0, self._trigger.value == "EXT", self._sweep.value == "AUTO"):
            self._take(int(self._count.value) if self._type.value == "AVER" else 1)
        else:
            self._blocked = True

    def _record(self) -> tuple[Acquisition, int]:
        """The record, and the stride that thins it to no more points than were asked for."""
        if self.held is None:
            raise Rejected(-230, "Data corrupt or stale")
        return self.held, -(-self.held.levels.size // int(self._points.value))

    def _coding(self) -> tuple[int, int]:
        """Codes for each level of the converter, and the code of mid-screen."""
        per_level = 256 if self._format.value == "WORD" else 1
        return per_level, 128 * per_level * self._unsigned.value

    def _preamble(self) -> str:
        (held, stride), (per_level, middle) = self._record(), self._coding()
        return (
            f"{per_level > 1:+d},{2 * (self._type.value == 'AVER'):+d},{held.levels[::stride].size:+d},"
            f"{held.averages:+d},{held.interval * stride:+.8E},{held.start:+.8E},+0,"
            f"{held.volts_per_level / per_level:+.8E},{0:+.8E},{middle:+d}"
        )

    def _data(self) -> bytes:
        (held, stride), (per_level, middle) = self._record(), self._coding()
        levels = held.levels[::stride] * (self._source.value == f"CHAN{SIGNAL_INPUT}")
        order, kind = ">" if self._order.value == "MSBF" else "<", "u" if self._unsigned.value else "i"
        codes = (np.round(levels * per_level) + middle).astype(f"{order}{kind}{2 if per_level > 1 else 1}")
        return self.block(codes.tobytes(), digits=8)
