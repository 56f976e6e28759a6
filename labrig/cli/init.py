"""`labrig init`."""

from pathlib import Path
from typing import Annotated

import typer

from labrig.cli.run import quoted
from labrig.cli.terminal import printable, say
from labrig.experiment import EXAMPLES, example, write_example
from labrig.experiment.starting import DEFAULT_EXAMPLE


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write experiment.toml.")],
    name: Annotated[
        str, typer.Option("--example", metavar="NAME", help="One of the examples above.")
    ] = DEFAULT_EXAMPLE,
) -> None:
    path = write_example(folder, name)
    typer.echo(printable(str(path)))
    if example(name).rig.simulated:
        say(f"It runs as it is, simulated: labrig run {quoted(path)} --out {quoted(folder / 'run')}")
    else:
        say(f"Edit it to describe your bench and sample, then: labrig check {quoted(path)}")


# "\b" keeps the help from running the list together into one paragraph.
command.__doc__ = "Write a commented experiment file, and the calibration that it names.\n\n\b\n" + "\n".join(
    f"{name:10} {summary}" for name, summary in EXAMPLES.items()
)
