"""The column of pages at the window's edge."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QToolButton

from labrig.gui.look.icons import icon
from labrig.gui.look.parts import STRETCH, column, styled


class Rail(QFrame):
    def __init__(self, icons: Mapping[str, str], chosen: Callable[[str], object]) -> None:
        super().__init__()
        self.buttons: dict[str, QToolButton] = {}
        for name, symbol in icons.items():
            made = self.buttons[name] = QToolButton()
            made.setText(name)
            made.setIcon(icon(symbol, "#c5d0dc"))
            made.setIconSize(QSize(22, 22))
            made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
            made.setCheckable(True)
            made.setFixedWidth(64)
            made.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # each has a key of its own
            made.clicked.connect(lambda _=False, name=name: chosen(name))
        styled(self, "rail").setLayout(column(*self.buttons.values(), STRETCH, gap=4, margins=(5, 8)))

    def mark(self, name: str) -> None:
        for each, made in self.buttons.items():
            made.setChecked(each == name)
