"""`labrig check`."""

from pathlib import Path
from typing import Annotated

import typer

from labrig.checkup import check_up
from labrig.cli.operator import ConsoleOperator
from labrig.cli.terminal import printable, say
from labrig.experiment import load_experiment
from labrig_instruments.errors import InputError, LabrigError


def command(
    experiment: Annotated[Path, typer.Argument(metavar="EXPERIMENT", help="The experiment file.")],
    channel: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The channel of the test trace; the first unless given."),
    ] = None,
) -> None:
    """Connect to each instrument, report its identity and limits, and take one test trace.

    No pressure moves. The pulser is switched on for the trace, and left off.
    """
    loaded = load_experiment(experiment)
    failed = []
    try:
        for finding in check_up(loaded, ConsoleOperator(), channel):
            typer.echo(printable(f"{finding.verdict:8}{finding.subject}: {finding.summary}"))
            for detail in finding.details:
                typer.echo(printable(f"{'':10}{detail}"))
            if finding.verdict == "failed":
                failed.append(finding.subject)
    except InputError as error:
        raise InputError(f"{experiment}: {error}") from None
    if failed:
        raise LabrigError(f"the check failed for: {', '.join(dict.fromkeys(failed))}")
    say("Every instrument answered. No pressure was moved.")
