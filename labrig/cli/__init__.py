"""The `labrig` command. A command's module is imported only when it runs, so `--help` is quick."""

import sys
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from labrig.version import __version__
from labrig_instruments.errors import LabrigError

# The module `labrig.cli.NAME` holds a function `command`, or a Typer `app` with sub-commands.
COMMANDS = {
    "demo": "Calibrate, then run a pressure cycle on the simulated rig.",
    "gui": "Open the window.",
    "init": "Write an experiment file to start from.",
    "check": "Connect to each instrument and report on it, moving nothing.",
    "calibrate": "Measure or fit buffer delays, and write a calibration file.",
    "run": "Run an experiment.",
    "replay": "Analyse a run, a manifest or a folder of recordings.",
    "inspect": "Describe a waveform file or a run.",
    "edit": "Set a pick by hand, or exclude a trace.",
    "export": "Write a run's tables, figures or traces.",
    "compare": "Plot several runs together.",
    "elastic": "Stiffnesses and Thomsen's parameters from velocities.",
    "fit": "Fit velocity against pressure.",
    "toe": "Third-order elastic constants.",
    "waves": "Spectra, attenuation, pulse-echo and beam mixing.",
    "fluid": "Properties of brine, oil and gas.",
    "substitute": "Velocities with another pore fluid.",
    "interpret": "Apply what the sample's description allows.",
    "resources": "List the VISA resources of this computer.",
    "sim": "Serve the virtual rig on loopback.",
}


def _typer(**settings: Any) -> typer.Typer:
    return typer.Typer(
        add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False, **settings
    )


class _LazyCommands(TyperGroup):
    def list_commands(self, ctx: Any) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        return TyperCommand(cmd_name, help=COMMANDS[cmd_name]) if cmd_name in COMMANDS else None

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        name, _, rest = super().resolve_command(ctx, args)
        module = import_module(f"labrig.cli.{name}")
        commands = getattr(module, "app", None)
        if commands is None:
            commands = _typer()
            commands.command(name)(module.command)
        commands.rich_markup_mode = None
        return name, typer.main.get_command(commands), rest

    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except LabrigError as error:
            _refuse(str(error))
        except BrokenPipeError:
            raise
        except OSError as error:
            _refuse(f"{error.filename}: {error.strerror}" if error.filename else str(error))


def _refuse(message: str) -> None:
    from labrig.cli.terminal import printable

    typer.echo(f"Error: {printable(message)}", err=True)
    raise typer.Exit(1)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"labrig {__version__}")
        raise typer.Exit


app = _typer(cls=_LazyCommands, no_args_is_help=True)


@app.callback()
def _labrig(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Ultrasonic rock physics: run pressure cycles, calibrate buffers and replay recordings."""


def main() -> None:
    # A Windows console or pipe may lack µ and ±; a question mark is better than a crash.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    app(prog_name="labrig")
