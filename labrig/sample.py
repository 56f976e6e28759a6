"""The sample description: the `[sample]` table of an experiment file."""

from pathlib import Path

from pydantic import Field, field_validator

from labrig.channels import ChannelDescription, Numbers
from labrig.rockphysics.description import Rock
from labrig_instruments.config import (
    Length,
    MeasuredDensity,
    MeasuredLength,
    Model,
    PositivePressure,
    PressureRate,
    read_toml,
    validate,
)
from labrig_instruments.errors import InputError
from labrig_instruments.units import Measured

# From pumice to galena and beyond. Outside this, g/cm³ has been taken for kg/m³ or the reverse.
LIGHTEST, HEAVIEST = 100.0, 25_000.0


def possible_density(density: Measured | None) -> Measured | None:
    if density is not None and not LIGHTEST <= density.value <= HEAVIEST:
        raise InputError(
            f"no rock has a density of {density.value:.7g} kg/m3; check the unit (2.6 g/cm3 is 2600 kg/m3)"
        )
    return density


class Plug(Model):
    """One plug, or one path through it. What it leaves out is taken from the sample."""

    length: MeasuredLength | None = None
    """The distance that the wave travels."""
    diameter: Length | None = None
    density: MeasuredDensity | None = None
    """This plug's own bulk density, to check that the plugs are the same rock."""

    _possible = field_validator("density")(possible_density)


class Sample(Model):
    name: str = ""
    description: str = ""
    length: MeasuredLength | None = None
    """The unloaded length, such as "25.58 ± 0.1 mm"."""
    diameter: Length | None = None
    density: MeasuredDensity | None = None
    """Bulk density, such as "2601 ± 40 kg/m3"."""
    max_pressure: PositivePressure | None = None
    """The greatest pressure or stress that this sample may see."""
    max_ramp_rate: PressureRate | None = None
    """The fastest change of pressure that this sample may see."""
    effective_pressure_coefficient: float = Field(1.0, ge=0)
    """n in: effective pressure = confining - n × pore."""
    rock: Rock | None = None
    """What it is made of and what fills its pores, for interpretation."""
    numbers: Numbers | None = None
    """Whether 33 in a channel name such as vp33 is an angle or a direction."""
    plugs: dict[str, Plug] = Field(default_factory=dict)
    """By name. A channel such as vp45 belongs to the plug "45" unless it says otherwise."""
    channels: dict[str, ChannelDescription] = Field(default_factory=dict)
    """Only for channels whose name does not say what they are."""

    _possible = field_validator("density")(possible_density)


def load_sample(path: Path) -> Sample:
    """Read the `[sample]` table of an experiment file, or a file that holds that table or just its keys."""
    written = read_toml(path)
    if isinstance(written.get("sample"), dict):
        return validate(Sample, written["sample"], f"{path}: [sample]")
    return validate(Sample, written, path)
