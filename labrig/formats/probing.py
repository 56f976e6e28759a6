"""Learning how a text export writes its numbers, from a few lines well below any header."""

import math
from collections.abc import Sequence

from labrig.formats.limits import MAX_COLUMNS
from labrig.formats.numbers import Mark, decimal_marks
from labrig.formats.parsing import Shape, to_value
from labrig.formats.text import SEPARATORS, SPACES, end_of_content, end_of_line, is_comment, split_cells
from labrig_instruments.errors import InputError

LONGEST_LINE = 1_000_000
_PROBES = (0.5, 0.8)  # how far into the file


class _Probe:
    """One line, split at one separator."""

    def __init__(self, line: str, separator: str) -> None:
        self.cells = split_cells(line, separator)
        values = [to_value(cell) for cell in self.cells]
        self.numeric = {
            index for index, value in enumerate(values) if value is not None and not math.isnan(value)
        }
        self.is_only_numbers = bool(self.numeric) and None not in values


def shape_of(text: str) -> Shape:
    separator, probes = _split(_probe_lines(text))
    plain = [probe for probe in probes if probe.is_only_numbers]
    if plain:
        columns = set().union(*(probe.numeric for probe in plain))
    else:  # with words on every line (comments, dates, settings), only what is always a number is data
        plain = probes[-3:]
        columns = set.intersection(*(probe.numeric for probe in plain)) if plain else set()
    if not columns:
        raise InputError("is not a waveform that labrig knows: it has no columns of numbers")
    if len(columns) > MAX_COLUMNS:
        raise InputError(f"its {len(columns):,} columns are past the limit of {MAX_COLUMNS:,}")
    decimal = _decimal_mark([probe.cells[index] for probe in plain for index in probe.numeric & columns])
    return Shape(separator, decimal, tuple(sorted(columns)), max(len(plain[0].cells), max(columns) + 1))


def _probe_lines(text: str) -> list[str]:
    """A few whole lines from the second half of the text, in order, ending with the last two."""
    last = text.rfind("\n", 0, end_of_content(text))
    places = [int(len(text) * fraction) for fraction in _PROBES] + [max(last, 0), last + 1]
    starts = sorted({text.rfind("\n", 0, place) + 1 for place in places})
    lines = [text[start : end_of_line(text, start)] for start in starts]
    if max(map(len, lines)) > LONGEST_LINE:
        raise InputError("has a line of over a million characters; write one sample to a line")
    return [line for line in lines if line.strip() and not is_comment(line)]


def _split(lines: Sequence[str]) -> tuple[str, list[_Probe]]:
    """The separator that leaves nothing but numbers on most lines, or else the most numbers."""
    tried = []
    together = "".join(lines)
    for separator in (*(each for each in SEPARATORS if each in together), SPACES):
        probes = [_Probe(line, separator) for line in lines]
        if separator == "," and _is_one_column_with_commas(probes):
            continue
        plain = sum(probe.is_only_numbers for probe in probes)
        if 2 * plain > len(probes):
            return separator, probes
        tried.append(((plain, sum(len(probe.numeric) for probe in probes)), separator, probes))
    return max(tried, key=lambda trial: trial[0])[1:]


def _is_one_column_with_commas(probes: Sequence[_Probe]) -> bool:
    """`0,16` is one sample with a decimal comma, unless what stands before the comma counts upwards."""
    leading = []
    for probe in probes:
        whole, *fraction = probe.cells
        is_fraction = all(cell[:1].isdecimal() and "." not in cell for cell in fraction)
        if len(fraction) > 1 or not whole.lstrip("+-").isdecimal() or not is_fraction:
            return False
        leading.append(to_value(whole) or 0.0)
    return leading != sorted(set(leading))


def _decimal_mark(samples: Sequence[str]) -> Mark | None:
    together = "".join(samples)
    if "," not in together:
        return "." if "." in together else None
    marks = decimal_marks(samples) or {","}
    return marks.pop() if len(marks) == 1 else None
