"""Any reading that a SCPI query returns: a pressure, a temperature, a displacement or a load."""

import re
from collections.abc import Mapping
from typing import Annotated

from pydantic import AfterValidator, Field, field_validator

from labrig_instruments.config import PositivePressure
from labrig_instruments.driver import Driver, Site
from labrig_instruments.errors import InputError
from labrig_instruments.link import BadReply, quoted
from labrig_instruments.scpi import NUMBER, Scpi, TerminatedSettings
from labrig_instruments.units import Dimension, unit

_OVERLOAD = 9e37  # SCPI gives 9.9E37 for an overload, and 9.91E37 for no reading
_DIMENSIONS: dict[str, Dimension] = {"temperature": "temperature", "shortening": "length"}


def _one_ascii_line(command: str) -> str:
    if not (command.strip() and command.isascii() and command.isprintable()):
        raise InputError(f"{command!r} should be one line of plain ASCII")
    return command


Command = Annotated[str, AfterValidator(_one_ascii_line)]


class GaugeSettings(TerminatedSettings):
    query: Command
    """What to ask, such as "MEAS:VOLT:DC? (@201)"."""
    unit: str
    """The unit of reply × scale + offset."""
    scale: float = Field(1.0, allow_inf_nan=False)
    """Multiplies the reply. Make it negative for a displacement that falls as the sample shortens."""
    offset: float = Field(0.0, allow_inf_nan=False)
    """Added after scaling, in `unit`."""
    field: int = Field(1, ge=1)
    """Which number to take from a reply that has several, separated by commas."""
    setup: tuple[Command, ...] = ()
    """Commands to send once, on connecting."""
    stress_per_kN: PositivePressure | None = None
    """For a load cell: the stress on the sample for each kilonewton, which is 1 kN ÷ its area."""

    @field_validator("unit")
    @classmethod
    def _is_known(cls, name: str) -> str:
        return unit(name).name

    @field_validator("scale")
    @classmethod
    def _is_not_zero(cls, scale: float) -> float:
        if scale == 0:
            raise InputError("cannot be zero")
        return scale

    def check_measures(self, quantity: str) -> None:
        """Refuse a unit that does not fit the quantity."""
        if quantity == "axial" and unit(self.unit).dimension == "force":
            if self.stress_per_kN is None:
                raise InputError(
                    "stress_per_kN is required to turn a force into a stress: 1 kN divided by the "
                    'area of the sample, such as "1.974 MPa" for a diameter of 25.4 mm'
                )
        elif self.stress_per_kN is not None:
            raise InputError("stress_per_kN belongs only to an axial gauge whose unit is a force; remove it")
        else:
            unit(self.unit, _DIMENSIONS.get(quantity, "pressure"))


class ScpiGauge:
    def __init__(self, site: Site, settings: GaugeSettings) -> None:
        self._link = site.link(Scpi, settings)
        self._settings = settings
        self._link.identity()
        self._link.send(*settings.setup)

    def identify(self) -> str:
        return self._link.identity()

    def settings(self) -> Mapping[str, str]:
        written = self._settings.as_written().items()
        return {key: str(value) for key, value in written if key not in TerminatedSettings.model_fields}

    def _parse(self, reply: str) -> float:
        fields = reply.split(",")[self._settings.field - 1 :]
        found = re.fullmatch(rf"\s*({NUMBER})\s*[A-Za-z]*\s*", fields[0]) if fields else None
        if found is None:
            raise BadReply(f"expected a number in field {self._settings.field}, but got {quoted(reply)}")
        return float(found[1])

    def read(self) -> float:
        gauge = self._settings
        reply = self._link.ask(gauge.query, self._parse)
        if abs(reply) > _OVERLOAD:
            raise self._link.lost(gauge.query, "the input is overloaded or open; check the sensor's wires")
        value = unit(gauge.unit).to_si(reply * gauge.scale + gauge.offset)
        return value if gauge.stress_per_kN is None else unit("kN").from_si(value) * gauge.stress_per_kN

    def close(self) -> None:
        self._link.close()


DRIVER = Driver("scpi", "gauge", "Any instrument that answers a SCPI query", GaugeSettings, ScpiGauge)
