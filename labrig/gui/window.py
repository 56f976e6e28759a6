"""The main window: the pages, the bars around them, and closing safely."""

from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QMainWindow, QProgressBar, QWidget

from labrig.gui import dialogs
from labrig.gui.commands import Commands
from labrig.gui.interpreter import Interpreter
from labrig.gui.look.icons import icon
from labrig.gui.look.parts import column, holding, label, row, stacked
from labrig.gui.look.theme import dress, set_type
from labrig.gui.look.view import Soon
from labrig.gui.menus import add_menus
from labrig.gui.pages.calibrate import CalibratePage
from labrig.gui.pages.importing import ImportPage
from labrig.gui.pages.new_experiment import NewExperimentPage
from labrig.gui.pages.results import ResultsPage
from labrig.gui.pages.review import ReviewPage
from labrig.gui.pages.run import RunPage
from labrig.gui.pages.setup import SetupPage
from labrig.gui.pages.start import StartPage
from labrig.gui.panels.banners import AlarmBanner, RequestBanner
from labrig.gui.panels.pick_actions import PickActions
from labrig.gui.panels.playback_bar import PlaybackBar
from labrig.gui.panels.rail import Rail
from labrig.gui.panels.readouts import RunBadge
from labrig.gui.plots.canvas import Canvas
from labrig.gui.state.lab import Lab

LAPTOP = (1366, 768)
_ICONS = {
    "Start": "home",
    "Set up": "sliders",
    "Calibrate": "buffers",
    "Run": "gauge",
    "Review": "wave",
    "Results": "chart",
    "Import": "import",
}
_REMARK_MS = 8000


class Window(QMainWindow):
    """Call `shut_down` once it has closed."""

    def __init__(self, settings: QSettings) -> None:
        super().__init__()
        self.lab = lab = Lab(settings, self)
        self._interpreter = Interpreter(self, lab.context.failed.emit)
        set_type()
        self.commands = commands = Commands(lab, self)
        self.picks = PickActions(lab.editing)
        self.start, self.new_experiment = StartPage(lab, commands), NewExperimentPage(lab, commands)
        self.setup, self.calibrate = SetupPage(lab, commands), CalibratePage(lab, commands)
        self.run, self.review = RunPage(lab, commands), ReviewPage(lab, commands, self.picks)
        self.results, self.importing = ResultsPage(lab, commands), ImportPage(lab, commands)
        self.alarm, self.request = AlarmBanner(lab.live), RequestBanner(lab.live)
        self.rail, self.playback, self.badge = (
            Rail(_ICONS, self.show_page),
            PlaybackBar(lab.playback),
            RunBadge(lab),
        )
        self.page = ""
        self._pages: dict[str, QWidget] = {
            "Start": self.start,
            "New experiment": self.new_experiment,
            "Set up": self.setup,
            "Calibrate": self.calibrate,
            "Run": self.run,
            "Review": self.review,
            "Results": self.results,
            "Import": self.importing,
        }
        self._leaving = self._may_close = self._outputs_tried = False
        self._unheeded = False  # whether the alarm was up already when the user chose to leave
        self._jobs: list[str] = []
        self._arrange()
        self._connect()
        add_menus(self, lab, commands, self.picks, list(_ICONS))
        self._dress()
        self.resize(*LAPTOP)
        lab.context.preferences.restore_layout(self)
        self._show_surroundings()
        self.show_page("Start")

    def _arrange(self) -> None:
        self._stack = stacked(*self._pages.values())
        pages = column(self.alarm, self.request, self._stack, self.playback, gap=0)
        self.setCentralWidget(holding(row(self.rail, pages, gap=0)))
        self._doing, working = label(kind="small"), QProgressBar(maximum=0, textVisible=False)
        working.setFixedWidth(90)
        self._busy = holding(row(self._doing, working, margins=(8, 0)))
        self._busy.hide()
        for part in (self._busy, self.badge):
            self.statusBar().addPermanentWidget(part)
        self.statusBar().setSizeGripEnabled(False)
        self.statusBar().setFixedHeight(26)
        self.setWindowIcon(icon("wave", "#0a6ab0"))

    def _connect(self) -> None:
        lab, context = self.lab, self.lab.context
        lab.page_wanted.connect(self.show_page)
        # Later, since an error may come in the midst of painting.
        context.failed.connect(self._show_error, Qt.ConnectionType.QueuedConnection)
        context.said.connect(self._say)
        context.busy_with.connect(self._show_busy)
        context.preferences.changed.connect(self._dress)
        lab.study.opened.connect(self._reset_zoom)
        lab.playback.changed.connect(self._show_surroundings)
        for release in (lab.live.ended, lab.probing.changed):
            release.connect(Soon(self, self._go_on_leaving).ask)

    @property
    def settled(self) -> bool:
        """Whether all that has been asked for is on screen."""
        return self.lab.context.idle and not Soon.any_waiting()

    def show_page(self, name: str) -> None:
        self.page = "New experiment" if name == "Set up" and self.lab.draft.path is None else name
        self._stack.setCurrentWidget(self._pages[self.page])
        self._stack.setFocus()
        self.rail.mark("Set up" if self.page == "New experiment" else name)

    def _show_surroundings(self) -> None:
        lab = self.lab
        self.playback.setVisible(lab.playback.engaged)
        self.setWindowTitle(f"{lab.study.snapshot.run.name} – labrig" if lab.study.snapshot else "labrig")

    def _dress(self) -> None:
        dress(self, self.lab.context.preferences.theme)

    def _reset_zoom(self) -> None:
        for canvas in self.findChildren(Canvas):
            canvas.go_home()

    def _show_error(self, error: BaseException) -> None:
        self._leaving = self._leaving and self.lab.rig_in_use  # or it would close on the message
        dialogs.show_error(self, error)

    def _say(self, text: str) -> None:
        self.statusBar().showMessage(f"  {text}", _REMARK_MS)

    def _show_busy(self, doing: str, begun: bool) -> None:
        (self._jobs.append if begun else self._jobs.remove)(doing)
        self._doing.setText("".join(self._jobs[:1]))
        self._busy.setVisible(bool(self._jobs))

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._may_close:
            self.lab.context.preferences.keep_layout(self)
            event.accept()
            return
        event.ignore()
        if self.lab.live.active and not self._leaving:
            text = "The rig goes to its safe state first. Every trace is kept, and the run can be resumed."
            answers = {"Stop and close": lambda: self.commands.leave_draft(self.leave)}
            dialogs.ask(self, "A run is in progress. Stop it?", text, answers)
        elif not self._leaving:
            self.commands.leave_draft(self.leave)

    def leave(self) -> None:
        """Close, asking nothing, once the rig is safe and the files are written."""
        self._leaving, self._unheeded = True, not self.alarm.isHidden()
        self.lab.release_rig()
        if self.lab.rig_in_use:
            self._say("The window closes once the rig is in its safe state")
        self._go_on_leaving()

    def _go_on_leaving(self) -> None:
        if not self._leaving or self.lab.rig_in_use:
            return
        if not (self.alarm.isHidden() or self._unheeded):
            self._leaving = False  # something went wrong on the way out, and must be seen
        elif self._outputs_tried:  # they failed, and were told of; the edits are safe in the run
            self.lab.study.when_caught_up(self._close_now)
        else:
            self._outputs_tried = True
            self.lab.study.write_outputs(self._close_now)

    def _close_now(self) -> None:
        self._may_close = True
        self.close()

    def shut_down(self) -> None:
        self._may_close = True
        self.lab.close()
        self._interpreter.restore()
