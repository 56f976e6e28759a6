"""What a velocity table's other columns say of each row: porosity, clay, depth, state and strain."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import get_args

from labrig.formats.tables import UserTable, read_table
from labrig.rockphysics.description import FluidKind, InSitu, Lithology, PoreFluid, Rock
from labrig.rockphysics.interpreting.specimen import Readings, Specimen
from labrig.velocity_table.columns import find_column
from labrig.velocity_table.density import GRAIN_DENSITY, POROSITY, is_of_dry_rock
from labrig.velocity_table.inputs import fraction_cells, measured_cells
from labrig.velocity_table.labels import is_dry, state_of
from labrig_instruments.units import Dimension, Measured

_FRACTIONS = {"porosity": POROSITY, "clay": ("clay", "vclay"), "toc": ("toc", "toc_wt")}
_PARTLY_FILLED = re.compile(r"receiv|preserv|native|unsat|partial|partly|moist|humid|ambient")
_TRACE = 0.02  # a water saturation this near to 0 or 1 is within the error of weighing


def with_table_columns(path: Path, specimens: Sequence[Specimen]) -> list[Specimen]:
    """`specimens` are the table's rows. A cell takes the place of the sample's description."""
    table = read_table(path)
    keys = {key: fraction_cells(table, *stems) for key, stems in _FRACTIONS.items()}
    keys["grain_density"] = _cells(table, "density", *GRAIN_DENSITY)
    saturations = fraction_cells(table, "sw", "water_saturation")
    depths = _cells(table, "length", "depth")
    readings = zip(
        fraction_cells(table, "volumetric_strain", "volume_strain"),
        fraction_cells(table, "axial_strain"),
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
        state = state_of(specimen.step.labels) or _state_at(saturations[row])
        described = specimen.described(**changes, **_from_labels(specimen.step.labels, state, specimen.rock))
        if _PARTLY_FILLED.search(state) and specimen.rock.state is None:
            flag = f"the rock is neither dry nor saturated: {state}"
            described.step = replace(described.step, flags=(*described.step.flags, flag))
        values = (None if each is None else each.value for each in read)
        found.append(replace(described, readings=Readings(*values)))
    return found


def _cells(table: UserTable, dimension: Dimension, *stems: str) -> list[Measured | None]:
    column = find_column(table, dimension, *stems)
    # Without a unit it may be anything, such as a depth in feet; a relation that needs it says so.
    return measured_cells(table, column if column and column.unit else None, dimension)


def _state_at(saturation: Measured | None) -> str:
    if saturation is None or saturation.value < _TRACE:  # without water, they may yet hold oil
        return ""
    return "saturated" if abs(saturation.value - 1) < _TRACE else "partly filled with water"


def _from_labels(labels: Mapping[str, str], state: str, rock: Rock) -> dict[str, object]:
    changes: dict[str, object] = {}
    if (lithology := labels.get("lithology", "").lower()) in get_args(Lithology):
        changes["lithology"] = lithology
    if is_dry(state):
        changes["state"] = "dry"
    elif state and not _PARTLY_FILLED.search(state):
        changes["state"] = "saturated"
    if state in get_args(FluidKind) and (rock.fluid is None or rock.fluid.kind not in (None, state)):
        changes["fluid"] = PoreFluid.model_validate({"kind": state})
    return changes


def without_dry_density(specimen: Specimen) -> Specimen:
    """A table's reader may have only a dry density; a saturated row needs its fluid too."""
    step = specimen.step
    if specimen.rock.state != "saturated" or step.density is None or not is_of_dry_rock(step.density):
        return specimen
    flags = tuple(flag for flag in step.flags if "--fluid-density" not in flag)
    return replace(specimen, step=replace(step, density=None, flags=flags))
