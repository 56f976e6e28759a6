"""What a velocity table's other columns say of each row: porosity, clay, depth, state and strain."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import get_args

from labrig.elasticity.arithmetic import nominal
from labrig.formats.tables import UserTable, read_table
from labrig.rockphysics.description import FluidKind, InSitu, Lithology, PoreFluid, Rock
from labrig.rockphysics.interpreting.specimen import Readings, Specimen
from labrig.velocity_table.columns import errors_of, find_column
from labrig.velocity_table.density import state_of
from labrig.velocity_table.inputs import measured_cells
from labrig_instruments.units import Dimension, Measured

_FRACTIONS = {"porosity": ("porosity", "phi"), "clay": ("clay", "vclay"), "toc": ("toc", "toc_wt")}


def with_table_columns(path: Path, specimens: Sequence[Specimen]) -> list[Specimen]:
    """`specimens` are the table's rows. A cell takes the place of the sample's description."""
    table = read_table(path)
    keys = {key: _fractions(table, *stems) for key, stems in _FRACTIONS.items()}
    keys["grain_density"] = _cells(table, "density", "grain_density")
    depths = _cells(table, "length", "depth")
    readings = zip(
        _fractions(table, "volumetric_strain", "volume_strain"),
        _fractions(table, "axial_strain"),
        _cells(table, "volume", "pump_volume"),
        _cells(table, "length", "thickness"),
        strict=True,
    )
    found = []
    for row, (specimen, read) in enumerate(zip(specimens, readings, strict=True)):
        changes: dict[str, object] = {
            key: cells[row] for key, cells in keys.items() if cells[row] is not None
        }
        if (depth := depths[row]) is not None:
            changes["in_situ"] = (specimen.rock.in_situ or InSitu()).model_copy(update={"depth": depth.value})
        described = specimen.described(**changes, **_from_labels(specimen.step.labels, specimen.rock))
        values = (None if each is None else each.value for each in read)
        found.append(replace(described, readings=Readings(*values)))
    return found


def _cells(table: UserTable, dimension: Dimension, *stems: str) -> list[Measured | None]:
    column = find_column(table, dimension, *stems)
    # Without a unit it may be anything, such as a depth in feet; a relation that needs it says so.
    return measured_cells(table, column if column and column.unit else None, dimension)


def _fractions(table: UserTable, *stems: str) -> list[Measured | None]:
    """A column without a unit holds fractions. One above 1 is left for the relations to refuse by row."""
    column = find_column(
        table, "fraction", *stems, *(f"{stem}_{end}" for stem in stems for end in ("frac", "fraction"))
    )
    if column is None or column.unit is not None:
        return measured_cells(table, column, "fraction")
    errors = errors_of(table, column)
    sizes = [math.nan] * len(table) if errors is None else errors.numbers().tolist()
    scale = errors.unit.scale if errors is not None and errors.unit is not None else 1.0
    return [
        None if math.isnan(value) else Measured(value, None if math.isnan(size) else abs(size) * scale)
        for value, size in zip(column.numbers().tolist(), sizes, strict=True)
    ]


def _from_labels(labels: Mapping[str, str], rock: Rock) -> dict[str, object]:
    changes: dict[str, object] = {}
    if (lithology := labels.get("lithology", "").lower()) in get_args(Lithology):
        changes["lithology"] = lithology
    state = state_of(labels)
    if "dry" in state or state == "air":
        changes["state"] = "dry"
    elif state:
        changes["state"] = "saturated"
    if state in get_args(FluidKind) and (rock.fluid is None or rock.fluid.kind not in (None, state)):
        changes["fluid"] = PoreFluid.model_validate({"kind": state})
    return changes


def without_dry_density(specimen: Specimen) -> Specimen:
    """A table's reader makes a dry density of grains and porosity; a saturated row needs its fluid too."""
    rock, step = specimen.rock, specimen.step
    if (
        rock.state != "saturated"
        or rock.grain_density is None
        or rock.porosity is None
        or step.density is None
    ):
        return specimen
    if not math.isclose(nominal(step.density), rock.grain_density.value * (1 - rock.porosity.value)):
        return specimen
    flags = tuple(flag for flag in step.flags if "--fluid-density" not in flag)
    return replace(specimen, step=replace(step, density=None, flags=flags))
