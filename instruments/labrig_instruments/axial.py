"""A pump that drives a ram, seen as the stress that the ram puts on the sample."""

from collections.abc import Mapping
from dataclasses import replace

from labrig_instruments.errors import LimitError
from labrig_instruments.roles import Operator, Pump, PumpStatus, SyringePump
from labrig_instruments.units import format_quantity

_ROUNDING = 1e-12  # stress ÷ ratio may come out a last digit above the limit that it equals


class Ram:
    """stress = ratio × pump pressure"""

    def __init__(self, pump: Pump, ratio: float) -> None:
        self._pump = pump
        self._ratio = ratio

    @property
    def manual(self) -> bool:
        return self._pump.manual

    @property
    def max_pressure(self) -> float:
        return self._pump.max_pressure * self._ratio * (1 + _ROUNDING)

    @property
    def min_pressure(self) -> float:
        return self._pump.min_pressure * self._ratio

    def identify(self) -> str:
        return self._pump.identify()

    def settings(self) -> Mapping[str, str]:
        return {**self._pump.settings(), "stress_ratio": f"{self._ratio:g}"}

    def status(self) -> PumpStatus:
        status = self._pump.status()
        setpoint = None if status.setpoint is None else status.setpoint * self._ratio
        return replace(status, pressure=status.pressure * self._ratio, setpoint=setpoint)

    def limit(self, max_pressure: float) -> None:
        self._pump.limit(max_pressure / self._ratio)

    def set_pressure(self, target: float, rate: float) -> None:
        if not target <= self.max_pressure:
            asked, limit = (format_quantity(each, "pressure") for each in (target, self.max_pressure))
            raise LimitError(f"axial pump: a stress of {asked} is above the limit of {limit}")
        self._pump.set_pressure(min(target / self._ratio, self._pump.max_pressure), rate / self._ratio)

    def stop(self) -> None:
        self._pump.stop()

    def close(self) -> None:
        self._pump.close()


class SyringeRam(Ram):
    def __init__(self, pump: SyringePump, ratio: float) -> None:
        super().__init__(pump, ratio)
        self._syringe = pump

    def refill(self, operator: Operator) -> None:
        self._syringe.refill(operator)


def through_ram(pump: Pump, ratio: float) -> Pump:
    return SyringeRam(pump, ratio) if isinstance(pump, SyringePump) else Ram(pump, ratio)
