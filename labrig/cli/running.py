"""Running a session at the terminal: progress, the operator, signals and the exit code."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import typer

from labrig.cli.operator import ConsoleOperator
from labrig.cli.progress import RunProgress
from labrig.cli.summary import print_summary
from labrig.cli.terminal import say
from labrig.experiment import Experiment, Session
from labrig_protocols import Outcome, State

# 2 is taken by a wrong command line.
EXIT_CODES = {State.FINISHED: 0, State.FAILED: 1, State.TRIPPED: 3, State.STOPPED: 4}


def _signals(*names: str) -> list[signal.Signals]:
    """Those that this system has."""
    return [getattr(signal, name) for name in names if hasattr(signal, name)]


@contextmanager
def _stopping_on_signals(stop: Callable[[], None]) -> Iterator[None]:
    """Ctrl-C, a request to terminate, Ctrl-Break on Windows, and a closed terminal unless under nohup.

    Ctrl-Z, or a request from a background job, would freeze the interlocks with the pumps running.
    """
    earlier = {}
    if threading.current_thread() is threading.main_thread():
        heeded = [each for each in _signals("SIGBREAK", "SIGHUP") if signal.getsignal(each) != signal.SIG_IGN]
        for number in (signal.SIGINT, signal.SIGTERM, *heeded):
            earlier[number] = signal.signal(number, lambda *_: stop())
        for number in _signals("SIGTSTP", "SIGTTIN", "SIGTTOU"):
            earlier[number] = signal.signal(number, signal.SIG_IGN)
    try:
        yield
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)


def run_at_terminal(
    experiment: Experiment,
    out: Path,
    *,
    resume: bool = False,
    each_trace: bool = True,
    wire: bool = False,
) -> tuple[Session, Outcome]:
    progress = RunProgress(experiment.plan(), each_trace)
    session = Session(
        experiment,
        out,
        resume=resume,
        operator=ConsoleOperator(progress.hushed),
        listener=progress,
        analyse=False,  # the terminal shows results only at the end
        wire=wire,
    )
    with _stopping_on_signals(session.stop), progress:
        return session, session.run()


def conclude(session: Session, outcome: Outcome, how_to_resume: str) -> None:
    """Print the results and how the run ended, and leave with the exit code for that."""
    if session.analysis is not None:
        print_summary(session.analysis)
    say(str(outcome))
    for request in outcome.to_do:
        say(f"Still to do: {request}")
    if not outcome.finished:
        say(f"Every saved trace is kept. To go on: {how_to_resume}")
        raise typer.Exit(EXIT_CODES[outcome.state])
