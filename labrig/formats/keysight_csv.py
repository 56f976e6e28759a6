"""Keysight Infiniium text exports: `XInc` and `XOrg` in a header, then samples with or without times."""

from labrig.formats.columns import traces_in
from labrig.formats.grid import read_grid
from labrig.formats.header import Settings, named_columns
from labrig.formats.time_axis import Stated
from labrig.formats.waveform import NamedTrace, ReadOptions, check_is_time

NAME = "Keysight Infiniium text"


def matches(opening: str) -> bool:
    return "xinc" in opening and "xorg" in opening


def read(text: str, options: ReadOptions) -> list[NamedTrace]:
    grid = read_grid(text)
    settings = Settings(text, grid)
    check_is_time(settings.word("xunits"))
    stated = Stated(
        interval=settings.number("xinc"),
        start=settings.number("xorg"),
        time_unit="s",
        samples=settings.number("points"),
        segments=settings.number("segments"),
    )
    return traces_in(named_columns(grid), stated, options, grid.notes)
