"""Editors made of editors: a form of fields, a line of cells, and a section under a heading."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PySide6.QtWidgets import QCheckBox, QGridLayout, QLabel, QLayout, QWidget

from labrig.gui.dialogs import sentence
from labrig.gui.forms.editors import Editor, Location
from labrig.gui.forms.fields import Field
from labrig.gui.look.parts import (
    column,
    label,
    row,
    rule,
    set_tone,
    styled,
)

LABEL_WIDTH, _EDITOR_WIDTH = 150, 250


class Group(Editor):
    """Editors by key. What no editor stands for is kept as it was."""

    def __init__(self, editors: Mapping[str, Editor]) -> None:
        super().__init__()
        self.editors = dict(editors)
        self._others: dict[str, Any] = {}
        for editor in self.editors.values():
            editor.edited.connect(self.edited)

    def value(self) -> dict[str, Any]:
        values = {name: editor.value() for name, editor in self.editors.items()}
        return self._others | {name: value for name, value in values.items() if value is not None}

    def set_value(self, written: Any) -> None:
        self._others = {name: value for name, value in (written or {}).items() if name not in self.editors}
        for name, editor in self.editors.items():
            editor.set_value((written or {}).get(name))

    def mark(self, location: Location, problem: str) -> None:
        if location and location[0] in self.editors:
            self.editors[str(location[0])].mark(location[1:], problem)

    def unmark(self) -> None:
        for editor in self.editors.values():
            editor.unmark()


class Form(Group):
    """A line for each simple field, with its help beside it; a problem takes the place of the help."""

    def __init__(self, parts: Sequence[tuple[Field, Editor]]) -> None:
        super().__init__({field.name: editor for field, editor in parts})
        self._help: dict[str, tuple[QLabel, str]] = {}
        self._problem = label(kind="small", wrap=True)
        set_tone(self._problem, "danger")
        self._problem.hide()
        lines = QGridLayout()
        lines.setHorizontalSpacing(12)
        lines.setVerticalSpacing(6)
        lines.setColumnStretch(2, 1)
        for at, (field, editor) in enumerate(part for part in parts if part[0].is_simple):
            title = label(field.title, wrap=True)
            title.setFixedWidth(LABEL_WIDTH)
            editor.setFixedWidth(_EDITOR_WIDTH)
            self._help[field.name] = label(field.help, "small", wrap=True), field.help
            for place, widget in enumerate((title, editor, self._help[field.name][0])):
                lines.addWidget(widget, at, place)
        sections = [editor for field, editor in parts if not field.is_simple]
        self.setLayout(column(lines, self._problem, *sections, gap=12))

    def mark(self, location: Location, problem: str) -> None:
        super().mark(location, problem)
        if not location:
            self._problem.setText(sentence(problem))
            self._problem.show()
        elif location[0] in self._help:
            beside = self._help[str(location[0])][0]
            beside.setText(sentence(problem))
            set_tone(beside, "danger")

    def unmark(self) -> None:
        super().unmark()
        self._problem.hide()
        for beside, text in self._help.values():
            beside.setText(text)
            set_tone(beside, "")


class Cells(Group):
    """One line of a table."""

    def __init__(self, editors: Mapping[str, Editor]) -> None:
        super().__init__(editors)
        self.setLayout(evenly(list(editors.values())))


def evenly(widgets: Sequence[QWidget]) -> QLayout:
    line = row(gap=4)
    for widget in widgets:
        widget.setMinimumWidth(40)
        line.addWidget(widget, 1)
    return line


class Section(Editor):
    """An editor under a heading. An optional one has a box to tick, and is made only once that is ticked."""

    def __init__(self, field: Field, make: Callable[[], Editor]) -> None:
        super().__init__()
        self._make = make
        self.inner: Editor | None = None
        self.switch = styled(QCheckBox(field.title), "section") if field.optional else None
        heading = row(self.switch or label(field.title, "section"), gap=12)
        heading.addWidget(label(field.help, "small", wrap=True), 1)
        self._column = column(rule(), heading, gap=8)
        self.setLayout(self._column)
        if self.switch is not None:
            self.switch.clicked.connect(self._toggle)
        self._show(self.switch is None)

    def value(self) -> Any:
        return None if self.inner is None or self.inner.isHidden() else self.inner.value()

    def set_value(self, written: Any) -> None:
        if self.switch is not None:
            self.switch.setChecked(written is not None)
            self._show(written is not None)
        if self.inner is not None:
            self.inner.set_value(written)

    def mark(self, location: Location, problem: str) -> None:
        if self.inner is not None:
            self.inner.mark(location, problem)

    def unmark(self) -> None:
        if self.inner is not None:
            self.inner.unmark()

    def _toggle(self, ticked: bool) -> None:
        self._show(ticked)
        self.edited.emit()

    def _show(self, shown: bool) -> None:
        if shown and self.inner is None:
            self.inner = self._make()
            self.inner.edited.connect(self.edited)
            self._column.addWidget(self.inner)
        if self.inner is not None:
            self.inner.setVisible(shown)
