"""What follows from the description alone: density, pores, permeability and the solid's moduli."""

from collections.abc import Iterator

from labrig.elasticity.arithmetic import Number, nominal
from labrig.rockphysics import mixing, pores
from labrig.rockphysics.interpreting import in_situ, needs
from labrig.rockphysics.interpreting.needs import MissingError, Need
from labrig.rockphysics.interpreting.pore_fluids import uncertain
from labrig.rockphysics.interpreting.rows import Relation, Result
from labrig.rockphysics.interpreting.specimen import Specimen
from labrig.rockphysics.validity import warn

# Beyond this, a density is more likely that of the other state, or of the grains, than mismeasured.
_DENSITY_AGREEMENT = 0.03


def _density(specimen: Specimen) -> Iterator[Result]:
    yield Result("density", specimen.density, "kg/m3")
    rock = specimen.rock
    has_fluid_density = rock.state == "dry" or (rock.state == "saturated" and rock.fluid is not None)
    if rock.porosity is None or rock.grain_density is None or not has_fluid_density:
        return
    expected = pores.bulk_density(
        specimen.porosity, specimen.solid.grain_density, specimen.pore_fluid_density
    )
    if abs(nominal(specimen.density / expected) - 1) > _DENSITY_AGREEMENT:
        warn(f"porosity and grain density give a {rock.state} density of {nominal(expected):.0f} kg/m3")


def _grain_density(specimen: Specimen) -> Iterator[Result]:
    yield Result("grain_density", specimen.solid.grain_density, "kg/m3")


def _porosity(specimen: Specimen) -> Iterator[Result]:
    yield Result("porosity", specimen.porosity, "%")


def _saturation(specimen: Specimen) -> Iterator[Result]:
    rock = specimen.rock
    if rock.dry_mass is None or rock.saturated_mass is None:
        raise MissingError(Need("rock.dry_mass and rock.saturated_mass"))
    specimen.need("porosity", "bulk_volume", "fluid")
    masses = uncertain(rock.dry_mass, "dry mass"), uncertain(rock.saturated_mass, "saturated mass")
    pore_volume = specimen.porosity * specimen.bulk_volume
    yield Result("saturation", pores.saturation_by_weight(*masses, pore_volume, specimen.fluid.density), "%")


def permeability(specimen: Specimen) -> Number:
    """To liquid: as given, or corrected from that to air."""
    rock = specimen.rock
    if rock.permeability is not None:
        return rock.permeability
    if rock.gas_permeability is None:
        raise MissingError(needs.PERMEABILITY)
    if rock.gas_mean_pressure is None:
        raise MissingError(Need("rock.gas_mean_pressure"))
    return pores.klinkenberg(rock.gas_permeability, rock.gas_mean_pressure)


def _klinkenberg(specimen: Specimen) -> Iterator[Result]:
    if specimen.rock.gas_permeability is None and specimen.rock.permeability is None:
        raise MissingError(Need("rock.gas_permeability and rock.gas_mean_pressure"))
    yield Result("permeability", permeability(specimen), "mD")


def _throats(specimen: Specimen) -> Iterator[Result]:
    if not specimen.rock.mercury_pressures:
        raise MissingError(Need("rock.mercury_pressures"))
    for number, pressure in enumerate(specimen.rock.mercury_pressures, start=1):
        yield Result(f"throat_diameter{number}", pores.throat_diameter(pressure), "um")


def _in_situ_pressure(specimen: Specimen) -> Iterator[Result]:
    yield Result("in_situ_effective_pressure", in_situ.effective_pressure(specimen), "MPa")


def _kerogen(specimen: Specimen) -> Iterator[Result]:
    yield Result("kerogen", specimen.solid.kerogen, "%")


def _mineral_bounds(specimen: Specimen) -> Iterator[Result]:
    shares, minerals = zip(*specimen.solid.composition, strict=True)
    lower, upper = mixing.hashin_shtrikman(shares, minerals)
    for symbol, moduli, low, high in (
        ("K", [each.bulk_modulus for each in minerals], lower.bulk_modulus, upper.bulk_modulus),
        ("G", [each.shear_modulus for each in minerals], lower.shear_modulus, upper.shear_modulus),
    ):
        yield Result(f"mineral_{symbol}_reuss", mixing.reuss(shares, moduli), "GPa")
        yield Result(f"mineral_{symbol}_hs_lower", low, "GPa")
        yield Result(f"mineral_{symbol}_hill", mixing.hill(shares, moduli), "GPa")
        yield Result(f"mineral_{symbol}_hs_upper", high, "GPa")
        yield Result(f"mineral_{symbol}_voigt", mixing.voigt(shares, moduli), "GPa")


SAMPLE: dict[str, Relation] = {
    "the density": _density,
    "the grain density": _grain_density,
    "the porosity": _porosity,
    "the saturation by weight": _saturation,
    "Klinkenberg's correction": _klinkenberg,
    "pore-throat sizes": _throats,
    "the in-situ pressure": _in_situ_pressure,
}
MINERALS: dict[str, Relation] = {"the kerogen volume": _kerogen, "the mineral averages": _mineral_bounds}
