"""A pyqtgraph view with two axes, in the window's theme."""

import math
from collections.abc import Callable

import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QFrame, QGraphicsItem, QGraphicsSceneMouseEvent

from labrig.gui.interpreter import shielding_qt
from labrig.gui.look.parts import column, growing
from labrig.gui.look.theme import Theme
from labrig.gui.look.view import Soon
from labrig.gui.plots.ruler import Ruler
from labrig.gui.plots.strokes import Frame, pen
from labrig.gui.sheets.chart import Span

_AT_REST_MS = 150  # while it is moved, a plot is drawn roughly and fast
_ROOM_FOR_LAST_TICK = 12


Paint = Callable[[QPainter, Frame], None]


class _Drawing(QGraphicsItem):
    """It covers the view box, and has `paint` draw all that the box shows."""

    def __init__(self, box: pg.ViewBox, paint: Paint) -> None:
        super().__init__(box)
        self._paint, self._box, self._bounds = paint, box, QRectF()
        self.setZValue(-1)  # below the line of a pick
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)

    def fit(self) -> None:
        self.prepareGeometryChange()
        self._bounds = self._box.rect()

    def frame(self) -> Frame:
        (left, right), (low, high) = self._box.viewRange()
        y = (low, high) if self._box.yInverted() else (high, low)
        return Frame((left, right), y, max(self._bounds.width(), 1.0), max(self._bounds.height(), 1.0))

    def boundingRect(self) -> QRectF:
        return self._bounds

    @shielding_qt()
    def paint(self, painter: QPainter, *_: object) -> None:
        self._paint(painter, self.frame())


class Canvas(QFrame):
    """It keeps to the limits that it is given, until the user pans or zooms; a double click goes back."""

    clicked = Signal(QPointF)  # in the units of the axes

    def __init__(self, paint: Paint) -> None:
        super().__init__()
        self.view = pg.GraphicsLayoutWidget()
        self.box = pg.ViewBox(enableMenu=False, defaultPadding=0.0)
        self.left = Ruler("left", self.box)
        self.bottom = Ruler("bottom", self.box)
        self.drawing = _Drawing(self.box, self._paint_all)
        self.ruled = True  # with horizontal grid lines
        self._paint = paint
        self._moving = Soon(self, lambda: self.drawing.update(), _AT_REST_MS)
        self.box.sigResized.connect(self.drawing.fit)
        self._home: tuple[Span, Span] | None = None
        self._at_home = True
        self._labels = ("", "")
        self._theme: Theme | None = None
        self._arrange()
        self.box.disableAutoRange()
        self.box.sigRangeChangedManually.connect(self._leave_home)
        self.view.scene().sigMouseClicked.connect(self._on_click)
        self.setLayout(column(growing(self.view)))
        self.setMinimumSize(120, 70)
        growing(self)

    def _arrange(self) -> None:
        self.view.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the arrow keys belong to the page
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.view.ci.setContentsMargins(0, 7, _ROOM_FOR_LAST_TICK, 0)
        self.view.ci.setSpacing(0)
        self.view.addItem(self.left, 0, 0)
        self.view.addItem(self.box, 0, 1)
        self.view.addItem(self.bottom, 1, 1)

    def _paint_all(self, painter: QPainter, frame: Frame) -> None:
        if self._theme is None:
            return
        right, bottom = math.floor(frame.width), math.floor(frame.height) - 1
        painter.setPen(pen(self._theme.line, 0.0))
        painter.drawLines([QLineF(at, 0, at, bottom) for at, _ in self.bottom.marks])
        painter.drawLines([QLineF(0, at, right, at) for at, _ in self.left.marks if self.ruled])
        painter.setPen(pen(self._theme.edge, 0.0))
        painter.drawLines([QLineF(1, 0, 1, bottom), QLineF(1, bottom, right, bottom)])
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, not self._moving.isActive())
        self._paint(painter, frame)

    def dress(self, theme: Theme, x_label: str, y_label: str) -> None:
        """Other labels mean other quantities or units, in which the user's zoom means nothing."""
        if (theme, (x_label, y_label)) == (self._theme, self._labels):
            return
        if (x_label, y_label) != self._labels:
            self.go_home()
        self._theme, self._labels = theme, (x_label, y_label)
        self.view.setBackground(theme.card)
        self.bottom.dress(x_label, theme.muted)
        self.left.dress(y_label, theme.muted)

    def set_home(self, x: Span, y: Span) -> None:
        moved, self._home = self._home != (x, y), (x, y)
        if self._at_home and moved:
            self.go_home()

    def go_home(self) -> None:
        self._at_home = True
        if self._home is not None:
            self.box.setRange(xRange=self._home[0], yRange=self._home[1], padding=0)

    def _leave_home(self) -> None:
        self._at_home = False
        self._moving.start()

    def _on_click(self, event: QGraphicsSceneMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        if event.double():  # type: ignore[attr-defined]  # pyqtgraph's own kind of event
            self.go_home()
        elif self.box.sceneBoundingRect().contains(event.scenePos()):
            self.clicked.emit(self.box.mapSceneToView(event.scenePos()))
