"""The look of every figure, and turning a figure into a file's bytes."""

import io
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = "osD^vP*"
GOOD, FLAGGED, MANUAL = COLOURS[:3]
PAGE_WIDTH = 7.0  # inches: a journal's two columns

# Room around a panel, in inches. Having matplotlib measure the labels would draw each figure twice.
_LEFT, _RIGHT, _BELOW, _ABOVE = 0.72, 0.1, 0.48, 0.28
_KEY = 0.22  # above the top row

Units = Mapping[str, str]  # the unit to show in place of each usual one, as in `Table.in_units`

_SETTINGS: Any = {
    "font.size": 8.5,
    "axes.titlesize": 9,
    "axes.titley": 1.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "lines.linewidth": 1.0,
    "lines.markersize": 3.5,
    "pdf.fonttype": 42,  # journals ask for editable text
    "text.parse_math": False,  # a dollar sign in a sample's name is a dollar sign
}


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


@contextmanager
def styled() -> Iterator[None]:
    with matplotlib.rc_context(_SETTINGS):
        yield


def panels(count: int, columns: int, height: float) -> tuple[Figure, list[Axes]]:
    """A page-wide figure of `count` panels, each row `height` inches high."""
    columns = min(columns, count)
    rows = -(-count // columns)
    cell_width, total_height = PAGE_WIDTH / columns, height * rows + _KEY
    figure = Figure(figsize=(PAGE_WIDTH, total_height))
    places = []
    for place in range(count):
        row, column = divmod(place, columns)
        x, y = column * cell_width + _LEFT, (rows - 1 - row) * height + _BELOW
        size = (cell_width - _LEFT - _RIGHT) / PAGE_WIDTH, (height - _BELOW - _ABOVE) / total_height
        places.append(figure.add_axes((x / PAGE_WIDTH, y / total_height, *size)))
    return figure, places


def rendered(figure: Figure, kind: str, dpi: int = 300) -> bytes:
    """The bytes of a "png", "svg" or "pdf" file."""
    data = io.BytesIO()
    with styled():
        figure.savefig(data, format=kind, dpi=dpi)
    return data.getvalue()
