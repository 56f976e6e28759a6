"""Charts of the open run's results, kept up to date."""

from collections.abc import Callable, Sequence

from labrig.analysis import Analysis
from labrig.gui.look.parts import column
from labrig.gui.look.view import View
from labrig.gui.plots.chart_grid import ChartGrid
from labrig.gui.sheets.chart import Chart
from labrig.gui.sheets.traces import waiting_chart
from labrig.gui.state.lab import Lab

Question = Callable[[Analysis], Sequence[Chart]]


class DerivedCharts(View):
    """`question` runs on the analysis's thread. One that `needs_constants` waits until they are derived."""

    def __init__(
        self, lab: Lab, question: Question, needs_constants: bool = False, charts: int = 1, pace: int = 0
    ) -> None:
        super().__init__(lab.study.derived if needs_constants else lab.study.changed, pace=pace)
        self._needs_constants = needs_constants
        self.grid = ChartGrid(lab.context, across=1, ready=charts)
        self._study, self._question = lab.study, question
        self.grid.chosen.connect(lab.show_trace)
        lab.study.selected.connect(self._select)
        lab.study.opened.connect(self._blank_out)
        self.setLayout(column(self.grid))

    def refresh(self) -> None:
        if self._study.is_derived if self._needs_constants else self._study.snapshot is not None:
            self._study.ask(self._question, self._show, key=self)

    def _show(self, charts: Sequence[Chart]) -> None:
        self._select()
        self.grid.show_charts(charts)

    def _blank_out(self) -> None:
        """The last run's results must not stand under the next one's name."""
        self.grid.show_charts([waiting_chart("", "Deriving…")])

    def _select(self) -> None:
        self.grid.select(self._study.place)
