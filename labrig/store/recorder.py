"""Writing a run. One process at a time may; the system frees its lock if that process dies."""

import shutil
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Self

from filelock import BaseFileLock, FileLock, Timeout

from labrig.setup import Setup
from labrig.store.archive import ARCHIVE, write_archive
from labrig.store.journal import JOURNAL
from labrig.store.pending import Pending
from labrig.store.records import FORMAT, LogEntry, Note, SavedPicks, timestamp
from labrig.store.run import Run, is_run, open_run
from labrig_instruments.durable import replacing, sync_folder
from labrig_instruments.errors import InputError, LabrigError
from labrig_instruments.trace import Shot, Trace

OUTPUTS = ("picks.csv", "elastic.csv", "report.html")
_LOCK = ".lock"


def refuse_occupied(folder: Path) -> None:
    """Refuse a place where a new run would overwrite something."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; a run needs a folder")
    if is_run(folder):
        raise InputError(f"{folder} already holds a run, and a run is never overwritten; choose a new folder")
    for name in (*OUTPUTS, JOURNAL):
        if (folder / name).exists():
            raise InputError(
                f"{folder} already holds {name}, which a run would overwrite; choose a new folder"
            )


def _take_lock(folder: Path) -> BaseFileLock:
    lock = FileLock(folder / _LOCK, timeout=0, thread_local=False)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(
            f"{folder} is being written by another labrig; let that finish, or stop it"
        ) from None
    return lock


class Recorder:
    """Whatever `add`, `keep` and `note` are given is on disk when they return."""

    def __init__(self, run: Run, lock: BaseFileLock) -> None:
        self.run = run
        self._lock = lock

    @classmethod
    def create(cls, folder: Path, setup: Setup, documents: Mapping[str, str] | None = None) -> Self:
        refuse_occupied(folder)
        folder.mkdir(parents=True, exist_ok=True)
        sync_folder(folder.resolve().parent)
        lock = _take_lock(folder)
        refuse_occupied(folder)  # a rival may have come and gone before we held the lock
        pending = Pending(folder, 1)
        for name, text in (documents or {}).items():
            pending.write_document(name, text)
        # The header comes last: it is what makes the folder a run.
        pending.write_header({"format": FORMAT, "created": timestamp(), "setup": setup.as_written()})
        return cls(open_run(folder), lock)

    @classmethod
    def reopen(cls, run: Path | Run) -> Self:
        """Take over an existing run, given by its folder or already open."""
        opened = run if isinstance(run, Run) else open_run(run)
        lock = _take_lock(opened.folder)
        opened.load()
        return cls(opened, lock)

    def add(self, shot: Shot, trace: Trace | None) -> int:
        """Save one acquisition, and return its index in `run.shots`."""
        index = len(self.run.shots)
        self.run.pending.write_shot(index, shot, trace)
        self.run.shots.append(shot)
        return index

    def log(self, entry: LogEntry) -> None:
        self.run.pending.write_log(entry.row())

    def note(self, time: float, text: str) -> None:
        note = Note(time, text)
        self.run.pending.write_note(note)
        self.run.notes.append(note)

    def keep(self, name: str, text: str) -> None:
        """Keep a text with the run under a plain file name, in place of an earlier one of that name."""
        self.run.pending.write_document(name, text)
        self.run.documents[name] = text

    def copy_history(self, source: Run) -> None:
        """Take over another run's pressure log, notes and manual edits."""
        self.run.pending.write_log(source.log_rows())
        for note in source.notes:
            self.note(note.time, note.text)
        for edit in source.edits.values():
            self.run.journal.add(edit)

    def assemble(
        self, picks: SavedPicks, finished: bool, more: Iterable[tuple[Shot, Trace | None]] = ()
    ) -> None:
        """Gather everything, and `more` that is safe elsewhere, into a new `run.h5`, and swap that in."""
        run = self.run
        contents = replace(
            run.contents,
            documents=run.documents,
            notes=run.notes,
            journal=list(run.journal.entries.values()),
            finished=finished,
            generation=run.pending.generation,
        )
        with ExitStack() as swapping:
            try:
                with replacing(run.archive_path) as scratch:
                    write_archive(scratch, contents, chain(run.recorded(), more), run.log_rows(), picks)
                    swapping.enter_context(run.reading)  # readers wait until the new file is open
                    swapping.callback(run.load)
                    run.close()
            except PermissionError:
                raise LabrigError(
                    f"{run.archive_path} cannot be replaced, perhaps because another program has it open. "
                    "Nothing is lost: close that program and try again."
                ) from None
        self._sweep()

    def _sweep(self) -> None:
        """Remove what `run.h5` now holds, and the scratch files of a writer that was killed."""
        for generation in range(1, self.run.pending.generation):
            shutil.rmtree(Pending(self.run.folder, generation).folder, ignore_errors=True)
        for name in (ARCHIVE, *OUTPUTS):
            for scratch in self.run.folder.glob(f".{name}.*.part"):
                scratch.unlink(missing_ok=True)

    def discard(self) -> None:
        """Remove a run that this recorder created and that holds only copies. Other files stay."""
        self.run.close()
        self._sweep()
        shutil.rmtree(self.run.pending.folder, ignore_errors=True)
        self.close()
        for name in (ARCHIVE, *OUTPUTS, JOURNAL, _LOCK):
            (self.run.folder / name).unlink(missing_ok=True)

    def close(self) -> None:
        """Release the lock. `run` stays readable."""
        self._lock.release()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
