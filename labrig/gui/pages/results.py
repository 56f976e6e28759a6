"""What is derived from the picks, as plots and tables."""

from collections.abc import Callable
from functools import partial
from typing import cast, get_args

from PySide6.QtWidgets import QTabBar

from labrig.analysis import Analysis
from labrig.gui import dialogs
from labrig.gui.commands import Commands
from labrig.gui.look.parts import STRETCH, button, column, holding, label, row, split, stacked
from labrig.gui.look.segments import Segments
from labrig.gui.look.view import Blank, Page
from labrig.gui.pages.review import no_run
from labrig.gui.plots.chart_grid import ChartGrid
from labrig.gui.plots.table_view import TableView
from labrig.gui.sheets import loading, rock
from labrig.gui.sheets.chart import Place, Sheet
from labrig.gui.state.lab import Lab
from labrig_instruments.errors import InputError

VELOCITIES, ELASTIC, ANGLE, THIRD_ORDER = "Velocities", "Elastic constants", "Angle", "Third order"
CROSSPLOT, SATURATION, PICKS = "Vp–Vs", "Dry and saturated", "Picks"
TABS = (VELOCITIES, ELASTIC, ANGLE, THIRD_ORDER, CROSSPLOT, SATURATION, PICKS)
Question = Callable[[Analysis], Sheet]


def _answer(question: Question, analysis: Analysis) -> Sheet:
    """What a run cannot give is said in place, and is no error."""
    try:
        return question(analysis)
    except InputError as error:
        return Sheet(blank=dialogs.sentence(str(error)))


class ResultsPage(Page):
    def __init__(self, lab: Lab, commands: Commands) -> None:
        super().__init__(lab.study.derived, lab.study.opened, lab.study.selected)
        self.tabs, self.against = (
            QTabBar(drawBase=False, expanding=False),
            Segments(get_args(loading.Against)),
        )
        self.charts, self.table = ChartGrid(lab.context, across=3), TableView(lab.context)
        self.blank = Blank("chart", "")
        self.choose_twin = button("Choose the other run…", self._choose_twin)
        self._lab = lab
        self._twin: rock.Twin | None = None
        self._against = holding(row(label("Against", "small"), self.against))
        for name in TABS:
            self.tabs.addTab(name)
        self.tabs.currentChanged.connect(self.invalidate)
        self.against.chosen.connect(self.invalidate)
        self.charts.chosen.connect(lab.show_trace)
        self.table.chosen.connect(self._show_row)
        lab.study.opened.connect(self._forget)
        self._stack = stacked(
            self.blank, split("results", [(self.charts, 60), (self.table, 40)], vertical=True)
        )
        top = holding(row(self.tabs, STRETCH, self._against, self.choose_twin))
        top.setFixedHeight(34)
        tools = [
            button("Sample and picking…", commands.edit_setup),
            button("Export report…", commands.export_report),
        ]
        self.arrange(
            "Results",
            tools,
            holding(column(top, self._stack, gap=8)),
            no_run("chart", commands),
        )

    def refresh(self) -> None:
        study, tab = self._lab.study, TABS[self.tabs.currentIndex()]
        self.set_filled(study.place is not None)
        self.subtitle.setText(self._lab.run_title)
        self._against.setVisible(tab in (VELOCITIES, ELASTIC))
        self.choose_twin.setVisible(tab == SATURATION)
        if study.place is None or not study.is_derived:
            return
        against = cast(loading.Against, self.against.current)
        questions: dict[str, Question] = {
            VELOCITIES: partial(loading.velocity_sheet, against=against),
            ELASTIC: partial(loading.elastic_sheet, against=against),
            ANGLE: partial(rock.angle_sheet, step=study.place.step),
            THIRD_ORDER: rock.third_order_sheet,
            CROSSPLOT: rock.crossplot_sheet,
            SATURATION: partial(rock.saturation_sheet, twin=self._twin),
            PICKS: loading.picks_sheet,
        }
        study.ask(partial(_answer, questions[tab]), partial(self._show, tab), key=self)

    def _show(self, tab: str, sheet: Sheet) -> None:
        self.blank.title.setText(tab)
        self.blank.advice.setText(sheet.blank)
        self._stack.setCurrentIndex(0 if sheet.blank else 1)
        self.charts.setVisible(bool(sheet.charts))
        self.charts.select(self._lab.study.place)
        self.charts.show_charts(sheet.charts)
        self.table.setVisible(sheet.table is not None)
        if sheet.table is not None:
            self.table.show_table(tab, sheet.table)

    def _show_row(self, place: Place) -> None:
        if TABS[self.tabs.currentIndex()] != SATURATION:  # whose steps may be the other run's
            self._lab.show_trace(place)

    def _forget(self) -> None:
        self._twin = None
        self._show("Results", Sheet(blank="Deriving…"))

    def _choose_twin(self) -> None:
        context = self._lab.context
        if path := dialogs.choose_folder(self, "The dry or saturated run of this plug", context.folder):
            context.chores.submit(partial(rock.Twin, path), self._take_twin, doing=f"Opening {path.name}")

    def _take_twin(self, twin: rock.Twin) -> None:
        self._twin = twin
        self.invalidate()
