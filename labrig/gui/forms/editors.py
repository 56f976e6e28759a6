"""Editors of one value each. They judge nothing: what was typed goes to the model, which does."""

import csv
import io
import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QFrame, QLineEdit, QWidget

from labrig.gui import dialogs
from labrig.gui.context import Context
from labrig.gui.forms.fields import Field
from labrig.gui.look.parts import button, named, row, set_tone
from labrig_instruments.config import Dimensioned
from labrig_instruments.errors import InputError
from labrig_instruments.units import Dimension, find_unit, parse_measured, units_of

Location = Sequence[str | int]
UsualUnits = Mapping[Dimension, str]  # offered first in an empty field
_NUMBERS_ONLY = re.compile(r"[-+±/\d.eE\s]*\d\.?")
_MANY_DIGITS = re.compile(r"\d{8}")


class Editor(QFrame):
    """`value` is what a TOML file would hold, or None for a key that is left out."""

    edited = Signal()

    def value(self) -> Any:
        raise NotImplementedError

    def set_value(self, written: Any) -> None:
        raise NotImplementedError

    def mark(self, location: Location, problem: str) -> None:
        """Show a problem at that place within this editor."""
        self._set_problem(problem)

    def unmark(self) -> None:
        self._set_problem("")

    def _set_problem(self, problem: str) -> None:
        boxes: list[QWidget] = [*self.findChildren(QLineEdit)]
        for box in boxes or [*self.findChildren(QComboBox)]:
            set_tone(box, "danger" if problem else "")
            box.setToolTip(problem)


class SteadyChoice(QComboBox):
    """A wheel that scrolls the form must never change a unit on its way."""

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMaxVisibleItems(16)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


def _typed(text: str, field: Field) -> Any:
    with suppress(ValueError):
        if field.type in (int, float) and field.quantity is None:
            return field.type(text)
    return text


def _plainest(written: Any, quantity: Dimensioned | None) -> str:
    """Files hold SI, so what was typed as 500 psi comes back with twelve digits. This shows it as typed."""
    if quantity is None or not _MANY_DIGITS.search(str(written)):
        return "" if written is None else str(written)
    given = parse_measured(written, quantity.dimension)
    for each in units_of(quantity.dimension):
        numbers = [each.from_si(given.value), *([given.error / each.scale] if given.error else [])]
        if all(math.isclose(number, float(f"{number:.6g}"), rel_tol=1e-10) for number in numbers):
            return f"{' ± '.join(f'{number:.6g}' for number in numbers)} {each.name}"
    return str(written)


def _placeholder(field: Field) -> str:
    if field.default not in (None, "", (), []):
        return field.quantity.write(field.default) if field.quantity else str(field.default)
    return "required" if field.required else ""


class TextEditor(Editor):
    def __init__(self, field: Field) -> None:
        super().__init__()
        self._field = field
        self.box = named(QLineEdit(placeholderText=_placeholder(field)), field.title)
        if field.quantity and not self.box.placeholderText():
            self.box.setPlaceholderText(units_of(field.quantity.dimension)[0].name)
        self.box.textEdited.connect(self.edited)
        self.setLayout(row(self.box, gap=4))

    def value(self) -> Any:
        text = self.box.text().strip()
        return _typed(text, self._field) if text else None

    def set_value(self, written: Any) -> None:
        self.box.setText(_plainest(written, self._field.quantity))
        self.box.setCursorPosition(0)


class PathEditor(TextEditor):
    def __init__(self, field: Field, context: Context, kinds: str) -> None:
        super().__init__(field)
        self._context, self._kinds = context, kinds
        if (layout := self.layout()) is not None:
            layout.addWidget(button("Choose…", self._choose))

    def set_value(self, written: Any) -> None:
        self.box.setText(written or "")  # with the file's name in view, at the end

    def _ask(self, start: Path) -> Path | None:
        return dialogs.choose_file(self, self._field.title, start, self._kinds)

    def _choose(self) -> None:
        start = Path(self.box.text()).parent if self.box.text() else self._context.folder
        if path := self._ask(start):
            self.set_value(str(path))
            self.edited.emit()


class FolderEditor(PathEditor):
    def __init__(self, field: Field, context: Context) -> None:
        super().__init__(field, context, "")

    def folder(self, purpose: str) -> Path:
        """A bare name goes among the user's documents: a window has no working folder that they know of."""
        if self.value() is None:
            raise InputError(f"give a folder for {purpose}")
        return self._context.preferences.folder / Path(self.value()).expanduser()

    def _ask(self, start: Path) -> Path | None:
        return dialogs.choose_folder(self, self._field.title, start)


