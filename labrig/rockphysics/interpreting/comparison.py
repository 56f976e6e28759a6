"""A saturated plug's measured velocities against those predicted from its dry ones."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from labrig.rockphysics import dispersion
from labrig.rockphysics.description import PoreFluid, Rock
from labrig.rockphysics.interpreting.exchange import with_fluid
from labrig.rockphysics.interpreting.plugs import (
    Plug,
    at_pressure,
    extent,
    legs_of,
    reaches,
    series_of,
    specimens_of,
    with_common_names,
)
from labrig.rockphysics.interpreting.rows import Result, Row, condition_columns, require_some, table_of
from labrig.rockphysics.interpreting.specimen import Specimen
from labrig.rockphysics.validity import require, warn
from labrig.sample import Sample
from labrig.table import Column, Table
from labrig.velocities import Velocities
from labrig.velocity_table.labels import sample_of
from labrig_instruments.errors import InputError

_TITLE = "the comparison"
_ALWAYS = (
    *(Result(name, None, "m/s") for name in ("dry", "predicted", "measured")),
    Result("apparent_dispersion", None, "%"),
)


def compare_saturation(
    dry: Velocities, saturated: Velocities, sample: Sample, saturated_sample: Sample | None = None
) -> Table:
    """A row for each saturated step and channel, with the dry run brought to its effective pressure.

    Besides the conditions, the columns are `channel`, `dry`, `predicted`, `measured`,
    `apparent_dispersion`, `flag` and, for isotropic rock, `biot` and `biot_dispersion`. `sample`
    describes the dry plug. Raises `MissingError` if the descriptions do not allow a prediction.
    """
    twin = saturated_sample or twin_of(sample)
    return comparison_table(specimens_of(dry, sample), specimens_of(saturated, twin))


def twin_of(dry: Sample) -> Sample:
    """What a dry plug's description also says of how to read the saturated one's velocities."""
    blank = Sample()
    keys = ("effective_pressure_coefficient", "numbers", "channels")
    return blank.model_copy(
        update={key: getattr(dry, key) for key in keys if getattr(dry, key) != getattr(blank, key)}
    )


def comparison_table(dry: Sequence[Specimen], saturated: Sequence[Specimen]) -> Table:
    """Where either holds several samples, they are paired by name."""
    both, split = with_common_names([*dry, *saturated]), len(dry)
    dry = [specimen for specimen in both[:split] if specimen.rock.state != "saturated"]
    saturated = [specimen for specimen in both[split:] if specimen.rock.state != "dry"]
    if not dry or not saturated:
        missing = "saturated" if dry else "dry"
        raise InputError(
            f"the {missing} run has no {missing} steps, by its description; are the two swapped?"
        )
    names = [name for name in saturated[0].channels if name in dry[0].channels]
    if not names:
        listed = (", ".join(steps[0].channels) for steps in (dry, saturated))
        raise InputError("the dry channels ({}) and the saturated ones ({}) share no name".format(*listed))

    rows, channels = [], []
    for wet_plug, dry_plug in _pairs(series_of(saturated), series_of(dry)):
        legs = legs_of(dry_plug)
        if not legs and len(dry_plug) != len(wet_plug):
            raise InputError("without pressures, the dry and the saturated table must have the same rows")
        measured = [name for name in names if any(name in wet.step.velocities for wet in wet_plug)] or names
        for index, wet in enumerate(wet_plug):
            find = partial(_at_same_pressure, legs) if legs else partial(_same_row, dry_plug[index])
            rows += [Row(wet).apply({_TITLE: partial(_compare, find=find, name=name)}) for name in measured]
            channels += measured
    require_some(rows, _TITLE)
    return table_of(rows, [*condition_columns(rows), Column("channel", channels)], _ALWAYS)


def _pairs(saturated: Sequence[Plug], dry: Sequence[Plug]) -> list[tuple[Plug, Plug]]:
    if len(saturated) == len(dry) == 1:
        return [(saturated[0], dry[0])]
    by_name = {sample_of(plug[0].step.labels): plug for plug in dry}
    named = [(plug, sample_of(plug[0].step.labels)) for plug in saturated]
    pairs = [(plug, by_name[name]) for plug, name in named if name in by_name]
    if not pairs:
        raise InputError("the tables hold several samples, and no dry one has the name of a saturated one")
    if alone := [name for _, name in named if name not in by_name]:
        pairs[0][0][0].assumptions.append(f"left out, having no dry twin: {', '.join(dict.fromkeys(alone))}")
    return pairs


def _same_row(dry: Specimen, wet: Specimen) -> Specimen:
    wet.assumptions.append("the dry table has no pressures, so the rows are paired in their order")
    return dry


def _at_same_pressure(legs: Sequence[Plug], wet: Specimen) -> Specimen:
    """From the dry leg that goes the same way, in the nearest cycle."""
    require(wet.load is not None, "no pressure")
    reaching = [leg for leg in legs if reaches(leg, wet.pressure)]
    low, high = extent([specimen for leg in legs for specimen in leg])
    require(bool(reaching), f"the dry run covers only {low / 1e6:.4g} to {high / 1e6:.4g} MPa effective")
    step = wet.step
    leg = min(reaching, key=lambda leg: (leg[-1].step.leg != step.leg, abs(leg[-1].step.cycle - step.cycle)))
    if leg[-1].step.leg != step.leg:
        warn(f"the dry run has no {step.leg} leg here, so hysteresis is part of the difference")
    return at_pressure(leg, wet.pressure)


def _as_twin(dry: Specimen, wet: Specimen) -> Specimen:
    """The dry step with what only the saturated one's description says, and with its fluid's conditions."""
    unsaid = [key for key in Rock.model_fields if getattr(dry.rock, key) in (None, {})]
    changes = {key: getattr(wet.rock, key) for key in unsaid}
    described = dry.described(**changes | {"state": "dry", "fluid": _fluid(dry.rock, wet.rock)})
    wet.assumptions.extend(dry.assumptions)
    for flag in dry.step.flags:
        warn(f"dry step {dry.step.number}: {flag}")
    step = replace(dry.step, conditions=wet.step.conditions)
    return replace(described, step=step, assumptions=wet.assumptions)


def _fluid(dry: Rock, wet: Rock) -> PoreFluid | None:
    """The saturated plug's own, unless that only names the fluid that the dry one describes."""
    if dry.fluid is None or wet.fluid is None:
        return wet.fluid or dry.fluid
    only_a_name = wet.fluid == PoreFluid(kind=wet.fluid.kind)
    return dry.fluid if only_a_name and dry.fluid.kind in (None, wet.fluid.kind) else wet.fluid


