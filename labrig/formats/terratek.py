"""TerraTek `.TRC` text: two lines about the test, then time in µs (unstated) and amplitude."""

from labrig.formats.columns import Column, traces_in
from labrig.formats.grid import read_grid
from labrig.formats.time_axis import Stated
from labrig.formats.waveform import NamedTrace, ReadOptions

NAME = "TerraTek text"


def matches(opening: str) -> bool:
    return "project number:" in opening and "tttime" in opening


def read(text: str, options: ReadOptions) -> list[NamedTrace]:
    grid = read_grid(text)
    return traces_in(
        [Column("", values) for values in grid.values], Stated(usual_unit="us"), options, grid.notes
    )
