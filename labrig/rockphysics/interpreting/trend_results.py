"""A step's velocities beside the empirical trends."""

from collections.abc import Iterator
from functools import partial

from labrig.elasticity.arithmetic import Number, nominal
from labrig.rockphysics import porosity_trends, shear_trends
from labrig.rockphysics.description import PoreFluid
from labrig.rockphysics.fluids import Fluid
from labrig.rockphysics.interpreting import needs
from labrig.rockphysics.interpreting.exchange import with_fluid
from labrig.rockphysics.interpreting.needs import MissingError
from labrig.rockphysics.interpreting.pore_fluids import is_water
from labrig.rockphysics.interpreting.rows import Relation, Result
from labrig.rockphysics.interpreting.specimen import Specimen
from labrig.rockphysics.validity import ImpossibleError, warn
from labrig.velocities import raw_input

_IMPLAUSIBLE = 3.0  # standard deviations from a trend
_MOSTLY_KNOWN = 0.9  # of the solid; a smaller share leaves a trend too little to stand on
_TREND_OF_FAMILY = {
    "quartz": "sandstone",
    "clay": "shale",
    "calcite": "limestone",
    "dolomite": "dolomite",
    "kerogen": "kerogen",
}


def _brine(specimen: Specimen) -> Fluid:
    """The sample's own brine, or else water with whatever salinity is given."""
    given = specimen.rock.fluid or PoreFluid()
    if is_water(given):
        return specimen.fluid
    kind = "water" if given.salinity is None else "brine"
    kept = {
        "kind": kind,
        "salinity": given.salinity,
        "temperature": given.temperature,
        "pressure": given.pressure,
    }
    return specimen.in_the_laboratory(PoreFluid().model_copy(update=kept))


def _holds_water(specimen: Specimen) -> bool:
    rock = specimen.rock
    return rock.state == "saturated" and (rock.fluid is None or is_water(rock.fluid))


def _wet(specimen: Specimen) -> Specimen:
    """The specimen with water in its pores, as the trends presume."""
    if _holds_water(specimen):
        return specimen
    try:
        return with_fluid(specimen, _brine(specimen))
    except MissingError:
        warn("the trends are for water-saturated rock, but are applied to the velocities as measured")
        return specimen


def _wet_velocities(specimen: Specimen) -> Iterator[Result]:
    specimen.assumptions.append(
        "the errors of the trends are those of their inputs; only vs_trend has its scatter"
    )
    wet = _wet(specimen)
    if wet is not specimen:
        yield Result("vp_wet", wet.vp, "m/s")
        yield Result("vs_wet", wet.vs, "m/s")


def _lithology_vs(specimen: Specimen) -> Iterator[Result]:
    name = specimen.rock.lithology
    if name is None:
        raise MissingError(needs.LITHOLOGY)
    if specimen.rock.state == "dry":
        dry = f"dry organic {name}" if name == "shale" and specimen.rock.toc else f"dry {name}"
        if dry in shear_trends.TRENDS:
            yield Result("vs_dry_trend", shear_trends.trend_vs(specimen.vp, dry), "m/s")
    if name not in shear_trends.TRENDS:
        return
    wet, scatter = _wet(specimen), shear_trends.TRENDS[name].scatter
    predicted = shear_trends.trend_vs(wet.vp, name)
    if scatter is None:
        yield Result("vs_trend", predicted, "m/s")
        return
    predicted += raw_input(0.0, 1e3 * scatter, "trend scatter")
    yield Result("vs_trend", predicted, "m/s")
    departure = wet.vs - predicted
    yield Result("vs_off_trend", departure, "m/s")
    if abs(departure.nominal_value) > _IMPLAUSIBLE * departure.std_dev:
        side = "above" if departure.nominal_value > 0 else "below"
        warn(f"Vs lies over {_IMPLAUSIBLE:g} standard deviations {side} the {name} trend")


def _mudrock(specimen: Specimen) -> Iterator[Result]:
    if specimen.rock.lithology in (None, "sandstone", "shale"):
        yield Result("vs_mudrock", shear_trends.trend_vs(_wet(specimen).vp, "mudrock"), "m/s")


