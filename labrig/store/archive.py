"""`run.h5`: written whole under another name and swapped in, and never changed afterwards."""

import json
import math
import weakref
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

import h5py
import numpy as np

from labrig.store import columns
from labrig.store.patient_file import PatientFile
from labrig.store.records import FORMAT, LOG_COLUMNS, Note, SavedPicks
from labrig.version import __version__
from labrig_instruments.config import check_format
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Floats, Shot, Trace

ARCHIVE = "run.h5"
_CHUNK = 8192  # samples; about one trace, so that reading one decodes little else
_BATCH = 64 * _CHUNK  # samples gathered for each write


@dataclass(frozen=True)
class Contents:
    """Everything in a run but its shots, traces, pressure log and picks."""

    created: str
    setup: Mapping[str, Any]
    documents: Mapping[str, str] = field(default_factory=dict)
    notes: Sequence[Note] = ()
    journal: Sequence[dict[str, Any]] = ()
    finished: bool = False
    generation: int = 0


def write_archive(
    path: Path,
    contents: Contents,
    recorded: Iterable[tuple[Shot, Trace | None]],
    log: Floats,
    picks: SavedPicks,
) -> None:
    with PatientFile(path) as stream, h5py.File(stream, "w") as file:
        file.attrs.update(
            format=FORMAT,
            software=f"labrig {__version__}",
            created=contents.created,
            finished=contents.finished,
            generation=contents.generation,
        )
        shots = _write_traces(file.create_group("traces"), recorded, stream)
        columns.put_shots(file.create_group("shots"), shots)
        file["setup"] = json.dumps(contents.setup)
        documents = file.create_group("documents")
        for name, text in contents.documents.items():
            documents[name] = columns.storable(text)
        columns.put_notes(file.create_group("notes"), contents.notes)
        columns.put_texts(file, "edits", map(json.dumps, contents.journal))
        columns.put_picks(file.create_group("picks"), picks.picks)
        file["picks/inputs"] = json.dumps(picks.inputs)
        for name, column in zip(LOG_COLUMNS, log.T, strict=True):
            columns.put_numbers(file.require_group("log"), name, column)


def _write_traces(
    group: h5py.Group, recorded: Iterable[tuple[Shot, Trace | None]], stream: PatientFile
) -> list[Shot]:
    """Lay all samples end to end, holding only a batch of them in memory."""
    samples = group.create_dataset("samples", (0,), "f8", maxshape=(None,), chunks=(_CHUNK,), fletcher32=True)
    samples.attrs["unit"] = "V"
    shots, firsts, counts, starts, intervals = [], [], [], [], []
    batch: list[Floats] = []
    total = 0

    def flush() -> None:
        written = samples.shape[0]
        if total > written:
            samples.resize((total,))
            samples[written:] = np.concatenate(batch)
        batch.clear()
        stream.check()

    for shot, trace in recorded:
        shots.append(shot)
        firsts.append(total)
        counts.append(trace.samples.size if trace else 0)
        starts.append(trace.start if trace else None)
        intervals.append(trace.interval if trace else None)
        if trace:
            batch.append(trace.samples)
            total += trace.samples.size
        if total - samples.shape[0] >= _BATCH:
            flush()
    flush()
    columns.put_integers(group, "first", firsts)
    columns.put_integers(group, "count", counts)
    columns.put_numbers(group, "start", starts)
    columns.put_numbers(group, "interval", intervals)
    return shots


def _close(file: h5py.File, stream: IO[bytes]) -> None:
    file.close()
    stream.close()


class Archive:
    """An open `run.h5`. It is read through a plain file object, so HDF5 neither takes nor heeds a lock."""

    def __init__(self, path: Path) -> None:
        self._path = path
        stream = path.open("rb")
        try:
            self._file = h5py.File(stream, "r")
            self.close = weakref.finalize(self, _close, self._file, stream)
            check_format(int(self._file.attrs["format"]), FORMAT, path)
            self.contents = self._read_contents()
            self.shots = columns.read_shots(self._file["shots"])
            self._samples = self._file["traces/samples"]
            axes = (
                self._file["traces"][name][:].tolist() for name in ("first", "count", "start", "interval")
            )
            self._axes = list(zip(*axes, strict=True))
        except InputError:
            raise
        except (OSError, KeyError, ValueError, RuntimeError) as error:
            raise InputError(f"{path} is not a labrig run, or is damaged: {error}") from None

    def _read_contents(self) -> Contents:
        file = self._file
        return Contents(
            created=str(file.attrs["created"]),
            setup=json.loads(file["setup"][()]),
            documents={name: text[()].decode() for name, text in file["documents"].items()},
            notes=columns.read_notes(file["notes"]),
            journal=[json.loads(entry) for entry in columns.texts(file, "edits")],
            finished=bool(file.attrs["finished"]),
            generation=int(file.attrs["generation"]),
        )

    def trace(self, index: int) -> Trace | None:
        if not self.close.alive:
            raise InputError(f"{self._path} has been closed; open the run again to read its traces")
        first, count, start, interval = self._axes[index]
        if math.isnan(interval):
            return None
        try:
            return Trace(self._samples[first : first + count], start, interval)
        except OSError as error:
            raise InputError(f"{self._path}: trace {index} is damaged ({error}); restore a copy") from None

    def log(self) -> Floats:
        return np.column_stack([self._file["log"][name][:] for name in LOG_COLUMNS])

    def picks(self) -> SavedPicks:
        return SavedPicks(columns.read_picks(self._file["picks"]), json.loads(self._file["picks/inputs"][()]))
