"""The experiment file as forms, beside its schedule and what the checks say."""

from PySide6.QtWidgets import QTabWidget

from labrig.experiment import Experiment
from labrig.gui import dialogs
from labrig.gui.commands import Commands
from labrig.gui.forms.building import checked
from labrig.gui.forms.experiment_form import ExperimentForm
from labrig.gui.look.parts import STRETCH, button, card, column, holding, label, scrolling, set_tone, split
from labrig.gui.look.view import Page
from labrig.gui.panels.rig_tools import CheckPanel, ScopePanel
from labrig.gui.plots.chart_view import ChartView
from labrig.gui.sheets.traces import waiting_chart
from labrig.gui.state.lab import Lab


class SetupPage(Page):
    def __init__(self, lab: Lab, commands: Commands) -> None:
        super().__init__(lab.draft.changed, lab.live.updated, pace=50)
        self.tabs = QTabWidget()
        self.form: ExperimentForm | None = None  # made when it is first seen
        self.check, self.scope = CheckPanel(lab), ScopePanel(lab)
        self.schedule = ChartView(lab.context)
        self.verdict, self.details = label(kind="section", wrap=True), label(wrap=True)
        self.save = button("Save", lab.draft.save)
        self.start = button("Start run…", commands.start_run, "primary")
        self._lab = lab
        self._filled = False
        self._duration, self._words = label(kind="section", wrap=True), label(kind="muted", wrap=True)
        self.tabs.addTab(self.check, "Check")
        self.tabs.addTab(self.scope, "Scope")
        lab.draft.replaced.connect(self._refill)
        said = column(
            self.verdict, self.details, self._duration, self._words, STRETCH, gap=6, margins=(14, 12)
        )
        side = split(
            "plan", [(self.schedule, 52), (card(scrolling(holding(said)), margins=(1, 1)), 48)], vertical=True
        )
        content = split("setup", [(card(self.tabs, margins=(1, 2)), 69), (side, 31)])
        tools = [
            self.save,
            button("Save as…", self._save_as),
            button("Calibrate…", commands.start_calibration),
            self.start,
        ]
        self.arrange("Set up", tools, content)

    def _refill(self) -> None:
        self._filled = False
        self.invalidate()

    def refresh(self) -> None:
        draft, verdict = self._lab.draft, self._lab.draft.verdict
        if not self._filled and draft.experiment is not None:
            self._fill(draft.experiment)
        self.subtitle.setText(f"{draft.path}{'  (not saved)' if draft.unsaved else ''}")
        self.save.setEnabled(draft.unsaved and draft.experiment is not None)
        self.start.setEnabled(not (verdict.problems or self._lab.live.active))
        count = len(verdict.problems)
        self.verdict.setText(f"{count} thing{'s' * (count > 1)} to mend" if count else "Ready to run")
        set_tone(self.verdict, "danger" if count else "good")
        self.details.setText("\n".join(map(dialogs.sentence, verdict.problems or verdict.cautions)))
        self.details.setVisible(bool(verdict.problems or verdict.cautions))
        set_tone(self.details, "danger" if count else "warning")
        self._duration.setText("".join(verdict.words[:1]))
        self._words.setText("\n".join(verdict.words[1:]))
        self.schedule.show_chart(verdict.schedule or waiting_chart("Schedule", "Mend the form to see it"))

    def _fill(self, experiment: Experiment) -> None:
        if self.form is None:
            self.form = ExperimentForm(self._lab.context, self.tabs)
            self.form.edited.connect(self._read_form)
        self.form.set_value(experiment.as_written())
        self.form.unmark()
        self._filled = True

    def _read_form(self) -> None:
        if self.form is not None:
            self._lab.draft.revise(*checked(Experiment, self.form))

    def _save_as(self) -> None:
        proposed = dialogs.free_name(self._lab.draft.usable()[1] / "experiment.toml")
        if path := dialogs.choose_target(self, "Save the experiment", proposed, ("toml",), may_replace=False):
            self._lab.draft.save(path)
