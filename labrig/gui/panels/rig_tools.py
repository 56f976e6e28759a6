"""The connection check and the live scope."""

import html

from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QTextBrowser

from labrig.checkup import Finding
from labrig.gui.interpreter import shielding_qt
from labrig.gui.look.parts import STRETCH, button, column, growing, label, row, split
from labrig.gui.look.segments import Segments
from labrig.gui.look.theme import Theme
from labrig.gui.look.view import View
from labrig.gui.plots.chart_view import ChartView
from labrig.gui.sheets.traces import scope_chart, waiting_chart
from labrig.gui.state.lab import Lab

_MARGINS = (16, 14)


def _line(finding: Finding, theme: Theme) -> str:
    colour = {"ok": theme.good, "warning": theme.warning, "failed": theme.danger}[finding.verdict]
    details = html.escape("; ".join(finding.details))
    return (
        f'<tr><td style="color:{colour}"><b>{finding.verdict.upper()}</b></td>'
        f"<td><b>{html.escape(finding.subject.capitalize()).replace(' ', '&nbsp;')}</b></td>"
        f'<td>{html.escape(finding.summary)}<div style="color:{theme.muted}">{details}</div></td></tr>'
    )


class CheckPanel(View):
    def __init__(self, lab: Lab) -> None:
        super().__init__(lab.probing.changed, lab.live.updated, lab.context.preferences.changed, pace=50)
        self.start = button("Check connections", lambda: lab.probing.check(lab.draft.usable()[0]), "primary")
        self.findings = QTextBrowser()
        self._lab = lab
        self._trace = ChartView(lab.context)
        advice = label(
            "Each instrument is asked who it is, and one trace is taken. No pressure moves.", "muted"
        )
        top = row(self.start, advice, STRETCH, gap=12)
        self.setLayout(
            column(
                top, split("check", [(self.findings, 60), (self._trace, 40)], vertical=True), margins=_MARGINS
            )
        )

    def refresh(self) -> None:
        probing, theme = self._lab.probing, self._lab.context.preferences.theme
        self.start.setEnabled(not self._lab.rig_in_use)
        self.start.setText("Checking…" if probing.checking else "Check connections")
        lines = "".join(_line(finding, theme) for finding in probing.findings)
        self.findings.setHtml(f'<table cellpadding="5">{lines}</table>')
        traces = [each.trace for each in probing.findings if each.trace is not None]
        self._trace.setVisible(bool(traces))
        if traces:
            self._trace.show_chart(scope_chart("Test trace", traces[0], 0))


class ScopePanel(View):
    """The pulser runs only while this is in view."""

    def __init__(self, lab: Lab) -> None:
        super().__init__(lab.probing.changed, lab.probing.captured, lab.live.updated, lab.draft.changed)
        self.start = button("Start scope", self._toggle, "primary")
        self.channels = Segments()
        self.chart = ChartView(lab.context)
        self._lab = lab
        self._names: list[str] = []
        self.chart.show_chart(
            waiting_chart("Scope", "For seating the transducers. Nothing is saved, and no pressure moves.")
        )
        self.channels.chosen.connect(self.invalidate)
        self.setLayout(column(row(self.start, STRETCH, self.channels), growing(self.chart), margins=_MARGINS))

    def refresh(self) -> None:
        probing, experiment = self._lab.probing, self._lab.draft.experiment
        if experiment is not None and not probing.watching:
            self._names = list(experiment.rig.channels)
            self.channels.offer(self._names)
        probing.channel = self.channels.current
        self.start.setText("Stop scope" if probing.watching else "Start scope")
        self.start.setEnabled(probing.watching or not self._lab.rig_in_use)
        if probing.watching and probing.newest is not None and probing.newest[0] in self._names:
            name, capture = probing.newest
            self.chart.show_chart(scope_chart(name, capture.trace, self._names.index(name), capture.notes))

    def _toggle(self) -> None:
        if self._lab.probing.watching:
            self._lab.probing.stop()
        else:
            self._lab.probing.watch(self._lab.draft.usable()[0])

    @shielding_qt()
    def hideEvent(self, event: QHideEvent) -> None:
        self._lab.probing.stop()
