"""An axis. It pans and zooms as pyqtgraph's does, but paints itself in a fraction of the time."""

import math
from collections.abc import Callable, Sequence

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter
from PySide6.QtWidgets import QApplication

from labrig.gui.interpreter import shielding_qt

Ticks = Sequence[tuple[float, str]]
_TEXT, _LINE, _GAP = 11, 15, 5  # pixels
_APART = {"bottom": 46, "left": 24}  # the least distance between ticks, in pixels
_MOST_TICKS = 11
_CENTRED, _RIGHT = Qt.AlignmentFlag.AlignCenter, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def round_ticks(low: float, high: float, most: float) -> Ticks:
    """At steps of 1, 2 or 5. No more than that many, unless that leaves one, which gives no scale."""
    least = (high - low) / most
    if not 1e-200 < least < 1e200:
        return []
    decade = 10.0 ** math.floor(math.log10(least))
    step = next(size * decade for size in (1, 2, 5, 10) if size * decade >= least * (1 - 1e-9))
    decimals = max(-math.floor(math.log10(step) + 1e-9), 0)
    form = f".{decimals}f" if decimals < 7 and max(-low, high) < 1e8 else ".6g"
    values = (count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1))
    ticks = [(value, format(value, form).replace("-", "−")) for value in values]
    return ticks if len(ticks) > 1 or most > _MOST_TICKS else round_ticks(low, high, most + 1)


class Ruler(pg.AxisItem):  # type: ignore[misc]
    """`choose_ticks` may be replaced. `marks` are the ticks in view, with their places in pixels."""

    def __init__(self, side: str, box: pg.ViewBox) -> None:
        self.marks: Ticks = []
        self.choose_ticks: Callable[[float, float, float], Ticks] = round_ticks
        self._side, self._box = side, box
        self._title, self._colour = "", QColor()
        self._font = QApplication.font()
        self._font.setPixelSize(_TEXT)
        self._metrics = QFontMetricsF(self._font)
        super().__init__(side, linkView=box)
        if side == "bottom":
            self.setHeight(2 * _LINE + 2)
        for change in (box.sigRangeChanged, box.sigResized):
            change.connect(self.place_marks)

    def dress(self, title: str, colour: str) -> None:
        self._title, self._colour = title, QColor(colour)
        self.place_marks()

    def place_marks(self) -> None:
        upright = self._side == "left"
        (low, high), length = (
            self._box.viewRange()[upright],
            self._box.height() if upright else self._box.width(),
        )
        ticks = self.choose_ticks(low, high, min(max(length / _APART[self._side], 3), _MOST_TICKS))
        start, end = (high, low) if upright and not self._box.yInverted() else (low, high)
        self.marks = [(length * (value - start) / (end - start), text) for value, text in ticks]
        if upright:
            widest = max((self._metrics.horizontalAdvance(text) for _, text in ticks), default=0.0)
            needed = _LINE + 2 * _GAP + max(widest, 20.0)
            if not needed <= (self.fixedWidth or 0) < needed + 10:  # so that the plot does not jitter
                self.setWidth(math.ceil(needed))
        self.update()

    def boundingRect(self) -> QRectF:
        return QRectF(0, 0, self.width(), self.height()).adjusted(-_LINE, -_LINE, _LINE, 2 * _LINE)

    @shielding_qt()
    def paint(self, painter: QPainter, *_: object) -> None:
        painter.setFont(self._font)
        painter.setPen(self._colour)
        width, height = self.width(), self.height()
        if self._side == "bottom":
            for at, text in self.marks:
                painter.drawText(QRectF(at - 50, 2, 100, _LINE), _CENTRED, text)
            painter.drawText(QRectF(-_LINE, height - _LINE, width + 2 * _LINE, _LINE), _CENTRED, self._title)
            return
        for at, text in self.marks:
            painter.drawText(QRectF(0, at - _LINE / 2, width - _GAP, _LINE), _RIGHT, text)
        # On a low plot the title runs on into the empty corner beside the other axis.
        room = min(max(height, self._metrics.horizontalAdvance(self._title) + 2), height + 2 * _LINE)
        painter.rotate(-90)
        title = self._metrics.elidedText(self._title, Qt.TextElideMode.ElideMiddle, room)
        painter.drawText(QRectF(-room, 0, room, _LINE), _CENTRED, title)
