"""The editor of a list or a mapping, to which the user adds entries."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from labrig.gui.forms.editors import Editor, Location
from labrig.gui.forms.fields import Field
from labrig.gui.forms.groups import LABEL_WIDTH, evenly
from labrig.gui.look.parts import STRETCH, button, column, holding, icon_button, label, row, set_tone

_KEY_WIDTH, _REMOVE_WIDTH = 96, 26


class Entries(Editor):
    """A list or, with `make_key`, a mapping. Entries are lines under `headings`, or else blocks."""

    def __init__(
        self,
        make_item: Callable[[], Editor],
        make_key: Callable[[], Editor] | None,
        headings: Sequence[Field],
    ) -> None:
        super().__init__()
        self.entries: list[tuple[Editor | None, Editor, QWidget]] = []
        self._make_item, self._make_key, self._in_lines = make_item, make_key, bool(headings)
        self._problem = label(kind="small", wrap=True)
        set_tone(self._problem, "danger")
        self._heading = self._heading_line(headings)
        self._list = column(self._heading, gap=4 if headings else 14)
        self.add = button("+ Add", self._add_blank, "link")
        self.setLayout(column(self._list, self._problem, row(self.add, STRETCH), gap=2))
        self.set_value(None)

    def _heading_line(self, headings: Sequence[Field]) -> QWidget:
        titles = [label(field.title, "small") for field in headings]
        for title, field in zip(titles, headings, strict=True):
            title.setToolTip(field.help)
        name = label("Name", "small")
        name.setFixedWidth(_KEY_WIDTH)
        line = row(*([name] if self._make_key else []), evenly(titles), gap=4)
        line.addSpacing(_REMOVE_WIDTH + 4)
        return holding(line)

    def value(self) -> Any:
        if self._make_key is None:
            return [item.value() for _, item, _ in self.entries]
        names = self._names()
        if len(set(names)) < len(names) or "" in names:
            return "unnamed or repeated entries"  # for the model to refuse: a mapping would drop one unseen
        return {name: item.value() for name, (_, item, _) in zip(names, self.entries, strict=True)}

    def set_value(self, written: Any) -> None:
        for _, _, line in list(self.entries):
            self._remove(line)
        for name, value in written.items() if isinstance(written, dict) else enumerate(written or ()):
            key, item = self._add()
            item.set_value(value)
            if key is not None:
                key.set_value(name)
        self._heading.setVisible(self._in_lines and bool(self.entries))
        self._problem.hide()

    def mark(self, location: Location, problem: str) -> None:
        names: Sequence[object] = self._names() if self._make_key else range(len(self.entries))
        if location and location[0] in names:
            self.entries[names.index(location[0])][1].mark(location[1:], problem)
        if not location or self._in_lines:
            unnamed = isinstance(self.value(), str)
            place = " ".join(map(str, location))
            self._problem.setText(
                "Give each entry a name of its own." if unnamed else f"{place}: {problem}".lstrip(": ")
            )
            self._problem.show()

    def unmark(self) -> None:
        self._problem.hide()
        for _, item, _ in self.entries:
            item.unmark()

    def _names(self) -> list[str]:
        return [str(key.value() or "") for key, _, _ in self.entries if key is not None]

    def _add(self) -> tuple[Editor | None, Editor]:
        key, item = self._make_key() if self._make_key else None, self._make_item()
        remove = icon_button("remove", "Remove", lambda: self._remove_by_hand(line))
        remove.setFixedWidth(_REMOVE_WIDTH)
        keys = [] if key is None else [key]
        for editor in (*keys, item):
            editor.edited.connect(self.edited)
        if key is not None:
            key.setFixedWidth(_KEY_WIDTH if self._in_lines else LABEL_WIDTH)
        if self._in_lines:
            line = holding(row(*keys, item, remove, gap=4))
        else:
            line = holding(column(row(*keys, STRETCH, remove), item, gap=6, margins=(10, 8)), "card")
        self._list.addWidget(line, alignment=Qt.AlignmentFlag.AlignTop)
        self.entries.append((key, item, line))
        return key, item

    def _add_blank(self) -> None:
        self._add()
        self._heading.setVisible(self._in_lines)
        self.edited.emit()

    def _remove(self, line: QWidget) -> None:
        self.entries = [entry for entry in self.entries if entry[2] is not line]
        line.hide()
        line.deleteLater()

    def _remove_by_hand(self, line: QWidget) -> None:
        self._remove(line)
        self._heading.setVisible(self._in_lines and bool(self.entries))
        self.edited.emit()
