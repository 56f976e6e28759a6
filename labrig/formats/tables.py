"""Users' tables (manifests, velocities, calibrations, logs) as CSV, TSV or XLSX."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from labrig.formats import text, workbook
from labrig.formats.headings import bare_unit, find_headings, is_footer, is_units_row
from labrig.formats.limits import (
    MAX_COLUMNS,
    MAX_HEADING,
    MAX_TABLE_BYTES,
    MAX_TABLE_CELLS,
    MAX_TABLE_ROWS,
    read_bytes,
)
from labrig.formats.numbers import Mark, decimal_marks, is_ambiguous, is_missing, is_number, to_number
from labrig.formats.text import Row
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Floats
from labrig_instruments.units import Dimension, Unit, find_unit, split_heading, units_of

_SAMPLED_ROWS = 2000  # enough to show a file's separator and decimal mark
_PRESSURE_UNIT_APART = re.compile(r"^([-a-z ]+?)(?: in | ?/ ?|-)([kMG]?Pa|bar|psi)$", re.IGNORECASE)
_NUMBER_AND_UNIT = re.compile(r"(.*\d)\s*([^\d\s.,].{0,11})")


@dataclass(frozen=True)
class _Origin:
    """Where a table's rows came from, and the decimal mark of the whole, if that is known."""

    path: Path
    lines: Sequence[int | str]
    row_word: str
    decimal: Mark | None

    def place(self, row: int) -> str:
        return f"{self.path}, {self.row_word} {self.lines[row]}"


@dataclass(frozen=True)
class TableColumn:
    """`stem` is the heading in lower case without its unit; `unit` may come from a units row."""

    heading: str
    stem: str
    unit: Unit | None
    _cells: Sequence[str]
    _origin: _Origin

    def place(self, row: int | None = None) -> str:
        """The file, the line of a row (counted from 0) and this column, to open a message."""
        return f"{self._origin.path if row is None else self._origin.place(row)}, column '{self.heading}'"

    def texts(self) -> list[str]:
        """The cells; empty where a value is missing."""
        return ["" if is_missing(cell) else cell for cell in self._cells]

    def numbers(self) -> Floats:
        """The numbers as written, in the column's own unit; NaN where a value is missing."""
        cells = [self._without_unit(cell) for cell in self.texts()]
        decimal = self._decimal_mark(cells)
        return np.array(
            [self._number(row, cell, decimal) for row, cell in enumerate(cells)], dtype=np.float64
        )

    def si(self, dimension: Dimension) -> Floats:
        """The numbers in SI. Refuses a column whose unit is absent, or measures something else."""
        if self.unit is None or self.unit.dimension != dimension:
            found = "has no unit that labrig knows" if self.unit is None else f"is in {self.unit.name}"
            known = units_of(dimension)
            raise InputError(
                f"{self.place()}: {found}; end its name with a unit of {dimension}, as in "
                f"'{self.stem}_{known[0].suffix}' ({', '.join(each.name for each in known)})"
            )
        return self.unit.to_si(self.numbers())

    def _without_unit(self, cell: str) -> str:
        """People repeat the column's unit in its cells: `5 MPa`, `12%`."""
        match = _NUMBER_AND_UNIT.fullmatch(cell) if self.unit and not cell[-1:].isdecimal() else None
        return match[1] if match and find_unit(match[2]) == self.unit else cell

    def _decimal_mark(self, cells: Sequence[str]) -> Mark | None:
        """The mark that settles cells such as `4,383`; None where the file leaves it open."""
        own = decimal_marks(cells)
        if not own:
            return self._origin.decimal
        if len(own) == 1 and any("." in cell and "," in cell for cell in cells):
            return own.pop()
        # One slip of the finger, `3,6` among `3.612`, must not turn the rest into thousands.
        mark = own.pop()
        return mark if not own and all(mark in cell for cell in cells if is_ambiguous(cell)) else None

    def _number(self, row: int, cell: str, decimal: Mark | None) -> float:
        if not cell:
            return math.nan
        if decimal is None and is_ambiguous(cell):
            raise InputError(
                f"{self.place(row)}: '{cell}' could have a decimal mark or a thousands separator; "
                "save the numbers with a decimal point and no thousands separator"
            )
        value = to_number(cell, decimal)
        if value is None and cell.startswith("="):
            raise InputError(
                f"{self.place(row)}: '{cell}' has no value yet; open the file in Excel and save it"
            )
        if value is None or not math.isfinite(value):
            raise InputError(
                f"{self.place(row)}: '{cell}' is not a number; correct it, or leave the cell empty"
            )
        return value


