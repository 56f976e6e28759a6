"""The sample at one step: its velocities, and all that its description says of it there."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import attrgetter

from labrig.channels import Channel
from labrig.elasticity.arithmetic import Number, known, mean, nominal
from labrig.elasticity.direct import ti_values
from labrig.elasticity.layout import Layout, Names, layout_of
from labrig.elasticity.ti import TIStiffness
from labrig.rockphysics import pores
from labrig.rockphysics.description import PoreFluid, Rock
from labrig.rockphysics.fluids import Fluid
from labrig.rockphysics.interpreting import needs
from labrig.rockphysics.interpreting.needs import MissingError, Need
from labrig.rockphysics.interpreting.pore_fluids import Surroundings, fluid_of, needs_surroundings, uncertain
from labrig.rockphysics.interpreting.solid import Solid
from labrig.rockphysics.medium import Medium
from labrig.rockphysics.validity import require, require_porosity, warn
from labrig.sample import Sample
from labrig.velocities import Step, effective_pressure

ROOM_TEMPERATURE = 293.15
ATMOSPHERE = 101325.0

_ISOTROPIC_SPREAD = 0.05  # between channels of one wave; more than picks and lengths explain


@dataclass(frozen=True)
class Readings:
    """What was read at a step besides its velocities and conditions. Strain is positive in compression."""

    volume_strain: float | None = None
    axial_strain: float | None = None
    pump_volume: float | None = None
    thickness: float | None = None  # of the layer that the plug stands for


@dataclass(eq=False)
class Specimen:
    """Each property raises `MissingError` if it cannot be known, or `ImpossibleError` if it cannot be."""

    step: Step
    channels: Mapping[str, Channel]
    sample: Sample
    readings: Readings = field(default_factory=Readings)
    assumptions: list[str] = field(default_factory=list)  # for the table's notes

    def need(self, *properties: str) -> None:
        """Raise one `MissingError` for all that these properties lack, so that the user hears it at once."""
        lacking: list[Need] = []
        for name in properties:
            try:
                attrgetter(name)(self)
            except MissingError as missing:
                lacking += missing.needs
        if lacking:
            raise MissingError(*lacking)

    def described(self, **changes: object) -> "Specimen":
        """The same step, with these keys of the rock's description changed."""
        rock = self.rock.model_copy(update=changes)
        return replace(self, sample=self.sample.model_copy(update={"rock": rock}))

    @cached_property
    def rock(self) -> Rock:
        return self.sample.rock or Rock()

    @cached_property
    def solid(self) -> Solid:
        return Solid(self.rock, self.assumptions)

    @cached_property
    def layout(self) -> Layout:
        return layout_of(tuple(self.channels.values()))

    @property
    def load(self) -> float | None:
        """The mean effective stress, which is the effective pressure unless there is an axial load."""
        state = self.step.conditions
        if state.axial is None:
            return effective_pressure(state, self.sample.effective_pressure_coefficient)
        mean_stress = (state.axial + 2 * (state.confining or 0.0)) / 3
        return effective_pressure(
            replace(state, confining=mean_stress), self.sample.effective_pressure_coefficient
        )

    @property
    def pressure(self) -> float:
        if self.load is None:
            raise MissingError(needs.PRESSURE)
        return self.load

    @cached_property
    def vp(self) -> Number:
        """The mean of the P channels; across the bedding where channels have directions."""
        return self._mean(self.layout.plain_p or self.layout.vp0, needs.P_WAVE, "P")

    @cached_property
    def vs(self) -> Number:
        layout = self.layout
        return self._mean(layout.plain_s or layout.vs0 or layout.vsv90, needs.S_WAVE, "S")

    def _mean(self, names: Names, need: Need, wave: str) -> Number:
        if not names:
            raise MissingError(need)
        if self.layout.directed and not self.layout.isotropic:
            self.assumptions.append("relations for isotropic rock take Vp and Vs across the bedding")
        found = sorted(
            (self.step.velocities[name] for name in names if name in self.step.velocities), key=nominal
        )
        require(bool(found), f"no {wave} velocity")
        if nominal(found[-1]) > (1 + _ISOTROPIC_SPREAD) * nominal(found[0]):
            warn(f"the {wave} channels differ by over {100 * _ISOTROPIC_SPREAD:g} %, but are averaged")
        return mean(found)

    @cached_property
    def medium(self) -> Medium:
        self.need("vp", "vs", "density")
        return Medium.from_velocities(self.vp, self.vs, self.density)

    @cached_property
    def stiffness(self) -> TIStiffness | None:
        """None unless the channels have directions, and this step's velocities give all five constants."""
        if not self.layout.ti or self.layout.isotropic:
            return None
        values = ti_values(self.step.velocities, self.density, self.layout)
        constants = [values[name] for name in ("c11", "c33", "c44", "c66", "c13")]
        return TIStiffness(*constants) if all(map(known, constants)) else None

    @property
    def is_dry(self) -> bool:
        if self.rock.state is None:
            raise MissingError(needs.STATE)
        return self.rock.state == "dry"

    @cached_property
    def density(self) -> Number:
        """The bulk density in the state in which the velocities were measured."""
        if self.step.density is not None:
            return self.step.density
        rock = self.rock
        try:
            mass = rock.dry_mass if self.is_dry else rock.saturated_mass
            if mass is not None:
                return pores.density(uncertain(mass, "mass"), self.bulk_volume)
            return pores.bulk_density(self.porosity, self.solid.grain_density, self.pore_fluid_density)
        except MissingError:
            raise MissingError(needs.DENSITY) from None

    @cached_property
    def bulk_volume(self) -> Number:
        sample = self.sample
        if self.rock.bulk_volume is not None:
            return uncertain(self.rock.bulk_volume, "bulk volume")
        if sample.length is None or sample.diameter is None:
            raise MissingError(needs.BULK_VOLUME)
        return pores.cylinder_volume(uncertain(sample.length, "length"), sample.diameter)

    @cached_property
    def porosity(self) -> Number:
        if self.rock.porosity is not None:
            given = uncertain(self.rock.porosity, "porosity")
            require_porosity(given)
            return given
        try:
            return self._derived_porosity()
        except MissingError as missing:
            raise MissingError(needs.STATE if missing.needs == (needs.STATE,) else needs.POROSITY) from None

    def _derived_porosity(self) -> Number:
        rock = self.rock
        if rock.grain_volume is not None:
            return pores.porosity_from_volumes(self.bulk_volume, uncertain(rock.grain_volume, "grain volume"))
        grain = self.solid.grain_density
        if self.step.density is not None:
            return pores.porosity_from_densities(self.step.density, grain, self.pore_fluid_density)
        if rock.dry_mass is None:
            raise MissingError(needs.DENSITY)
        dry = pores.density(uncertain(rock.dry_mass, "dry mass"), self.bulk_volume)
        return pores.porosity_from_densities(dry, grain)

    @property
    def pore_fluid_density(self) -> Number:
        return 0.0 if self.is_dry else self.fluid.density

    @cached_property
    def fluid(self) -> Fluid:
        """The fluid in the plug or, if it is dry, the one that it is to be saturated with."""
        return self.in_the_laboratory(self.rock.fluid or PoreFluid())

    def in_the_laboratory(self, given: PoreFluid) -> Fluid:
        """A fluid at this step's temperature and pore pressure, unless it states its own."""
        state = self.step.conditions
        around = Surroundings(state.temperature or ROOM_TEMPERATURE, (state.pore or 0.0) + ATMOSPHERE)
        fluid = fluid_of(given, around)
        if needs_surroundings(given) and given.temperature is None and state.temperature is None:
            self.assumptions.append("no temperature is given, so the fluid is taken at 20 degC")
        if needs_surroundings(given) and given.pressure is None and state.pore is None:
            self.assumptions.append("no pore pressure is given, so the fluid is taken at one atmosphere")
        return fluid
