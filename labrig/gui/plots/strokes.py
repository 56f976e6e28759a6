"""Lines and markers, painted in pixels.

pyqtgraph's own curve and scatter items take milliseconds each to update, and a page has dozens.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPixmap, QPolygonF

from labrig.gui.look.theme import Theme
from labrig.gui.sheets.chart import GREY, Mask, Series, Span
from labrig_instruments.trace import Floats

# As text shows them, and their corners. Shapes tell series apart where colours do not.
MARKERS = {
    "●": (),
    "■": ((-2.6, -2.6), (2.6, -2.6), (2.6, 2.6), (-2.6, 2.6)),
    "◆": ((0, -3.9), (3.3, 0), (0, 3.9), (-3.3, 0)),
    "▲": ((0, -3.8), (3.6, 2.6), (-3.6, 2.6)),
    "▼": ((0, 3.8), (3.6, -2.6), (-3.6, -2.6)),
}
CROSS, RING = "✕", "◯"
_STAMP = 20  # pixels square
_MOST_MARKERS = 150  # of one kind on one series; more would merge, and hide the line
_DENSE, _SMUDGED = 4, 16  # points to a pixel, from which a line is thinned, and is no longer bold
_FAR = 1e5  # pixels: Qt is slow with, or drops, a line that reaches much further


def tint(theme: Theme, colour: int) -> str:
    return theme.faint if colour == GREY else theme.series[colour % len(theme.series)]


def marker(colour: int) -> str:
    return list(MARKERS)[colour % len(MARKERS)]


def pen(colour: str, width: float = 1.0, dashed: bool = False) -> QPen:
    made = QPen(QColor(colour), width, Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)
    made.setCosmetic(True)
    return made


@dataclass(frozen=True)
class Frame:
    """Where values lie on screen: `x` runs from left to right, and `y` from top to bottom."""

    x: Span
    y: Span
    width: float
    height: float

    def scaled(self, x_scale: float, y_scale: float) -> "Frame":
        """For values in SI, where the axes show these units."""
        x, y = (self.x[0] * x_scale, self.x[1] * x_scale), (self.y[0] * y_scale, self.y[1] * y_scale)
        return Frame(x, y, self.width, self.height)

    def across(self, x: Floats) -> Floats:
        return np.clip((x - self.x[0]) * (self.width / (self.x[1] - self.x[0])), -_FAR, _FAR)

    def down(self, y: Floats) -> Floats:
        return np.clip((y - self.y[0]) * (self.height / (self.y[1] - self.y[0])), -_FAR, _FAR)


def _polygon(x: Floats, y: Floats) -> QPolygonF:
    polygon: QPolygonF = pg.functions.create_qpolygonf(x.size)
    points = pg.functions.ndarray_from_qpolygonf(polygon)
    points[:, 0], points[:, 1] = x, y
    return polygon


def envelope(x: Floats, y: Floats, width: float) -> tuple[Floats, Floats]:
    """Of a line that runs rightwards: the part in view, and no more than the extremes at each pixel."""
    first, last = np.searchsorted(x, (0.0, width))
    x, y = x[max(first - 1, 0) : last + 1], y[max(first - 1, 0) : last + 1]
    if x.size < _DENSE * width:
        return x, y
    starts = np.flatnonzero(np.diff(np.floor(x), prepend=-np.inf))
    least, most = np.fmin.reduceat(y, starts), np.fmax.reduceat(y, starts)
    rising = y[starts] < y[np.append(starts[1:], y.size) - 1]
    ends = np.column_stack([np.where(rising, least, most), np.where(rising, most, least)])
    return np.repeat(x[starts] + 0.5, 2), ends.ravel()


def draw_line(
    painter: QPainter, x: Floats, y: Floats, colour: str, bold: bool = False, dashed: bool = False
) -> None:
    """NaN lifts the pen. A wide line is several hairlines side by side, which Qt draws many times faster."""
    ratio = painter.device().devicePixelRatioF()
    fine = painter.testRenderHint(QPainter.RenderHint.Antialiasing)
    reach = 0.25 * ((1.6 if bold else 1.0) - 1 / ratio) + 0.1
    shifts = (
        [(-reach, -reach), (reach, reach), (reach, -reach)]
        if fine and (bold or ratio > 1.25)
        else [(0.0, 0.0)]
    )
    hair = pen(colour, 0.0)
    if dashed:
        hair.setDashPattern([5 * ratio, 4 * ratio])
    painter.setPen(hair)
    known = np.isfinite(x + y)
    edges = (
        [0, x.size] if x.size and known.all() else np.flatnonzero(np.diff(known, prepend=False, append=False))
    )
    for first, last in zip(edges[::2], edges[1::2], strict=True):
        line = _polygon(x[first:last], y[first:last])
        for shift in shifts:
            painter.drawPolyline(line.translated(*shift))


@lru_cache(maxsize=256)
def _stamp(shape: str, colour: str, fill: str, ratio: float) -> QPixmap:
    stamp = QPixmap(round(_STAMP * ratio), round(_STAMP * ratio))
    stamp.setDevicePixelRatio(ratio)
    stamp.fill(Qt.GlobalColor.transparent)
    with QPainter(stamp) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(_STAMP / 2, _STAMP / 2)
        painter.setPen(QPen(QColor(colour), 1.8 if shape == CROSS else 0.6 if fill == colour else 1.2))
        painter.setBrush(QColor(fill) if fill else Qt.BrushStyle.NoBrush)
        if shape == CROSS:
            painter.drawLines([QLineF(-3.5, -3.5, 3.5, 3.5), QLineF(-3.5, 3.5, 3.5, -3.5)])
        elif corners := MARKERS.get(shape):
            painter.drawPolygon([QPointF(*corner) for corner in corners])
        else:
            radius = 7.5 if shape == RING else 3.0
            painter.drawEllipse(QPointF(), radius, radius)
    return stamp


def draw_markers(painter: QPainter, x: Floats, y: Floats, shape: str, colour: str, fill: str = "") -> None:
    stamp = _stamp(shape, colour, fill, painter.device().devicePixelRatioF())
    for left, top in zip((x - _STAMP / 2).tolist(), (y - _STAMP / 2).tolist(), strict=True):
        painter.drawPixmap(QPointF(left, top), stamp)


def _some(chosen: Mask) -> np.ndarray:
    indices = np.flatnonzero(chosen)
    return indices[:: 1 + indices.size // _MOST_MARKERS]


def draw_series(painter: QPainter, frame: Frame, series: Series, theme: Theme) -> None:
    x, y, colour = frame.across(series.x), frame.down(series.y), tint(theme, series.colour)
    if not series.marked:
        sparse = np.count_nonzero((x > 0) & (x < frame.width)) < _SMUDGED * frame.width
        x, y = envelope(x, y, frame.width) if series.runs_rightwards else (x, y)
        draw_line(painter, x, y, colour, bold=bool(sparse), dashed=series.style == "dashed")
        return
    trusted, hollow = series.trusted, series.hollow
    in_view = (np.abs(x / frame.width - 0.5) < 0.55) & (np.abs(y / frame.height - 0.5) < 0.55)
    if series.style == "joined":
        draw_line(painter, x[trusted], y[trusted], colour)
    if series.errors is not None:
        at = _some(trusted & in_view & np.isfinite(series.errors))
        ends = (frame.down(series.y[at] + sign * series.errors[at]).tolist() for sign in (1, -1))
        painter.setPen(pen(colour))
        painter.drawLines(
            [QLineF(left, top, left, bottom) for left, top, bottom in zip(x[at].tolist(), *ends, strict=True)]
        )
    shape = marker(series.colour)
    for chosen, sign, fill in (
        (hollow, shape, theme.card),
        (trusted & ~hollow, shape, colour),
        (series.flagged, CROSS, ""),
    ):
        at = _some(chosen & in_view)
        draw_markers(painter, x[at], y[at], sign, colour, fill)
