"""A saturated plug's measured velocities against those predicted from its dry ones."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from labrig.rockphysics import dispersion
from labrig.rockphysics.description import Rock
from labrig.rockphysics.interpreting.exchange import with_fluid
from labrig.rockphysics.interpreting.needs import MissingError
from labrig.rockphysics.interpreting.plugs import Plug, at_pressure, extent, legs_of, reaches, specimens_of
from labrig.rockphysics.interpreting.rows import Result, Row, condition_columns, table_of
from labrig.rockphysics.interpreting.specimen import Specimen
from labrig.rockphysics.validity import require, warn
from labrig.sample import Sample
from labrig.table import Column, Table
from labrig.velocities import Velocities
from labrig_instruments.errors import InputError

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
    return comparison_table(specimens_of(dry, sample), specimens_of(saturated, saturated_sample or sample))


def comparison_table(dry: Plug, saturated: Plug) -> Table:
    if not dry or not saturated:
        raise InputError("there are no velocities to compare")
    if dry[0].rock.state == "saturated":
        raise InputError("the run that should be dry is described as saturated; are the two swapped?")
    names = [name for name in saturated[0].channels if name in dry[0].channels]
    if not names:
        listed = (", ".join(plug[0].channels) for plug in (dry, saturated))
        raise InputError("the dry channels ({}) and the saturated ones ({}) share no name".format(*listed))
    legs = legs_of(dry)
    if not legs and len(dry) != len(saturated):
        raise InputError("without pressures, the dry and the saturated table must have the same rows")

    rows, channels = [], []
    for index, wet in enumerate(saturated):
        twin = _Twin(wet, legs, None if legs else dry[index])
        for name in names:
            row = Row(wet).apply({"the comparison": partial(_compare, twin=twin, name=name)})
            if row.lacking:
                raise MissingError(*row.lacking["the comparison"])
            rows.append(row)
            channels.append(name)
    return table_of(rows, [*condition_columns(rows), Column("channel", channels)], _ALWAYS)


class _Twin:
    """Finds the dry plug in the circumstances of one saturated step."""

    def __init__(self, wet: Specimen, legs: Sequence[Plug], same_row: Specimen | None) -> None:
        self._wet, self._legs, self._same_row = wet, legs, same_row

    def dry(self) -> Specimen:
        wet = self._wet
        found = self._same_row or self._at_same_pressure()
        given = {
            key: getattr(wet.rock, key) for key in Rock.model_fields if getattr(found.rock, key) in (None, {})
        }
        described = found.described(**given | {"state": "dry", "fluid": wet.rock.fluid or found.rock.fluid})
        # The fluid is at the saturated step's temperature and pore pressure.
        step = replace(found.step, conditions=wet.step.conditions)
        return replace(described, step=step, assumptions=wet.assumptions)

    def _at_same_pressure(self) -> Specimen:
        wet = self._wet
        require(wet.load is not None, "no pressure")
        reaching = [leg for leg in self._legs if reaches(leg, wet.pressure)]
        low, high = extent([specimen for leg in self._legs for specimen in leg])
        require(bool(reaching), f"the dry run covers only {low / 1e6:.4g} to {high / 1e6:.4g} MPa effective")
        leg = min(
            reaching,
            key=lambda leg: (leg[-1].step.leg != wet.step.leg, abs(leg[-1].step.cycle - wet.step.cycle)),
        )
        if leg[-1].step.leg != wet.step.leg:
            warn(f"the dry run has no {wet.step.leg} leg here, so hysteresis is part of the difference")
        return at_pressure(leg, wet.pressure)


def _compare(wet: Specimen, twin: _Twin, name: str) -> Iterator[Result]:
    measured = wet.step.velocities.get(name)
    yield Result("measured", measured, "m/s")
    dry = twin.dry()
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
