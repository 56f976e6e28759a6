"""Each row's pressures, and its place in the pressure cycle."""

import math
from collections.abc import Sequence

from labrig.formats.tables import TableColumn, UserTable
from labrig.importing.legs import assign_legs, count_cycles
from labrig.velocities import effective_pressure
from labrig.velocity_table.columns import find_column, is_error
from labrig_instruments.trace import Conditions, Leg
from labrig_instruments.units import Dimension

_CONFINING = (
    "pressure",
    "confining_pressure",
    "confining",
    "confining_stress",
    "pc",
    "p_c",
    "pconf",
    "p_conf",
)
_EFFECTIVE = (
    "effective_pressure",
    "effective_stress",
    "differential_pressure",
    "net_pressure",
    "peff",
    "p_eff",
)
_PORE = ("pore_pressure", "pore", "pp", "p_p", "ppore", "p_pore")
_AXIAL = ("axial_stress", "stress", "axial", "uniaxial_stress", "axial_pressure")
_LEGS: dict[str, Leg] = {"up": "up", "loading": "up", "down": "down", "unloading": "down"}


def read_conditions(table: UserTable) -> tuple[list[Conditions], list[str]]:
    """The conditions of every row, and notes on what was assumed."""
    confining, pore = find_column(table, "pressure", *_CONFINING), find_column(table, "pressure", *_PORE)
    axial = find_column(table, "pressure", *_AXIAL)
    effective = find_column(table, "pressure", *_EFFECTIVE)
    notes = []
    if confining is None and effective is not None:
        confining, pore = effective, None  # the pore pressure has been taken off already
    elif confining is None and (confining := _only_pressure(table, (pore, axial))):
        notes.append(f"column '{confining.heading}' is taken as the confining pressure")
    temperature = find_column(table, "temperature", "temperature", "temp", "t")
    columns = [
        _cells(table, confining, "pressure"),
        _cells(table, pore, "pressure"),
        _cells(table, axial, "pressure"),
        _cells(table, temperature if temperature and temperature.unit else None, "temperature"),
        _cells(table, find_column(table, "length", "shortening"), "length"),
    ]
    return [Conditions(*row) for row in zip(*columns, strict=True)], notes


def _only_pressure(table: UserTable, taken: Sequence[TableColumn | None]) -> TableColumn | None:
    """A column such as `P (bar)` or `cell_pressure_psi`, if there is just one. Moduli share the unit."""
    found = [
        column
        for column in table.columns
        if column.unit is not None
        and column.unit.dimension == "pressure"
        and (column.stem in ("p", "pe") or "press" in column.stem or "conf" in column.stem)
        and column not in taken
        and not is_error(column)
    ]
    return found[0] if len(found) == 1 else None


def _cells(table: UserTable, column: TableColumn | None, dimension: Dimension) -> list[float | None]:
    if column is None:
        return [None] * len(table)
    return [None if math.isnan(value) else value for value in column.si(dimension).tolist()]


def cycles_and_legs(
    conditions: Sequence[Conditions], cycles: Sequence[str], legs: Sequence[str], coefficient: float
) -> list[tuple[int, Leg]]:
    """For the rows of one sample: as the table states them, or else from the order of the loads."""
    if all(text.lower() in _LEGS for text in legs):
        named = [_LEGS[text.lower()] for text in legs]
        found = list(zip(count_cycles(named), named, strict=True))
    else:
        pressures = [effective_pressure(each, coefficient) for each in conditions]
        stresses = [each.axial for each in conditions]
        found = assign_legs(stresses if _span(stresses) > _span(pressures) else pressures)
    if all(text.isdecimal() for text in cycles):
        return [(int(text), leg) for text, (_, leg) in zip(cycles, found, strict=True)]
    return found


def _span(loads: Sequence[float | None]) -> float:
    given = [load for load in loads if load is not None]
    return max(given, default=0.0) - min(given, default=0.0)
