"""Lines of numbers to an array. The quickest parser that can read a stretch of lines does so.

The quick ones take only plain, regular lines, and give exactly the values that the careful one would.
"""

import math
import struct
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from pydantic_core import from_json

from labrig.formats.numbers import Mark, is_missing, is_number, to_number
from labrig.formats.text import SPACES, is_comment, split_cells
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Floats

_INFINITIES = ("∞", "inf", "infinity")


@dataclass(frozen=True)
class Shape:
    """How the lines of data are written. Of their `width` cells, `columns` hold the numbers."""

    separator: str
    decimal: Mark | None
    columns: tuple[int, ...]
    width: int

    def pick(self, cells: Sequence[str]) -> list[str]:
        return [cells[column] if column < len(cells) else "" for column in self.columns]


def to_value(cell: str, decimal: Mark | None = None) -> float | None:
    """A sample: NaN for an empty cell, infinite for one over range, None for anything else."""
    if not cell:
        return math.nan
    value = to_number(cell, decimal)
    if value is not None:
        return value
    if cell.lstrip("+-").lower() in _INFINITIES:
        return -math.inf if cell.startswith("-") else math.inf
    return math.nan if is_missing(cell) else None


def parse_lines(text: str, first_line: int, count: int, shape: Shape) -> Floats:
    """A row of the shape's columns for each filled one of these `count` lines."""
    plain = text.replace(",", ".") if shape.decimal == "," and shape.separator != "," else text
    try:
        return _as_json(plain, count, shape)
    except (ValueError, OverflowError, struct.error):
        pass
    try:
        return _with_numpy(plain, shape)
    except ValueError:
        return _cell_by_cell(text, first_line, shape)


def _as_json(text: str, count: int, shape: Shape) -> Floats:
    """Joined by commas, most exports are a JSON list, which pydantic parses twice as fast as NumPy would."""
    before = shape.separator * shape.columns[0]
    after = shape.separator * (shape.width - 1 - shape.columns[-1])
    if after:
        text = text.replace("\r", "")
    joined = text.removeprefix(before).removesuffix(after).replace(f"{after}\n{before}", ",")
    if shape.separator != ",":
        joined = joined.replace(shape.separator, ",")
    if joined.startswith("+") or ",+" in joined[:200]:
        joined = joined.removeprefix("+").replace(",+", ",")
    if before:  # Tektronix TDS writes -00.05
        joined = f",{joined}".replace(",-00.", ",-0.").replace(",00.", ",0.")[1:]
    if "u" in joined or "l" in joined:
        raise ValueError("JSON's true and false would pass for numbers")
    # Packing refuses a wrong count of cells, and any that is no number.
    packed = struct.Struct(f"{count * len(shape.columns)}d").pack(*from_json(f"[{joined}]"))
    return np.frombuffer(packed).reshape(count, -1)


def _with_numpy(text: str, shape: Shape) -> Floats:
    if not text.strip():
        raise ValueError("no rows")
    every_cell = len(shape.columns) == shape.width
    values = np.loadtxt(
        text.split("\n"),
        delimiter=None if shape.separator == SPACES else shape.separator,
        usecols=None if every_cell else shape.columns,
        comments=None,
        ndmin=2,
    )
    # With `usecols`, NumPy would overlook a cell too many.
    is_regular = every_cell or text.count(shape.separator) == len(values) * (shape.width - 1)
    if values.shape[1] != len(shape.columns) or not is_regular:
        raise ValueError("irregular rows")
    return values


def _cell_by_cell(text: str, first_line: int, shape: Shape) -> Floats:
    rows = []
    for number, line in enumerate(text.split("\n"), start=first_line):
        cells = split_cells(line, shape.separator)
        picked = shape.pick(cells)
        if not any(picked) or is_comment(line):
            continue
        values = [to_value(cell, shape.decimal) for cell in picked]
        if None in values:
            raise InputError(f"line {number}: '{picked[values.index(None)][:40]}' is not a number")
        if any(map(is_number, cells[max(shape.width, shape.columns[-1] + 1) :])):
            raise InputError(f"line {number}: has more numbers than the other lines")
        rows.append(values)
    return np.array(rows, dtype=np.float64).reshape(-1, len(shape.columns))
