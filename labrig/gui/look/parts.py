"""The small widgets and layouts of which pages are made. `style.qss` gives each kind its look."""

from collections.abc import Callable, Sequence
from typing import Literal, TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QSlider,
    QSplitter,
    QStackedWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from labrig.gui.interpreter import shielding_qt
from labrig.gui.look.icons import NEUTRAL, icon

GAP = 10
STRETCH = None  # in a row or a column: the spare room goes here
Tone = Literal["", "quiet", "good", "accent", "warning", "danger"]
Item = QWidget | QLayout | None
W = TypeVar("W", bound=QWidget)
Box = TypeVar("Box", bound=QBoxLayout)


def styled(widget: W, kind: str) -> W:
    widget.setProperty("kind", kind)
    return widget


def named(widget: W, name: str) -> W:
    """For screen readers."""
    widget.setAccessibleName(name)
    return widget


def set_tone(widget: QWidget, tone: Tone) -> None:
    if (widget.property("tone") or "") != tone:
        widget.setProperty("tone", tone)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def label(text: str = "", kind: str = "", wrap: bool = False) -> QLabel:
    """Plain text always: names come from users' files."""
    made = styled(QLabel(text), kind)
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setWordWrap(wrap)
    return made


class OneLine(QLabel):
    """A label that gives way with an ellipsis, so that a long name never widens the window."""

    def __init__(self, text: str = "", kind: str = "") -> None:
        super().__init__()
        styled(self, kind).setTextFormat(Qt.TextFormat.PlainText)
        self.setText(text)

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        shown = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width() + 1)
        self.setToolTip("" if shown == self.text() else self.text())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), self.alignment(), shown)


def button(text: str, pressed: Callable[[], object] | None = None, kind: str = "") -> QPushButton:
    made = styled(QPushButton(text), kind)
    made.setAutoDefault(False)
    if pressed is not None:
        made.clicked.connect(lambda: shielding_qt()(pressed)())
    return made


def icon_button(name: str, tip: str, pressed: Callable[[], object] | None = None) -> QToolButton:
    made = QToolButton()
    made.setIcon(icon(name))
    made.setToolTip(tip)
    made.setAccessibleName(tip)
    if pressed is not None:
        made.clicked.connect(lambda: shielding_qt()(pressed)())
    return made


def action_button(action: QAction) -> QToolButton:
    """It shows the action's icon, or else its short text."""
    made = styled(QToolButton(), "text" if action.icon().isNull() else "")
    made.setDefaultAction(action)
    return made


def slider(name: str, least: int = 0, most: int = 0) -> QSlider:
    made = named(QSlider(Qt.Orientation.Horizontal), name)
    made.setRange(least, most)
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a click leaves the arrow keys to the page
    return made


def picture(name: str, size: int, colour: str = NEUTRAL) -> QLabel:
    made = QLabel()
    made.setPixmap(icon(name, colour).pixmap(size, size))
    made.setFixedSize(size, size)
    return made


def _filled(box: Box, items: Sequence[Item], gap: int, margins: tuple[int, int]) -> Box:
    box.setSpacing(gap)
    box.setContentsMargins(*margins, *margins)
    for item in items:
        if item is None:
            box.addStretch(1)
        elif isinstance(item, QLayout):
            box.addLayout(item)
        else:
            box.addWidget(item)
    return box


def row(*items: Item, gap: int = 8, margins: tuple[int, int] = (0, 0)) -> QHBoxLayout:
    return _filled(QHBoxLayout(), items, gap, margins)


def column(*items: Item, gap: int = GAP, margins: tuple[int, int] = (0, 0)) -> QVBoxLayout:
    return _filled(QVBoxLayout(), items, gap, margins)


def holding(layout: QLayout, kind: str = "") -> QFrame:
    frame = styled(QFrame(), kind)
    frame.setLayout(layout)
    return frame


def card(*items: Item, gap: int = 6, margins: tuple[int, int] = (14, 10)) -> QFrame:
    return holding(column(*items, gap=gap, margins=margins), "card")


def growing(widget: W) -> W:
    """The widget that takes a layout's spare room."""
    policy = QSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
    policy.setHorizontalStretch(1)
    policy.setVerticalStretch(1)
    widget.setSizePolicy(policy)
    return widget


def giving_way(widget: W) -> W:
    """In a row, it takes what room the others leave."""
    policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    policy.setHorizontalStretch(1)
    widget.setSizePolicy(policy)
    return widget


def rule() -> QFrame:
    line = styled(QFrame(), "rule")
    line.setFixedHeight(1)
    return line


def stacked(*faces: QWidget) -> QStackedWidget:
    stack = growing(QStackedWidget())
    for face in faces:
        stack.addWidget(face)
    return stack


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setWidget(styled(content, "sheet"))
    return area


def centred(content: QWidget) -> QScrollArea:
    """A little above the middle, where the eye expects it."""
    return scrolling(
        holding(column(STRETCH, row(STRETCH, content, STRETCH), STRETCH, STRETCH, margins=(14, 20)))
    )


def split(name: str, shares: Sequence[tuple[QWidget, int]], vertical: bool = False) -> QSplitter:
    """Panes with their shares in percent. The window remembers each splitter by its name."""
    splitter = growing(QSplitter(Qt.Orientation.Vertical if vertical else Qt.Orientation.Horizontal))
    splitter.setObjectName(name)
    splitter.setHandleWidth(GAP)
    splitter.setChildrenCollapsible(False)
    for place, (pane, _) in enumerate(shares):
        splitter.addWidget(pane)
        splitter.setStretchFactor(place, 1)
    splitter.setSizes([100 * share for _, share in shares])
    return splitter


def empty_out(layout: QLayout) -> None:
    while (item := layout.takeAt(0)) is not None:
        if (widget := item.widget()) is not None:
            widget.hide()
            widget.deleteLater()
