"""A step's compressibility, dynamic and static, and what follows from it."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from labrig.elasticity.arithmetic import Number, nominal
from labrig.elasticity.ti import directional_moduli
from labrig.rockphysics import mechanics
from labrig.rockphysics.interpreting.fluid_results import frame
from labrig.rockphysics.interpreting.needs import MissingError, Need
from labrig.rockphysics.interpreting.plugs import Plug, is_same_pressure, legs_of, reaches
from labrig.rockphysics.interpreting.rows import Relation, Result
from labrig.rockphysics.interpreting.specimen import Specimen
from labrig.rockphysics.validity import require, warn

_STRAIN = Need("the plug's shortening or strain, or the pump's volume and a --blank run")
_BLANK = Need("a --blank run on a steel plug, since the pump's volume is mostly that of the oil and vessel")
_HYDROSTATIC = 0.05  # the most that the axial stress may stray from the pressure, as a share of the step


def _compressibility(specimen: Specimen) -> Number:
    if specimen.stiffness is None:
        return mechanics.bulk_compressibility(specimen.medium)
    value = directional_moduli(specimen.stiffness).compressibility
    require(nominal(value) > 0, "the TI tensor is not stable")
    return value


def _dynamic(specimen: Specimen) -> Iterator[Result]:
    yield Result("compressibility", _compressibility(specimen), "1/GPa")


def _drained(specimen: Specimen) -> Iterator[Result]:
    yield Result("compressibility_drained", _compressibility(frame(specimen)), "1/GPa")


def _compaction(specimen: Specimen) -> Iterator[Result]:
    specimen.need("is_dry", "density", "solid.bulk_modulus")
    dry, mineral = frame(specimen).medium, specimen.solid.bulk_modulus
    yield Result("biot_coefficient", mechanics.biot_coefficient(dry.bulk_modulus, mineral))
    yield Result("uniaxial_compaction", mechanics.uniaxial_compaction(dry, mineral), "1/GPa")


def _sanding(specimen: Specimen) -> Iterator[Result]:
    index = mechanics.sanding_index(specimen.medium)
    yield Result("sanding_index", index)
    yield Result("sanding", mechanics.sanding(index))


def mechanics_relations(plugs: Sequence[Plug], blank: Plug) -> dict[str, Relation]:
    """`blank` is a run of the same rig on a plug that hardly compresses; it may be empty."""
    # Reversed, so that a turning point belongs to the leg that it ends.
    legs = {specimen: leg for plug in plugs for leg in reversed(legs_of(plug)) for specimen in leg}
    return {
        "the dynamic compressibility": _dynamic,
        "the drained compressibility": _drained,
        "the static compressibility": partial(_static, legs=legs, blank=legs_of(blank)),
        "uniaxial compaction": _compaction,
        "the sanding indicator": _sanding,
    }


def _static(specimen: Specimen, legs: dict[Specimen, Plug], blank: Sequence[Plug]) -> Iterator[Result]:
    specimen.need("pressure")
    strain = partial(_volume_strain, blank=blank, leg=specimen.step.leg)
    around = _neighbourhood(specimen, legs[specimen])
    strains = [strain(each) for each in around]
    if all(each is None for each in strains):
        raise MissingError(_STRAIN)
    read = [each for each in strains if each is not None]
    require(len(read) == len(around), "no static compressibility: a strain is missing here or next to here")
    _require_hydrostatic(around)
    slopes = mechanics.static_compressibility([each.pressure for each in around], read)
    value = float(slopes[around.index(specimen)])
    if value <= 0:
        warn("the static compressibility is not positive: creep, a leak or noise outweighs the step")
    yield Result("compressibility_static", value, "1/GPa")


def _neighbourhood(specimen: Specimen, leg: Plug) -> list[Specimen]:
    """The step between its nearest neighbours at other pressures."""
    index = leg.index(specimen)
    before = [each for each in leg[:index] if not is_same_pressure(each.pressure, specimen.pressure)]
    after = [each for each in leg[index:] if not is_same_pressure(each.pressure, specimen.pressure)]
    return [*before[-1:], specimen, *after[:1]]


def _require_hydrostatic(steps: Plug) -> None:
    states = [each.step.conditions for each in steps]
    excess = [0.0 if state.axial is None else state.axial - (state.confining or 0.0) for state in states]
    change = np.ptp([each.pressure for each in steps])
    require(
        bool(np.ptp(excess) <= _HYDROSTATIC * change),
        "no static compressibility: the load is not hydrostatic",
    )


def _volume_strain(specimen: Specimen, blank: Sequence[Plug], leg: str) -> Number | None:
    """From the best reading that the step has."""
    readings, shortening = specimen.readings, specimen.step.conditions.shortening
    if readings.volume_strain is not None:
        return readings.volume_strain
    axial = readings.axial_strain
    if axial is None and shortening is not None:
        axial = shortening / _length(specimen)
    if axial is not None:
        specimen.assumptions.append("the static compressibility presumes the same strain in every direction")
        return 1 - (1 - axial) ** 3
    if readings.pump_volume is None:
        return None
    if not blank:
        raise MissingError(_BLANK)
    specimen.assumptions.append("the static compressibility is that in excess of the blank plug's")
    return (readings.pump_volume - _blank_volume(specimen, blank, leg)) / nominal(specimen.bulk_volume)


def _length(specimen: Specimen) -> float:
    """Of the plug whose shortening is measured."""
    sample = specimen.sample
    plugs = [sample.plugs.get(channel.plug) for channel in specimen.channels.values() if channel.shortens]
    length = next((plug.length for plug in plugs if plug and plug.length), sample.length)
    if length is None:
        raise MissingError(Need("sample.length"))
    return length.value


def _blank_volume(specimen: Specimen, blank: Sequence[Plug], leg: str) -> float:
    """What the pump delivered without the rock, at the same confining pressure."""
    matching = min(blank, key=lambda each: each[-1].step.leg != leg)
    read = [each for each in matching if each.readings.pump_volume is not None]
    confining = specimen.step.conditions.confining or 0.0
    require(len(read) > 1, "the blank run has no readings of the pump's volume")
    require(reaches(read, confining), "the blank run does not reach this pressure")
    # The oil takes far more volume than the rock, so it is followed closely, also just past the last reading.
    pressures, volumes = [each.pressure for each in read], [each.readings.pump_volume or 0.0 for each in read]
    curve = np.polynomial.Polynomial.fit(pressures, volumes, deg=min(3, len(set(pressures)) - 1))
    return float(curve(confining))
