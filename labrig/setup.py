"""All that the analysis needs besides traces. A run keeps the set-up with which it was analysed."""

from typing import Literal, Self

from pydantic import Field, model_validator

from labrig.picking import Feature
from labrig.sample import Sample
from labrig_calibration import Calibration
from labrig_instruments.config import Duration, Frequency, MeasuredTime, Model, Pressure, Time
from labrig_instruments.errors import InputError


class UserHint(Model):
    """Where the arrival is on one trace: that of a step, or the first one nearest a pressure."""

    time: Time
    pressure: Pressure | None = None
    step: int | None = Field(None, ge=1)

    @model_validator(mode="after")
    def _names_one_trace(self) -> Self:
        if (self.pressure is None) == (self.step is None):
            raise InputError("a hint needs either a pressure or a step")
        return self


class ChannelPicking(Model):
    hint: UserHint | None = None
    """Re-anchors the whole channel."""
    window: tuple[Time, Time] | None = None
    """Search for the arrival only between these times."""
    band: tuple[Frequency, Frequency] | None = None
    """Pick after a zero-phase band-pass filter with these corners."""
    echoes: tuple[tuple[Time, Time], tuple[Time, Time]] | None = None
    """Pulse-echo only: the windows of the echoes from the plug's near and far faces."""
    polarity: Literal["same", "reversed"] | None = None
    """Pulse-echo only: of the second echo against the first."""

    @model_validator(mode="after")
    def _ranges_rise(self) -> Self:
        for name, limits in (("window", self.window), ("band", self.band)):
            if limits is not None and limits[0] >= limits[1]:
                raise InputError(f"the {name} must go from the lower value to the higher")
        return self


class Picking(Model):
    """The `[picking]` table of an experiment file."""

    feature: Feature = Feature.FIRST_EXTREMUM
    """The point of the arrival that is timed. The calibration must use the same."""
    max_error: Duration | None = None
    """Flag picks whose uncertainty is greater."""
    channels: dict[str, ChannelPicking] = Field(default_factory=dict)


class Setup(Model):
    """A channel's entry in `delays` takes the place of its curve in the calibration."""

    sample: Sample = Field(default_factory=Sample)
    calibration: Calibration | None = None
    delays: dict[str, MeasuredTime] = Field(default_factory=dict)
    picking: Picking = Field(default_factory=Picking)

    def with_hint(self, channel: str, hint: UserHint | None) -> "Setup":
        hinted = self.picking.channels.get(channel, ChannelPicking()).model_copy(update={"hint": hint})
        picking = self.picking.model_copy(update={"channels": {**self.picking.channels, channel: hinted}})
        return self.model_copy(update={"picking": picking})
