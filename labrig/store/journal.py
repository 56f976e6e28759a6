"""The journal of what the user changed after recording: manual picks, exclusions and the set-up."""

import uuid
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from labrig.setup import Setup
from labrig.store.lines import append_line, read_lines
from labrig.store.records import Edit, timestamp
from labrig_instruments.config import validate

JOURNAL = "edits.jsonl"


class Journal:
    """The entries that `run.h5` holds, followed by those that have only reached `edits.jsonl`."""

    def __init__(self, folder: Path, archived: Iterable[dict[str, Any]], original_setup: Setup) -> None:
        self._path = folder / JOURNAL
        self.entries: dict[str, dict[str, Any]] = {}
        self.edits: dict[tuple[str, int], Edit] = {}
        self.setup = original_setup
        self._apply(archived)
        self.reload()

    def reload(self) -> None:
        """Take in what other processes have added."""
        self._apply(read_lines(self._path))

    def add(self, change: Edit | Setup) -> None:
        """The change is on disk when this returns."""
        entry: dict[str, Any] = {"id": uuid.uuid4().hex}
        if isinstance(change, Edit):
            entry["edit"] = asdict(change)
        else:
            entry |= {"setup": change.as_written(), "when": timestamp()}
        append_line(self._path, entry)
        self._apply([entry])

    def _apply(self, entries: Iterable[dict[str, Any]]) -> None:
        for entry in entries:
            if entry["id"] in self.entries:
                continue
            self.entries[entry["id"]] = entry
            if "setup" in entry:
                self.setup = validate(Setup, entry["setup"], self._path)
                continue
            edit = Edit(**entry["edit"])
            self.edits[edit.channel, edit.step] = edit
            if edit.action == "restore":
                del self.edits[edit.channel, edit.step]
