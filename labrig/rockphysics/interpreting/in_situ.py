"""The pressures and the fluid where the plug came from."""

from labrig.elasticity.arithmetic import Number
from labrig.rockphysics import pores
from labrig.rockphysics.description import InSitu, PoreFluid
from labrig.rockphysics.fluids import Fluid
from labrig.rockphysics.interpreting import needs
from labrig.rockphysics.interpreting.needs import MissingError
from labrig.rockphysics.interpreting.pore_fluids import Surroundings, fluid_of, needs_surroundings, uncertain
from labrig.rockphysics.interpreting.specimen import Specimen


def _place(specimen: Specimen) -> InSitu:
    return specimen.rock.in_situ or InSitu()


def depth(specimen: Specimen) -> float:
    given = _place(specimen).depth
    if given is None:
        raise MissingError(needs.DEPTH)
    return given


def _from_gradient(specimen: Specimen, name: str, gradient: float) -> float:
    pressure = gradient * depth(specimen)
    specimen.assumptions.append(f"the in-situ {name} is taken as {gradient / 1e6:g} MPa for each metre")
    return pressure


def pore_pressure(specimen: Specimen) -> Number:
    given = _place(specimen).pore_pressure
    if given is None:
        return _from_gradient(specimen, "pore pressure", pores.HYDROSTATIC_GRADIENT)
    return uncertain(given, "in-situ pore pressure")


def effective_pressure(specimen: Specimen) -> Number:
    given = _place(specimen).overburden
    overburden = given or _from_gradient(specimen, "overburden", pores.OVERBURDEN_GRADIENT)
    coefficient = specimen.sample.effective_pressure_coefficient
    return pores.effective_pressure(overburden, pore_pressure(specimen), coefficient)


def fluid(specimen: Specimen) -> Fluid:
    place = _place(specimen)
    given = place.fluid or PoreFluid()
    temperature = None if place.temperature is None else uncertain(place.temperature, "in-situ temperature")
    needs_pressure = place.fluid is not None and needs_surroundings(given) and given.pressure is None
    pressure = pore_pressure(specimen) if needs_pressure else None
    return fluid_of(given, Surroundings(temperature, pressure, "rock.in_situ.fluid"))
