"""Telling a table's headings and rows from its titles, units and footer."""

import re
from collections.abc import Sequence

from labrig.formats.limits import MAX_HEADING
from labrig.formats.numbers import is_missing, is_number
from labrig.formats.text import Row
from labrig_instruments.units import Unit, find_unit, split_heading

_SEARCHED_ROWS = 100  # no title block is longer
_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average|avg|std\.? ?dev\.?|count):?", re.IGNORECASE)
_SENTENCE = re.compile(r"\S+ .*(?<!\.\w{3})")  # of several words, and not ending as a file's name does


def bare_unit(cell: str) -> Unit | None:
    """The unit in a cell of a units row: `MPa`, `(ms)`, `[m/s]`."""
    return find_unit(cell.strip("()[] "))


def is_units_row(cells: Sequence[str]) -> bool:
    """Whether at least half of what a row holds is units, and none of it is a number."""
    filled = [cell for cell in cells if not is_missing(cell)]
    telling = [cell for cell in filled if cell != "S"]  # likelier a channel than seconds
    units = sum(bare_unit(cell) is not None or cell[0] + cell[-1] in ("()", "[]") for cell in telling)
    return units > 0 and 2 * units >= len(telling) and not any(map(is_number, filled))


def find_headings(rows: Sequence[Row]) -> int | None:
    """The index of the row of headings: the row of words that best spans the table below it."""
    width = max((_filled(row) for row in rows[len(rows) // 2 :][:_SEARCHED_ROWS]), default=0)

    def merit(index: int) -> tuple[int, bool, bool]:
        below = rows[index + 1].cells if index + 1 < len(rows) else []
        has_units = is_units_row(below) or any(
            split_heading(cell[:MAX_HEADING])[1] for cell in rows[index].cells
        )
        return min(_filled(rows[index]), width), has_units, is_units_row(below) or any(map(is_number, below))

    candidates: list[int] = []
    is_past_numbers = False  # "Length, 50.8, mm" may be data, so only headings with units may follow it
    for index, row in enumerate(rows[:_SEARCHED_ROWS]):
        if any(map(is_number, row.cells)):
            if _filled(row) >= max(width, 3):  # a full row of data, not a setting such as "Length, 50.8"
                if any(merit(each)[1] for each in candidates):
                    break
                is_past_numbers = True
        elif not (index and is_units_row(row.cells)) and _filled(row) >= min(2, width):
            candidates += [index] if not is_past_numbers or merit(index)[1] else []
    return max(candidates, key=merit, default=None)


def is_footer(row: Row) -> bool:
    """Whether a last row is a total or a remark."""
    first, *rest = (cell for cell in row.cells if cell)
    return bool(_SUMMARY.fullmatch(first) or (not rest and _SENTENCE.fullmatch(first)))


def _filled(row: Row) -> int:
    return sum(not is_missing(cell) for cell in row.cells)
