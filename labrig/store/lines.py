"""Append-only files of JSON lines, which survive being cut off in mid-line."""

import json
import os
from pathlib import Path
from typing import Any

from labrig_instruments.durable import sync_folder


def append_line(path: Path, entry: dict[str, Any]) -> None:
    # The leading line feed parts this entry from one that a crash left unfinished.
    with path.open("ab") as file:
        is_new = file.tell() == 0
        file.write(b"\n" + json.dumps(entry).encode())
        file.flush()
        os.fsync(file.fileno())
    if is_new:
        sync_folder(path.parent)


def read_lines(path: Path) -> list[dict[str, Any]]:
    """The whole entries. A cut one was never reported as saved, so it is passed over."""
    try:
        lines = path.read_bytes().splitlines()
    except FileNotFoundError:
        return []
    entries = []
    for line in filter(None, lines):
        try:
            entries.append(json.loads(line))
        except ValueError:
            continue
    return entries
