"""Changing the open run's length, density, calibration or picking."""

from PySide6.QtWidgets import QDialog, QWidget

from labrig.gui.forms.experiment_form import form_page
from labrig.gui.forms.setup_form import SetupForm
from labrig.gui.look.parts import button, card, column, growing, label, row, set_tone
from labrig.gui.state.lab import Lab
from labrig.store import Run

_ADVICE = "Every result is derived again. The traces stay as they are, and Undo takes the change back."


class SetupDialog(QDialog):
    """Not modal, so that Stop stays within reach."""

    def __init__(self, lab: Lab, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Sample and picking")
        self.form = SetupForm(lab.context)
        self.apply = button("Apply", self._apply, "primary")
        self._lab = lab
        self._verdict = label(kind="small", wrap=True)
        self.form.edited.connect(self._check)
        lab.study.opened.connect(self.hide)
        footer = row(button("Cancel", self.reject), self.apply)
        footer.insertWidget(0, self._verdict, 1)
        self.setLayout(column(growing(card(form_page(self.form), margins=(1, 1))), footer, margins=(12, 12)))
        self.resize(860, 600)

    def show_run(self, run: Run) -> None:
        self.form.show_setup(run.setup, dict.fromkeys(shot.channel for shot in run.shots))
        self._check()
        self.show()
        self.raise_()

    def _check(self) -> None:
        problem = self.form.problem()
        self._verdict.setText(problem or _ADVICE)
        set_tone(self._verdict, "danger" if problem else "")
        self.apply.setEnabled(not problem)

    def _apply(self) -> None:
        self._lab.playback.end()
        self._lab.editing.change_setup(self.form.setup())
        self.accept()
