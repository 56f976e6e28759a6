"""`labrig gui`. Qt is imported only once there is something to show, and somewhere to show it."""

import os
from pathlib import Path
from typing import Annotated

import typer

from labrig.gui import display
from labrig_instruments.errors import InputError, LabrigError

_PICTURES = (".png", ".jpg", ".jpeg")


def command(
    path: Annotated[
        Path | None,
        typer.Argument(metavar="[RUN or EXPERIMENT]", help="A run's folder, or an experiment file."),
    ] = None,
    screenshot: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Save a picture of the window (PNG or JPEG), and exit."),
    ] = None,
) -> None:
    """Open the window: set up, calibrate, run, replay and correct."""
    if path is not None and not path.exists():
        raise InputError(f"{path} does not exist")
    if screenshot is not None and screenshot.suffix.lower() not in _PICTURES:
        raise InputError(f"--screenshot: {screenshot} should end in {', '.join(_PICTURES)}")
    if display.has_no_display():
        if screenshot is None:
            raise LabrigError(display.NO_DISPLAY)
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    try:
        from labrig.gui import launch
    except ImportError as error:
        if (error.name or "").startswith("labrig"):
            raise
        raise LabrigError(display.cannot_load(error)) from None
    if screenshot is None:
        launch.show_window(path)
    else:
        launch.save_screenshot(path, screenshot)
