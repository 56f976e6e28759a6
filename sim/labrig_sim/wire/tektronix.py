"""A Tektronix oscilloscope: a TDS2024C, a TDS3014B, a DPO3014 or an MSO54."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from labrig_sim.bench import Bench
from labrig_sim.wire.scope import SIGNAL_INPUT, Acquisition, ScopeEmulator, knob
from labrig_sim.wire.scpi import Rejected, between, nearest, on_off, one_of

_LEVELS_PER_DIVISION = 25
_COMMAND_ERROR, _EXECUTION_ERROR = 32, 16
_INPUTS = (1, 2, 3, 4)
_ENCODINGS = {"RIB": ">i", "RPB": ">u", "SRI": "<i"}


@dataclass(frozen=True)
class _Model:
    name: str
    lengths: tuple[int, ...]
    averages: tuple[int, ...]
    time_steps: tuple[float, ...] = (1, 2, 4)


_DEEP = (1000, 10_000, 100_000, 1_000_000, 5_000_000)
_DOUBLINGS = (2, 4, 8, 16, 32, 64, 128, 256, 512)
MODELS = {
    "TDS2024C": _Model("TDS 2024C", (2500,), (4, 16, 64, 128), (1, 2.5, 5)),
    "TDS3014B": _Model("TDS 3014B", (500, 10_000), _DOUBLINGS),
    "DPO3014": _Model("DPO3014", _DEEP, _DOUBLINGS),
    "MSO54": _Model("MSO54", _DEEP, tuple(range(2, 10241))),
}


class TektronixEmulator(ScopeEmulator):
    number_format = ".10E"

    def __init__(self, bench: Bench, model: str = "DPO3014") -> None:
        self._model = MODELS[model]
        self._small, self._old = model == "TDS2024C", model.startswith("TDS")
        self._counts_from_trigger = model == "MSO54"
        super().__init__(bench, f"TEKTRONIX,{self._model.name},0,CF:91.1CT FV:emulated")
        self._headers = self.setting("HEADer", True, on_off)
        self._status = 0
        self._events: list[Rejected] = []
        self.forget("SYSTem:ERRor?")
        self.action("*CLS", self._clear)
        self.action("*ESR?", self._read_status)
        self.action("ALLEv?", self._read_events)
        self._know_inputs()
        self._know_time_base()
        self._know_acquisition()
        self._know_transfer()

    def _know_inputs(self) -> None:
        self._shown = {n: self.setting(f"SELect:CH{n}", False, on_off) for n in _INPUTS}
        self._scale = {
            n: self.setting(f"CH{n}:SCAle", 1.0, nearest(knob((1, 2, 5), 1e-3, 10))) for n in _INPUTS
        }
        for n in _INPUTS:
            self.setting(f"CH{n}:POSition", 0.0, between(-5, 5))
        factor = nearest((1.0, 10.0, 100.0))
        self._probe = {n: self.setting(f"CH{n}:PRObe", 10.0, factor) for n in _INPUTS if self._old}
        trigger = "TRIGger:MAIn" if self._small else "TRIGger:A"
        self._external = "EXT" if self._old else "AUX"
        sources = one_of(self._external, *(f"CH{n}" for n in _INPUTS))
        self._trigger = self.setting(f"{trigger}:EDGE:SOUrce", "CH1", sources)
        self._sweep = self.setting(f"{trigger}:MODe", "AUTO", one_of("AUTO", "NORMal"))
        for suffix in ("", *(f":CH{n}" for n in _INPUTS if not self._old)):
            self.setting(f"{trigger}:LEVel{suffix}", 0.0, between(-8, 8))

    def _know_time_base(self) -> None:
        steps = nearest(knob(self._model.time_steps, 1e-9, 10))
        self._time_scale = self.setting("HORizontal[:MAIn]:SCAle", 1e-3, steps)
        lengths = self._model.lengths
        self._length = self.setting("HORizontal:RECOrdlength", float(lengths[0]), nearest(lengths))
        centre = "HORizontal[:MAIn]:POSition" if self._small else "HORizontal:DELay:TIMe"
        self._centre = self.setting(centre, 0.0, between(-50, 50))
        switch = "HORizontal:DELay:STATe" if self._old else "HORizontal:DELay:MODe"
        self._delayed = None if self._small else self.setting(switch, False, on_off)

    def _know_acquisition(self) -> None:
        self._mode = self.setting("ACQuire:MODe", "SAM", one_of("SAMple", "AVErage", "PEAKdetect"))
        self._averages = self.setting("ACQuire:NUMAVg", 16.0, nearest(self._model.averages))
        self._stop_after = self.setting("ACQuire:STOPAfter", "RUNST", one_of("RUNSTop", "SEQuence"))
        self.command("ACQuire:STATE", self._set_state)
        self.action("ACQuire:STATE?", self._state)

    def _know_transfer(self) -> None:
        self._source = self.setting("DATa:SOUrce", "CH1", one_of(*(f"CH{n}" for n in _INPUTS)))
        self._encoding = self.setting("DATa:ENCdg", "RPB", one_of("RIBinary", "RPBinary", "SRIbinary"))
        self._width = self.setting("DATa:WIDth", 1.0, nearest((1, 2)))
        self._first = self.setting("DATa:STARt", 1.0, between(1, 1e9))
        self._last = self.setting("DATa:STOP", 500.0, between(1, 1e9))
        self.action("CURVe?", self._curve)
        fields: dict[str, Callable[[Acquisition], object]] = {
            "NR_Pt": lambda held: held.levels[self._part()].size,
            "PT_Fmt": lambda held: "ENV" if self._mode.value == "PEAK" else "Y",
            "XINcr": lambda held: held.interval,
            "PT_Off": self._point_offset,
            "XZEro": lambda held: self._first_time(held) + self._point_offset(held) * held.interval,
            "YMUlt": lambda held: held.volts_per_level / self._codes_per_level(),
            "YOFf": lambda held: float(self._middle_code()),
            "YZEro": lambda held: 0.0,
        }
        for name, field in fields.items():
            self.action(f"{'WFMPre' if self._old else 'WFMOutpre'}:{name}?", partial(self._describe, field))

    def header(self, keywords: str) -> str:
        if not self._headers.value or keywords.startswith("*"):
            return ""
        return f":{keywords.upper().translate(str.maketrans('', '', '[]?'))} "

    def reject(self, error: Rejected) -> None:
        self._status |= _COMMAND_ERROR if -200 < error.code < 0 else _EXECUTION_ERROR
        super().reject(error)

    def _clear(self) -> None:
        self._read_status()
        self._events = []

    def _read_status(self) -> str:
        """Only this makes the events readable."""
        status, self._status = self._status, 0
        self._events = self.errors.copy()
        self.errors.clear()
        return str(status)

    def _read_events(self) -> str:
        events, self._events = self._events, []
        listed = ",".join(f'{abs(event.code)},"{event.text}"' for event in events)
        return listed or '0,"No events to report - queue empty"'

    def _set_state(self, state: str) -> None:
        if state.upper() == "RUN" or (state.upper() != "STOP" and on_off(state)):
            self.arm()
        else:
            self.disarm()

    def _state(self) -> str:
        shots = int(self._averages.value) if self._mode.value == "AVE" else 1
        wired, automatic = self._trigger.value == self._external, self._sweep.value == "AUTO"
        if self._stop_after.value == "SEQ" and self.has_had(shots, wired, automatic):
            span, points = 10 * self._time_scale.value, int(self._length.value)
            centre = self._centre.value if self._delayed is None or self._delayed.value else 0.0
            step = self._scale[SIGNAL_INPUT].value / _LEVELS_PER_DIVISION
            gain = self._probe[SIGNAL_INPUT].value if self._old else 1.0
            self.digitize(centre - span / 2, span / points, points, step, gain, shots)
        return "0" if self.armed_at is None else "1"

    def _record(self) -> Acquisition:
        if self.held is None or not self._shown[int(self._source.value[-1])].value:
            raise Rejected(2244, "Source waveform is not active")
        return self.held

    def _describe(self, field: Callable[[Acquisition], object]) -> str:
        return self.written(field(self._record()))

    def _part(self) -> slice:
        return slice(int(self._first.value) - 1, int(self._last.value))

    def _first_time(self, held: Acquisition) -> float:
        return held.start + (self._first.value - 1) * held.interval

    def _point_offset(self, held: Acquisition) -> int:
        return round(-self._first_time(held) / held.interval) if self._counts_from_trigger else 0

    def _codes_per_level(self) -> int:
        return 256 if self._width.value == 2 else 1

    def _middle_code(self) -> int:
        return 128 * self._codes_per_level() if self._encoding.value == "RPB" else 0

    def _curve(self) -> bytes:
        levels = self._record().levels[self._part()] * (self._source.value == f"CH{SIGNAL_INPUT}")
        if self._small:
            levels = np.round(levels)  # it pads the second byte with zero
        codes = np.round(levels * self._codes_per_level()) + self._middle_code()
        return self.block(
            codes.astype(f"{_ENCODINGS[self._encoding.value]}{self._width.value:.0f}").tobytes()
        )