@dataclass(frozen=True)
class UserTable:
    """Named columns of equal length. `notes` are what was assumed in reading them: show them."""

    columns: Sequence[TableColumn]
    comments: Sequence[str]
    notes: Sequence[str]
    _origin: _Origin

    @property
    def path(self) -> Path:
        return self._origin.path

    def __len__(self) -> int:
        return len(self._origin.lines)

    def place(self, row: int) -> str:
        """The file and line of a row (counted from 0), to open a message."""
        return self._origin.place(row)

    def column(self, *stems: str) -> TableColumn | None:
        """The column with one of these stems. Refuses a table that has two."""
        found = [column for column in self.columns if column.stem in stems]
        if len(found) > 1:
            raise InputError(
                f"{self.path}: columns '{found[0].heading}' and '{found[1].heading}' "
                "give the same thing; remove or rename one"
            )
        return found[0] if found else None


def read_table(path: Path) -> UserTable:
    """Read a table that has a row of headings. Titles, comments and blank rows are passed over."""
    with text.naming(path):
        data = read_bytes(path, MAX_TABLE_BYTES)
        if workbook.is_workbook(data):
            return _from_workbook(path, data)
        return _from_text(path, text.to_text(data))


def table_of(folder: Path, headings: Sequence[str], rows: Mapping[str, Sequence[str]]) -> UserTable:
    """A table of cells that were read from the names of a folder's files; `rows` is by file."""
    decimal, _ = _decimal_mark([cell for cells in rows.values() for cell in cells], None)
    origin = _Origin(folder, list(rows), "file", decimal)
    by_column = zip(headings, zip(*rows.values(), strict=True), strict=True)
    return UserTable([_column(heading, "", cells, origin) for heading, cells in by_column], [], [], origin)


def _from_workbook(path: Path, data: bytes) -> UserTable:
    sheets = workbook.read_sheets(data)
    tables = [name for name, rows in sheets.items() if sum(sum(map(bool, r.cells)) > 1 for r in rows) > 1]
    if not tables:
        raise InputError("no sheet holds a table with a row of headings")
    others = ", ".join(f"'{name}'" for name in tables[1:])
    notes = [f"{path.name}: read sheet '{tables[0]}', and left {others} alone"] if others else []
    return _assemble(path, sheets[tables[0]], None, notes)


def _from_text(path: Path, content: str) -> UserTable:
    if "\x00" in content:
        raise InputError("is not a table; save it as CSV, TSV or XLSX")
    if content.count("\n") > MAX_TABLE_ROWS:
        raise InputError(f"is past the limit of {MAX_TABLE_ROWS:,} rows; keep only the part that is needed")
    lines = ["" if line.startswith("```") else line for line in content.split("\n")]  # Markdown's fence
    separator = text.declared_separator(lines[0])
    if separator:
        lines[0] = ""
    separator = separator or text.likely_separator(lines[:_SAMPLED_ROWS])
    if content.count(separator) + len(lines) > MAX_TABLE_CELLS:
        raise InputError(f"is past the limit of {MAX_TABLE_CELLS:,} cells")
    return _assemble(path, text.split_rows(lines, separator), separator, [])


