"""Choosing the example that a new experiment starts from."""

from functools import partial

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QListWidget

from labrig.experiment import EXAMPLES
from labrig.gui import dialogs
from labrig.gui.commands import Commands
from labrig.gui.forms.editors import FolderEditor
from labrig.gui.forms.fields import Field
from labrig.gui.look.parts import STRETCH, button, card, centred, column, label, named, row
from labrig.gui.look.view import View
from labrig.gui.state.lab import Lab

_LINE = 32  # pixels


class NewExperimentPage(View):
    def __init__(self, lab: Lab, commands: Commands) -> None:
        super().__init__(lab.draft.replaced)
        self.examples = named(QListWidget(), "Example")
        self.folder = FolderEditor(Field("folder", str), lab.context)
        self.create_button = button("Create", self._create, "primary")
        self._lab, self._commands = lab, commands
        self.examples.addItems([f"{name.capitalize()}: {summary}" for name, summary in EXAMPLES.items()])
        self.examples.setCurrentRow(0)
        self.folder.box.returnPressed.connect(self._create)
        for at in range(self.examples.count()):
            self.examples.item(at).setSizeHint(QSize(0, _LINE))
        self.examples.setFixedHeight(_LINE * len(EXAMPLES) + 2)
        advice = "Start from the nearest example, and change it next. All but the last two are simulated."
        place = row(label("Folder"), self.create_button)
        place.insertWidget(1, self.folder, 1)
        other = row(button("Open an existing experiment…", commands.choose_experiment, "link"), STRETCH)
        content = card(
            label("New experiment", "title"), label(advice, "muted", wrap=True), self.examples, place, other,
            gap=10, margins=(22, 18),
        )  # fmt: skip
        content.setFixedWidth(780)
        self.setLayout(column(centred(content)))

    def refresh(self) -> None:
        self.folder.set_value(str(dialogs.free_name(self._lab.context.preferences.folder / "experiment")))

    def _create(self) -> None:
        example, folder = list(EXAMPLES)[self.examples.currentRow()], self.folder.folder("the experiment")
        self._commands.create_experiment(folder, example, partial(self._commands.show, "Set up"))
