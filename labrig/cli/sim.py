"""`labrig sim`."""

import math
import time
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import tomli_w
import typer

from labrig.cli.terminal import say
from labrig.experiment import example, load_experiment, save_experiment
from labrig_instruments.errors import InputError
from labrig_sim.bench import Bench
from labrig_sim.wire import RunningClock, serve

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)


@app.callback()
def _sim() -> None:
    """The virtual rig."""


@app.command("serve")
def _serve(
    experiment: Annotated[
        Path | None,
        typer.Argument(
            metavar="[EXPERIMENT]", help="Whose rock, channels and limits to serve; else the demo's."
        ),
    ] = None,
    speed: Annotated[
        float, typer.Option(help="How many times faster than real time the vessel lives.")
    ] = 1.0,
    write: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the whole experiment, with this rig.")
    ] = None,
) -> None:
    """Serve emulated instruments on loopback until Ctrl-C, and print the rig description to use."""
    if not 0 < speed < math.inf:
        raise InputError(f"--speed: {speed:g} should be a number above zero")
    loaded = example() if experiment is None else load_experiment(experiment)
    if write is not None and write.exists():
        raise InputError(f"--write: {write} exists; remove it, or choose another name")
    with serve(loaded.rig, Bench(loaded.simulation, RunningClock(speed))) as description:
        if write is not None:
            save_experiment(loaded.model_copy(update={"rig": description}), write)
        typer.echo(tomli_w.dumps({"rig": description.as_written()}))
        with suppress(KeyboardInterrupt):
            say("Serving on this computer only. Press Ctrl-C to stop.")
            while True:
                time.sleep(1)
