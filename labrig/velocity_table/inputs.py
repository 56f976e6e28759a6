"""Lengths, delays and densities: inputs that many rows share, errors and all."""

import math

from uncertainties import UFloat

from labrig.formats.tables import TableColumn, UserTable
from labrig.velocities import raw_input
from labrig.velocity_table.columns import error_values, errors_of, find_column
from labrig_instruments.units import Dimension, Measured


class SharedInputs:
    """Gives the rows of one sample the same variable for the same value, so its error stays correlated."""

    def __init__(self) -> None:
        self._made: dict[tuple[str, str, Measured], UFloat] = {}

    def get(self, sample: str, tag: str, stated: Measured | None) -> UFloat | None:
        if stated is None:
            return None
        if (key := (sample, tag, stated)) not in self._made:
            self._made[key] = raw_input(stated.value, stated.error, tag)
        return self._made[key]


def measured_cells(
    table: UserTable, column: TableColumn | None, dimension: Dimension
) -> list[Measured | None]:
    """A column in SI with the errors from its `_err` column; None for an empty cell, or no column."""
    if column is None:
        return [None] * len(table)
    values = column.si(dimension)
    errors = error_values(errors_of(table, column), values, dimension)
    return [
        None if math.isnan(value) else Measured(value, None if math.isnan(error) else error)
        for value, error in zip(values.tolist(), errors.tolist(), strict=True)
    ]


def fraction_cells(table: UserTable, *stems: str) -> list[Measured | None]:
    """A column without a unit holds fractions. One above 1 is left to be flagged in its row."""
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
