"""`labrig substitute`: a table of velocities, under their own names, with another fluid in the pores."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Literal

from labrig.rockphysics.description import PoreFluid
from labrig.rockphysics.interpreting.exchange import with_fluid
from labrig.rockphysics.interpreting.needs import MissingError, Need
from labrig.rockphysics.interpreting.rows import Result, Row, condition_columns, require_some, table_of
from labrig.rockphysics.interpreting.specimen import Specimen
from labrig.rockphysics.validity import ImpossibleError, warn
from labrig.table import Table

Target = PoreFluid | Literal["dry"] | None

_VENTED = 0.5e6  # Pa: a pore gauge that reads less is open to the air
_TITLE = "the substitution"
_STATE_LABELS = ("state", "fluid", "saturation")
_STARTING_FLUID = Need("rock.fluid", "--from-fluid, or --from-fluid-modulus and --from-fluid-density")


def substitution_table(specimens: Sequence[Specimen], target: Target) -> Table:
    """`target` is the fluid to put in; None stands for that of a dry rock's own description."""
    rows = [Row(specimen).apply({_TITLE: partial(_substitute, target=target)}) for specimen in specimens]
    require_some(rows, _TITLE)
    if not any(row.results for row in rows):
        raise ImpossibleError(
            f"no row can be substituted; at step {specimens[0].step.number}: {rows[0].flag}"
        )
    names = dict.fromkeys(name for specimen in specimens for name in specimen.channels)
    always = [*(Result(name, None, "m/s") for name in names), Result("density", None, "kg/m3")]
    # A label such as "dry" is no longer true of the velocities beside it.
    leading = [
        replace(each, name=f"from_{each.name}") if each.name in _STATE_LABELS else each
        for each in condition_columns(rows)
    ]
    return table_of(rows, leading, always)


def _substitute(specimen: Specimen, target: Target) -> Iterator[Result]:
    if not specimen.is_dry and specimen.rock.fluid is None:
        raise MissingError(_STARTING_FLUID)
    if specimen.is_dry and target == "dry":
        raise ImpossibleError("the rock is dry already; give --from-fluid for a saturated start")
    if specimen.is_dry and (specimen.step.conditions.pore or 0.0) > _VENTED:
        warn("the rock is taken as dry, though it has a pore pressure")
    if target is None and specimen.is_dry:
        specimen.need("density", "porosity", "solid.bulk_modulus", "fluid")
        changed = with_fluid(specimen, specimen.fluid)
    else:
        fluid = None if target == "dry" else specimen.in_the_laboratory(target or PoreFluid())
        changed = with_fluid(specimen, fluid)
    yield from (Result(name, velocity, "m/s") for name, velocity in changed.step.velocities.items())
    yield Result("density", changed.density, "kg/m3")
    yield Result("porosity", specimen.porosity, "%")
