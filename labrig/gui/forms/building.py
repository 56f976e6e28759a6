"""From a pydantic model to its form, and from a form back to the model."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from pydantic import ValidationError

from labrig.gui.forms.editors import ChoiceEditor, Editor, Location, UsualUnits, simple_editor
from labrig.gui.forms.entries import Entries
from labrig.gui.forms.fields import Field, fields_of
from labrig.gui.forms.groups import Cells, Form, Section
from labrig.gui.look.parts import column, empty_out
from labrig_instruments.config import M, Model, explain
from labrig_instruments.description import SIMULATED, Device
from labrig_instruments.driver import Role
from labrig_instruments.registry import drivers

_MOST_CELLS = 8  # in a line of a table
_ROLES: dict[str, Role] = {
    "pulser": "pulser",
    "digitizer": "digitizer",
    "switch": "switch",
    "pumps": "pump",
    "gauges": "gauge",
}


def form_of(fields: Sequence[Field], usual: UsualUnits) -> Form:
    return Form([(field, editor_for(field, usual)) for field in fields])


def model_form(model: type[Model], usual: UsualUnits, without: Collection[str] = ()) -> Form:
    return form_of([field for field in fields_of(model) if field.name not in without], usual)


def editor_for(field: Field, usual: UsualUnits) -> Editor:
    return simple_editor(field, usual) if field.is_simple else Section(field, partial(_inside, field, usual))


def _inside(field: Field, usual: UsualUnits) -> Editor:
    if field.model is Device:
        return DeviceEditor(_ROLES[field.name], usual)
    if field.model is not None:
        return model_form(field.model, usual)
    item, make_key = field.item, partial(simple_editor, field.key, usual) if field.is_mapping else None
    if item.model is None:
        return Entries(partial(simple_editor, item, usual), make_key, [replace(item, name="value")])
    cells = fields_of(item.model)
    if item.model is Device or len(cells) > _MOST_CELLS or not all(cell.is_simple for cell in cells):
        return Entries(partial(_inside, item, usual), make_key, [])
    narrow = len(cells) > _MOST_CELLS // 2
    return Entries(
        lambda: Cells({cell.name: simple_editor(cell, usual, narrow) for cell in cells}), make_key, cells
    )


class DeviceEditor(Editor):
    """An instrument: the choice of its driver, then the keys that this driver takes."""

    def __init__(self, role: Role, usual: UsualUnits) -> None:
        super().__init__()
        self._drivers = {driver.name: driver for driver in drivers(role)}
        self._usual = usual
        self._column = column()
        self.setLayout(self._column)
        self.set_value(None)

    def value(self) -> Any:
        return self.form.value()

    def set_value(self, written: Any) -> None:
        written = written or {"driver": SIMULATED}
        self._driver_name = written["driver"]
        driver = self._drivers.get(self._driver_name)
        named, resource = fields_of(Device)
        named = replace(named, help=driver.summary if driver else "")
        fields = [] if driver is None else fields_of(driver.settings)
        if driver is not None and driver.needs_resource:
            fields = [replace(resource, required=True), *sorted(fields, key=lambda field: not field.required)]
        choice = ChoiceEditor(named, [SIMULATED, *self._drivers])
        empty_out(self._column)
        self.form = Form([(named, choice), *((field, editor_for(field, self._usual)) for field in fields)])
        self.form.set_value(written)
        choice.box.textActivated.connect(self._change_driver)
        self.form.edited.connect(self.edited)
        self._column.addWidget(self.form)

    def mark(self, location: Location, problem: str) -> None:
        self.form.mark(location, problem)

    def unmark(self) -> None:
        self.form.unmark()

    def _change_driver(self, name: str) -> None:
        if name != self._driver_name:
            self.set_value({"driver": name})
            self.edited.emit()


def checked(model: type[M], editor: Editor, written: Any = None) -> tuple[M | None, list[str]]:
    """The model that an editor holds; or else what is wrong, which is also marked where it is."""
    editor.unmark()
    try:
        return model.model_validate(editor.value() if written is None else written), []
    except ValidationError as error:
        problems = []
        for found in error.errors():
            editor.mark(found["loc"], explain(found))
            problems.append(f"{'.'.join(map(str, found['loc']))}: {explain(found)}".lstrip(": "))
        return None, problems
