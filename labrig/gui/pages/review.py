"""One channel's suite, the selected trace, and what follows from the picks."""

from functools import partial

from PySide6.QtGui import QHideEvent

from labrig.analysis import Analysis, Arrival
from labrig.gui.commands import Commands
from labrig.gui.dialogs import sentence
from labrig.gui.interpreter import shielding_qt
from labrig.gui.look.parts import (
    OneLine,
    Tone,
    action_button,
    button,
    card,
    column,
    holding,
    row,
    set_tone,
    split,
)
from labrig.gui.look.segments import Segments
from labrig.gui.look.view import Blank, Page
from labrig.gui.panels.derived import DerivedCharts
from labrig.gui.panels.pick_actions import PickActions
from labrig.gui.panels.pick_view import PickView
from labrig.gui.plots.suite_view import SuiteView
from labrig.gui.sheets.chart import Chart, Place
from labrig.gui.sheets.loading import elastic_charts, velocity_charts
from labrig.gui.sheets.readout import arrival_in_words
from labrig.gui.sheets.traces import waiting_chart
from labrig.gui.state.lab import Lab


def no_run(symbol: str, commands: Commands) -> Blank:
    offers = (
        button("Open a run…", commands.choose_run),
        button("Import recordings", partial(commands.show, "Import")),
    )
    return Blank(
        symbol, "No traces yet", "Record a run, open one, or import recordings from any rig.", *offers
    )


def _standing(arrival: Arrival) -> tuple[str, Tone]:
    if not arrival.trusted:
        return sentence(": ".join(filter(None, (arrival.flag.capitalize(), arrival.reason)))), "warning"
    return ("Picked by hand", "accent") if arrival.edit else ("Automatic pick, not flagged", "")


def _main_constants(analysis: Analysis) -> list[Chart]:
    needs = "They need P and S velocities: see Sample and picking"
    return elastic_charts(analysis)[:1] or [waiting_chart("Elastic constants", needs)]


class ReviewPage(Page):
    def __init__(self, lab: Lab, commands: Commands, actions: PickActions) -> None:
        super().__init__(lab.study.changed, lab.study.selected, lab.context.preferences.changed)
        study = lab.study
        self.channels = Segments()
        self.suite, self.pick = SuiteView(lab.context, study), PickView(lab)
        self.velocities = DerivedCharts(lab, self._own_wave)
        self.constants = DerivedCharts(lab, _main_constants, needs_constants=True)
        self.summary, self.standing = OneLine(kind="heading"), OneLine(kind="small")
        self._lab, self._actions = lab, actions
        self._wave = "P"
        self.channels.chosen.connect(self._choose_channel)
        tools = (actions.next_flagged, *actions.judging, actions.undo, actions.redo)
        words = column(self.summary, self.standing, gap=1)
        bar = row(*map(action_button, tools), gap=4)
        bar.insertLayout(0, words, 1)
        results = split("consequences", [(self.velocities, 50), (self.constants, 50)])
        right = split("selection", [(self.pick, 46), (results, 54)], vertical=True)
        content = column(card(bar, margins=(12, 5)), split("review", [(self.suite, 37), (right, 63)]))
        self.arrange(
            "Review",
            [self.channels, button("Sample and picking…", commands.edit_setup)],
            holding(content),
            no_run("wave", commands),
        )

    def refresh(self) -> None:
        lab, actions = self._lab, self._actions
        snapshot, arrival = lab.study.snapshot, lab.study.arrival
        self.set_filled(arrival is not None)
        self.subtitle.setText(lab.run_title)
        actions.allow(arrival is not None and self.isVisible(), lab.editing.allowed and self.isVisible())
        if snapshot is None or arrival is None:
            return
        self.channels.offer(list(snapshot.arrivals))
        self.channels.set_current(arrival.channel)
        self.summary.setText(arrival_in_words(arrival, lab.context.preferences.units))
        text, tone = _standing(arrival)
        self.standing.setText(text)
        set_tone(self.standing, tone)
        flagged = len(snapshot.flagged())
        actions.next_flagged.setIconText(f"Next flagged ({flagged})" if flagged else "None flagged")
        actions.exclude.setIconText(
            "Include" if arrival.edit and arrival.edit.action == "exclude" else "Exclude"
        )
        if (wave := snapshot.paths[arrival.channel].channel.wave) != self._wave:
            self._wave = wave
            self.velocities.invalidate()

    @shielding_qt()
    def hideEvent(self, event: QHideEvent) -> None:
        """A key pressed on another page must not change a pick unseen."""
        self._actions.allow(False, False)
        self.invalidate()

    def _own_wave(self, analysis: Analysis) -> list[Chart]:
        return [chart for chart in velocity_charts(analysis) if chart.title.startswith(self._wave)][:1]

    def _choose_channel(self, channel: str) -> None:
        if self._lab.study.place is not None:
            self._lab.study.select(Place(channel, self._lab.study.place.step))
