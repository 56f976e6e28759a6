"""The delay of one buffer pair against pressure, with the evidence for it."""

import base64
import datetime
from functools import cached_property
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, FiniteFloat, field_validator, model_validator
from uncertainties import UFloat
from uncertainties.core import Variable

from labrig_instruments.config import (
    Dimensioned,
    Duration,
    MeasuredLength,
    MeasuredTime,
    Model,
    Pressure,
    Time,
)
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Trace, Wave
from labrig_instruments.units import Measured, format_quantity

MPA = 1e6
MICROSECOND = 1e-6
UNNAMED_MATERIAL = "standard"

# A run's first and last setpoints are often the calibration's, and readings scatter about them.
# Delays change by a few ns per MPa, so this much extrapolation is far below any pick's error.
RANGE_MARGIN = 1 * MPA

MeasuredVelocity = Annotated[Measured, Dimensioned("velocity", measured=True, positive=True)]

_SAMPLE_TYPE = np.dtype("<i2")
_ROUNDING = 1e-6  # of a stored covariance, relative to its diagonal


class DelayPoint(Model):
    """One timed arrival: through the buffers alone, or through a standard of known length."""

    time: MeasuredTime
    pressure: Pressure | None = None
    length: MeasuredLength | None = None
    """The standard's length; none where the buffers were face to face."""
    material: str | None = None
    """Standards of one material share a velocity."""
    rejected: str | None = None
    """Why the fit left this point out."""

    @classmethod
    def of(
        cls, time: Measured, pressure: float | None = None, length: Measured | None = None, material: str = ""
    ) -> Self:
        """From SI values, with no more digits than they can have."""
        error = None if time.error is None else float(f"{time.error:.2g}")
        written = {
            "time": Measured(float(f"{time.value:.7g}"), error),
            "pressure": None if pressure is None else format_quantity(pressure, "pressure"),
            "length": length if length and length.value else None,
            "material": material or None,
        }
        return cls.model_validate(written)

    def rejected_as(self, reason: str) -> Self:
        return self.model_copy(update={"rejected": reason})


class ReferenceWaveform(Model):
    """An arrival through the buffers alone, kept for spectral ratios and pulse broadening."""

    pressure: Pressure
    start: Time
    interval: Duration
    scale: FiniteFloat
    """What one count stands for, in the trace's own unit."""
    counts: str
    """Little-endian 16-bit integers, in Base64."""

    @field_validator("counts")
    @classmethod
    def _check_counts(cls, text: str) -> str:
        try:
            np.frombuffer(base64.b64decode(text, validate=True), _SAMPLE_TYPE)
        except ValueError:
            raise InputError("the waveform is damaged: it is not 16-bit integers in Base64") from None
        return text

    @classmethod
    def of(cls, trace: Trace, pressure: float) -> Self:
        scale = float(np.max(np.abs(trace.samples))) / np.iinfo(_SAMPLE_TYPE).max or 1.0
        counts = np.round(trace.samples / scale).astype(_SAMPLE_TYPE)
        written = {
            "pressure": format_quantity(pressure, "pressure"),
            "start": format_quantity(trace.start, "time", 12),
            "interval": format_quantity(trace.interval, "time", 12),
            "scale": scale,
            "counts": base64.b64encode(counts.tobytes()).decode("ascii"),
        }
        return cls.model_validate(written)

    @property
    def trace(self) -> Trace:
        counts = np.frombuffer(base64.b64decode(self.counts), _SAMPLE_TYPE)
        return Trace(counts.astype(np.float64) * self.scale, self.start, self.interval)


