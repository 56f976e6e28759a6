"""What stands above and beside a text export's numbers: settings, and the columns' names and units."""

import re
from collections.abc import Sequence

from labrig.formats.columns import Column, read_heading
from labrig.formats.grid import Grid
from labrig.formats.limits import MAX_HEADING
from labrig.formats.numbers import is_number, to_number
from labrig.formats.text import SPACES, Row, likely_separator, split_cells
from labrig_instruments.units import Dimension

_NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_NUMBER_WITH_COMMA = re.compile(_NUMBER.pattern.replace(r"\.", "[.,]"))
# What follows a setting's name: perhaps its unit, then a separator or plain spaces, then its value.
_SETTING = re.compile(
    r'(?: ?[(\[]([^)\]\n]*)[)\]])?(?:[ "]*(?:[,;\t][ "]*|[:=][ ",;\t=]*)| +(?=[-+0-9]))(.*)'
)
_HEADER_CHARACTERS = 4000
_HEADING_ROWS = 4  # names, units, remarks and a rule


class Settings:
    """The `name, value` or `name = value` pairs at the top of a file. The first of a name counts."""

    def __init__(self, text: str, grid: Grid) -> None:
        self._opening = "\n" + text[:_HEADER_CHARACTERS].lower()
        self._number = _NUMBER if grid.shape.separator == "," else _NUMBER_WITH_COMMA

    def _find(self, names: Sequence[str]) -> tuple[str, str]:
        """The unit beside the name, if any, and the rest of the line from the value on."""
        for name in names:
            start = self._opening.find(name)
            is_whole = start > 0 and not self._opening[start - 1].isalnum()
            if is_whole and (match := _SETTING.match(self._opening, start + len(name))):
                return match[1] or "", match[2]
        return "", ""

    def word(self, *names: str) -> str:
        """The value of the first of these settings that is there, in lower case; else empty."""
        return _first_cell(self._find(names)[1])

    def number(self, *names: str) -> float | None:
        match = self._number.match(self._find(names)[1])
        return to_number(match[0]) if match else None

    def quantity(self, dimension: Dimension, *names: str) -> tuple[float | None, bool]:
        """The number in SI, and whether it had a unit. None if that unit is not of this dimension."""
        written, rest = self._find(names)
        number = self.number(*names)
        following = _first_cell(self._number.sub("", rest, count=1).lstrip(' ",;\t'))
        written = written or ("" if "=" in following else following)  # with "=", it is the next setting
        if number is None or not written:
            return number, False
        unit = read_heading(re.sub(r"sa?/s$", "hz", written))[1]
        return (number * unit.scale if unit and unit.dimension == dimension else None), True


def _first_cell(text: str) -> str:
    return re.split(r'[",;\t\r]', text, maxsplit=1)[0].strip()


def named_columns(grid: Grid) -> list[Column]:
    """The grid's columns under the row of names, and perhaps of units, that stands right above them."""
    filled = [row for row in grid.header[-_HEADING_ROWS:] if "".join(row.cells).strip("-=_")]
    above = ([cell[:MAX_HEADING] for cell in _labels(row, grid)] for row in reversed(filled))
    blank = [""] * len(grid.values)
    names, units = next(above, blank), blank
    if _is_units_row(names):
        names, units = next(above, blank), names
    elif read_heading(names[0])[1] is None:
        higher = next(above, blank)  # Origin writes a row of remarks under the units
        if read_heading(higher[0])[1] and _is_units_row(higher):
            names, units = next(above, blank), higher
    if any(map(is_number, names)) and not Column(names[0], grid.values[0]).is_named_time:
        names = blank  # a setting; only Keysight names its channels by bare numbers, after "x-axis"
    return [Column(*parts) for parts in zip(names, grid.values, units, strict=True)]


def _labels(row: Row, grid: Grid) -> list[str]:
    """The row's cell over each column; all empty if the row is a title or a remark."""
    cells = [row.cells[0].lstrip("#% "), *row.cells[1:]] if row.cells[0] != "#" else row.cells
    shape = grid.shape
    if shape.separator == SPACES or len(cells) == 1:
        # Headings are often set apart otherwise than the numbers: "# time (us), volts".
        line = " ".join(cells).lstrip("# ")
        separator = likely_separator([line])
        cells = split_cells(re.sub(r" +(?=[(\[])", "", line), separator)
        if len(cells) != len(shape.columns):
            return [""] * len(shape.columns)
        return cells
    return shape.pick(cells)


def _is_units_row(cells: Sequence[str]) -> bool:
    if "sequence" in map(str.lower, cells):  # Rigol's word for a sample's number
        return True
    stem, unit = read_heading(cells[0])
    if unit is not None and not stem:  # but "volts, time_s" are names
        return unit.dimension == "time" or not any(read_heading(cell)[0] for cell in cells)
    return cells[0].startswith(("(", "["))
