"""A table of results: the one shape that files, the terminal, the report and the window all show."""

import csv
import io
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from labrig_instruments.units import Unit, unit

Cell = float | int | str | None

# A cell that starts with one of these is run as a formula by spreadsheets.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@dataclass(frozen=True)
class Column:
    """Values in SI (None or NaN where unknown), and the unit in which they are shown."""

    name: str
    values: Sequence[Any]  # each a `Cell`
    unit: str = ""
    errors: Sequence[float | None] | None = None

    @property
    def is_empty(self) -> bool:
        return all(_converted(value, 1.0, 0.0) in (None, "") for value in self.values)

    def rows(self, chosen: Sequence[int]) -> "Column":
        errors = None if self.errors is None else [self.errors[row] for row in chosen]
        return replace(self, values=[self.values[row] for row in chosen], errors=errors)

    @property
    def shown_unit(self) -> Unit | None:
        return unit(self.unit) if self.unit else None

    def shown(self) -> dict[str, list[Cell]]:
        """The column under its heading in its own unit, then its errors; None where unknown."""
        shown_unit = self.shown_unit
        suffix = f"_{shown_unit.suffix}" if shown_unit else ""
        scale, offset = (shown_unit.scale, shown_unit.offset) if shown_unit else (1.0, 0.0)
        columns = {self.name + suffix: [_converted(value, scale, offset) for value in self.values]}
        if self.errors is not None:
            columns[f"{self.name}_err{suffix}"] = [_converted(error, scale, 0.0) for error in self.errors]
        return columns

    @property
    def title(self) -> str:
        """The name for people: `C11`, `axial stress`. Channels keep theirs."""
        if self.name.lower().startswith(("vp", "vs")):
            return self.name.replace("_misfit", " misfit")
        return re.sub(r"^c(?=\d\d)", "C", self.name).replace("_", " ")

    def label(self, separator: str = " ") -> str:
        """The heading for people: `C11 (GPa)`."""
        return f"{self.title}{separator}({self.shown_unit.symbol})" if self.shown_unit else self.title

    def texts(self) -> list[str]:
        """The cells for people, each rounded to its uncertainty."""
        values, *errors = self.shown().values()
        return [_text(*cell) for cell in zip(values, *errors, strict=True)]


def _text(value: Cell, error: Cell = None) -> str:
    if isinstance(value, str | int):
        return str(value)
    return rounded(value, None if isinstance(error, str) else error)


def _converted(cell: Cell, scale: float, offset: float) -> Cell:
    if cell is None or isinstance(cell, str):
        return cell
    if not math.isfinite(cell):
        return None
    return cell if (scale, offset) == (1.0, 0.0) else (cell - offset) / scale


@dataclass(frozen=True)
class Table:
    """Columns of equal length. `notes` are assumptions and warnings that belong with the numbers."""

    columns: Sequence[Column]
    notes: Sequence[str] = ()

    def __len__(self) -> int:
        return len(self.columns[0].values) if self.columns else 0

    def column(self, name: str) -> Column | None:
        return next((column for column in self.columns if column.name == name), None)

    def __getitem__(self, name: str) -> Column:
        return {column.name: column for column in self.columns}[name]

    def rows(self, chosen: Sequence[int]) -> "Table":
        return replace(self, columns=[column.rows(chosen) for column in self.columns])

    def in_units(self, replacements: Mapping[str, str]) -> "Table":
        """The same table with some units swapped for others, such as `{"MPa": "psi"}`."""
        swapped = [replace(each, unit=replacements.get(each.unit, each.unit)) for each in self.columns]
        return replace(self, columns=swapped)

    def with_footnotes(self) -> "Table":
        """Flags are numbered and moved into the notes, where they do not crowd the numbers."""
        flags = self.column("flag")
        if flags is None:
            return self
        marks = {flag: f"[{at}]" for at, flag in enumerate(dict.fromkeys(filter(None, flags.values)), 1)}
        marked = replace(flags, values=[marks.get(flag, "") for flag in flags.values])
        columns = [marked if column is flags else column for column in self.columns]
        return Table(columns, [*(f"{mark} {flag}" for flag, mark in marks.items()), *self.notes])

    def shown(self) -> dict[str, list[Cell]]:
        return {heading: cells for column in self.columns for heading, cells in column.shown().items()}

    def arrays(self) -> dict[str, np.ndarray[Any, Any]]:
        """Arrays by heading, as `pandas.DataFrame` takes them; NaN where a number is unknown."""
        return {heading: _array(cells) for heading, cells in self.shown().items()}

    def csv(self) -> str:
        shown = self.shown()
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(map(_csv_cell, shown))
        writer.writerows(map(_csv_cell, row) for row in zip(*shown.values(), strict=True))
        return text.getvalue()


def _array(cells: list[Cell]) -> np.ndarray[Any, Any]:
    if any(isinstance(cell, str) for cell in cells):
        return np.array([cell or "" for cell in cells])
    return np.array([math.nan if cell is None else cell for cell in cells])


def _csv_cell(cell: Cell) -> str:
    if cell is None:
        return ""
    if isinstance(cell, str):
        return "'" + cell if cell.startswith(_FORMULA_STARTS) else cell
    return f"{cell:.8g}"


def rounded(value: float | None, error: float | None = None) -> str:
    """A value rounded to two figures of its uncertainty, or to four of its own where it has none.

    >>> rounded(55.2031, 1.68), rounded(4607.3, 132.0), rounded(None)
    ('55.2 ± 1.7', '4610 ± 130', '')
    """
    if value is None or not math.isfinite(value):
        return ""
    if not error or not math.isfinite(error):
        return f"{value:.4g}" if abs(value) < 1e3 else f"{value:.0f}"
    decimals = 1 - math.floor(math.log10(float(f"{error:.2g}")))
    places = max(decimals, 0)
    return f"{round(value, decimals) + 0.0:.{places}f} ± {round(error, decimals):.{places}f}"