class DelayCurve(Model):
    """delay = c0 + c1 P + c2 P² + ..., for one buffer pair, wave and picked feature."""

    buffers: str = Field(min_length=1)
    wave: Wave
    feature: Literal["first-extremum", "first-break"]
    date: datetime.date
    min_pressure: Pressure | None = None
    max_pressure: Pressure | None = None
    """The range that was calibrated; none where the times came without pressures."""
    coefficients_us: tuple[FiniteFloat, ...] = Field(min_length=1)
    """c0, c1, ..., for a delay in µs and a pressure in MPa."""
    covariance_us2: tuple[tuple[FiniteFloat, ...], ...]
    """Of those coefficients, in their units."""
    scatter: Time = 0.0
    """The standard deviation of the accepted points about the fit."""
    velocities: dict[str, MeasuredVelocity] = Field(default_factory=dict)
    """Of the standards, by material: a check on their lengths and picks."""
    points: tuple[DelayPoint, ...] = ()
    references: tuple[ReferenceWaveform, ...] = ()

    @model_validator(mode="after")
    def _check_covariance(self) -> Self:
        size = len(self.coefficients_us)
        if [len(row) for row in self.covariance_us2] != [size] * size:
            raise InputError(f"covariance_us2 should have {size} rows of {size}, one for each coefficient")
        correlation, _ = self._correlation()
        symmetric = np.allclose(correlation, correlation.T, atol=_ROUNDING)
        if not symmetric or np.linalg.eigvalsh(correlation).min() < -_ROUNDING:
            raise InputError("covariance_us2 is not a covariance: it should be symmetric and not negative")
        return self

    @model_validator(mode="after")
    def _check_range(self) -> Self:
        low, high = self.min_pressure, self.max_pressure
        if (low is None) != (high is None) or (low is None and len(self.coefficients_us) > 1):
            raise InputError("min_pressure and max_pressure are both needed")
        if low is not None and high is not None and low > high:
            raise InputError("min_pressure is above max_pressure")
        return self

    @property
    def name(self) -> str:
        return f"{self.buffers} ({self.wave})"

    def _correlation(self) -> tuple[np.ndarray, np.ndarray]:
        """The covariance with its rows brought to one size, and the factors that did so."""
        covariance = np.array(self.covariance_us2)
        sizes = np.sqrt(np.abs(np.diag(covariance)))
        sizes[sizes == 0] = 1.0
        return covariance / np.outer(sizes, sizes), sizes

    @cached_property
    def _coefficients(self) -> list[UFloat]:
        """Built once from independent unit errors, so that all of this curve's delays share them."""
        correlation, sizes = self._correlation()
        variances, axes = np.linalg.eigh(correlation)
        mixing = sizes[:, np.newaxis] * axes * np.sqrt(np.maximum(variances, 0.0))
        sources = [Variable(0.0, 1.0, f"delay {self.buffers}") for _ in variances]
        return [
            value + sum(float(weight) * source for weight, source in zip(row, sources, strict=True))
            for value, row in zip(self.coefficients_us, mixing, strict=True)
        ]

    def delay(self, pressure: float) -> UFloat:
        """The delay in seconds at a pressure in Pa, with the fit's uncertainty."""
        powers = ((pressure / MPA) ** power for power in range(len(self.coefficients_us)))
        return MICROSECOND * sum(c * power for c, power in zip(self._coefficients, powers, strict=True))

    def buffer_time(self, point: DelayPoint) -> float:
        """A point's time less that spent in its standard: what the curve should pass through."""
        velocity = self.velocities.get(point.material or UNNAMED_MATERIAL)
        if point.length is None or velocity is None:
            return point.time.value
        return point.time.value - point.length.value / velocity.value

    def covers(self, pressure: float) -> bool:
        if self.min_pressure is None or self.max_pressure is None:
            return True
        return self.min_pressure - RANGE_MARGIN <= pressure <= self.max_pressure + RANGE_MARGIN

    def reference(self, pressure: float) -> Trace | None:
        """The kept waveform that was recorded nearest to this pressure."""
        nearest = min(self.references, key=lambda each: abs(each.pressure - pressure), default=None)
        return None if nearest is None else nearest.trace
