"""LeCroy text exports: a few lines about the segments, then `Time` and `Ampl` in seconds and volts."""

from labrig.formats.columns import traces_in
from labrig.formats.grid import read_grid
from labrig.formats.header import named_columns
from labrig.formats.numbers import to_number
from labrig.formats.time_axis import Stated
from labrig.formats.waveform import NamedTrace, ReadOptions

NAME = "LeCroy text"


def matches(opening: str) -> bool:
    return "segmentsize" in opening


def read(text: str, options: ReadOptions) -> list[NamedTrace]:
    grid = read_grid(text)
    counts = next((row.cells for row in grid.header if row.cells[0].lower() == "segments"), [])
    _, segments, _, samples = [*counts, "", "", "", ""][:4]  # Segments, 1, SegmentSize, 25001
    stated = Stated(time_unit="s", samples=to_number(samples), segments=to_number(segments))
    return traces_in(named_columns(grid), stated, options, grid.notes)
