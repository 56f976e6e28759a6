"""`labrig edit`: the user's word on one trace."""

from pathlib import Path
from typing import Annotated

import typer

from labrig.analysis import Analysis
from labrig.analysis.tables import picks_table
from labrig.cli import options
from labrig.cli.terminal import print_csv, say
from labrig.outputs import rewrite_outputs
from labrig.store import Edit, open_run
from labrig_instruments.errors import InputError, LabrigError


def command(
    run: Annotated[Path, typer.Argument(help="The run's folder.")],
    channel: Annotated[str, typer.Option(help="The trace's channel, as in picks.csv.")],
    step: Annotated[int, typer.Option(help="The trace's step, as in picks.csv.")],
    time: Annotated[str | None, typer.Option(help="Pick here, such as 19.3us.")] = None,
    snap: Annotated[bool, typer.Option(help="Move a first-extremum pick to the nearest extremum.")] = True,
    exclude: Annotated[bool, typer.Option("--exclude", help="Leave this trace out.")] = False,
    restore: Annotated[bool, typer.Option("--restore", help="Go back to the automatic pick.")] = False,
) -> None:
    """Set a pick by hand, or exclude a trace. The automatic pick is kept beside it."""
    if (time is not None) + exclude + restore != 1:
        raise InputError("give one of --time, --exclude and --restore")
    seconds = None if time is None else options.quantity("--time", time, "time", positive=False)
    with open_run(run) as opened:
        analysis = Analysis(opened).finalise()
        if seconds is None:
            analysis.edit(Edit(channel, step, "exclude" if exclude else "restore"))
        else:
            analysis.edit(analysis.manual_pick(channel, step, seconds, snap))
        print_csv(picks_table([analysis.arrival(channel, step)]))
        try:
            rewrite_outputs(analysis)
        except LabrigError as error:
            say(f"The edit is saved, but the tables and the report do not show it yet: {error}")
