"""Watching a run, live or replayed."""

from functools import partial

from labrig.analysis import Analysis
from labrig.gui.commands import Commands
from labrig.gui.look.parts import button, column, holding, split
from labrig.gui.look.view import Blank, Page
from labrig.gui.panels.derived import DerivedCharts
from labrig.gui.panels.monitor import NewestTraces, Progress
from labrig.gui.panels.readouts import Readouts, RunButtons
from labrig.gui.sheets.chart import Chart
from labrig.gui.sheets.loading import velocity_charts
from labrig.gui.sheets.traces import waiting_chart
from labrig.gui.state.lab import Lab

_AFTER_TRACES_MS = 150  # a step's traces may come in a burst, and are drawn first


def _velocities(analysis: Analysis) -> list[Chart]:
    return velocity_charts(analysis) or [waiting_chart("Velocity", "No step yet")]


class RunPage(Page):
    def __init__(self, lab: Lab, commands: Commands) -> None:
        super().__init__(lab.live.updated, lab.playback.changed, lab.draft.changed, pace=50)
        self.readouts, self.buttons = Readouts(lab), RunButtons(lab, commands)
        self.progress, self.traces = Progress(lab), NewestTraces(lab)
        self.velocities = DerivedCharts(lab, _velocities, charts=2, pace=_AFTER_TRACES_MS)
        self._lab = lab
        self._first, self._again = (
            button("Start run…", commands.start_run, "primary"),
            button("New run…", commands.start_run),
        )
        self.replay = button("Replay", lab.playback.toggle)
        self.replay.setToolTip("Play the run again, step by step, as if it were live.")
        plots = split("run", [(self.progress, 26), (self.traces, 46), (self.velocities, 28)])
        blank = Blank(
            "gauge",
            "No run yet",
            "Start one from an experiment, or open a recorded run to replay or resume it.",
            self._first,
            button("Set up", partial(commands.show, "Set up")),
            button("Open a run…", commands.choose_run),
        )
        self.arrange(
            "Run", [self.replay, self._again, self.buttons], holding(column(self.readouts, plots)), blank
        )

    def refresh(self) -> None:
        lab = self._lab
        self.set_filled(lab.live.active or lab.study.snapshot is not None)
        self.subtitle.setText(lab.run_title)
        self.replay.setVisible(lab.playback.steps > 1 and not (lab.live.active or lab.playback.engaged))
        self._first.setVisible(lab.draft.path is not None)
        self._again.setVisible(lab.draft.path is not None and not lab.live.active)
