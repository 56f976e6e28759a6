"""Reading a run, finished or not: `run.h5`, what is pending, and the journal, seen as one."""

import json
import threading
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Self

import numpy as np

from labrig.setup import Setup
from labrig.store.archive import ARCHIVE, Archive, Contents
from labrig.store.journal import Journal
from labrig.store.pending import Pending
from labrig.store.records import FORMAT, Edit, Note, PressureLog, SavedPicks
from labrig_instruments.config import check_format, validate
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Floats, Shot, Trace


class Run:
    """Shots are in the order recorded, and traces are read from disk when asked for.

    It takes no lock on the folder, and one thread may read it while another records.
    """

    def __init__(self, path: Path) -> None:
        self.folder = path if path.is_dir() else path.parent
        self.archive_path = path / ARCHIVE if path.is_dir() else path
        self.reading = threading.RLock()
        self._archive: Archive | None = None
        try:
            self.load()
        except FileNotFoundError:  # its recorder assembled `run.h5` under our feet
            self.load()
        self.journal = Journal(self.folder, self.contents.journal, validate(Setup, self.contents.setup, path))

    def load(self) -> None:
        """Read the folder as it now stands."""
        with self.reading:
            self.close()
            self._archive = Archive(self.archive_path) if self.archive_path.exists() else None
            self.contents = self._archive.contents if self._archive else _read_header(Pending(self.folder, 1))
            self.pending = Pending(self.folder, self.contents.generation + 1)
            archived = self._archive.shots if self._archive else []
            self._archived = len(archived)
            self.shots: list[Shot] = [*archived, *self.pending.shots(len(archived))]
            self.documents: dict[str, str] = {**self.contents.documents, **self.pending.documents()}
            self.notes: list[Note] = [*self.contents.notes, *self.pending.notes()]

    @property
    def setup(self) -> Setup:
        return self.journal.setup

    @property
    def edits(self) -> Mapping[tuple[str, int], Edit]:
        """The edits in force, by channel and step."""
        return self.journal.edits

    @property
    def finished(self) -> bool:
        return self.contents.finished

    @property
    def name(self) -> str:
        return self.setup.sample.name or self.folder.resolve().name

    def trace(self, index: int) -> Trace | None:
        """The trace of `shots[index]`; None where the shot has none."""
        with self.reading:
            if index >= self._archived:
                try:
                    return self.pending.trace(index)
                except FileNotFoundError:  # another process has moved it into `run.h5`
                    self.load()
            if self._archive is None or index >= self._archived:
                raise InputError(f"{self.folder}: trace {index} has gone from the folder")
            return self._archive.trace(index)

    def recorded(self) -> Iterator[tuple[Shot, Trace | None]]:
        return ((shot, self.trace(index)) for index, shot in enumerate(self.shots))

    def log_rows(self) -> Floats:
        with self.reading:
            pending = self.pending.log()
            return np.concatenate([self._archive.log(), pending]) if self._archive else pending

    def pressure_log(self) -> PressureLog:
        return PressureLog(*self.log_rows().T)

    def saved_picks(self) -> SavedPicks:
        with self.reading:
            return self._archive.picks() if self._archive else SavedPicks()

    def close(self) -> None:
        """Let go of `run.h5`, which Windows cannot replace or delete while it is open."""
        with self.reading:
            if self._archive is not None:
                self._archive.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _read_header(pending: Pending) -> Contents:
    header = json.loads(pending.header_path.read_bytes())
    check_format(header["format"], FORMAT, pending.header_path)
    return Contents(header["created"], header["setup"])


def is_run(path: Path) -> bool:
    """Whether this is a run's folder, or an HDF5 file that may be a run."""
    if path.is_dir():
        return (path / ARCHIVE).exists() or Pending(path, 1).header_path.exists()
    return path.is_file() and path.suffix.lower() == ".h5"


def open_run(path: Path) -> Run:
    """Open a run by its folder or by its `run.h5`."""
    if not path.exists():
        raise InputError(f"{path} does not exist")
    if not is_run(path):
        raise InputError(f"{path} is not a run: that is a folder which holds {ARCHIVE}")
    return Run(path)
