"""Everything that is open, as one thing to hand to a page."""

from PySide6.QtCore import QObject, QSettings, Signal

from labrig.gui.context import Context
from labrig.gui.sheets.chart import Place
from labrig.gui.state.draft import Draft
from labrig.gui.state.editing import Editing
from labrig.gui.state.live import LiveRun
from labrig.gui.state.playback import Playback
from labrig.gui.state.probing import Probing
from labrig.gui.state.study import Study


class Lab(QObject):
    page_wanted = Signal(str)

    def __init__(self, settings: QSettings, parent: QObject) -> None:
        super().__init__(parent)
        self.context = Context(settings, self)
        self.study = Study(self.context)
        self.editing = Editing(self.context, self.study)
        self.playback = Playback(self.study)
        self.live = LiveRun(self.context, self.study)
        self.probing = Probing(self.context, self.live.operator)
        self.draft = Draft(self.context)

    @property
    def rig_in_use(self) -> bool:
        return self.live.active or self.probing.busy

    @property
    def run_title(self) -> str:
        if self.study.snapshot is None:
            return ""
        run = self.study.snapshot.run
        return "  ·  ".join(dict.fromkeys((run.name, run.folder.resolve().name)))

    def show_trace(self, place: Place) -> None:
        self.study.select(place)
        self.page_wanted.emit("Review")

    def release_rig(self) -> None:
        """Begin the way to the safe state."""
        self.probing.stop()
        if self.live.active:
            self.live.wind_down()

    def close(self) -> None:
        """Wait for the safe state, and for every file that is being written."""
        self.release_rig()
        self.live.operator.leave()
        self.study.close()
        self.context.close()
