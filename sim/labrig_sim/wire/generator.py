"""A Keysight 33220A or 33522B generator. Output 1 pulses the bench; both together drive two tones."""

from collections.abc import Callable

from labrig_instruments.trace import Tones
from labrig_sim.bench import Bench
from labrig_sim.wire.scpi import Rejected, ScpiEmulator, between, number, on_off, one_of

_BURST_GAP = 200e-9
_FASTEST_33220A_BURST = 6e6


class _Output:
    def __init__(self, generator: "GeneratorEmulator", second: bool, changed: Callable[[], None]) -> None:
        source, n = ("SOURce2:", "2") if second else ("[SOURce[1]:]", "[1]")
        setting = generator.setting
        self._generator = generator
        self.on = setting(f"OUTPut{n}", False, on_off, changed)
        self.load = setting(f"OUTPut{n}:LOAD", "50", one_of("50", "INFinity"))
        setting(f"{source}FUNCtion", "SIN", one_of("SINusoid", "SQUare"))
        self.frequency = setting(f"{source}FREQuency", 1e3, between(1e-6, generator.fastest), changed)
        setting(f"{source}VOLTage:UNIT", "VPP", one_of("VPP"))
        self.voltage = setting(f"{source}VOLTage", 0.1, self._clipped_voltage, changed)
        setting(f"{source}VOLTage:OFFSet", 0.0, between(-5, 5))
        setting(f"{source}BURSt:MODE", "TRIG", one_of("TRIGgered", "GATed"))
        setting(f"{source}BURSt:PHASe", 0.0, between(-360, 360))
        self.cycles = setting(f"{source}BURSt:NCYCles", 1.0, between(1, 50000), self._fit_burst)
        self.period = setting(f"{source}BURSt:INTernal:PERiod", 0.01, between(1e-6, 500), self._fit_burst)
        self.burst = setting(f"{source}BURSt:STATe", False, self._parse_burst, changed)
        self.trigger = setting(f"TRIGger{n}:SOURce", "IMM", one_of("IMMediate", "EXTernal", "BUS"), changed)

    def _clipped_voltage(self, text: str) -> float:
        doubled = 2 if self.load.value == "INF" else 1
        voltage = min(max(number(text), 0.01 * doubled), 10.0 * doubled)
        if voltage != number(text):
            self._generator.reject(Rejected(-222, "Data out of range; value clipped"))
        return voltage

    def _parse_burst(self, text: str) -> bool:
        if on_off(text) and self._generator.is_33220a and self.frequency.value > _FASTEST_33220A_BURST:
            raise Rejected(-221, "Settings conflict; frequency too high for a burst")
        return on_off(text)

    def _fit_burst(self) -> None:
        shortest = self.cycles.value / self.frequency.value + _BURST_GAP
        if self.period.value < shortest:
            self.period.value = shortest
            if self._generator.is_33220a:
                raise Rejected(-222, "Data out of range; burst period increased")
            raise Rejected(-221, "Settings conflict; burst period increased")


class GeneratorEmulator(ScpiEmulator):
    def __init__(self, bench: Bench, model: str = "33522B") -> None:
        super().__init__(bench, "pulser", f"Agilent Technologies,{model},0,emulated")
        self.is_33220a = model == "33220A"
        self.fastest = 20e6 if self.is_33220a else 30e6
        self._first = _Output(self, False, self._drive)
        self._second = None if self.is_33220a else _Output(self, True, self._drive)
        self._sync = self.setting("OUTPut:SYNC", False, on_off, self._drive)

    def _drive(self) -> None:
        first, second = self._first, self._second
        tones = None
        if second is not None and second.on.value and not (first.burst.value or second.burst.value):
            peaks = first.voltage.value / 2, second.voltage.value / 2
            tones = Tones(first.frequency.value, second.frequency.value, *peaks)
        bursts = first.burst.value and first.trigger.value == "IMM"
        self.bench.set_tones(tones)
        self.bench.set_pulsing(first.on.value and self._sync.value and (bursts or tones is not None))
