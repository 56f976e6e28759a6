"""A pyqtgraph view with two axes, in the window's theme."""

import html

import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QColor, QPen
from PySide6.QtWidgets import QApplication, QFrame, QGraphicsSceneMouseEvent

from labrig.gui.look.parts import column, growing
from labrig.gui.look.theme import Theme
from labrig.gui.sheets.chart import GREY, Span

_GRID_OPACITY = 44  # of 255
_SMALL_TEXT = 11
_ROOM_FOR_LAST_TICK = 12


def tint(theme: Theme, colour: int) -> str:
    return theme.faint if colour == GREY else theme.series[colour % len(theme.series)]


def pen(colour: str, width: float = 1.0, dashed: bool = False) -> QPen:
    made = QPen(QColor(colour), width, Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)
    made.setCosmetic(True)
    return made


class Canvas(QFrame):
    """It keeps to the limits that it is given, until the user pans or zooms; a double click goes back."""

    clicked = Signal(QPointF)  # in the units of the axes

    def __init__(self) -> None:
        super().__init__()
        self.view = pg.GraphicsLayoutWidget()
        self.box = pg.ViewBox(enableMenu=False, defaultPadding=0.0)
        self.left = pg.AxisItem("left", linkView=self.box, maxTickLength=0)
        self.bottom = pg.AxisItem("bottom", linkView=self.box, maxTickLength=0)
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
        self.view.ci.setContentsMargins(0, 5, _ROOM_FOR_LAST_TICK, 0)
        self.view.ci.setSpacing(0)
        self.view.addItem(self.left, 0, 0)
        self.view.addItem(self.box, 0, 1)
        self.view.addItem(self.bottom, 1, 1)
        font = QApplication.font()
        font.setPixelSize(_SMALL_TEXT)
        for axis in (self.left, self.bottom):
            axis.enableAutoSIPrefix(False)
            axis.setStyle(tickFont=font, maxTickLevel=0, hideOverlappingLabels=False, tickTextOffset=4)
            axis.setTickDensity(1.3)
            axis.setGrid(_GRID_OPACITY)
            axis.setZValue(-1000)
            axis.label.setFont(font)
        self.left.setStyle(tickTextWidth=18)
        self.bottom.setHeight(36)

    def dress(self, theme: Theme, x_label: str, y_label: str) -> None:
        """Other labels mean other quantities or units, in which the user's zoom means nothing."""
        if (theme, (x_label, y_label)) == (self._theme, self._labels):
            return
        self._at_home = self._at_home or (x_label, y_label) != self._labels
        self._theme, self._labels = theme, (x_label, y_label)
        self.view.setBackground(theme.card)
        for axis, text in ((self.bottom, x_label), (self.left, y_label)):
            axis.setPen(pen(theme.edge))
            axis.setTickPen(pen(theme.faint))
            axis.setTextPen(pen(theme.muted))
            axis.setLabel(html.escape(text), color=theme.muted)

    def set_home(self, x: Span, y: Span) -> None:
        self._home = (x, y)
        if self._at_home:
            self.go_home()

    def go_home(self) -> None:
        self._at_home = True
        if self._home is not None:
            self.box.setRange(xRange=self._home[0], yRange=self._home[1], padding=0)

    def pixel_of(self, x: float, y: float) -> QPointF:
        """Where a point lies on the viewport."""
        return QPointF(self.view.mapFromScene(self.box.mapViewToScene(QPointF(x, y))))

    def _leave_home(self) -> None:
        self._at_home = False

    def _on_click(self, event: QGraphicsSceneMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        if event.double():  # type: ignore[attr-defined]  # pyqtgraph's own kind of event
            self.go_home()
        elif self.box.sceneBoundingRect().contains(event.scenePos()):
            self.clicked.emit(self.box.mapSceneToView(event.scenePos()))
