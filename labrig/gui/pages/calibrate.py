"""Buffer delay against pressure: measured live or fitted to recordings, then saved."""

from functools import partial
from pathlib import Path

from labrig.calibrating.tables import curves_table
from labrig.gui import dialogs
from labrig.gui.commands import Commands
from labrig.gui.look.parts import STRETCH, button, column, growing, holding, row, split
from labrig.gui.look.segments import Segments
from labrig.gui.look.view import Blank, Page
from labrig.gui.panels.monitor import NewestTraces
from labrig.gui.panels.readouts import Readouts, RunButtons
from labrig.gui.plots.chart_grid import ChartGrid
from labrig.gui.plots.table_view import TableView
from labrig.gui.sheets.delays import calibration_in, delay_charts, fitted, traces_of
from labrig.gui.sheets.traces import waiting_chart
from labrig.gui.state.lab import Lab
from labrig.gui.state.study import Mode
from labrig.table import Table
from labrig_calibration import Calibration, save_calibration
from labrig_instruments.errors import InputError

_FILES = "Calibrations, manifests and tables of times (*.toml *.csv *.tsv *.txt *.xlsx *.h5)"
_LAST_COLUMNS = ("min_pressure", "max_pressure", "feature", "date")
_DEGREES = {"Line": None, "Quadratic": 2, "Cubic": 3}
_ADVICE = (
    "A wave spends part of its time in the buffers. Measure that delay with the buffers face to face, on "
    "the rig of the open experiment; or fit it to recordings or a table of times."
)


class CalibratePage(Page):
    def __init__(self, lab: Lab, commands: Commands) -> None:
        super().__init__(lab.study.changed, lab.live.ended, pace=150)
        self.calibration: Calibration | None = None
        self.readouts, self.buttons, self.traces = Readouts(lab), RunButtons(lab, commands), NewestTraces(lab)
        self.curves, self.charts = Segments(), ChartGrid(lab.context, across=2)
        self.shape = Segments(list(_DEGREES))
        self.table = TableView(lab.context)
        self.save = button("Save calibration…", self._save, "primary")
        self.measure = button("Measure face to face…", self._measure, "primary")
        self._lab, self._commands = lab, commands
        self._file: Path | None = None  # what is shown, where that is not the open run
        self._notes: list[str] = []
        self._fit_open = button("Fit the open run", self._follow_open_run)
        self._close = button("Close", self._forget)
        self.curves.chosen.connect(self._draw_curve)
        self.shape.chosen.connect(self._refit)
        self.charts.chosen.connect(lab.show_trace)
        lab.study.opened.connect(self._forget_file)
        fit = holding(column(row(self.curves, STRETCH, self.shape), growing(self.charts), gap=6))
        right = split("fit", [(fit, 62), (self.table, 38)], vertical=True)
        content = holding(column(self.readouts, split("calibrate", [(self.traces, 42), (right, 58)])))
        offers = self.measure, self._fit_open, button("Open a file…", self._choose_file)
        blank = Blank("buffers", "Calibrate the buffers", _ADVICE, *offers)
        self.arrange("Calibrate", [self._close, self.buttons, self.save], content, blank)

    @property
    def _following(self) -> bool:
        snapshot = self._lab.study.snapshot
        return (
            self._file is None
            and snapshot is not None
            and snapshot.run.folder == self._commands.calibration_folder
        )

    def refresh(self) -> None:
        lab, following = self._lab, self._following
        self.set_filled(following or self._file is not None)
        self.subtitle.setText(lab.run_title if following else str(self._file or ""))
        self.shape.setVisible(self._file is None or self._file.suffix.lower() != ".toml")
        self._fit_open.setVisible(lab.study.snapshot is not None)
        self._close.setVisible(not (following and lab.live.active))
        for part in (self.readouts, self.buttons, self.traces):
            part.setVisible(following)
        if following:
            self.save.setEnabled(False)  # until the fit is of the picks as they now are
            lab.study.ask(partial(fitted, degree=_DEGREES[self.shape.current]), self._take_fit, key=self)

    def _take_fit(self, fit: Calibration | str) -> None:
        if self._following:
            self._notes = []
            self._show(fit)

    def _show(self, fit: Calibration | str) -> None:
        self.calibration = None if isinstance(fit, str) else fit
        self.save.setEnabled(
            self.calibration is not None and (self._file is not None or self._lab.study.mode is Mode.RECORDED)
        )
        self.curves.offer([] if isinstance(fit, str) else [curve.name for curve in fit.curves])
        table = Table([]) if isinstance(fit, str) else curves_table(fit)
        columns = sorted(table.columns, key=lambda each: each.name in _LAST_COLUMNS)
        self.table.show_table("Delay curves", Table(columns, [*table.notes, *self._notes]))
        if isinstance(fit, str):
            self.charts.show_charts([waiting_chart("Delay", dialogs.sentence(fit))])
        self._draw_curve()

    def _draw_curve(self) -> None:
        snapshot = self._lab.study.snapshot if self._following else None
        for colour, curve in enumerate(self.calibration.curves if self.calibration else ()):
            if curve.name == self.curves.current:
                self.charts.show_charts(delay_charts(curve, colour, *traces_of(curve, snapshot)))

    def _measure(self) -> None:
        if self._lab.draft.path is None:
            self._lab.context.said.emit("Describe the rig first, then press Calibrate")
            self._commands.show("Set up")
        else:
            self._commands.start_calibration()

    def _follow_open_run(self) -> None:
        if (snapshot := self._lab.study.snapshot) is not None:
            if any(path.length is not None or path.has_delay for path in snapshot.paths.values()):
                raise InputError(
                    "the open run has a sample's length or delays, so it was not recorded face to face"
                )
            self._commands.calibration_folder = snapshot.run.folder
            self._forget_file()

    def _choose_file(self) -> None:
        start = self._lab.context.folder
        if path := dialogs.choose_file(self, "A calibration, or what to fit one to", start, _FILES):
            self._read(path)

    def _read(self, path: Path) -> None:
        job = partial(calibration_in, path, _DEGREES[self.shape.current])
        self._lab.context.chores.submit(job, partial(self._take_file, path), doing=f"Reading {path.name}")

    def _refit(self) -> None:
        self.save.setEnabled(False)
        if self._file is None:
            self.invalidate()
        else:
            self._read(self._file)

    def _take_file(self, path: Path, found: tuple[Calibration, list[str]]) -> None:
        self._file, self._notes = path, found[1]
        self._show(found[0])
        self.invalidate()

    def _forget_file(self) -> None:
        self._file = None
        self.invalidate()

    def _forget(self) -> None:
        if self._file is None:
            self._commands.calibration_folder = None
        self._forget_file()

    def _save(self) -> None:
        context, draft, calibration = self._lab.context, self._lab.draft, self.calibration
        proposed = dialogs.free_name(
            (draft.path.parent if draft.path else context.folder) / "calibration.toml"
        )
        if calibration is None or not (
            path := dialogs.choose_target(
                self, "Save the calibration", proposed, ("toml",), may_replace=False
            )
        ):
            return
        save_calibration(calibration, path)
        context.said.emit(f"Saved {path}")

        def use() -> None:
            draft.use_calibration(path)
            self._commands.show("Set up")

        if draft.experiment is not None:
            text = f"It is saved as {path}. The open experiment can take its delays from it."
            dialogs.ask(self, "Use this calibration?", text, {"Use it": use})
