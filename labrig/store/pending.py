"""What has been recorded since `run.h5` was last assembled, each piece durable on its own.

HDF5 does not survive a crash in mid-write, so a live run writes here. The folder is numbered one
above the `generation` of `run.h5`: swapping in a new `run.h5` retires it in the same instant.
"""

import io
import json
import os
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from labrig.store.lines import append_line, read_lines
from labrig.store.records import LOG_COLUMNS, Note
from labrig_instruments.durable import sync_folder, write_durably
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Conditions, Floats, Shot, Tones, Trace

_LOG_ROW_BYTES = 8 * len(LOG_COLUMNS)


class Pending:
    def __init__(self, run_folder: Path, generation: int) -> None:
        self.generation = generation
        self.folder = run_folder / f"pending-{generation}"
        self.header_path = self.folder / "header.json"
        self._log_path = self.folder / "log.f64"

    def _ready(self) -> None:
        if not self.folder.is_dir():
            self.folder.mkdir()
            sync_folder(self.folder.parent)

    def write_header(self, header: dict[str, Any]) -> None:
        self._ready()
        write_durably(self.header_path, json.dumps(header).encode())

    def write_document(self, name: str, text: str) -> None:
        self._ready()
        write_durably(self.folder / f"document-{name}", text.encode())

    def documents(self) -> dict[str, str]:
        paths = sorted(self.folder.glob("document-*"))
        return {path.name.removeprefix("document-"): path.read_bytes().decode() for path in paths}

    def _shot_path(self, index: int) -> Path:
        return self.folder / f"shot-{index:08d}.npz"

    def write_shot(self, index: int, shot: Shot, trace: Trace | None) -> None:
        arrays: dict[str, Any] = {"shot": json.dumps(asdict(shot))}
        if trace is not None:
            arrays |= {"samples": trace.samples, "start": trace.start, "interval": trace.interval}
        packed = io.BytesIO()
        np.savez(packed, **arrays)
        self._ready()
        write_durably(self._shot_path(index), packed.getvalue())

    def shots(self, first: int) -> list[Shot]:
        last = max((int(path.stem[5:]) for path in self.folder.glob("shot-????????.npz")), default=-1)
        return [self._shot(index) for index in range(first, last + 1)]

    @contextmanager
    def _unpacked(self, index: int) -> Iterator[Any]:
        path = self._shot_path(index)
        try:
            with path.open("rb") as file, np.load(file, allow_pickle=False) as packed:
                yield packed
        except (zipfile.BadZipFile, KeyError, ValueError, EOFError) as error:
            raise InputError(f"{path} is damaged ({error}); restore it from a copy") from None

    def _shot(self, index: int) -> Shot:
        with self._unpacked(index) as packed:
            given = json.loads(str(packed["shot"]))
        nested = {
            "conditions": Conditions(**given["conditions"]),
            "notes": tuple(given["notes"]),
            "tones": given["tones"] and Tones(**given["tones"]),
        }
        return Shot(**(given | nested))

    def trace(self, index: int) -> Trace | None:
        with self._unpacked(index) as packed:
            if "samples" not in packed:
                return None
            return Trace(packed["samples"], float(packed["start"]), float(packed["interval"]))

    def write_log(self, rows: Floats) -> None:
        """Not synced: a power cut may cost the log's last seconds, but the disk is not worked all night."""
        self._ready()
        with self._log_path.open("ab") as file:
            if cut_row := file.tell() % _LOG_ROW_BYTES:
                file.truncate(file.seek(-cut_row, os.SEEK_END))
            file.write(rows.astype("<f8").tobytes())

    def log(self) -> Floats:
        data = self._log_path.read_bytes() if self._log_path.exists() else b""
        count = len(data) // _LOG_ROW_BYTES * len(LOG_COLUMNS)
        return np.frombuffer(data, "<f8", count).reshape(-1, len(LOG_COLUMNS))

    def write_note(self, note: Note) -> None:
        self._ready()
        append_line(self.folder / "notes.jsonl", asdict(note))

    def notes(self) -> list[Note]:
        return [Note(**entry) for entry in read_lines(self.folder / "notes.jsonl")]
