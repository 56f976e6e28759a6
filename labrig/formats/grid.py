"""The block of numbers in a text export, whatever stands above it or beside it.

Its shape is learnt from lines deep in the file, so no count of header lines is ever needed.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from labrig.formats.limits import MAX_COLUMNS, MAX_SAMPLES, check_size
from labrig.formats.numbers import Mark, decimal_marks, is_missing, is_number, to_number
from labrig.formats.text import SEPARATORS, SPACES, Row, is_comment, split_cells
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Floats

_PROBES = (0.5, 0.75, 0.9)  # how far into the file
_LONGEST_LINE = 1_000_000
_LONGEST_HEADER = 100_000  # lines; LeCroy writes one for each segment
_LONGEST_FOOTER = 20
_CHUNK = 1 << 17  # characters parsed at once: an odd line slows only its own chunk
_INFINITIES = {"∞": math.inf, "inf": math.inf, "infinity": math.inf}


@dataclass(frozen=True)
class Shape:
    """How the lines of data are written. `columns` are the cells that hold numbers."""

    separator: str
    decimal: Mark | None
    columns: tuple[int, ...]
    width: int

    def pick(self, cells: Sequence[str]) -> list[str]:
        return [cells[column] if column < len(cells) else "" for column in self.columns]


@dataclass(frozen=True)
class Grid:
    """`values` has a row for each of the shape's columns. `header` is the filled rows above the data."""

    shape: Shape
    header: Sequence[Row]
    values: Floats
    notes: Sequence[str]


def read_grid(text: str) -> Grid:
    shape = _shape_of(text)
    header, first, offset = _find_data(text, shape)
    if all(map(_is_value, first.cells)):  # a channel may have ended before the probes
        columns = {*shape.columns, *(index for index, cell in enumerate(first.cells) if is_number(cell))}
        shape = Shape(shape.separator, shape.decimal, tuple(sorted(columns)), shape.width)
    values, notes = read_values(text, offset, first.line, shape)
    return Grid(shape, header, values, notes)


def _to_value(cell: str, decimal: Mark | None = None) -> float | None:
    """A sample: NaN for an empty cell, infinite for one over range, None for anything else."""
    value = to_number(cell, decimal)
    if value is not None:
        return value
    if is_missing(cell):
        return math.nan
    infinite = _INFINITIES.get(cell.lstrip("+-").lower())
    return -math.inf if infinite and cell.startswith("-") else infinite


def _is_value(cell: str) -> bool:
    return _to_value(cell) is not None


def _probe_lines(text: str) -> list[str]:
    """A few whole lines from the second half of the text, in order, ending with the last two."""
    last = text.rfind("\n", 0, _end_of_content(text))
    places = [int(len(text) * fraction) for fraction in _PROBES] + [max(last, 0), last + 1]
    starts = sorted({text.rfind("\n", 0, place) + 1 for place in places})
    lines = [text[start : _end_of_line(text, start)] for start in starts]
    if max(map(len, lines)) > _LONGEST_LINE:
        raise InputError("has a line of over a million characters; write one sample to a line")
    return [line for line in lines if line.strip() and not is_comment(line)]


def _end_of_content(text: str) -> int:
    tail = text[-_CHUNK:] if len(text) > _CHUNK and text[-200:].isspace() else text[-200:]
    return len(text) - len(tail) + len(tail.rstrip())


def _end_of_line(text: str, start: int) -> int:
    end = text.find("\n", start)
    return len(text) if end < 0 else end


