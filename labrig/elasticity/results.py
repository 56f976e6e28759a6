"""One step's elastic constants, and the table of them: `elastic.csv` and `labrig elastic`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from uncertainties import UFloat

from labrig.elasticity.arithmetic import column
from labrig.table import Column, Table
from labrig.velocities import Step, effective_pressure

Symmetry = Literal["isotropic", "TI", "orthorhombic"]

# Every result, in the order of its column, with the unit in which it is shown.
UNITS = {
    **dict.fromkeys(("c11", "c22", "c33", "c44", "c55", "c66", "c13"), "GPa"),
    **dict.fromkeys(("epsilon", "gamma", "delta"), ""),
    **dict.fromkeys(("c12", "c23", "c13_psv"), "GPa"),
    "delta_psv": "",
    **dict.fromkeys(("epsilon1", "epsilon2", "gamma1", "gamma2", "delta1", "delta2", "delta3"), ""),
    **dict.fromkeys(("vp", "vs"), "m/s"),
    **dict.fromkeys(("K", "G", "M", "E", "lambda"), "GPa"),
    "poisson": "",
    **dict.fromkeys(("anisotropy_p", "anisotropy_s", "splitting", "splitting0", "splitting90"), "%"),
    **dict.fromkeys(("E1", "E2", "E3"), "GPa"),
    **dict.fromkeys(("nu12", "nu13", "nu21", "nu23", "nu31", "nu32", "vp_vs"), ""),
    **dict.fromkeys(("impedance_p", "impedance_s"), "MRayl"),
    "compressibility": "1/GPa",
}
NEED_DENSITY = frozenset(name for name, unit in UNITS.items() if unit in ("GPa", "1/GPa", "MRayl"))

# These columns stand even where they are empty, so that a table's shape does not depend on its gaps.
MAIN_RESULTS: dict[Symmetry, tuple[str, ...]] = {
    "isotropic": ("vp", "vs", "K", "G", "M", "E", "lambda", "poisson"),
    "TI": ("c11", "c33", "c44", "c66", "c13", "epsilon", "gamma", "delta"),
    "orthorhombic": ("c11", "c22", "c33", "c44", "c55", "c66", "c12", "c13", "c23"),
}


@dataclass(frozen=True)
class Elastic:
    """`values` are in SI, by the names of `UNITS`. What is absent has its reason in `flags`."""

    step: Step
    values: Mapping[str, UFloat]
    flags: tuple[str, ...] = ()
    symmetries: tuple[Symmetry, ...] = ()
    residuals: Mapping[str, float] = field(default_factory=dict)  # of a fit with velocities to spare
    notes: tuple[str, ...] = ()  # assumptions, which are the same for every step


def label_columns(labels: Sequence[Mapping[str, str]]) -> list[Column]:
    names = dict.fromkeys(name for row in labels for name in row)
    return [Column(name, [row.get(name, "") for row in labels]) for name in names]


def step_columns(steps: Sequence[Step], coefficient: float = 1.0) -> list[Column]:
    """What tells the rows apart: a table's own labels, then step, cycle, leg and conditions."""
    labels = label_columns([step.labels for step in steps])
    own = {each.name for each in labels}
    position = [
        Column("step", [step.number for step in steps]),
        Column("cycle", [step.cycle for step in steps]),
        Column("leg", [step.leg for step in steps]),
    ]
    conditions = [step.conditions for step in steps]
    effective = [None if each.pore is None else effective_pressure(each, coefficient) for each in conditions]
    optional = [
        Column("pore_pressure", [each.pore for each in conditions], "MPa"),
        Column("effective_pressure", effective, "MPa"),
        Column("axial_stress", [each.axial for each in conditions], "MPa"),
        Column("temperature", [each.temperature for each in conditions], "degC"),
    ]
    return [
        *labels,
        *(each for each in position if each.name not in own),
        Column("pressure", [each.confining for each in conditions], "MPa"),
        *(each for each in optional if any(value is not None for value in each.values)),
    ]


def elastic_table(results: Sequence[Elastic], coefficient: float = 1.0) -> Table:
    """A row for each step. `coefficient` is the n of the effective pressure."""
    steps = [result.step for result in results]
    shown = {name for result in results for name in result.values}
    shown.update(name for result in results for each in result.symmetries for name in MAIN_RESULTS[each])
    fitted = dict.fromkeys(name for result in results for name in result.residuals)
    columns = [
        *(
            column(name, [result.values.get(name) for result in results], unit)
            for name, unit in UNITS.items()
            if name in shown
        ),
        *(Column(f"{name}_misfit", [each.residuals.get(name) for each in results], "%") for name in fitted),
        column("density", [step.density for step in steps], "kg/m3"),
        Column("flag", ["; ".join(result.flags) for result in results]),
    ]
    taken = {heading for each in columns for heading in (each.name, f"{each.name}_err")}
    leading = [each for each in step_columns(steps, coefficient) if each.name not in taken]
    notes = dict.fromkeys(note for result in results for note in result.notes)
    return Table([*leading, *columns], tuple(notes))
