"""Druck PACE 5000 and 6000 gas pressure controllers. They work in whatever unit the panel shows."""

from collections.abc import Hashable, Mapping

from pydantic import Field

from labrig_instruments.driver import Driver, PumpSettings, Site
from labrig_instruments.drivers.limits import LimitedPump
from labrig_instruments.errors import CommunicationError, LimitError
from labrig_instruments.roles import PumpStatus
from labrig_instruments.scpi import Scpi, TerminatedSettings, parse_numbers
from labrig_instruments.units import Unit, find_unit, format_quantity

_LAST_DIGIT = 1e-7  # replies have seven decimals


class PaceSettings(PumpSettings, TerminatedSettings):
    module: int = Field(1, ge=1, le=2)
    """The control module of a PACE 6000."""

    @property
    def outlet(self) -> Hashable:
        return self.module


class Pace(LimitedPump):
    def __init__(self, site: Site, settings: PaceSettings) -> None:
        self._link = site.link(Scpi, settings)
        self._module = "" if settings.module == 1 else str(settings.module)
        self._source = f":SOUR{self._module}:PRES"
        self._output = f":OUTP{self._module}:STAT"
        self._regulating = False  # started by us, and not since seen to have stopped
        if "PACE" not in self._link.identity().upper():
            raise self._link.refused("*IDN?", f"this is not a PACE, but {self._link.identity()}")
        full_scale = max(self._link.ask(f":INST:SENS{self._module}:FULL?", parse_numbers))
        super().__init__(self._link.place, 0.0, self._unit().to_si(full_scale))

    def _unit(self) -> Unit:
        """Asked each time, since it can be changed on the front panel."""
        query = f":UNIT{self._module}:PRES?"
        name = self._link.text(query)
        found = find_unit(name)
        if found is None or found.dimension != "pressure":
            raise self._link.refused(query, f"labrig does not know the unit {name}; choose MPa, bar or psi")
        return found

    def identify(self) -> str:
        return self._link.identity()

    def _supply(self, unit: Unit) -> float:
        return unit.to_si(self._link.number(f"{self._source}:COMP1?"))

    def _pressure(self, unit: Unit) -> float:
        return unit.to_si(self._link.number(f":SENS{self._module}:PRES?"))

    def settings(self) -> Mapping[str, str]:
        unit = self._unit()
        return {"unit": unit.name, "supply": format_quantity(self._supply(unit), "pressure")}

    def status(self) -> PumpStatus:
        unit, running = self._unit(), self._link.number(f"{self._output}?") == 1
        self._regulating &= running
        return PumpStatus(
            pressure=self._pressure(unit),
            setpoint=unit.to_si(self._link.number(f"{self._source}?")),
            running=running,
        )

    def set_pressure(self, target: float, rate: float) -> None:
        setpoint = self.allowed(target, rate)
        unit = self._unit()
        supply = self._supply(unit)
        # Going down needs no supply, and must stay possible when the bottle has run low.
        if setpoint > supply and setpoint > self._pressure(unit):
            asked, found = (format_quantity(each, "pressure") for each in (setpoint, supply))
            raise LimitError(f"{self._place}: a setpoint of {asked} is above the gas supply of {found}")
        # Left to itself it ignores the rate and overshoots; and a setpoint sent first gets the old rate.
        self._link.send(f"{self._source}:SLEW:MODE LIN", f"{self._source}:SLEW:OVER 0")
        self._link.require(f"{self._source}:SLEW", rate / unit.scale, within=_LAST_DIGIT)
        self._link.require(self._source, unit.from_si(setpoint), within=_LAST_DIGIT)
        # Only to start, or each increment of a ramp could undo a stop made on the front panel.
        if not self._regulating:
            self._link.require(self._output, 1)
            self._regulating = True

    def stop(self) -> None:
        self._regulating = False
        try:
            self._link.require(self._output, 0)
        except CommunicationError:
            self._link.write_blind(f"{self._output} 0".encode() + self._link.line_end)
            raise

    def close(self) -> None:
        self._link.close()


DRIVER = Driver("pace", "pump", "Druck PACE 5000 and 6000", PaceSettings, Pace)
