"""What the user can set going from any page or menu, with the questions that come first."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QWidget

from labrig.experiment import Experiment, check_experiment, face_to_face
from labrig.experiment.record import EXPERIMENT, experiment_of
from labrig.experiment.starting import DEFAULT_EXAMPLE
from labrig.gui import dialogs
from labrig.gui.forms.setup_dialog import SetupDialog
from labrig.gui.plots.exporting import export_report
from labrig.gui.sheets.progress import plan_in_words
from labrig.gui.state.draft import judge
from labrig.gui.state.lab import Lab
from labrig.store import Run, is_run
from labrig_instruments.errors import InputError

_DEMO_SPEED = 120.0  # times real time: the shale's cycle then takes about a minute and a half


def is_experiment(path: Path) -> bool:
    return path.suffix.lower() == ".toml" or (not is_run(path) and (path / EXPERIMENT).is_file())


class Commands:
    """A command that cannot be done now raises a `LabrigError`, which the window shows."""

    def __init__(self, lab: Lab, window: QWidget) -> None:
        self._lab, self._window = lab, window
        self.setup_dialog: SetupDialog | None = None
        self.calibration_folder: Path | None = None  # of the face-to-face run that is being fitted

    def show(self, page: str) -> None:
        self._lab.page_wanted.emit(page)

    def open(self, path: Path) -> None:
        """A run or an experiment."""
        if is_experiment(path):
            self.leave_draft(lambda: self._lab.draft.open(path, partial(self.show, "Set up")))
        else:
            self.refuse_during_run("open another")
            self._lab.study.open(path, lambda: self.show("Run" if self.can_resume else "Review"))

    def choose_run(self) -> None:
        self.refuse_during_run("open another")
        if path := dialogs.choose_folder(self._window, "Open a run's folder", self._lab.context.folder):
            self.open(path)

    def choose_experiment(self) -> None:
        start = self._lab.context.folder
        if path := dialogs.choose_file(self._window, "Open an experiment", start, "Experiments (*.toml)"):
            self.open(path)

    def create_experiment(self, folder: Path, example: str, then: Callable[[], object]) -> None:
        self.leave_draft(lambda: self._lab.draft.create(folder, example, then))

    def leave_draft(self, then: Callable[[], object]) -> None:
        """Go on once nothing that was typed under Set up can be lost."""
        draft = self._lab.draft

        def save() -> None:
            draft.save()
            then()

        if draft.unsaved:
            answers = {"Save": save, "Discard changes": then}
            dialogs.ask(self._window, "Save the experiment?", f"{draft.path} has unsaved changes.", answers)
        else:
            then()

    def try_simulated_rig(self) -> None:
        def run() -> None:
            experiment, folder = self._lab.draft.usable()
            paced = experiment.simulation.model_copy(update={"speed": _DEMO_SPEED})
            self._start(experiment.model_copy(update={"simulation": paced}), folder / "run", "Run")

        self.refuse_during_run("start another")
        folder = dialogs.free_name(self._lab.context.preferences.folder / "simulated-shale")
        self.create_experiment(folder, DEFAULT_EXAMPLE, run)

    def start_run(self) -> None:
        self.refuse_during_run("start another")
        experiment, folder = self._lab.draft.usable()
        check_experiment(experiment)
        verdict = judge(experiment)
        lines = [" ".join(verdict.words), *map(dialogs.sentence, verdict.cautions)]
        self._confirm("Start the run?", lines, experiment, dialogs.free_name(folder / "run"), "Run")

    def start_calibration(self) -> None:
        self.refuse_during_run("calibrate")
        experiment, folder = self._lab.draft.usable()
        twin = face_to_face(experiment)
        check_experiment(twin)
        warning = "Vent the vessel before you open it. The sample's own limits will not hold in this run."
        lines = [warning, " ".join(plan_in_words(twin.plan()))]
        question = "Is the sample out, with the buffers face to face?"
        self._confirm(question, lines, twin, dialogs.free_name(folder / "calibration-run"), "Calibrate")

    def _confirm(self, question: str, lines: list[str], experiment: Experiment, out: Path, page: str) -> None:
        def elsewhere() -> None:
            if chosen := dialogs.choose_folder(self._window, "An empty folder for the run", out.parent):
                self._confirm(question, lines, experiment, chosen, page)

        def start() -> None:
            if self._lab.draft.unsaved:
                self._lab.draft.save()
            self._start(experiment, out, page)

        rig = "The rig is simulated." if experiment.rig.simulated else "This drives the real rig."
        text = "\n\n".join([*lines, f"{rig} The run is saved in {out}"])
        dialogs.ask(self._window, question, text, {"Start": start, "Another folder…": elsewhere})

    def _start(self, experiment: Experiment, folder: Path, page: str, resume: bool = False) -> None:
        self.refuse_during_run("start another")
        if page == "Calibrate":
            self.calibration_folder = folder
        self._lab.probing.stop()
        self._lab.playback.end()
        self._lab.live.start(experiment, folder, resume)
        self.show(page)

    @property
    def can_resume(self) -> bool:
        snapshot = self._lab.study.snapshot
        idle = not self._lab.live.active
        return bool(idle and snapshot and not snapshot.run.finished and EXPERIMENT in snapshot.run.documents)

    def resume(self) -> None:
        run, mended = self._open_run(), self._lab.draft.experiment
        began, calibrating = experiment_of(run), run.folder == self.calibration_folder
        start = partial(
            self._start, folder=run.folder, page="Calibrate" if calibrating else "Run", resume=True
        )
        answers: dict[str, Callable[[], None]] = {"Resume": partial(start, began)}
        text = (
            "It goes on from the last saved trace, and moves the pressure. Mend the cause of any trip first."
        )
        if mended is not None:
            answers["Resume with the open set-up"] = lambda: start(
                face_to_face(mended) if calibrating else mended
            )
            text += "\n\nThe open set-up may change the limits, the safety and the instruments."
        dialogs.ask(self._window, f"Resume {run.folder.name}?", text, answers)

    def edit_setup(self) -> None:
        run = self._open_run()
        if self.setup_dialog is None:
            self.setup_dialog = SetupDialog(self._lab, self._window)
        self.setup_dialog.show_run(run)

    def export_report(self) -> None:
        export_report(self._window, self._lab.context, self._open_run().folder)

    def show_folder(self) -> None:
        """With its tables and report brought up to date."""
        place = QUrl.fromLocalFile(self._open_run().folder.absolute())
        self._lab.study.write_outputs(lambda: QDesktopServices.openUrl(place))

    def _open_run(self) -> Run:
        if self._lab.study.snapshot is None:
            raise InputError("no run is open")
        return self._lab.study.snapshot.run

    def refuse_during_run(self, wish: str) -> None:
        if self._lab.live.active:
            raise InputError(f"a run is in progress; let it finish, or stop it, before you {wish}")
