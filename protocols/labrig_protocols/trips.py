"""Why a run ends early."""

from dataclasses import dataclass
from enum import StrEnum

from labrig_instruments.trace import Line


class Cause(StrEnum):
    OVERPRESSURE = "overpressure"
    NOT_REACHED = "setpoint not reached"
    LOST_READINGS = "lost readings"
    SENSOR_FAULT = "sensor fault"
    LEAK = "leak"
    EMPTY_CYLINDER = "empty cylinder"
    SAMPLE_FAILURE = "sample failure"
    PORE_PRESSURE = "pore pressure near confining"
    PUMP_FAULT = "pump fault"
    INSTRUMENT_FAULT = "instrument fault"
    DISK = "cannot save"


@dataclass(frozen=True)
class Trip:
    cause: Cause
    detail: str
    line: Line | None = None

    def __str__(self) -> str:
        return f"{self.cause}: {self.detail}"

    @property
    def stops_pumps(self) -> bool:
        """Whether holding the pressure could feed a leak or chase a false reading."""
        return self.cause not in (Cause.INSTRUMENT_FAULT, Cause.DISK)


class TripError(Exception):
    """Carries a trip from wherever it is found up to the engine."""

    def __init__(self, cause: Cause, detail: str, line: Line | None = None) -> None:
        self.trip = Trip(cause, detail, line)
        super().__init__(str(self.trip))


class StopRequested(BaseException):
    """Unwinds the run after a stop. Like `KeyboardInterrupt`, it passes through a driver's handlers."""
