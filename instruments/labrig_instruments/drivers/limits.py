"""The pressure limit that every pump driver enforces before it sends anything."""

from labrig_instruments.errors import LimitError
from labrig_instruments.units import format_quantity


class LimitedPump:
    manual = False

    def __init__(self, place: str, min_pressure: float, max_pressure: float) -> None:
        self._place = place
        self.min_pressure = min_pressure
        self.max_pressure = max_pressure

    def limit(self, max_pressure: float) -> None:
        self.max_pressure = min(self.max_pressure, max_pressure)

    def allowed(self, target: float, rate: float) -> float:
        """The setpoint for a target, or a `LimitError`. The tests are so written that NaN fails them."""
        setpoint = max(target, self.min_pressure)
        if not setpoint <= self.max_pressure:
            asked, limit = (format_quantity(each, "pressure") for each in (setpoint, self.max_pressure))
            raise LimitError(f"{self._place}: a setpoint of {asked} is above the limit of {limit}")
        if not rate > 0:
            raise LimitError(f"{self._place}: the ramp rate must be above zero, not {rate:g} Pa/s")
        return setpoint
