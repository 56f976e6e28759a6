"""Widgets that are redrawn only while they are seen, and the frame that every page has."""

from collections.abc import Callable, Sequence
from typing import ClassVar
from weakref import WeakSet

from PySide6.QtCore import QObject, Qt, QTimer, SignalInstance
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QWidget
from shiboken6 import isValid

from labrig.gui.look.parts import (
    STRETCH,
    Item,
    OneLine,
    column,
    holding,
    label,
    picture,
    row,
    stacked,
)


class Soon(QTimer):
    """Does its job once, `delay` ms after it is first asked, however often it is asked meanwhile."""

    _all: ClassVar[WeakSet["Soon"]] = WeakSet()

    def __init__(self, parent: QObject, job: Callable[[], object], delay: int = 0) -> None:
        super().__init__(parent, singleShot=True, interval=delay)
        self.timeout.connect(job)
        self._all.add(self)

    @classmethod
    def any_waiting(cls) -> bool:
        return any(isValid(each) and each.isActive() for each in cls._all)

    def ask(self) -> None:
        if not self.isActive():
            self.start()


class View(QFrame):
    """Calls `refresh` once after any number of changes, at most every `pace` ms, and never while hidden."""

    def __init__(self, *changes: SignalInstance, pace: int = 0) -> None:
        super().__init__()
        self._stale = True
        self._timer = Soon(self, self._catch_up, pace)
        for change in changes:
            change.connect(self.invalidate)

    def refresh(self) -> None:
        raise NotImplementedError

    def invalidate(self) -> None:
        self._stale = True
        if self.isVisible():
            self._timer.ask()

    def showEvent(self, event: QShowEvent) -> None:
        if self._stale:
            self.invalidate()

    def _catch_up(self) -> None:
        self._stale = False
        self.refresh()


class Blank(QFrame):
    """What stands in an empty place: why it is empty, and what would fill it."""

    def __init__(self, symbol: str, title: str, advice: str = "", *offers: QWidget) -> None:
        super().__init__()
        self.title, self.advice = label(title, "section"), label(advice, "muted", wrap=True)
        self.advice.setFixedWidth(440)
        for each in (self.title, self.advice):
            each.setAlignment(Qt.AlignmentFlag.AlignCenter)
        lines = ([picture(symbol, 40)], [self.title], [self.advice], offers)
        self.setLayout(column(STRETCH, *(row(STRETCH, *line, STRETCH) for line in lines), STRETCH))


class Page(View):
    """A title with its tools, over either the page's content or its `Blank`."""

    def arrange(
        self, title: str, tools: Sequence[Item], content: QWidget, blank: Blank | None = None
    ) -> None:
        self.subtitle = OneLine(kind="muted")
        self._tools = holding(row(*tools))
        self._faces = stacked(*filter(None, (content, blank)))
        header = holding(row(label(title, "title"), self.subtitle, STRETCH, self._tools, gap=12))
        header.setFixedHeight(32)
        self.setLayout(column(header, self._faces, gap=8, margins=(12, 8)))
        self.set_filled(blank is None)

    def set_filled(self, filled: bool) -> None:
        self._faces.setCurrentIndex(0 if filled else 1)
        self._tools.setVisible(filled)
