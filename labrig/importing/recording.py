"""A recorded file with its place in the experiment, and loading it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from labrig.formats import ReadOptions, read_trace
from labrig.formats.limits import NO_SUCH_FILE
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Shot, Trace


@dataclass(frozen=True)
class Recording:
    """`path` is None for a row that names no file."""

    shot: Shot
    path: Path | None
    options: ReadOptions = field(default_factory=ReadOptions)


@dataclass(frozen=True)
class Listing:
    """Recordings in the order of their steps. `notes` are what was assumed or left alone: show them."""

    recordings: Sequence[Recording]
    notes: Sequence[str] = ()


def load(recording: Recording) -> tuple[Shot, Trace | None]:
    """The trace, and its shot with the reader's notes. A bad file gives no trace, and a `problem`."""
    shot = recording.shot
    if recording.path is None:
        return replace(shot, problem="missing file: the row names none"), None
    try:
        named = read_trace(recording.path, recording.options, shot.channel)
    except InputError as error:
        # The shot already names its file, and a run should not hold this computer's paths.
        cause = str(error).removeprefix(str(recording.path)).lstrip(",: ")
        return replace(
            shot, problem="missing file" if cause == NO_SUCH_FILE else f"unreadable: {cause}"
        ), None
    return replace(shot, notes=(*shot.notes, *named.notes)), named.trace
