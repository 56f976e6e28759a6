"""The live plots: each channel's newest trace, the pressure log and the settling curve."""

import numpy as np

from labrig.gui.look.parts import column, split
from labrig.gui.look.view import View
from labrig.gui.plots.chart_grid import ChartGrid
from labrig.gui.plots.chart_view import ChartView
from labrig.gui.sheets.chart import Chart
from labrig.gui.sheets.progress import log_chart, settling_chart, steps_chart, waits_chart
from labrig.gui.sheets.traces import about, arrival_chart, waiting_chart
from labrig.gui.state.desk import Snapshot
from labrig.gui.state.history import rows_of
from labrig.gui.state.lab import Lab
from labrig.gui.state.study import Mode
from labrig.store import Run
from labrig_instruments.trace import Floats

_LOG_PACE = 250  # ms


class NewestTraces(View):
    def __init__(self, lab: Lab) -> None:
        super().__init__(lab.study.changed)
        self.grid = ChartGrid(lab.context, across=1, ready=6)
        self._lab = lab
        self._drawn: dict[str, tuple[object, Chart]] = {}  # on the reader's thread
        self.grid.chosen.connect(lab.show_trace)
        self.setLayout(column(self.grid))

    def refresh(self) -> None:
        snapshot, status = self._lab.study.snapshot, self._lab.live.status
        if snapshot is not None:
            wired = list(status.plan.sweeps) if status else []
            self._lab.context.reader.submit(
                lambda: self._charts(snapshot, wired), self.grid.show_charts, key=self
            )

    def _charts(self, snapshot: Snapshot, wired: list[str]) -> list[Chart]:
        """A trace that is drawn already is not read or drawn again."""
        drawn = {}
        for name, arrivals in snapshot.arrivals.items():
            newest, kept = arrivals[-1], self._drawn.get(name)
            same = kept is not None and kept[0] is newest
            drawn[name] = kept if kept and same else (newest, arrival_chart(snapshot, newest, about(newest)))
        self._drawn = drawn
        return [
            drawn[name][1] if name in drawn else waiting_chart(name)
            for name in dict.fromkeys([*wired, *drawn])
        ]


class Progress(View):
    """Of a live run from its events, and of a recorded one from its log."""

    def __init__(self, lab: Lab) -> None:
        super().__init__(lab.live.updated, lab.study.changed, pace=_LOG_PACE)
        self.log, self.settling = ChartView(lab.context), ChartView(lab.context)
        self._lab = lab
        self._logged: tuple[Run, int, Floats] | None = None  # on the reader's thread
        for view in (self.log, self.settling):
            view.chosen.connect(lab.show_trace)
        self.setLayout(column(split("progress", [(self.log, 50), (self.settling, 50)], vertical=True)))

    def refresh(self) -> None:
        live, snapshot = self._lab.live, self._lab.study.snapshot
        if live.active and live.status is not None:
            status = live.status
            self._show((log_chart(status.history.rows), settling_chart(status.settling, status.drift)))
        elif snapshot is not None:
            whole = self._lab.study.mode is not Mode.PLAYBACK
            self._lab.context.reader.submit(lambda: self._recorded(snapshot, whole), self._show, key=self)

    def _recorded(self, snapshot: Snapshot, whole: bool) -> tuple[Chart, Chart]:
        run, shots = snapshot.run, snapshot.run.shots[: snapshot.count]
        if self._logged is None or self._logged[:2] != (run, run.contents.generation):
            self._logged = run, run.contents.generation, rows_of(run.pressure_log())
        rows = self._logged[2]
        if not len(rows):
            return steps_chart(shots), waits_chart(shots)
        now = np.inf if whole else (shots[-1].conditions.time or 0.0) if shots else 0.0
        return log_chart(rows[rows[:, 0] <= now]), waits_chart(shots)

    def _show(self, charts: tuple[Chart, Chart]) -> None:
        self.log.show_chart(charts[0])
        self.settling.show_chart(charts[1])
