"""The text that an ISCO controller answers with. Its layout is only partly documented, so parse loosely."""

import re
from dataclasses import dataclass

from labrig_instruments.link import BadReply, quoted
from labrig_instruments.roles import PumpFault
from labrig_instruments.scpi import NUMBER, parse_number
from labrig_instruments.units import PSI, Unit, unit

LETTERS = "ABC"  # the pumps that `G&` reports on
_FIRST_PUMP_FIELD = 9
_FIELDS_PER_PUMP = 5
_NANOLITRE = 1e-12
_FLOW_UNITS = {"ML/MIN": 1e-6 / 60, "ML/HR": 1e-6 / 3600, "UL/MIN": 1e-9 / 60, "UL/HR": 1e-9 / 3600}
_FAULTS: dict[str, PumpFault | None] = {
    "-": None,
    "U": None,  # below the pump's own minimum: the reading itself shows that
    "E": "empty",
    "B": "full",  # the piston is at the bottom
    "O": "overpressure",
    "M": "motor",
    "N": "sensor",
}


@dataclass(frozen=True)
class PumpState:
    nominal_pressure: float  # a 65D counts in other units, and is at twice this
    volume: float
    running: bool
    refilling: bool
    remote: bool
    fault: PumpFault | None


@dataclass(frozen=True)
class Units:
    pressure: Unit
    flow: Unit


@dataclass(frozen=True)
class Range:
    """In the controller's units, but for the volume, which is in millilitres."""

    pressure: float
    flow: float
    refill_rate: float
    volume: float


def parse_states(reply: str) -> dict[str, PumpState]:
    """The reply to `G&`, by pump."""
    fields = [field.strip() for field in reply.partition("=")[2].split(",")]
    if len(fields) < _FIRST_PUMP_FIELD + _FIELDS_PER_PUMP * len(LETTERS):
        raise BadReply(f"expected the state of three pumps, but got {quoted(reply)}")
    states = {}
    for index, letter in enumerate(LETTERS):
        first = _FIRST_PUMP_FIELD + _FIELDS_PER_PUMP * index
        _flow, volume, motion, control, problem = fields[first : first + _FIELDS_PER_PUMP]
        states[letter] = PumpState(
            nominal_pressure=parse_number(fields[index]) / 5 * PSI,
            volume=parse_number(volume) * _NANOLITRE,
            running=motion in ("R", "E", "H"),
            refilling=motion == "F",
            remote=control == "R",
            fault=_FAULTS.get(problem, "motor"),  # a problem that we cannot name is still a problem
        )
    return states


def parse_value(reply: str, key: str) -> float:
    """
    >>> parse_value("PRESSA= 1000.0 PSI,", "PRESS")
    1000.0
    """
    found = re.fullmatch(rf"[A-Z]*{key}[A-D]?=({NUMBER})[A-Z/]*,?", reply.replace(" ", "").upper())
    if found is None:
        raise BadReply(f"expected {key}= and a number, but got {quoted(reply)}")
    return float(found[1])


def parse_units(reply: str) -> Units:
    text = reply.replace(" ", "").upper()
    pressure = re.search(r"\b(PSI|BAR|KPA|ATM)\b", text)
    flow = re.search("|".join(_FLOW_UNITS), text)
    if pressure is None or flow is None:
        raise BadReply(f"expected the units of pressure and flow, but got {quoted(reply)}")
    return Units(unit(pressure[0]), Unit(flow[0], "flow", _FLOW_UNITS[flow[0]]))


def parse_range(reply: str) -> Range:
    numbers = [float(number) for number in re.findall(rf"=\s*({NUMBER})", reply)]
    if len(numbers) < 4 or min(numbers[:4]) <= 0:
        raise BadReply(
            f"expected the greatest pressure, flow, refill rate and volume, but got {quoted(reply)}"
        )
    return Range(*numbers[:4])
