"""Rigol text exports that give a start and an increment in place of times."""

import re

from labrig.formats.columns import traces_in
from labrig.formats.grid import Grid, read_grid
from labrig.formats.header import Settings, named_columns
from labrig.formats.numbers import to_number
from labrig.formats.time_axis import Stated
from labrig.formats.waveform import NamedTrace, ReadOptions
from labrig_instruments.errors import InputError

NAME = "Rigol CSV"

_MARK = re.compile(r'start[" ]*[,;\t][" ]*increment|\btinc *=')


def matches(opening: str) -> bool:
    return ("increment" in opening or "tinc" in opening) and _MARK.search(opening) is not None


def read(text: str, options: ReadOptions) -> list[NamedTrace]:
    grid = read_grid(text)
    settings = Settings(text, grid)
    start, interval = settings.quantity("time", "t0")[0], settings.quantity("time", "tinc")[0]
    if interval is None:
        start, interval = _under("start", grid), _under("increment", grid)
    if start is None or interval is None:
        raise InputError("its header is damaged: it gives no number for the start or the increment")
    return traces_in(named_columns(grid), Stated(interval, start, time_unit="s"), options, grid.notes)


def _under(name: str, grid: Grid) -> float | None:
    """The older scopes name their settings in one row, and give the values in the next."""
    if len(grid.header) < 2:
        return None
    names, values = (row.cells for row in grid.header[-2:])
    return to_number(dict(zip(map(str.lower, names), values, strict=False)).get(name, ""))
