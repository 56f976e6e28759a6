"""LabVIEW measurement files (`.lvm`): a file header, then segments that each have a header of their own."""

import re
from collections.abc import Sequence
from dataclasses import replace

from labrig.formats.columns import Column, traces_in
from labrig.formats.grid import read_values
from labrig.formats.limits import MAX_COLUMNS, MAX_HEADING, check_size
from labrig.formats.numbers import Mark, to_number
from labrig.formats.parsing import Shape
from labrig.formats.text import split_cells
from labrig.formats.time_axis import Stated
from labrig.formats.waveform import NamedTrace, ReadOptions, segment_name
from labrig_instruments.errors import InputError

NAME = "LabVIEW measurement"

_MARK = "labview measurement"
_NAMES_ROW = re.compile(r"^X_Value([\t,;]).*\n", re.MULTILINE)
_NEXT_HEADER = re.compile(r"\n(?:[A-Z][A-Za-z_]{3,}[\t,;]|\*\*\*)")
_ROUNDED_INTERVAL = re.compile(r"0[.,]000[0-9]{2}[1-9]")  # six decimals leave it three digits at most


class _SegmentHeader:
    """Rows of settings, with a value above each channel's column."""

    def __init__(self, text: str, separator: str) -> None:
        rows = (split_cells(line, separator) for line in text.split("\n"))
        self._rows = {cells[0]: cells for cells in rows}

    def cell(self, setting: str, column: int) -> str:
        cells = self._rows.get(setting, [])
        return cells[column] if column < len(cells) else ""

    def stated(self, column: int) -> Stated:
        interval, start, samples = (
            to_number(self.cell(name, column)) for name in ("Delta_X", "X0", "Samples")
        )
        return Stated(interval, start, time_unit="s", samples=samples)


def matches(opening: str) -> bool:
    return opening.lstrip().startswith(_MARK)


def read(text: str, options: ReadOptions) -> list[NamedTrace]:
    names_rows = list(_NAMES_ROW.finditer(text))
    if not names_rows:
        raise InputError("is cut short or damaged: it has no X_Value row above its numbers")
    check_size(0, len(names_rows))
    traces = []
    end = 0
    line = 1
    for index, names_row in enumerate(names_rows):
        separator = names_row[1]
        header = _SegmentHeader(text[end : names_row.start()], separator)
        line += text.count("\n", end, names_row.end())
        following = _NEXT_HEADER.search(text, names_row.end() - 1)
        end = following.start() + 1 if following else len(text)
        body = text[names_row.end() : end]
        found = _segment(body, line, split_cells(names_row[0], separator), separator, header, options)
        traces += [replace(each, name=segment_name(each.name, index, len(names_rows))) for each in found]
        line += body.count("\n")
    return traces


def _segment(
    body: str, line: int, names: Sequence[str], separator: str, header: _SegmentHeader, options: ReadOptions
) -> list[NamedTrace]:
    first_row = split_cells(body.lstrip("\r\n").partition("\n")[0], separator)[:MAX_COLUMNS]
    filled = [
        index for index, cell in enumerate(first_row[: len(names)]) if cell and names[index] != "Comment"
    ]
    if not filled:
        return []
    decimal: Mark = "," if separator != "," and "," in "".join(first_row[: filled[-1] + 1]) else "."
    values, notes = read_values(body, 0, line, Shape(separator, decimal, tuple(filled), len(first_row)))

    traces = []
    clock: list[Column] = []
    clock_interval = None
    for index, column in zip(filled, values, strict=True):
        if names[index] == "X_Value":
            clock, clock_interval = [Column("time", column)], header.cell("Delta_X", index + 1)
            continue
        if header.cell("X_Dimension", index) not in ("Time", ""):
            raise InputError(f"is not a waveform: its X values are {header.cell('X_Dimension', index)}")
        interval = header.cell("Delta_X", index)
        # A shared time column is that of the first channel, and wrong for one sampled at another rate.
        own_clock = clock if interval == clock_interval else []
        doubts = list(notes)
        if not own_clock and _ROUNDED_INTERVAL.fullmatch(interval):
            doubts.append(f"the interval is written as {interval} s, which may be rounded")
        traces += traces_in(
            [*own_clock, Column(names[index][:MAX_HEADING], column)], header.stated(index), options, doubts
        )
    return traces
