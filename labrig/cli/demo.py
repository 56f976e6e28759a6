"""`labrig demo`."""

from itertools import count
from pathlib import Path
from typing import Annotated

import typer

from labrig.cli.run import quoted
from labrig.cli.running import conclude, run_at_terminal
from labrig.cli.terminal import say
from labrig.experiment import load_experiment, write_example
from labrig.store import refuse_occupied


def _free_folder() -> Path:
    names = (Path("demo-run" if number == 1 else f"demo-run-{number}") for number in count(1))
    return next(name for name in names if not name.exists())


def command(
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The folder for the run; demo-run unless given.")
    ] = None,
    wire: Annotated[
        bool, typer.Option("--wire", help="Run the cycle through the real drivers, to emulators on loopback.")
    ] = False,
) -> None:
    """Calibrate, then run three plugs of shale through a pressure cycle on the simulated rig."""
    out = out or _free_folder()
    refuse_occupied(out)
    say("Calibrating the buffers face to face, on the simulated rig.")
    path = write_example(out)
    session, outcome = run_at_terminal(load_experiment(path), out, each_trace=False, wire=wire)
    conclude(session, outcome, f"labrig run {quoted(path)} --out {quoted(out)} --resume")
