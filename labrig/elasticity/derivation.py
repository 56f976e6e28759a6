"""From one step's velocities to its elastic constants, for whatever symmetry its channels imply."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np

from labrig.channels import Channel
from labrig.elasticity import doubts
from labrig.elasticity.arithmetic import Number, error_of, known, nominal
from labrig.elasticity.christoffel import is_oblique, is_stable
from labrig.elasticity.direct import Numbers, from_ti_stiffness, isotropic_values, ti_splitting, ti_values
from labrig.elasticity.inversion import ORTHORHOMBIC, TI, fit_stiffness, is_usable, voigt_matrix
from labrig.elasticity.layout import Layout, layout_of
from labrig.elasticity.orthorhombic import orthorhombic_values
from labrig.elasticity.results import NEED_DENSITY, Elastic, Symmetry
from labrig.elasticity.ti import TIStiffness
from labrig.velocities import Step


class Method(StrEnum):
    """How the TI constants are found. Orthorhombic ones are always fitted."""

    DIRECT = "direct"
    LEAST_SQUARES = "least-squares"


@dataclass
class _Found:
    values: Numbers = field(default_factory=dict)
    flags: list[str] = field(default_factory=list)
    residuals: Mapping[str, float] = field(default_factory=dict)


def derive(step: Step, channels: Mapping[str, Channel], method: Method = Method.DIRECT) -> Elastic:
    """Everything that the step's velocities determine, and the reason for whatever they do not."""
    layout = layout_of(tuple(channels.values()))
    # Any density gives the ratios, in which it cancels.
    density = 1.0 if step.density is None else step.density
    symmetries: list[Symmetry] = []
    found = _Found()
    if layout.orthorhombic:
        symmetries.append("orthorhombic")
        found = _orthorhombic(step, density, layout)
    elif layout.ti:
        symmetries.append("TI")
        found = (_ti_direct if method == Method.DIRECT else _ti_fitted)(step, density, layout)
    if layout.isotropic:
        symmetries.append("isotropic")
        found.values |= isotropic_values(step.velocities, density, layout)
        found.flags += doubts.isotropic_doubts(step.velocities, found.values, layout)

    values = {name: value for name, value in found.values.items() if known(value)}
    flags = found.flags if step.velocities else ["no velocities"]
    if step.density is None:
        values = {name: value for name, value in values.items() if name not in NEED_DENSITY}
        flags.append("no density")
    if not values and not flags:
        flags.append("these channels determine no constant")
    notes = (*doubts.layout_notes(layout, method == Method.DIRECT), *_notes(step, layout))
    return Elastic(step, values, (*step.flags, *flags), tuple(symmetries), found.residuals, notes)


def _usable(step: Step, layout: Layout) -> dict[Channel, Number]:
    return {
        channel: step.velocities[channel.name]
        for channel in layout.directed
        if channel.name in step.velocities and is_usable(channel, layout.orthorhombic)
    }


def _ti_direct(step: Step, density: Number, layout: Layout) -> _Found:
    found = _Found(ti_values(step.velocities, density, layout))
    found.flags += doubts.direct_ti_doubts(step.velocities, found.values, layout)
    found.flags += doubts.ti_doubts(found.values)
    usable = _usable(step, layout)
    if len(usable) > sum(known(found.values[name]) for name in TI):
        start = np.array([nominal(found.values[name]) for name in TI]) / nominal(density)
        fit = fit_stiffness(usable, start=start)
        found.flags += doubts.misfit_doubts(fit, "TI")
        found.residuals = fit.residuals if fit.redundancy else {}
    return found


def _fitted(step: Step, density: Number, layout: Layout) -> _Found:
    """The constants alone, by least squares."""
    found = _Found()
    usable = _usable(step, layout)
    fit = fit_stiffness(usable, layout.orthorhombic) if usable else None
    if fit is not None and not fit.converged:
        found.flags.append("no tensor fits the oblique velocities, which are left out")
        usable = {channel: velocity for channel, velocity in usable.items() if not is_oblique(channel)}
        fit = fit_stiffness(usable, layout.orthorhombic) if usable else None
    if fit is not None:
        found.values = fit.stiffnesses(density)
        found.flags += doubts.misfit_doubts(fit, "orthorhombic" if layout.orthorhombic else "TI")
        found.residuals = fit.residuals if fit.redundancy else {}
    names = ORTHORHOMBIC if layout.orthorhombic else TI
    if free := [name.upper() for name in names if name not in found.values]:
        found.flags.append(f"{', '.join(free)} undetermined by these directions")
    return found


def _ti_fitted(step: Step, density: Number, layout: Layout) -> _Found:
    found = _fitted(step, density, layout)
    rock = TIStiffness(*(found.values.get(name, math.nan) for name in TI))
    found.values = from_ti_stiffness(rock, density) | ti_splitting(step.velocities, layout)
    found.flags += doubts.ti_doubts(found.values)
    return found


def _orthorhombic(step: Step, density: Number, layout: Layout) -> _Found:
    found = _fitted(step, density, layout)
    constants = {name: nominal(value) for name, value in found.values.items()}
    if len(constants) == len(ORTHORHOMBIC) and not is_stable(voigt_matrix(constants)):
        found.flags.append("unstable: the tensor is not positive definite")
    found.values = orthorhombic_values(found.values, density)
    return found


def _notes(step: Step, layout: Layout) -> Iterator[str]:
    if unused := [each.name for each in layout.directed if not is_usable(each, layout.orthorhombic)]:
        yield (
            f"left out of the stiffnesses, since their polarisation is not stated: {', '.join(unused)}. "
            f"Name them like {'vs11_2, vsh13 or vsv13' if layout.orthorhombic else 'vsh90 or vsv45'}"
        )
    for channel in layout.directed:
        if channel.moves_along is not None and "_" not in channel.name:
            yield "an S channel such as vs12 is read as travelling along axis 1 and moving along axis 2"
    if step.velocities and step.density is not None:
        exact = [name for name, velocity in step.velocities.items() if error_of(velocity) is None]
        if error_of(step.density) is None and len(exact) < len(step.velocities):
            yield "the errors leave out the density, whose uncertainty is not stated"
        elif error_of(step.density) is not None and len(exact) == len(step.velocities):
            yield "the errors are those of the density alone: no velocity has a stated uncertainty"
        if 0 < len(exact) < len(step.velocities):
            yield f"the errors leave out {', '.join(exact)}, whose uncertainty is not stated"
