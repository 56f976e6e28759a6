"""A Druck PACE 5000 with a 21 MPa module."""

from labrig_instruments.trace import Line
from labrig_sim.bench import Bench
from labrig_sim.hydraulics import MAX_RATE
from labrig_sim.wire.scpi import Rejected, ScpiEmulator, number, on_off, one_of, short_form

FULL_SCALE = 21e6
_PASCALS = {"PA": 1.0, "KPA": 1e3, "MPA": 1e6, "MBAR": 1e2, "BAR": 1e5, "PSI": 6894.757, "TORR": 133.3224}
_SETPOINT = "SOURce[:PRESsure][:LEVel][:IMMediate][:AMPLitude]"


def _only_a_query(parameter: str) -> None:
    raise Rejected(-200, "Execution error;Query or command violation")


class PaceEmulator(ScpiEmulator):
    error_format = '{},"{}"'
    queue_depth = 5

    def __init__(self, bench: Bench, line: Line) -> None:
        super().__init__(bench, "pump", "Druck,PACE,1234,01.00.00")
        self._line = line
        self.supply = 1.1 * FULL_SCALE
        self.unit = self.setting("UNIT:PRESsure", "BAR", one_of(*_PASCALS))
        self._echo = self.setting("SYSTem:ECHO", True, on_off)
        self._setpoint = self.setting(_SETPOINT, 0.0, self._parse_setpoint, self._control)
        self._slew = self.setting("SOURce[:PRESsure]:SLEW", 100e5, self._pascals)
        self._mode = self.setting("SOURce[:PRESsure]:SLEW:MODE", "MAX", one_of("MAXimum", "LINear"))
        self.setting("SOURce[:PRESsure]:SLEW:OVERshoot[:STATe]", True, on_off)
        self._controlling = self.setting("OUTPut[:STATe]", False, on_off, self._control)
        self.action("SENSe[:PRESsure]?", self._reading)
        self.command("SENSe[:PRESsure]", _only_a_query)
        self.action("INSTrument:SENSe:FULLscale?", lambda: self.written(FULL_SCALE))
        self.action("SOURce[:PRESsure]:COMPensate1?", lambda: self.written(self.supply))

    def header(self, keywords: str) -> str:
        if not self._echo.value:
            return ""
        return f"{'' if keywords.startswith('*') else ':'}{short_form(keywords)} "

    def written(self, value: object) -> str:
        """Every number that it holds is a pressure or a rate, in pascals."""
        if isinstance(value, float):
            return f"{value / _PASCALS[self.unit.value]:.7f}"
        return super().written(value)

    def _pascals(self, text: str) -> float:
        if number(text) < 0:
            raise Rejected(-222, "Data out of range")
        return number(text) * _PASCALS[self.unit.value]

    def _parse_setpoint(self, text: str) -> float:
        if self._pascals(text) > FULL_SCALE:
            raise Rejected(-222, "Data out of range")
        return self._pascals(text)

    def _reading(self) -> str | None:
        return (
            None
            if self.bench.readings_lost(self._line)
            else self.written(self.bench.pump(self._line).pressure)
        )

    def _control(self) -> None:
        """The rate is taken up only here, so one that is sent after the setpoint comes too late."""
        if self._controlling.value:
            rate = self._slew.value if self._mode.value == "LIN" else MAX_RATE
            self.bench.drive(self._line, min(self._setpoint.value, self.supply), rate)
        else:
            self.bench.halt(self._line)
