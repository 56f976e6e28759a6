"""The graphics items of one series. They are kept and given new data, since making them is slow."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor

from labrig.gui.look.theme import Theme
from labrig.gui.plots.canvas import pen, tint
from labrig.gui.sheets.chart import Mask, Series
from labrig_instruments.trace import Floats

# As pyqtgraph names them, and as text shows them. Shapes tell series apart where colours do not.
MARKERS = (("o", "●"), ("s", "■"), ("d", "◆"), ("t1", "▲"), ("t", "▼"))
_SIZES = {"o": 6.5, "s": 5.5, "d": 8.5, "t1": 7.5, "t": 7.5}  # that look alike in weight
_MOST_MARKERS = 150  # of one kind on one series; more would merge, and hide the line
_THIN_FROM = 400  # points: Qt is very slow to draw a long line that is wider than a pixel


def _some(chosen: Mask) -> np.ndarray:
    indices = np.flatnonzero(chosen)
    return indices[:: 1 + indices.size // _MOST_MARKERS]


class DrawnSeries:
    def __init__(self, box: pg.ViewBox) -> None:
        self._box = box
        self.line = pg.PlotDataItem(antialias=True, connect="finite", downsampleMethod="peak")
        self._marks: list[pg.GraphicsObject] = []
        box.addItem(self.line)

    def draw(self, series: Series, x: Floats, y: Floats, errors: Floats | None, theme: Theme) -> None:
        """`x`, `y` and `errors` are the series' own, in the units of the axes."""
        colour = tint(theme, series.colour)
        joined = series.trusted if series.marked else slice(None)
        self.line.setVisible(series.style != "points")
        if series.style != "points":
            self._draw_line(series, x[joined], y[joined], colour)
        if series.marked:
            self._draw_marks(series, x, y, errors, theme)
        for item in self._marks:
            item.setVisible(series.marked)

    def hide(self) -> None:
        for item in (self.line, *self._marks):
            item.setVisible(False)

    def _draw_line(self, series: Series, x: Floats, y: Floats, colour: str) -> None:
        long = x.size > _THIN_FROM
        evenly_spaced = long and not series.marked and bool(np.allclose(np.diff(x), x[1] - x[0], atol=0.0))
        width = 1.0 if long or series.marked else 1.5
        self.line.opts.update(
            autoDownsample=evenly_spaced, clipToView=evenly_spaced, autoDownsampleFactor=2.0
        )
        self.line.setData(x, y, pen=pen(colour, width, series.style == "dashed"))

    def _draw_marks(self, series: Series, x: Floats, y: Floats, errors: Floats | None, theme: Theme) -> None:
        if not self._marks:
            self._marks = [
                pg.PlotCurveItem(connect="pairs"),
                *(pg.ScatterPlotItem(antialias=True) for _ in range(3)),
            ]
            for item in self._marks:
                self._box.addItem(item)
        bars, hollow, filled, crosses = self._marks
        colour, symbol = tint(theme, series.colour), MARKERS[series.colour % len(MARKERS)][0]

        reach = np.full(y.size, np.nan) if errors is None else errors
        at = _some(series.trusted & np.isfinite(reach))
        ends = np.column_stack([y[at] - reach[at], y[at] + reach[at]]).ravel()
        bars.setData(np.repeat(x[at], 2), ends, pen=pen(colour), connect="pairs")
        bars.setOpacity(0.6)

        for item, at, shape, size, fill in (
            (hollow, _some(series.hollow), symbol, _SIZES[symbol], theme.card),
            (filled, _some(series.trusted & ~series.hollow), symbol, _SIZES[symbol] - 1, colour),
            (crosses, _some(series.flagged), "x", 9.0, colour),
        ):
            outline = pen(colour, 0.5 if item is crosses else 1.2)
            item.setData(x[at], y[at], symbol=shape, size=size, pen=outline, brush=pg.mkBrush(QColor(fill)))
