"""Tektronix text exports, with their settings above the numbers or beside them."""

import re
from dataclasses import replace

from labrig.formats.columns import traces_in
from labrig.formats.grid import read_grid
from labrig.formats.header import Settings, named_columns
from labrig.formats.time_axis import Stated
from labrig.formats.waveform import NamedTrace, ReadOptions, check_is_time, envelope_error
from labrig_instruments.errors import InputError

NAME = "Tektronix CSV"

_RECORD_LENGTH = re.compile(r'record length[" ]*[,;\t][" ]*\d')
_SPLIT_NUMBER = re.compile(r'Sample Interval"?,\d,\d+[eE]')
_OPENING = 1500  # characters


def matches(opening: str) -> bool:
    return "sample interval" in opening and _RECORD_LENGTH.search(opening) is not None


def read(text: str, options: ReadOptions) -> list[NamedTrace]:
    grid = read_grid(text)
    settings = Settings(text, grid)
    if settings.word("point format", "pt fmt").startswith("env"):
        raise envelope_error()
    if _SPLIT_NUMBER.search(text, 0, _OPENING):
        raise InputError("uses commas both between and within its numbers; export it with decimal points")
    columns = named_columns(grid)
    if columns[0].unit is None:  # Siglent's like header gives the screen's unit, above times in seconds
        check_is_time(settings.word("horizontal units"))
    stated = Stated(
        interval=settings.number("sample interval"),
        # With no time column, the scopes that write "Trigger Time" give the first sample's time here.
        start=settings.number("horizontal offset") if settings.word("trigger time") else None,
        time_unit="s",
        samples=settings.number("record length"),
        segments=settings.number("fastframe count"),
    )
    traces = traces_in(columns, stated, options, grid.notes)
    if len(columns) > 2 or columns[-1].name:
        return traces
    return [replace(each, name=f"{settings.word('source').upper()} {each.name}".strip()) for each in traces]