class ListEditor(TextEditor):
    """Items between commas. One that holds a comma goes in quotes."""

    def __init__(self, field: Field) -> None:
        super().__init__(field)
        quantity = field.item.quantity
        name = units_of(quantity.dimension)[0].name if quantity else ""
        self.box.setPlaceholderText(f"1 {name}, 2 {name}" if name else "")

    def value(self) -> Any:
        items = next(csv.reader([self.box.text().replace("\n", " ")], skipinitialspace=True), [])
        return [_typed(item.strip(), self._field.item) for item in items if item.strip()] or None

    def set_value(self, written: Any) -> None:
        super().set_value(
            ", ".join(self._quoted(_plainest(item, self._field.item.quantity)) for item in written or ())
        )

    @staticmethod
    def _quoted(item: object) -> str:
        text = io.StringIO()
        csv.writer(text, lineterminator="").writerow([item])
        return text.getvalue()


class QuantityEditor(Editor):
    """A number beside its unit. A unit that is typed after the number takes the place of the chosen one."""

    def __init__(self, field: Field, quantity: Dimensioned, usual: UsualUnits) -> None:
        super().__init__()
        self.box, self.units = named(QLineEdit(), field.title), SteadyChoice()
        for each in units_of(quantity.dimension):
            self.units.addItem(each.symbol, each.name)
        self.units.setFixedWidth(88)
        self.units.setAccessibleName(f"Unit of {field.title}")
        self._quantity = quantity
        self._default = "" if field.default is None else quantity.write(field.default)
        self._usual = "m" if field.name == "depth" else usual.get(quantity.dimension, self.units.itemData(0))
        self.box.setPlaceholderText(_placeholder(field) or ("value ± error" if quantity.measured else ""))
        self.box.textEdited.connect(self.edited)
        self.box.editingFinished.connect(self._move_typed_unit)
        self.units.activated.connect(self.edited)
        self.setLayout(row(self.box, self.units, gap=4))
        self.set_value(None)

    def value(self) -> str | None:
        text = self.box.text().strip()
        return f"{text} {self.units.currentData()}" if _NUMBERS_ONLY.fullmatch(text) else text or None

    def set_value(self, written: Any) -> None:
        self.box.setText(_plainest(written, self._quantity))
        self._show_unit(self._default.rpartition(" ")[2] or self._usual)
        self._move_typed_unit()

    def _show_unit(self, name: str) -> bool:
        unit = find_unit(name)
        at = self.units.findData(unit.name) if unit else -1
        if at >= 0:
            self.units.setCurrentIndex(at)
        return at >= 0

    def _move_typed_unit(self) -> None:
        numbers = _NUMBERS_ONLY.match(text := self.box.text().strip())
        if numbers and self._show_unit(text[numbers.end() :]):
            self.box.setText(numbers[0])


class ChoiceEditor(Editor):
    def __init__(self, field: Field, options: Sequence[Any]) -> None:
        super().__init__()
        self._default = field.default
        self.box = SteadyChoice()
        self.box.setAccessibleName(field.title)
        if field.optional:
            self.box.addItem("not given", None)
        for option in options:
            self.box.addItem(str(option), option)
        self.box.activated.connect(self.edited)
        self.setLayout(row(self.box))
        self.set_value(None)

    def value(self) -> Any:
        return None if self._left_out and self.box.currentData() == self._default else self.box.currentData()

    def set_value(self, written: Any) -> None:
        self._left_out = written is None
        wanted = self._default if written is None else written
        if wanted is not None and self.box.findText(str(wanted)) < 0:
            self.box.addItem(str(wanted), wanted)  # shown as it is, for the check to refuse
        self.box.setCurrentIndex(0 if wanted is None else self.box.findText(str(wanted)))


class SwitchEditor(Editor):
    def __init__(self, field: Field) -> None:
        super().__init__()
        self._default = bool(field.default)
        self.box = named(QCheckBox(), field.title)
        self.set_value(None)
        self.box.clicked.connect(self.edited)
        self.setLayout(row(self.box, margins=(0, 4)))

    def value(self) -> bool | None:
        return None if self._left_out and self.box.isChecked() == self._default else self.box.isChecked()

    def set_value(self, written: Any) -> None:
        self._left_out = written is None
        self.box.setChecked(self._default if written is None else bool(written))


def simple_editor(field: Field, usual: UsualUnits, narrow: bool = False) -> Editor:
    """In a `narrow` cell of a table, the unit is typed with the number."""
    if field.quantity is not None and not narrow:
        return QuantityEditor(field, field.quantity, usual)
    if field.options:
        return ChoiceEditor(field, field.options)
    if field.type is bool:
        return SwitchEditor(field)
    return ListEditor(field) if field.is_sequence else TextEditor(field)