def _shape_of(text: str) -> Shape:
    lines = _probe_lines(text)
    separator, rows = _split_probes(lines)
    numeric = [{index for index, cell in enumerate(cells) if _is_sample(cell)} for cells in rows]
    pure = [found for cells, found in zip(rows, numeric, strict=True) if found and all(map(_is_value, cells))]
    # With words on every line (comments, dates, settings), only what is always a number is data.
    columns = set.union(*pure) if pure else set.intersection(*numeric[-3:]) if numeric else set()
    if not columns:
        raise InputError("is not a waveform that labrig knows: it has no columns of numbers")
    if len(columns) > MAX_COLUMNS:
        raise InputError(f"its {len(columns):,} columns are past the limit of {MAX_COLUMNS:,}")
    samples = [cells[index] for cells, found in zip(rows, numeric, strict=True) for index in found & columns]
    marks = decimal_marks(samples) or ({","} if any("," in cell for cell in samples) else set())
    width = next(len(cells) for cells, found in zip(rows, numeric, strict=True) if found & columns)
    return Shape(separator, marks.pop() if len(marks) == 1 else None, tuple(sorted(columns)), width)


def _is_sample(cell: str) -> bool:
    value = _to_value(cell)
    return value is not None and not math.isnan(value)


def _split_probes(lines: Sequence[str]) -> tuple[str, list[list[str]]]:
    """The separator that leaves the fewest cells that are no numbers, and the cells it leaves."""
    tried = []
    for separator in (*(each for each in SEPARATORS if any(each in line for line in lines)), SPACES):
        rows = [split_cells(line, separator) for line in lines]
        numbers = [sum(map(is_number, cells)) for cells in rows]
        if separator == "," and _is_one_column_with_commas(rows):
            continue
        pure = sum(
            count > 0 and all(map(_is_value, cells)) for count, cells in zip(numbers, rows, strict=True)
        )
        if 2 * pure > len(rows):
            return separator, rows
        tried.append(((pure, sum(numbers)), separator, rows))
    return max(tried, key=lambda trial: trial[0])[1:]


def _is_one_column_with_commas(rows: Sequence[Sequence[str]]) -> bool:
    """`0,16` is one sample with a decimal comma, unless what stands before the comma counts upwards."""
    if not all(
        len(cells) <= 2 and cells[0].lstrip("+-").isdecimal() and len(cells[0]) < 20 for cells in rows
    ):
        return False
    if not all(cells[-1][:1].isdecimal() and "." not in cells[-1] for cells in rows):
        return False
    leading = [to_number(cells[0]) or 0.0 for cells in rows]
    return leading != sorted(set(leading))


def _filled_rows(text: str, separator: str) -> Iterator[tuple[Row, int]]:
    """The first lines that hold anything, each with its offset in the text."""
    offset = 0
    for number in range(1, _LONGEST_HEADER):
        if offset >= len(text):
            return
        end = _end_of_line(text, offset)
        cells = split_cells(text[offset : min(end, offset + _LONGEST_LINE)], separator)
        if any(cells):
            yield Row(number, cells), offset
        offset = end + 1


def _find_data(text: str, shape: Shape) -> tuple[list[Row], Row, int]:
    """The rows above the data, its first row, and where that begins. Data is two rows of numbers running."""
    header: list[Row] = []
    first: tuple[Row, int] | None = None
    for row, offset in _filled_rows(text, shape.separator):
        if _is_data(row.cells, shape):
            if first is not None:
                return header, *first
            first = row, offset
        elif first is None:
            header.append(row)
        elif not row.cells[0].startswith("#"):
            if len(shape.columns) > 1 and not any(map(is_number, shape.pick(row.cells))):
                header += [first[0], row]
                first = None
            else:
                return header, *first  # a damaged second row must not cost the first
    raise InputError("holds no waveform: there are fewer than two rows of numbers")


def _is_data(cells: Sequence[str], shape: Shape) -> bool:
    if len(cells) <= shape.columns[-1] and len(cells) == 1:  # such as a count of the samples
        return False
    # Settings beside the data are set off by a third cell; a lone label makes the number its value.
    is_labelled = shape.columns[0] == 1 and shape.width > 1 and cells[0][:1].isalpha()
    picked = shape.pick(cells)
    return _is_sample(picked[0]) and all(map(_is_value, picked)) and not is_labelled


