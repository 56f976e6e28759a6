"""Running the user's command when a run needs a person."""

import os
import subprocess
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Literal, get_args

from pydantic import Field

from labrig_instruments.config import Model
from labrig_protocols.events import ActionNeeded, Event, Outcome, Prompted, Tripped

Occasion = Literal["trip", "prompt", "end"]

TIME_ALLOWED = 30.0  # enough to send a mail; a command that hangs must not keep labrig alive


class Notify(Model):
    """The `[notify]` table of an experiment file."""

    command: list[str] = Field(min_length=1)
    """The program and its arguments; no shell reads them. An argument "{message}" becomes the message."""
    on: list[Occasion] = Field(default_factory=lambda: list(get_args(Occasion)))
    """When to run it."""


def _news(event: Event) -> tuple[Occasion, str] | None:
    match event:
        case Tripped(trip):
            return "trip", f"Tripped: {trip}"
        case Prompted(request) | ActionNeeded(request):
            return "prompt", request
        case Outcome():
            return "end", " ".join([str(event), *event.to_do])
    return None


class Notifier:
    """Each command runs on a thread of its own, so that neither its time nor its failure touches the run."""

    def __init__(self, notify: Notify | None, folder: Path, complain: Callable[[str], None]) -> None:
        self._notify = notify
        self._folder = folder
        self._complain = complain
        self._threads: list[threading.Thread] = []

    def __call__(self, event: Event) -> None:
        news = _news(event)
        if self._notify is not None and news is not None and news[0] in self._notify.on:
            thread = threading.Thread(target=self._send, args=(self._notify, *news), name="labrig-notify")
            self._threads = [*filter(threading.Thread.is_alive, self._threads), thread]
            thread.start()

    def wait(self) -> None:
        for thread in self._threads:
            thread.join()

    def _send(self, notify: Notify, occasion: Occasion, message: str) -> None:
        told = {
            "LABRIG_EVENT": occasion,
            "LABRIG_MESSAGE": message,
            "LABRIG_RUN": str(self._folder.resolve()),
        }
        try:
            subprocess.run(
                [message if argument == "{message}" else argument for argument in notify.command],
                input=f"{message}\n".encode(),
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env={**os.environ, **told},
                timeout=TIME_ALLOWED,
                check=True,
            )
        except (OSError, ValueError, subprocess.SubprocessError) as error:
            self._complain(f"The notify command failed: {error}")
