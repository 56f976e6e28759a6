"""A step's velocities with other pore fluids, and at other frequencies."""

from collections.abc import Iterator
from dataclasses import replace

from labrig.elasticity.arithmetic import Number, nominal
from labrig.rockphysics import dispersion
from labrig.rockphysics.interpreting import in_situ
from labrig.rockphysics.interpreting.exchange import with_fluid
from labrig.rockphysics.interpreting.needs import MissingError, Need
from labrig.rockphysics.interpreting.rows import Relation, Result
from labrig.rockphysics.interpreting.sample_results import permeability
from labrig.rockphysics.interpreting.specimen import Specimen
from labrig.rockphysics.validity import warn
from labrig_instruments.units import format_quantity


def frame(specimen: Specimen) -> Specimen:
    """The specimen as it is, or would be, dry."""
    return specimen if specimen.is_dry else with_fluid(specimen, None)


def _named(specimen: Specimen, state: str) -> Iterator[Result]:
    yield Result(f"vp_{state}", specimen.vp, "m/s")
    yield Result(f"vs_{state}", specimen.vs, "m/s")
    yield Result(f"density_{state}", specimen.density, "kg/m3")


def _other_state(specimen: Specimen) -> Iterator[Result]:
    specimen.need("is_dry", "density", "porosity", "solid.bulk_modulus", "fluid")
    if specimen.is_dry:
        yield from _named(with_fluid(specimen, specimen.fluid), "saturated")
    else:
        yield from _named(frame(specimen), "dry")


def _in_situ_fluid(specimen: Specimen) -> Iterator[Result]:
    yield from _named(with_fluid(specimen, in_situ.fluid(specimen)), "in_situ_fluid")


def _biot_limit(specimen: Specimen) -> Iterator[Result]:
    specimen.need("is_dry", "density", "porosity", "solid.bulk_modulus", "fluid")
    pore_space = specimen.solid.bulk_modulus, specimen.fluid, specimen.porosity
    if specimen.is_dry:
        vp, vs = dispersion.biot_limit(specimen.medium, *pore_space, specimen.rock.tortuosity)
        yield Result("vp_biot", vp, "m/s")
        yield Result("vs_biot", vs, "m/s")
    else:
        dry = dispersion.biot_frame(specimen.medium, *pore_space, specimen.rock.tortuosity)
        yield Result("vp_dry_biot", dry.vp, "m/s")
        yield Result("vs_dry_biot", dry.vs, "m/s")


def _viscosity(specimen: Specimen) -> Number:
    if specimen.fluid.viscosity is None:
        raise MissingError(Need("rock.fluid.viscosity"))
    return specimen.fluid.viscosity


def _frequency(specimen: Specimen, name: str, value: Number) -> Result:
    """Above any of these frequencies the pore pressure has no time to even out, as Gassmann presumes."""
    measured_at = specimen.rock.frequency
    if measured_at is not None and measured_at > nominal(value):
        # To one figure, so that neighbouring steps give the same warning.
        limit = format_quantity(float(f"{nominal(value):.1g}"), "frequency")
        warn(f"Gassmann: the frequency is outside the range 0 to about {limit} ({name})")
    return Result(name, value, "Hz")


def _biot_frequency(specimen: Specimen) -> Iterator[Result]:
    specimen.need("porosity", "fluid")
    flow = permeability(specimen), _viscosity(specimen)
    value = dispersion.biot_frequency(specimen.porosity, *flow, specimen.fluid.density)
    yield _frequency(specimen, "biot_frequency", value)


def _squirt_frequency(specimen: Specimen) -> Iterator[Result]:
    length = specimen.rock.squirt_length
    if length is None:
        raise MissingError(Need("rock.squirt_length"))
    specimen.need("is_dry", "density", "porosity", "solid.bulk_modulus", "fluid")
    moduli = frame(specimen).medium.bulk_modulus, specimen.solid.bulk_modulus
    flow, fluid = permeability(specimen), replace(specimen.fluid, viscosity=_viscosity(specimen))
    value = dispersion.squirt_frequency(*moduli, fluid, specimen.porosity, flow, length)
    yield _frequency(specimen, "squirt_frequency", value)


def _crack_frequency(specimen: Specimen) -> Iterator[Result]:
    aspect_ratio = specimen.rock.crack_aspect_ratio
    if aspect_ratio is None:
        raise MissingError(Need("rock.crack_aspect_ratio"))
    specimen.need("solid.bulk_modulus", "fluid")
    value = dispersion.crack_squirt_frequency(aspect_ratio, specimen.solid.bulk_modulus, _viscosity(specimen))
    yield _frequency(specimen, "crack_squirt_frequency", value)


SUBSTITUTION: dict[str, Relation] = {
    "fluid substitution": _other_state,
    "the in-situ fluid": _in_situ_fluid,
    "Biot's limit": _biot_limit,
    "Biot's frequency": _biot_frequency,
    "the squirt frequency": _squirt_frequency,
    "the crack squirt frequency": _crack_frequency,
}
