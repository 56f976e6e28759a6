"""The block of numbers in a text export, whatever stands above it, beside it or below it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from labrig.formats.limits import MAX_SAMPLES, check_size
from labrig.formats.numbers import is_missing, is_number
from labrig.formats.parsing import Shape, parse_lines, to_value
from labrig.formats.probing import LONGEST_LINE, shape_of
from labrig.formats.text import Row, end_of_content, end_of_line, is_comment, split_cells
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Floats

_LONGEST_HEADER = 100_000  # lines; LeCroy writes one for each segment
_LONGEST_FOOTER = 100
_CHUNK = 1 << 17  # characters parsed at once: they stay in the cache, and an odd line slows only its own
_BESIDE = 1500  # characters; the first lines may have settings to their left


@dataclass(frozen=True)
class Grid:
    """`values` has a row for each of the shape's columns. `header` is the filled rows above the data."""

    shape: Shape
    header: Sequence[Row]
    values: Floats
    notes: Sequence[str]


def read_grid(text: str) -> Grid:
    shape = shape_of(text)
    header, first, offset = _find_data(text, shape)
    filled = tuple(index for index, cell in enumerate(first.cells) if cell)
    if len(filled) > len(shape.columns) and all(is_number(first.cells[index]) for index in filled):
        shape = replace(shape, columns=filled, width=len(first.cells))  # a channel that ends early
    values, notes = read_values(text, offset, first.line, shape)
    if header and _is_damaged_data(header[-1].cells, shape):
        notes.append(f"line {header[-1].line} is partly numbers, and was taken as part of the header")
    return Grid(shape, header, values, notes)


def _is_damaged_data(cells: Sequence[str], shape: Shape) -> bool:
    """Whether a row has the width of the data and a number, and begins as neither names nor settings do."""
    picked = shape.pick(cells)
    if len(cells) != shape.width or not any(map(is_number, picked)) or is_comment(cells[0]):
        return False
    return is_missing(picked[0]) or picked[0][-1] in "0123456789!?"


def _filled_rows(text: str, separator: str) -> Iterator[tuple[Row, int]]:
    """The first lines that hold anything, each with its offset in the text."""
    offset = 0
    for number in range(1, _LONGEST_HEADER):
        if offset >= len(text):
            return
        end = end_of_line(text, offset)
        cells = split_cells(text[offset : min(end, offset + LONGEST_LINE)], separator)
        if any(cells):
            yield Row(number, cells), offset
        offset = end + 1


def _find_data(text: str, shape: Shape) -> tuple[list[Row], Row, int]:
    """The rows above the data, its first row, and where that begins."""
    header: list[Row] = []
    first: tuple[Row, int] | None = None
    for row, offset in _filled_rows(text, shape.separator):
        if first is None:
            if _is_data(row.cells, shape):
                first = row, offset
            else:
                header.append(row)
        elif len(shape.columns) == 1 or any(map(is_number, shape.pick(row.cells))):
            return header, *first
        elif not is_comment(row.cells[0]):  # a lone row of numbers above words is part of the header
            header += [first[0], row]
            first = None
    raise InputError("holds no waveform: there are fewer than two rows of numbers")


def _is_data(cells: Sequence[str], shape: Shape) -> bool:
    first = shape.columns[0]
    if len(cells) <= first or (len(cells) == 1 and len(shape.columns) > 1):  # such as a count of samples
        return False
    if first == 1 and cells[0][:1].isalpha():  # a setting, above data whose first column is empty
        return False
    value = to_value(cells[first])
    if value is None or (math.isnan(value) and (len(shape.columns) > 1 or not cells[first])):
        return False
    return all(to_value(cell) is not None for cell in shape.pick(cells)[1:])


def read_values(text: str, offset: int, line: int, shape: Shape) -> tuple[Floats, list[str]]:
    """The columns of numbers from `offset`, which begins that line, to the end; and remarks on them."""
    end, notes = _end_of_data(text, offset, shape)
    if end - offset > MAX_SAMPLES:  # refuse at once, not after parsing up to the limit
        check_size(text.count("\n", offset, end), len(shape.columns))
    parts: list[Floats] = []
    lines = 0
    while offset < end:
        size = _BESIDE if shape.columns[0] > 1 and not parts else _CHUNK
        stop = min(end_of_line(text, offset + size), end)
        chunk = text[offset:stop]
        count = _count_lines(chunk)
        check_size(lines + count, len(shape.columns))
        parts.append(parse_lines(chunk, line + lines, count, shape).T)
        offset, lines = stop + 1, lines + count
    rows = sum(part.shape[1] for part in parts)
    if rows == 0:
        raise InputError("holds no waveform: there are no rows of numbers")
    values = np.concatenate(parts, axis=1, out=np.empty((len(shape.columns), rows)))
    if len(shape.columns) == 1 and rows < lines < 2 * rows - 1:
        notes.append("blank lines among the samples were passed over; if they stand for samples, write NaN")
    if end == len(text) and rows > 2 and abs(values[-1, -1]) > 10 * np.abs(values[-1, :-1]).max() > 0:
        values = values[:, :-1]  # 1.5e-03, cut to 1.5
        notes.append("the file seems cut within its last number, which was left out")
    return values, notes


def _count_lines(text: str) -> int:
    """Several times as fast as `str.count`, which would take a tenth of the whole reading."""
    return int(np.count_nonzero(np.frombuffer(text.encode(errors="replace"), np.uint8) == ord("\n"))) + 1


def _end_of_data(text: str, offset: int, shape: Shape) -> tuple[int, list[str]]:
    """Where the last row of numbers ends. A few lines of words may follow it, or half a line."""
    end = whole = end_of_line(text, end_of_content(text))
    skipped: list[str] = []
    while end > offset:
        start = max(text.rfind("\n", offset, end) + 1, offset)
        cells = split_cells(text[start:end], shape.separator)
        picked = shape.pick(cells)
        is_cut = end == len(text) and len(cells) <= shape.columns[-1]
        if any(picked) and not is_cut and all(to_value(cell) is not None for cell in picked):
            break
        if any(cells) and not is_comment(cells[0]):
            skipped.append(text[start:end].strip())
        if len(skipped) > _LONGEST_FOOTER:
            return whole, []
        end = start - 1
    return end, [f"'{skipped[-1][:40]}' follows the last sample, and was left out"] if skipped else []