def _compare(wet: Specimen, find: Callable[[Specimen], Specimen], name: str) -> Iterator[Result]:
    measured = wet.step.velocities.get(name)
    yield Result("measured", measured, "m/s")
    dry = _as_twin(find(wet), wet)
    dry.need("density", "porosity", "solid.bulk_modulus", "fluid")
    require(name in dry.step.velocities, f"no dry {name} at this pressure")
    yield Result("dry", dry.step.velocities[name], "m/s")
    predicted = with_fluid(dry, dry.fluid)
    yield Result("predicted", predicted.step.velocities[name], "m/s")
    if dry.layout.isotropic:
        yield from _biot(dry, predicted, name)
    require(measured is not None, f"no saturated {name}")
    yield Result("apparent_dispersion", dispersion.dispersion(measured, predicted.step.velocities[name]), "%")


def _biot(dry: Specimen, predicted: Specimen, name: str) -> Iterator[Result]:
    vp, vs = dispersion.biot_limit(
        dry.medium, dry.solid.bulk_modulus, dry.fluid, dry.porosity, dry.rock.tortuosity
    )
    limit, low = (vp, predicted.vp) if dry.channels[name].wave == "P" else (vs, predicted.vs)
    yield Result("biot", predicted.step.velocities[name] * limit / low, "m/s")
    yield Result("biot_dispersion", dispersion.dispersion(limit, low), "%")
