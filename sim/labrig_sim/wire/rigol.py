"""A Rigol DS1054Z, with the pulser's sync signal on input 2."""

import numpy as np

from labrig_sim.bench import Bench
from labrig_sim.wire.scope import SIGNAL_INPUT, Acquisition, ScopeEmulator, knob
from labrig_sim.wire.scpi import Rejected, between, nearest, number, on_off, one_of

SYNC_INPUT = 2
_LEVELS_PER_DIVISION = 25
_MIDDLE_CODE = 127
_SCREEN_POINTS = 1200
_LARGEST_READ = 250_000
_DEPTHS = (12_000, 120_000, 1_200_000, 12_000_000, 24_000_000)
_FASTEST = 1e9  # samples a second, shared between the inputs that are on
_INPUTS = (1, 2, 3, 4)
_CHANNELS = [f"CHANnel{n}" for n in _INPUTS]


class RigolEmulator(ScopeEmulator):
    number_format = ".6e"
    error_format = '{},"{}"'

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench, "RIGOL TECHNOLOGIES,DS1054Z,EMULATED,00.04.02.SP4")
        self._running = True
        self._stale_stop = False
        scales = nearest(knob((1, 2, 5), 1e-3, 10))
        self._shown = {n: self.setting(f"CHANnel{n}:DISPlay", n == 1, on_off) for n in _INPUTS}
        self._scale = {n: self.setting(f"CHANnel{n}:SCALe", 1.0, scales) for n in _INPUTS}
        self._probe = {n: self.setting(f"CHANnel{n}:PROBe", 10.0, between(0.01, 1000)) for n in _INPUTS}
        for channel in _CHANNELS:
            self.setting(f"{channel}:OFFSet", 0.0, between(-100, 100))
        self._time_scale = self.setting("TIMebase[:MAIN]:SCALe", 1e-6, nearest(knob((1, 2, 5), 5e-9, 50)))
        self._centre = self.setting("TIMebase[:MAIN]:OFFSet", 0.0, between(-1, 500))
        self._trigger = self.setting("TRIGger:EDGe:SOURce", "CHAN1", one_of(*_CHANNELS))
        self.setting("TRIGger:EDGe:LEVel", 0.0, between(-50, 50))
        self._sweep = self.setting("TRIGger:SWEep", "AUTO", one_of("AUTO", "NORMal"))
        self.setting("ACQuire:TYPE", "NORM", one_of("NORMal", "AVERages"))
        self._depth = self.setting("ACQuire:MDEPth", _DEPTHS[0], self._parse_depth)
        self.action("ACQuire:SRATe?", lambda: self.written(self._rate()))
        self.action("RUN", self._run)
        self.action("STOP", self._stop)
        self.action("SINGle", self._single)
        self.action("TRIGger:STATus?", self._status)
        self._source = self.setting("WAVeform:SOURce", "CHAN1", one_of(*_CHANNELS))
        self.setting("WAVeform:FORMat", "BYTE", one_of("BYTE"))
        self._mode = self.setting("WAVeform:MODE", "NORM", one_of("NORMal", "RAW"))
        self._first = self.setting("WAVeform:STARt", 1.0, between(1, _DEPTHS[-1]))
        self._last = self.setting("WAVeform:STOP", 1200.0, between(1, _DEPTHS[-1]))
        self.action("WAVeform:PREamble?", self._preamble)
        self.action("WAVeform:DATA?", self._data)

    def _sharing(self) -> int:
        count = sum(shown.value for shown in self._shown.values())
        return 4 if count > 2 else max(count, 1)

    def _parse_depth(self, text: str) -> int:
        if not self._running or number(text) * self._sharing() not in _DEPTHS:
            raise Rejected(-221, "Settings conflict")
        return int(number(text))

    def _rate(self) -> float:
        return min(self._depth.value / (12 * self._time_scale.value), _FASTEST / self._sharing())

    def _run(self) -> None:
        self._running = True
        self.disarm()

    def _stop(self) -> None:
        self._running = False
        self.disarm()

    def _single(self) -> None:
        self._stale_stop, self._running = not self._running, True
        self.arm()

    def _status(self) -> str:
        if self._stale_stop:
            self._stale_stop = False
            return "STOP"
        if self.has_had(1, self._trigger.value == f"CHAN{SYNC_INPUT}", automatic=False):
            interval, points = 1 / self._rate(), self._depth.value
            step = self._scale[SIGNAL_INPUT].value / _LEVELS_PER_DIVISION
            gain = self._probe[SIGNAL_INPUT].value
            self.digitize(self._centre.value - points * interval / 2, interval, points, step, gain, 1)
            self._running = False
        if not self._running:
            return "STOP"
        return "TD" if self.armed_at is None and self.bench.triggered else "WAIT"

    def _record(self) -> tuple[Acquisition, int]:
        """The record, and the stride that thins it for the screen."""
        raw = self._mode.value == "RAW"
        if self.held is None or (raw and self._running):
            raise Rejected(-221, "Settings conflict")
        return self.held, 1 if raw else self.held.levels.size // _SCREEN_POINTS

    def _preamble(self) -> str:
        """This firmware counts the screen's points even in RAW mode."""
        held, stride = self._record()
        return (
            f"0,{2 * (self._mode.value == 'RAW')},{_SCREEN_POINTS},1,{held.interval * stride:.6e},"
            f"{held.start:.6e},0,{held.volts_per_level:.6e},0,{_MIDDLE_CODE}"
        )

    def _data(self) -> bytes:
        held, stride = self._record()
        levels = held.levels[::stride][int(self._first.value) - 1 : int(self._last.value)]
        if levels.size > _LARGEST_READ:
            raise Rejected(-222, "Data out of range")
        codes = levels * (self._source.value == f"CHAN{SIGNAL_INPUT}") + _MIDDLE_CODE
        return self.block(codes.astype(np.uint8).tobytes(), digits=9)
