"""A Teledyne ISCO controller with up to three pumps, speaking DASNET."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from labrig_instruments.trace import Line
from labrig_sim.bench import Bench
from labrig_sim.hydraulics import COMPLIANCE, MAX_FLOW
from labrig_sim.wire.emulator import Emulator, garbled

_PSI = 6894.757
_PRESSURE_UNITS = {"PSI": _PSI, "BAR": 1e5, "KPA": 1e3, "ATM": 101325.0}
_FLOW_UNITS = {"ML/MIN": 1e-6 / 60, "ML/HR": 1e-6 / 3600, "UL/MIN": 1e-9 / 60, "UL/HR": 1e-9 / 3600}
# The greatest pressure, and the counts for each psi in the reply to G&.
MODELS = {"65D": (20000 * _PSI, 2.5), "260D": (7500 * _PSI, 5.0)}
_PROBLEMS = {None: "-", "empty": "E", "full": "B", "overpressure": "O", "motor": "M", "sensor": "N"}
_COMMAND = re.compile(
    r"(CONSTPRESS|CONSTFLOW|SETPRESS|MAXPRESS|PRESS|MFLOW|FLOW|RUN|STOP|REFILL|UNITS|RANGE|VOL)"
    r"([A-D]?)(?:=(.*))?"
)


class _Problem(Exception):
    pass


@dataclass
class _Pump:
    line: Line
    max_pressure: float
    setpoint: float = 10 * _PSI
    max_flow: float = MAX_FLOW
    flow: float = 0.0
    constant_pressure: bool = False
    refilled_at: float = float("-inf")


def _sealed(text: str) -> bytes:
    return f"{text}{(256 - sum(map(ord, text))) & 0xFF:02X}\r".encode("latin-1")


class IscoEmulator(Emulator):
    terminator = b"\r"

    def __init__(self, bench: Bench, lines: Sequence[Line], model: str = "65D", unit_id: int = 6) -> None:
        super().__init__()
        self._bench = bench
        self._model = model
        self._unit_id = unit_id
        self._greatest, self._counts_per_psi = MODELS[model]
        self._pumps = {"ABC"[index]: _Pump(line, self._greatest) for index, line in enumerate(lines)}
        self.remote = False
        self.busy = 0  # frames still to be turned away
        self.pressure_unit, self.flow_unit = "PSI", "ML/MIN"

    def run_from_panel(self, letter: str, pressure: float) -> None:
        """As if someone had set this pump to hold a pressure, in local mode."""
        pump = self._pumps[letter]
        pump.setpoint, pump.constant_pressure = pressure, True
        self._run(pump)

    def limit_from_panel(self, letter: str, pressure: float) -> None:
        self._pumps[letter].max_pressure = pressure
        self._bench.limit(self._pumps[letter].line, pressure)

    def answer(self, message: bytes) -> bytes:
        text = message.decode("latin-1")
        parts = re.fullmatch(rf"{self._unit_id}R(?: |\d([0-9A-F]{{2}})(.+))[0-9A-F]{{2}}", text)
        if parts is None or _sealed(text[:-2]) != message + b"\r":
            return b""
        length, command = parts[1] or "00", parts[2] or ""
        if int(length, 16) != len(command) % 256:
            return b""
        if self.busy:
            self.busy -= 1
            return _sealed("B ")
        try:
            reply = self._obey(command.replace(" ", ""))
        except _Problem as problem:
            reply = f"PROBLEM={problem}"
        if not reply:
            return _sealed("R ")
        sealed = _sealed(f"R0{len(reply) % 256:02X}{reply}")
        return self._spoiled(sealed) if command.startswith(("G&", "PRESS")) else sealed

    def _spoiled(self, reply: bytes) -> bytes:
        lines = [pump.line for pump in self._pumps.values()]
        if any(map(self._bench.readings_lost, lines)):
            return b""
        return garbled(reply) if any(self._bench.spoils_call("pump", line) for line in lines) else reply

    def _obey(self, command: str) -> str:
        if command in ("REMOTE", "LOCAL"):
            self.remote = command == "REMOTE"
            for pump in self._pumps.values():
                self._stop(pump)
            return ""
        if command == "G&":
            return self._everything()
        fixed = {"": "", "RSVP": "READY", "IDENTIFY": f"SERIES=1240-021, Model {self._model} PUMP, REV F"}
        if command in fixed:
            return fixed[command]
        parts = _COMMAND.fullmatch(command)
        if parts is None or (parts[2] or "A") not in self._pumps:
            raise _Problem("INVALID COMMAND")
        name, letter, operand = parts[1], parts[2] or "A", parts[3]
        if operand is None and name not in ("CONSTPRESS", "CONSTFLOW", "RUN", "STOP", "REFILL"):
            return self._query(name, letter)
        if not self.remote:
            raise _Problem("LOCAL MODE")
        if operand is None:
            self._act(name, self._pumps[letter])
        else:
            self._set(name, self._pumps[letter], operand)
        return ""

    def _query(self, name: str, letter: str) -> str:
        pump = self._pumps[letter]
        reading = self._bench.pump(pump.line)
        pressure, flow = _PRESSURE_UNITS[self.pressure_unit], _FLOW_UNITS[self.flow_unit]
        return {
            "PRESS": f"PRESS{letter}={reading.pressure / pressure:.1f}",
            "SETPRESS": f"PRESS{letter}={pump.setpoint / pressure:.1f}",
            "MAXPRESS": f"MAXPRESS{letter}={pump.max_pressure / pressure:.1f}",
            "MFLOW": f"MFLOW{letter}={pump.max_flow / flow:.3f}",
            "FLOW": f"FLOW{letter}={reading.flow / flow:.3f}",
            "VOL": f"VOL{letter}={reading.volume * 1e6:.3f}",
            "UNITS": f"PRESSURE={self.pressure_unit}, FLOW={self.flow_unit},",
            "RANGE": f"PRESSURE={self._greatest / pressure:.0f} {self.pressure_unit}, "
            f"FLOW={MAX_FLOW / flow:.3f}, REFILL={MAX_FLOW / flow:.3f}, VOLUME={reading.capacity * 1e6:.2f}",
        }[name]

    def _set(self, name: str, pump: _Pump, operand: str) -> None:
        if name == "UNITS" and operand in _PRESSURE_UNITS:
            self.pressure_unit = operand
        elif name == "UNITS" and operand in _FLOW_UNITS:
            self.flow_unit = operand
        elif name == "PRESS":
            pump.setpoint = _operand(
                operand, _PRESSURE_UNITS[self.pressure_unit], 10 * _PSI, pump.max_pressure
            )
            if self._bench.pump(pump.line).running:
                self._run(pump)
        elif name == "MAXPRESS":
            pump.max_pressure = _operand(
                operand, _PRESSURE_UNITS[self.pressure_unit], 10 * _PSI, self._greatest
            )
            self._bench.limit(pump.line, pump.max_pressure)
        elif name == "MFLOW":
            pump.max_flow = _operand(operand, _FLOW_UNITS[self.flow_unit], 1e-15, MAX_FLOW)
        elif name == "FLOW":
            pump.flow = _operand(operand, _FLOW_UNITS[self.flow_unit], 0.0, MAX_FLOW)
        else:
            raise _Problem("INVALID OPERAND")

    def _act(self, name: str, pump: _Pump) -> None:
        if name.startswith("CONST"):
            pump.constant_pressure = name == "CONSTPRESS"
        elif name == "STOP":
            self._stop(pump)
        elif name == "RUN":
            self._run(pump)
        else:
            reading = self._bench.pump(pump.line)
            pump.refilled_at = self._bench.clock.now() + (reading.capacity - reading.volume) / MAX_FLOW
            self._bench.refill(pump.line)

    def _run(self, pump: _Pump) -> None:
        """It is switched on in constant-flow mode, with no flow set, where running moves nothing."""
        pump.refilled_at = float("-inf")
        if pump.constant_pressure:
            self._bench.drive(pump.line, pump.setpoint, pump.max_flow / COMPLIANCE)
        elif pump.flow:
            self._bench.drive(pump.line, pump.max_pressure, pump.flow / COMPLIANCE)

    def _stop(self, pump: _Pump) -> None:
        pump.refilled_at = float("-inf")
        self._bench.halt(pump.line)

    def _everything(self) -> str:
        pressures, states = [" 00000"] * 3, [f" 0000000000,0000000000,S,{'R' if self.remote else 'L'},-"] * 3
        for index, pump in enumerate(self._pumps.values()):
            reading = self._bench.pump(pump.line)
            motion = "F" if self._bench.clock.now() < pump.refilled_at else "R" if reading.running else "S"
            pressures[index] = f"{round(reading.pressure / _PSI * self._counts_per_psi): 06d}"
            states[index] = (
                f"{round(reading.flow * 6e14): 011d},{round(reading.volume * 1e12):010d},"
                f"{motion},{'R' if self.remote else 'L'},{_PROBLEMS[reading.fault]}"
            )
        analogue, digital, system = [" 00000"] * 5, "11111000", " 0000000000, 00000,00000000,"
        return "=" + ",".join([*pressures, *analogue, digital, *states, system])


def _operand(text: str, unit: float, least: float, most: float) -> float:
    if not re.fullmatch(r"\d+\.?\d*", text) or not least <= float(text) * unit <= most:
        raise _Problem("INVALID OPERAND")
    return float(text) * unit
