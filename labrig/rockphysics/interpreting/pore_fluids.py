"""From the description of a fluid to its properties."""

from dataclasses import dataclass

from labrig.elasticity.arithmetic import Number, nominal
from labrig.rockphysics import fluids
from labrig.rockphysics.description import PoreFluid
from labrig.rockphysics.fluids import Fluid
from labrig.rockphysics.interpreting.needs import MissingError, Need
from labrig.rockphysics.validity import Range, require
from labrig.velocities import raw_input
from labrig_instruments.units import Measured

_SOFTEST_BRINE = 1.9e9  # Pa: water just above freezing
_FASTEST_FLUID = 5000.0  # m/s: twice that of any pore fluid


def uncertain(given: Measured, tag: str) -> Number:
    return given.value if given.error is None else raw_input(given.value, given.error, tag)


@dataclass(frozen=True)
class Surroundings:
    """The temperature and absolute pressure in the pores, and the table that describes their fluid."""

    temperature: Number | None = None
    pressure: Number | None = None
    table: str = "rock.fluid"


def needs_surroundings(given: PoreFluid) -> bool:
    """Whether any of its properties have to be computed."""
    return given.modulus is None or given.density is None or given.water_saturation is not None


def is_water(given: PoreFluid) -> bool:
    """Whether the trends for water-saturated rock apply. A fluid without a name goes by its modulus."""
    if given.kind is not None:
        return given.kind in ("water", "brine")
    stiff = given.modulus is not None and given.modulus.value >= _SOFTEST_BRINE
    return stiff and given.water_saturation is None


def fluid_of(given: PoreFluid, around: Surroundings) -> Fluid:
    """The fluid's properties; `MissingError` names what else they need."""
    fluid = _single(given, around)
    if given.water_saturation is not None:
        water = uncertain(given.water_saturation, "water saturation")
        fluid = fluids.wood((water, _brine(given, around)), (1 - water, fluid))
    return Fluid(fluid.bulk_modulus, fluid.density, given.viscosity or fluid.viscosity)


def _single(given: PoreFluid, around: Surroundings) -> Fluid:
    modulus = None if given.modulus is None else uncertain(given.modulus, "fluid modulus")
    density = None if given.density is None else uncertain(given.density, "fluid density")
    if modulus is not None and density is not None:
        return _stated(Fluid(modulus, density))
    computed = _named(given, around)
    return Fluid(
        computed.bulk_modulus if modulus is None else modulus,
        computed.density if density is None else density,
        computed.viscosity,
    )


def _stated(fluid: Fluid) -> Fluid:
    """Catch a modulus or a density in the wrong unit, by the velocity that they make."""
    speed = nominal(fluid.velocity)
    require(
        speed < _FASTEST_FLUID, f"the fluid's modulus and density give {speed:.0f} m/s; check their units"
    )
    Range("its velocity", 100, 2500, "m/s").check("The fluid", speed)
    return fluid


def _named(given: PoreFluid, around: Surroundings) -> Fluid:
    if given.kind is None:
        raise _missing(around, "density" if given.modulus else "modulus" if given.density else "kind")
    if given.kind in ("water", "brine"):
        return _brine(given, around)
    if given.gas_gravity is None and (given.kind == "gas" or given.gas_oil_ratio > 0):
        raise _missing(around, "gas_gravity")
    if given.kind == "gas":
        return fluids.gas(*_conditions(given, around), given.gas_gravity)
    if given.api is None:
        raise _missing(around, "api")
    if given.gas_gravity is None:
        return fluids.oil(*_conditions(given, around), given.api)
    return fluids.oil(*_conditions(given, around), given.api, given.gas_oil_ratio, given.gas_gravity)


def _brine(given: PoreFluid, around: Surroundings) -> Fluid:
    if given.salinity is None and given.kind != "water":
        raise _missing(around, "salinity")
    salinity = 0.0 if given.salinity is None else uncertain(given.salinity, "salinity")
    return fluids.brine(*_conditions(given, around), salinity)


def _conditions(given: PoreFluid, around: Surroundings) -> tuple[Number, Number]:
    temperature = uncertain(given.temperature, "temperature") if given.temperature else around.temperature
    pressure = uncertain(given.pressure, "pore pressure") if given.pressure else around.pressure
    if temperature is None or pressure is None:
        raise _missing(around, "temperature" if temperature is None else "pressure")
    return temperature, pressure


def _missing(around: Surroundings, key: str) -> MissingError:
    option = f"--fluid-{key}" if key in ("modulus", "density") else f"--{key.replace('_', '-')}"
    if key == "kind":
        return MissingError(Need(around.table, "--fluid, or --fluid-modulus and --fluid-density"))
    return MissingError(Need(f"{around.table}.{key}", option))
