"""Tektronix text exports, with their settings above the numbers or beside them."""

import re
from dataclasses import replace

from labrig.formats.columns import traces_in
from labrig.formats.grid import read_grid
from labrig.formats.header import Settings, named_columns
from labrig.formats.time_axis import Stated
from labrig.formats.waveform import NamedTrace, ReadOptions, check_is_time, envelope_error

NAME = "Tektronix CSV"

_RECORD_LENGTH = re.compile(r'record length[" ]*[,;\t][" ]*\d')


def matches(opening: str) -> bool:
    return "sample interval" in opening and _RECORD_LENGTH.search(opening) is not None


def read(text: str, options: ReadOptions) -> list[NamedTrace]:
    grid = read_grid(text)
    settings = Settings(text, grid)
    if settings.word("point format", "pt fmt").startswith("env"):
        raise envelope_error()
    check_is_time(settings.word("horizontal units"))
    columns = named_columns(grid)
    if len(columns) <= 2 and not columns[-1].name:
        columns[-1] = replace(columns[-1], name=settings.word("source").upper())
    stated = Stated(
        interval=settings.number("sample interval"),
        # With no time column, the scopes that write "Trigger Time" give the first sample's time here.
        start=settings.number("horizontal offset") if settings.word("trigger time") else None,
        time_unit="s",
        samples=settings.number("record length"),
        segments=settings.number("fastframe count"),
    )
    return traces_in(columns, stated, options, grid.notes)
