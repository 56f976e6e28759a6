"""What stands above and beside a text export's numbers: settings, and the columns' names and units."""

import re
from collections.abc import Sequence

from labrig.formats.columns import Column, read_heading
from labrig.formats.grid import Grid
from labrig.formats.limits import MAX_HEADING
from labrig.formats.numbers import is_number, to_number
from labrig.formats.text import SPACES, Row, likely_separator, split_cells

_NUMBER = re.compile(r"[-+]?[0-9]+(?:\.[0-9]*)?(?:[eE][-+]?[0-9]+)?")
_NUMBER_WITH_COMMA = re.compile(r"[-+]?[0-9]+(?:[.,][0-9]*)?(?:[eE][-+]?[0-9]+)?")
_HEADER_CHARACTERS = 4000


class Settings:
    """The `name, value` or `name = value` pairs at the top of a file. The first of a name counts."""

    def __init__(self, text: str, grid: Grid) -> None:
        self._opening = "\n" + text[:_HEADER_CHARACTERS].lower()
        self._has_commas = grid.shape.separator != ","

    def _after(self, names: Sequence[str]) -> str:
        for name in names:
            start = self._opening.find(name)
            if start > 0 and not self._opening[start - 1].isalnum():
                rest = self._opening[start + len(name) :].partition("\n")[0].lstrip(' "')
                if rest.startswith((",", ";", "\t", ":", "=")):
                    return rest[1:].lstrip(' ",\t=' if rest[0] in ":=" else ' "')
        return ""

    def word(self, *names: str) -> str:
        """The value of the first of these settings that is there, in lower case; else empty."""
        return re.split(r'[",;\t\r]', self._after(names), maxsplit=1)[0].strip()

    def number(self, *names: str) -> float | None:
        after = self._after(names)
        match = (_NUMBER_WITH_COMMA if self._has_commas else _NUMBER).match(after)
        return to_number(match[0]) if match else None

    def remainder(self, *names: str) -> str:
        """What follows the setting's number on its line, such as a unit."""
        return _NUMBER_WITH_COMMA.sub("", self._after(names), count=1).strip(' ",;\t\r')


def named_columns(grid: Grid) -> list[Column]:
    """The grid's columns under the row of names, and perhaps of units, that stands right above them."""
    above = ([cell[:MAX_HEADING] for cell in _labels(row, grid)] for row in reversed(grid.header))
    blank = [""] * len(grid.values)
    names, units = next(above, blank), blank
    if _is_units_row(names):
        names, units = next(above, blank), names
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
    stem, unit = read_heading(cells[0])
    if unit is not None and not stem:  # but "volts, time_s" are names
        return unit.dimension == "time" or not any(read_heading(cell)[0] for cell in cells)
    return stem == "sequence" or cells[0].startswith(("(", "["))