def _assemble(path: Path, rows: Sequence[Row], separator: str | None, notes: list[str]) -> UserTable:
    """`separator` is None for a workbook."""
    filled = [row for row in rows if any(cell.strip("-=_:") for cell in row.cells)]
    comments = [row for row in filled if text.is_comment(row.cells[0])]
    headings, body = _split_off_headings(
        [row for row in filled if not text.is_comment(row.cells[0])], comments
    )
    units = body.pop(0).cells if body and is_units_row(body[0].cells) else []
    body = [row for row in body if row.cells not in (headings, units)]  # repeated where files were joined
    while len(body) > 1 and is_footer(body[-1]):
        footer = " ".join(filter(None, body.pop().cells))
        notes.append(f"{path.name}: '{footer[:40]}' follows the table, and was left out")
    if not body:
        raise InputError("has headings, but no rows below them")
    if len(headings) > MAX_COLUMNS or len(headings) * len(body) > MAX_TABLE_CELLS:
        raise InputError(f"is past the limit of {MAX_COLUMNS:,} columns or {MAX_TABLE_CELLS:,} cells")
    if separator is not None:
        _check_widths(body, headings, separator)

    decimal, doubts = _decimal_mark([cell for row in body[:_SAMPLED_ROWS] for cell in row.cells], separator)
    origin = _Origin(path, [row.line for row in body], "line" if separator else "row", decimal)
    columns = [
        _column(heading[:MAX_HEADING], _cell(units, index), [_cell(row.cells, index) for row in body], origin)
        for index, heading in enumerate(headings)
        if heading
    ]
    remarks = [", ".join(filter(None, row.cells)).lstrip("# ") for row in comments]
    return UserTable(columns, remarks, notes + [f"{path.name}: {doubt}" for doubt in doubts], origin)


def _cell(cells: Sequence[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


def _split_off_headings(rows: list[Row], comments: Sequence[Row]) -> tuple[list[str], list[Row]]:
    index = find_headings(rows)
    if index is not None:
        return rows[index].cells, rows[index + 1 :]
    # numpy.savetxt writes the headings as a comment.
    above = [row.cells for row in comments if rows and row.line < rows[0].line]
    if above:
        first, *rest = above[-1]
        headings = rest if first == "#" and len(rest) == len(rows[0].cells) else [first.lstrip("# "), *rest]
        if len(headings) == len(rows[0].cells):
            return headings, rows
    raise InputError("has no row of headings; name each column in the first row, such as 'pressure_MPa'")


def _check_widths(body: Sequence[Row], headings: Sequence[str], separator: str) -> None:
    """A separator too many or too few moves values into their neighbours' columns."""
    for row in body:
        counts = f"line {row.line}: has {len(row.cells)} cells under {len(headings)} headings"
        if separator == text.SPACES and len(row.cells) != len(headings):
            raise InputError(f"{counts}; write --- for a missing value, or separate the cells with commas")
        if any(map(is_number, row.cells[len(headings) :])):
            raise InputError(f"{counts}; name every column, and look for a stray or decimal comma")


def _decimal_mark(cells: Sequence[str], separator: str | None) -> tuple[Mark | None, list[str]]:
    """The decimal mark of the table as a whole, and any doubt about it."""
    shown = decimal_marks(cells)
    if len(shown) == 1:
        return shown.pop(), []
    points = [cell for cell in cells if "." in cell and is_ambiguous(cell)]
    commas = [cell for cell in cells if "," in cell and is_ambiguous(cell)]
    if commas:
        # Spreadsheets turn to semicolons exactly where the comma is the decimal mark.
        return ("," if separator == ";" and not points and not shown else None), []
    if points and separator == ";":
        return ".", [f"the point in numbers such as {points[0]} was taken as a decimal point"]
    return ".", []


def _column(heading: str, unit_cell: str, cells: Sequence[str], origin: _Origin) -> TableColumn:
    stem, own = split_heading(_PRESSURE_UNIT_APART.sub(r"\1 \2", heading))
    below = bare_unit(unit_cell)
    if own and below and (own.scale, own.dimension) != (below.scale, below.dimension):
        if own.dimension == below.dimension or len(own.name) > 1:
            raise InputError(f"column '{heading}' has '{unit_cell}' in the units row; make the two agree")
        stem, own = "_".join(heading.lower().split()), None  # the `s` of "delay S" is no unit
    return TableColumn(heading, stem, own or below, cells, origin)
