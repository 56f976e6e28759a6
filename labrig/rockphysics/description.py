"""What is known about the rock: the `[sample.rock]` table. Every key is optional."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from labrig_instruments.config import (
    Density,
    Dimensioned,
    Frequency,
    Length,
    MeasuredDensity,
    Model,
    PositivePressure,
)
from labrig_instruments.errors import InputError
from labrig_instruments.units import Measured

# Mineral analyses are rounded and leave out traces; a larger gap is a mistake.
_SUM_TOLERANCE = 0.03


def _within_whole(part: float | Measured) -> float | Measured:
    value = part.value if isinstance(part, Measured) else part
    if not 0 <= value <= 1:
        raise InputError(f"{100 * value:g} % is not between 0 and 100 %")
    return part


Part = Annotated[float, Dimensioned("fraction"), AfterValidator(_within_whole)]
MeasuredPart = Annotated[Measured, Dimensioned("fraction", measured=True), AfterValidator(_within_whole)]
MeasuredModulus = Annotated[Measured, Dimensioned("pressure", measured=True, positive=True)]
MeasuredMass = Annotated[Measured, Dimensioned("mass", measured=True, positive=True)]
MeasuredVolume = Annotated[Measured, Dimensioned("volume", measured=True, positive=True)]
Permeability = Annotated[float, Dimensioned("permeability", positive=True)]
MeasuredTemperature = Annotated[Measured, Dimensioned("temperature", measured=True, positive=True)]
MeasuredPressure = Annotated[Measured, Dimensioned("pressure", measured=True)]
Viscosity = Annotated[float, Dimensioned("viscosity", positive=True)]


def _lower_case(word: object) -> object:
    return word.strip().lower() if isinstance(word, str) else word


Lithology = Literal["sandstone", "shale", "limestone", "dolomite", "anhydrite", "coal"]
FluidKind = Literal["water", "brine", "oil", "gas"]


class PoreFluid(Model):
    """A fluid by name, whose properties follow Batzle and Wang; or by its modulus and density."""

    kind: FluidKind | None = None
    salinity: MeasuredPart | None = None
    """Sodium chloride by weight, such as "3.5 %" or "35000 ppm"."""
    api: float | None = Field(None, gt=0, le=100)
    """The oil's API gravity."""
    gas_gravity: float | None = Field(None, gt=0, allow_inf_nan=False)
    """The density of the gas, free or dissolved, over that of air."""
    gas_oil_ratio: float = Field(0.0, ge=0, allow_inf_nan=False)
    """Litres of gas dissolved in a litre of oil."""
    water_saturation: MeasuredPart | None = None
    """With oil or gas: the share of the pores that holds brine of the given salinity."""
    modulus: MeasuredModulus | None = None
    """Bulk modulus, such as "2.5 GPa". It takes the place of the computed one."""
    density: MeasuredDensity | None = None
    """It takes the place of the computed one."""
    viscosity: Viscosity | None = None
    temperature: MeasuredTemperature | None = None
    """Where the fluid is not at the temperature that was recorded with the velocities."""
    pressure: MeasuredPressure | None = None
    """Absolute; where the fluid is not at the pore pressure that was recorded with the velocities."""

    _any_case = field_validator("kind", mode="before")(_lower_case)

    @model_validator(mode="after")
    def _keys_suit_the_kind(self) -> Self:
        if self.kind in ("water", "brine") and self.water_saturation is not None:
            raise InputError("a water saturation needs oil or gas to fill the rest of the pores")
        if self.kind == "water" and self.salinity is not None and self.salinity.value > 0:
            raise InputError("water with a salinity is called brine")
        return self


class InSitu(Model):
    """Where the plug came from."""

    depth: Length | None = None
    """Its depth on the well log. Pressures that are not given follow from it by usual gradients."""
    overburden: PositivePressure | None = None
    pore_pressure: MeasuredPressure | None = None
    temperature: MeasuredTemperature | None = None
    fluid: PoreFluid | None = None


class Rock(Model):
    lithology: Lithology | None = None
    state: Literal["dry", "saturated"] | None = None
    """What the pores held while the velocities were measured."""
    porosity: MeasuredPart | None = None
    """Such as "21 ± 0.5 %". If left out, it follows from the densities or the volumes."""
    grain_density: MeasuredDensity | None = None
    dry_mass: MeasuredMass | None = None
    saturated_mass: MeasuredMass | None = None
    """With the dry mass, it gives the saturation by weight."""
    bulk_volume: MeasuredVolume | None = None
    """If left out, that of a cylinder of the sample's length and diameter."""
    grain_volume: MeasuredVolume | None = None
    minerals: dict[str, Part] = Field(default_factory=dict)
    """Shares of the mineral volume, such as { quartz = "85 %", clay = "15 %" }."""
    mineral_modulus: MeasuredModulus | None = None
    """The solid's bulk modulus. It takes the place of the minerals' Hill average."""
    mineral_shear_modulus: MeasuredModulus | None = None
    clay: MeasuredPart | None = None
    """Clay's share of the solid. If left out, it is taken from the minerals."""
    toc: MeasuredPart | None = None
    """Total organic carbon, by weight."""
    kerogen_density: Density = 1250.0
    kerogen_carbon: Part = Field(0.75, gt=0)
    """Carbon's share of the kerogen's weight."""
    permeability: Permeability | None = None
    """To liquid, such as "180 mD"."""
    gas_permeability: Permeability | None = None
    """As measured with air, before Klinkenberg's correction."""
    gas_mean_pressure: PositivePressure | None = None
    """The mean absolute pressure of the air in that measurement."""
    mercury_pressures: list[PositivePressure] = Field(default_factory=list)
    """Mercury intrusion pressures to turn into throat sizes, such as those of entry and of the median."""
    tortuosity: float = Field(2.0, ge=1, allow_inf_nan=False)
    """For Biot's high-frequency limit; usually 2 to 3."""
    squirt_length: Length | None = None
    """The distance over which fluid squirts, about a grain's size."""
    crack_aspect_ratio: float | None = Field(None, gt=0, lt=1)
    frequency: Frequency | None = None
    """Of the measurement, to set beside the Biot and squirt frequencies."""
    fluid: PoreFluid | None = None
    """The fluid in the plug or, for a dry plug, the one that it will be saturated with."""
    in_situ: InSitu | None = None

    _any_case = field_validator("lithology", "state", mode="before")(_lower_case)

    @field_validator("minerals")
    @classmethod
    def _known_minerals_that_add_up(cls, shares: Mapping[str, float]) -> Mapping[str, float]:
        # Here, so that reading a sample does not load the physics.
        from labrig.rockphysics.minerals import mineral

        for name in shares:
            mineral(name)
        total = sum(shares.values())
        if shares and abs(total - 1) > _SUM_TOLERANCE:
            raise InputError(f"the shares add up to {100 * total:g} %, not to 100 %")
        return shares

    @model_validator(mode="after")
    def _kerogen_counted_once(self) -> Self:
        if self.toc is not None and any(name.strip().lower() == "kerogen" for name in self.minerals):
            raise InputError("kerogen is given both by toc and among the minerals; give only one")
        return self