def _shares(specimen: Specimen, relation: str, known: dict[str, str]) -> dict[str, Number]:
    """The solid's families that a relation knows, under its names for them and scaled to a whole."""
    families = specimen.solid.families
    shares = {known[family]: share for family, share in families.items() if family in known}
    total = sum(shares.values())
    if nominal(total) == 0:
        raise ImpossibleError(f"{relation} knows none of these minerals")
    if nominal(total) < _MOSTLY_KNOWN:
        warn(f"{relation}: the minerals that it knows are outside the range {100 * _MOSTLY_KNOWN:g} to 100 %")
    return {name: share / total for name, share in shares.items()}


def _reservoir_rock(specimen: Specimen) -> shear_trends.ReservoirRock:
    """A dry plug enters as it would be with water."""
    specimen.need("is_dry", "density", "porosity", "solid.families")
    brine = _brine(specimen)
    rock = _wet(specimen) if specimen.is_dry else specimen
    fluid = brine if specimen.is_dry or _holds_water(specimen) else specimen.fluid
    lithologies = _shares(specimen, "Greenberg-Castagna", _TREND_OF_FAMILY)
    mineral = specimen.solid.bulk_modulus
    return shear_trends.ReservoirRock(
        rock.vp, rock.density, rock.porosity, mineral, lithologies, fluid, brine
    )


def _greenberg_castagna(specimen: Specimen) -> Iterator[Result]:
    if specimen.rock.state == "saturated" and not _holds_water(specimen):
        vs = shear_trends.greenberg_castagna_with_hydrocarbons(_reservoir_rock(specimen))
    else:
        lithologies = _shares(specimen, "Greenberg-Castagna", _TREND_OF_FAMILY)
        vs = shear_trends.greenberg_castagna(_wet(specimen).vp, lithologies)
    yield Result("vs_greenberg_castagna", vs, "m/s")


def _organic_shale(specimen: Specimen) -> Iterator[Result]:
    if specimen.rock.toc is not None or "kerogen" in map(str.lower, specimen.rock.minerals):
        vs = shear_trends.organic_shale_vs(_reservoir_rock(specimen))
        yield Result("vs_organic_experimental", vs, "m/s")


def _densities(specimen: Specimen) -> Iterator[Result]:
    vp, lithology = _wet(specimen).vp, specimen.rock.lithology
    yield Result("density_gardner", porosity_trends.gardner_density(vp), "kg/m3")
    if lithology is not None and lithology in porosity_trends.DENSITY_FITS:
        yield Result("density_trend", porosity_trends.lithology_density(vp, lithology), "kg/m3")


def _porosities(specimen: Specimen) -> Iterator[Result]:
    speeds = specimen.solid.medium.vp, _brine(specimen).velocity
    vp = _wet(specimen).vp
    yield Result("porosity_wyllie", porosity_trends.wyllie_porosity(vp, *speeds), "%")
    yield Result("porosity_raymer", porosity_trends.raymer_porosity(vp, *speeds), "%")


def _pair(name: str, velocities: tuple[Number, Number]) -> Iterator[Result]:
    yield Result(f"vp_{name}", velocities[0], "m/s")
    yield Result(f"vs_{name}", velocities[1], "m/s")


def _shaly_sandstone(specimen: Specimen, name: str) -> Iterator[Result]:
    if specimen.rock.lithology is None:
        raise MissingError(needs.LITHOLOGY)
    if specimen.rock.lithology == "sandstone":
        specimen.need("porosity", "solid.clay", "pressure")
        relation = porosity_trends.han if name == "han" else porosity_trends.eberhart_phillips
        yield from _pair(name, relation(specimen.porosity, specimen.solid.clay, specimen.pressure))


def _mixed_lithology(specimen: Specimen) -> Iterator[Result]:
    specimen.need("porosity", "solid.families", "pressure")
    known = {name: name for name in porosity_trends.MIXED_LITHOLOGY}
    minerals = _shares(specimen, "The mixed-lithology regression", known)
    yield from _pair(
        "mixed_lithology", porosity_trends.mixed_lithology(specimen.porosity, minerals, specimen.pressure)
    )


TRENDS: dict[str, Relation] = {
    "the water-saturated velocities": _wet_velocities,
    "the Vp-Vs trend": _lithology_vs,
    "the mudrock line": _mudrock,
    "Greenberg-Castagna": _greenberg_castagna,
    "the organic-shale Vs": _organic_shale,
    "Gardner": _densities,
    "Wyllie and Raymer": _porosities,
    "Han": partial(_shaly_sandstone, name="han"),
    "Eberhart-Phillips": partial(_shaly_sandstone, name="eberhart_phillips"),
    "the mixed-lithology regression": _mixed_lithology,
}
