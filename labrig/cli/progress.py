"""A run's progress on standard error: a bar on a terminal, and plain lines in a pipe or a log."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn
from rich.table import Column
from rich.text import Text

from labrig.cli.terminal import printable, say
from labrig_protocols import Plan, State
from labrig_protocols.events import (
    ActionNeeded,
    Event,
    Notice,
    Reading,
    StageStarted,
    StateChanged,
    StepFinished,
    TraceSaved,
    Tripped,
)
from labrig_protocols.plan import describe
from labrig_protocols.states import NEXT_STATES
from labrig_protocols.wording import hours_and_minutes, time_span


class RunProgress:
    """A listener. Only a trace that is on disk is ever called saved."""

    def __init__(self, plan: Plan, each_trace: bool = True) -> None:
        self._plan = plan
        self._each_trace = each_trace
        self._console = Console(stderr=True, highlight=False)
        self._bar = Progress(
            TextColumn("{task.description}", markup=False),
            BarColumn(bar_width=14),
            TextColumn("{task.fields[status]}", markup=False, table_column=Column(no_wrap=True)),
            console=self._console,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
            refresh_per_second=5,
            disable=not self._console.is_terminal,
        )
        self._task = self._bar.add_task("Connecting", total=plan.steps, status="")
        self._shown = False
        self._state = State.STARTING
        self._stage: StageStarted | None = None
        self._reading = ""
        self._waited = 0.0

    def __enter__(self) -> Self:
        self._shown = self._console.is_terminal
        if self._shown:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._shown:
            self._shown = False
            self._bar.stop()

    @contextmanager
    def hushed(self) -> Iterator[None]:
        """Take the bar away while the operator is asked something."""
        if self._shown:
            self._bar.stop()
        try:
            yield
        finally:
            if self._shown:
                self._bar.start()

    def __call__(self, event: Event) -> None:
        match event:
            case Reading():
                self._reading = describe(event.pressures)
            case StateChanged(state):
                self._state = state
            case StageStarted(_, stage):
                self._stage = event
                name = "Conditioning" if stage.step is None else f"Step {stage.step}/{self._plan.steps}"
                self._bar.update(self._task, description=name, completed=(stage.step or 1) - 1)
                if stage.step is None:
                    self._print(f"Conditioning: to {describe(stage.setpoints)}")
            case TraceSaved(_, shot):
                self._waited = shot.wait or 0.0
                if self._each_trace and not self._console.is_terminal:
                    self._print(f"Saved step {shot.step} {shot.channel}")
            case StepFinished(step) if self._stage is not None:
                stage = self._stage.stage
                self._print(
                    f"Step {step}/{self._plan.steps} done: {describe(stage.setpoints)}, {stage.leg}, "
                    f"after {hours_and_minutes(self._waited)}"
                )
            case Notice(_, text):
                self._print(f"Note: {text}", "yellow")
            case Tripped(trip):
                self._print(f"TRIP: {trip}", "bold red")
            case ActionNeeded(request):
                self._print(f"ACTION NEEDED: {request}", "bold red")
        self._bar.update(self._task, status=self._status())

    def _status(self) -> str:
        if not NEXT_STATES[self._state]:
            return "writing the results"
        left = "" if self._stage is None else f", {time_span(self._stage.time_left)} left"
        return f"{self._state}, {self._reading}{left}"

    def _print(self, line: str, style: str = "") -> None:
        if self._console.is_terminal:
            self._console.print(Text(printable(line), style), soft_wrap=True)
        else:
            say(line)
