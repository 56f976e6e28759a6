"""A choice among a few, all in sight."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFrame, QPushButton

from labrig.gui.look.parts import button, empty_out, row, styled

_MOST_LETTERS = 64  # of all the names with their padding; more would not fit a laptop's screen
_PADDING = 3


class Segments(QFrame):
    """Buttons side by side, or a list where there are too many. `chosen` tells only of the user's choice."""

    chosen = Signal(str)

    def __init__(self, names: Sequence[str] = ()) -> None:
        super().__init__()
        styled(self, "segments")
        self.current = ""
        self.buttons: dict[str, QPushButton] = {}
        self._names: list[str] = []
        self._list: QComboBox | None = None
        self._row = row(gap=0, margins=(2, 2))
        self.setLayout(self._row)
        self.offer(names)

    def offer(self, names: Sequence[str]) -> None:
        if list(names) == self._names:
            return
        self._names = list(names)
        empty_out(self._row)
        self.buttons, self._list = {}, None
        if sum(len(name) + _PADDING for name in names) > _MOST_LETTERS:
            self._list = QComboBox()
            self._list.addItems(self._names)
            self._list.textActivated.connect(self._choose)
            self._row.addWidget(self._list)
        else:
            for name in names:
                self.buttons[name] = button(name.replace("&", "&&"), partial(self._choose, name))
                self.buttons[name].setCheckable(True)
                self._row.addWidget(self.buttons[name])
        self.set_current(self.current if self.current in names else next(iter(names), ""))

    def set_current(self, name: str) -> None:
        self.current = name
        for each, segment in self.buttons.items():
            segment.setChecked(each == name)
        if self._list is not None:
            self._list.setCurrentText(name)

    def _choose(self, name: str) -> None:
        self.set_current(name)
        self.chosen.emit(name)
