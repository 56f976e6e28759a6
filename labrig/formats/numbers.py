"""Numbers as they are written around the world. Nothing here depends on this computer's locale."""

import re
from collections.abc import Iterable
from typing import Literal

Mark = Literal[".", ","]

_MISSING = re.compile(r"[-–—−]*|\.|\?|#?n/?a|n\.?[ad]\.?|[-+]?nan|null|none|missing|\\n", re.IGNORECASE)
_PLAIN = re.compile(r"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eEdD][-+]?[0-9]+)?")
_GROUPED: dict[Mark, re.Pattern[str]] = {
    ".": re.compile(r"[-+]?[1-9][0-9]{0,2}(?:[,' ][0-9]{3})+(?:\.[0-9]*)?"),
    ",": re.compile(r"[-+]?[1-9][0-9]{0,2}(?:[.' ][0-9]{3})+(?:,[0-9]*)?"),
}
_EITHER_WAY = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_TYPOGRAPHY = str.maketrans("−–’\u00a0\u202f\u2009０１２３４５６７８９．－", "--'   0123456789.-")


def is_missing(cell: str) -> bool:
    """Whether a cell is empty, or holds one of the ways of writing "no value": `---`, `n/a`, `NaN`."""
    return _MISSING.fullmatch(cell) is not None


def is_ambiguous(cell: str) -> bool:
    """Whether the cell's one mark could be a decimal mark or a thousands separator, as in `4,383`."""
    return _EITHER_WAY.fullmatch(cell.translate(_TYPOGRAPHY)) is not None


def to_number(cell: str, decimal: Mark | None = None) -> float | None:
    """The number in a cell, or None. `decimal` settles an ambiguous cell; without it, any mark is decimal.

    >>> to_number("−1,5e-3"), to_number("1.249,3"), to_number("4,383", "."), to_number("CH1")
    (-0.0015, 1249.3, 4383.0, None)
    """
    if cell[:1].isalpha():
        return None
    if not cell.isascii():
        cell = cell.translate(_TYPOGRAPHY)
    if _PLAIN.fullmatch(cell) and (decimal is None or decimal in cell or not is_ambiguous(cell)):
        return float(cell.replace(",", ".").lower().replace("d", "e"))  # Fortran writes 1.5D-3
    for mark, grouped in _GROUPED.items():
        if grouped.fullmatch(cell):
            whole, _, fraction = cell.partition(mark)
            return float(re.sub(r"[.,' ]", "", whole) + "." + fraction)
    return None


def is_number(cell: str) -> bool:
    return to_number(cell) is not None


def decimal_marks(cells: Iterable[str]) -> set[Mark]:
    """The marks that these cells show, beyond doubt, to be decimal."""
    found: set[Mark] = set()
    for cell in cells:
        last: Mark = "." if cell.rfind(".") > cell.rfind(",") else ","
        if last not in found and cell.count(last) == 1 and is_number(cell) and not is_ambiguous(cell):
            found.add(last)
    return found
