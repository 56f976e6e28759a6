"""The experiment that is open for setting up, and what the checks say of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from labrig.experiment import Experiment, cautions, load_experiment, problems, save_experiment, write_example
from labrig.gui.context import Context
from labrig.gui.sheets.chart import Chart
from labrig.gui.sheets.progress import plan_in_words, schedule_chart
from labrig_instruments.errors import InputError


@dataclass(frozen=True)
class Verdict:
    problems: Sequence[str] = ()
    cautions: Sequence[str] = ()
    words: Sequence[str] = ()
    schedule: Chart | None = None


def judge(experiment: Experiment) -> Verdict:
    found, plan = problems(experiment), experiment.plan()
    return Verdict(found, () if found else cautions(experiment), plan_in_words(plan), schedule_chart(plan))


class Draft(QObject):
    """`experiment` is None while the form holds something that is not one."""

    replaced = Signal()  # from outside the form, which must show it
    changed = Signal()

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.path: Path | None = None
        self.experiment: Experiment | None = None
        self.verdict = Verdict()
        self.unsaved = False
        self._context = context
        self._checker = context.worker("checks")

    def usable(self) -> tuple[Experiment, Path]:
        """The experiment and its folder, or an `InputError` that says what to do."""
        if self.path is None:
            raise InputError("no experiment is open; make or open one under Set up")
        if self.experiment is None:
            raise InputError(f"mend the set-up first: {'; '.join(self.verdict.problems)}")
        return self.experiment, self.path.parent

    def open(self, path: Path, then: Callable[[], object]) -> None:
        self._load(lambda: path / "experiment.toml" if path.is_dir() else path, f"Opening {path.name}", then)

    def create(self, folder: Path, example: str, then: Callable[[], object]) -> None:
        self._load(partial(write_example, folder, example), "Preparing the experiment", then)

    def _load(self, find: Callable[[], Path], doing: str, then: Callable[[], object]) -> None:
        def read() -> tuple[Path, Experiment]:
            path = find().absolute()
            return path, load_experiment(path)

        def take(found: tuple[Path, Experiment]) -> None:
            self.path = found[0]
            self._context.folder = self.path.parent
            self._context.preferences.add_recent(self.path)
            self.revise(found[1], unsaved=False)
            self.replaced.emit()
            then()

        self._context.chores.submit(read, take, doing=doing)

    def revise(self, experiment: Experiment | None, wrong: Sequence[str] = (), unsaved: bool = True) -> None:
        self.experiment, self.unsaved = experiment, unsaved
        if experiment is None:
            self.verdict = Verdict(wrong)
        else:
            self._checker.submit(partial(judge, experiment), partial(self._judged, experiment), key=self)
        self.changed.emit()

    def _judged(self, experiment: Experiment, verdict: Verdict) -> None:
        if experiment is self.experiment:
            self.verdict = verdict
            self.changed.emit()

    def use_calibration(self, path: Path) -> None:
        self.revise(self.usable()[0].model_copy(update={"calibration": str(path.absolute())}))
        self.replaced.emit()

    def save(self, path: Path | None = None) -> None:
        """At once: the file is small, and whatever follows counts on it."""
        experiment, path = self.usable()[0], path or self.path
        if path is not None:
            save_experiment(experiment, path)
            self.path, self.unsaved = path, False
            self._context.preferences.add_recent(path)
            self._context.said.emit(f"Saved {path}")
            self.changed.emit()