def read_values(text: str, offset: int, line: int, shape: Shape) -> tuple[Floats, list[str]]:
    """The columns of numbers from `offset`, which begins that line, to the end; and remarks on them."""
    end, notes = _end_of_data(text, offset, shape)
    if end - offset > MAX_SAMPLES:  # nothing shorter can reach the limit
        check_size(text.count("\n", offset, end), len(shape.columns))
    parts = []
    first_line = line
    while offset < end:
        stop = min(_end_of_line(text, offset + _CHUNK), end)
        chunk = text[offset:stop]
        values, lines = _parse_quickly(chunk, shape)
        parts.append(_parse_carefully(chunk, line, shape) if values is None else values)
        offset, line = stop + 1, line + lines
    if not parts:
        raise InputError("holds no waveform: there are no rows of numbers")
    rows = np.concatenate(parts) if len(parts) > 1 else parts[0]
    if len(shape.columns) == 1 and len(rows) < line - first_line < 2 * len(rows) - 1:
        notes.append("blank lines among the samples were passed over; if they stand for samples, write NaN")
    if end == len(text) and len(rows) > 2 and abs(rows[-1, -1]) > 10 * np.abs(rows[:-1, -1]).max() > 0:
        rows = rows[:-1]  # 1.5e-03, cut to 1.5
        notes.append("the file seems cut within its last number, which was left out")
    return np.ascontiguousarray(rows.T), notes


def _end_of_data(text: str, offset: int, shape: Shape) -> tuple[int, list[str]]:
    """Where the last row of numbers ends. A few lines of words may follow it, or half a line."""
    end = content_end = _end_of_content(text)
    skipped: list[str] = []
    while end > offset:
        start = max(text.rfind("\n", offset, end) + 1, offset)
        cells = split_cells(text[start:end], shape.separator)
        picked = shape.pick(cells)
        is_cut = end == len(text) and len(cells) <= shape.columns[-1]
        if all(map(_is_value, picked)) and any(map(_is_sample, picked)) and not is_cut:
            break
        if any(cells) and not cells[0].startswith("#"):
            skipped.append(text[start:end].strip())
        if len(skipped) > _LONGEST_FOOTER:
            return content_end, []
        end = start - 1
    return end, [f"'{skipped[-1][:40]}' follows the last sample, and was left out"] if skipped else []


def _parse_quickly(chunk: str, shape: Shape) -> tuple[Floats | None, int]:
    """NumPy's reading of plain, regular lines, or None if they are not; and the number of lines."""
    has_decimal_commas = shape.decimal == "," and shape.separator != ","
    lines = (chunk.replace(",", ".") if has_decimal_commas else chunk).split("\n")
    every_cell = len(shape.columns) == shape.width
    if chunk.isspace() or not chunk:
        return None, len(lines)
    try:
        values = np.loadtxt(
            lines,
            delimiter=None if shape.separator == SPACES else shape.separator,
            usecols=None if every_cell else shape.columns,
            comments=None,
            ndmin=2,
        )
    except ValueError:
        return None, len(lines)
    if every_cell:
        is_regular = values.shape[1] == shape.width
    else:
        is_regular = chunk.count(shape.separator) == len(values) * (shape.width - 1)
    return values if is_regular else None, len(lines)


def _parse_carefully(chunk: str, first_line: int, shape: Shape) -> Floats:
    rows = []
    for number, line in enumerate(chunk.split("\n"), start=first_line):
        cells = split_cells(line, shape.separator)
        picked = shape.pick(cells)
        if not any(picked) or (is_comment(line) and not is_missing(cells[0])):
            continue
        values = [_to_value(cell, shape.decimal) for cell in picked]
        if None in values:
            raise InputError(f"line {number}: '{picked[values.index(None)][:40]}' is not a number")
        if any(map(is_number, cells[max(shape.width, shape.columns[-1] + 1) :])):
            raise InputError(f"line {number}: has more numbers than the other lines")
        rows.append(values)
    return np.array(rows, dtype=np.float64).reshape(-1, len(shape.columns))
