"""Any number of charts, in rows."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QGridLayout

from labrig.gui.context import Context
from labrig.gui.look.parts import GAP
from labrig.gui.look.view import Soon
from labrig.gui.plots.chart_view import ChartView
from labrig.gui.sheets.chart import Chart, Place

_DRAWN_IN_A_TURN = 2
_MOST_ROWS = 3  # beyond it the grid grows sideways instead


class ChartGrid(QFrame):
    """Its views are kept for the next charts, so opening one run after another makes no new ones.

    `ready` of them are made at once. Later work is spread over turns of the event loop.
    """

    chosen = Signal(object)

    def __init__(self, context: Context, across: int, ready: int = 1) -> None:
        super().__init__()
        self.views: list[ChartView] = []
        self._context, self._across = context, across
        self._charts: Sequence[Chart] = ()
        self._selected: Place | None = None
        self._placed = 0
        self._turns: dict[ChartView, int] = {}  # when each was last drawn
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(GAP)
        self._later = Soon(self, lambda: self.show_charts(self._charts), 1)
        for _ in range(ready):
            self._add_view()

    def show_charts(self, charts: Sequence[Chart]) -> None:
        self._charts = charts
        if len(self.views) < len(charts):
            self._add_view()
            self._later.ask()
            return
        if len(charts) != self._placed:
            self._place(len(charts))
        stale = [pair for pair in zip(self.views, charts, strict=False) if pair[0].chart is not pair[1]]
        stale.sort(key=lambda pair: self._turns.get(pair[0], 0))  # or fast news would starve the last ones
        for view, chart in stale[:_DRAWN_IN_A_TURN]:
            self._turns[view] = max(self._turns.values(), default=0) + 1
            view.show_chart(chart)
        if stale[_DRAWN_IN_A_TURN:]:
            self._later.ask()

    def select(self, place: Place | None) -> None:
        self._selected = place
        for view in self.views:
            view.select(place)

    def _add_view(self) -> None:
        view = ChartView(self._context)
        view.setParent(self)
        view.hide()
        view.select(self._selected)
        view.chosen.connect(self.chosen)
        self.views.append(view)

    def _place(self, count: int) -> None:
        self._placed = count
        rows = min(-(-count // self._across), _MOST_ROWS) or 1
        across = -(-count // rows) or 1
        for line in range(_MOST_ROWS):
            self._grid.setRowStretch(line, int(line * across < count))
        for at, view in enumerate(self.views):
            self._grid.removeWidget(view)
            if at < count:
                line, place = divmod(at, across)
                self._grid.addWidget(view, line, place, 1, across - place if at == count - 1 else 1)
            view.setVisible(at < count)
