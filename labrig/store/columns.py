"""Shots, picks and notes as the columns of `run.h5`: one dataset a field, its unit an attribute."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import h5py
import numpy as np

from labrig.picking import Flag, Pick
from labrig.store.records import Note, SavedPick
from labrig_instruments.trace import Conditions, Shot, Tones

# In the order of the fields of their classes.
_CONDITIONS = ("confining", "pore", "axial", "temperature", "shortening", "time")
_TONES = ("f1", "f2", "amplitude1", "amplitude2")
_SHOT_WORDS = ("channel", "leg", "file", "problem")
_SHOT_NUMBERS = ("pressure_before", "pressure_after", "wait", "drift", "volume")
_AUTOMATIC = ("time", "error", "period", "amplitude")

_UNITS = {
    "Pa": ("confining", "pore", "axial", "setpoint", "pressure_before", "pressure_after"),
    "s": ("time", "error", "period", "wait", "start", "interval"),
    "K": ("temperature",),
    "m": ("shortening",),
    "m3": ("volume",),
    "s/s": ("drift",),
    "Hz": ("f1", "f2"),
    "V": ("amplitude1", "amplitude2", "amplitude"),
}
_UNIT_OF = {name: unit for unit, names in _UNITS.items() for name in names}


def put_numbers(group: h5py.Group, name: str, values: Any) -> None:
    """None is stored as NaN."""
    dataset = group.create_dataset(name, data=np.array(values, dtype=np.float64))
    dataset.attrs["unit"] = _UNIT_OF[name]


def put_integers(group: h5py.Group, name: str, values: Sequence[int]) -> None:
    group.create_dataset(name, data=np.array(values, dtype=np.int64))


def storable(text: str) -> str:
    """HDF5 text holds neither NUL nor the stray bytes of a file name in a foreign code page."""
    return text.replace("\0", "").encode(errors="replace").decode()


def put_texts(group: h5py.Group, name: str, values: Iterable[str]) -> None:
    group.create_dataset(
        name, data=np.array([*map(storable, values)], dtype=object), dtype=h5py.string_dtype()
    )


def texts(group: h5py.Group, name: str) -> list[str]:
    return list(group[name].asstr()[:])


def _optional_numbers(group: h5py.Group, names: Sequence[str]) -> Iterable[tuple[Any, ...]]:
    columns = ([None if math.isnan(value) else value for value in group[name][:].tolist()] for name in names)
    return zip(*columns, strict=True)


def put_shots(group: h5py.Group, shots: Sequence[Shot]) -> None:
    put_integers(group, "step", [shot.step for shot in shots])
    put_integers(group, "cycle", [shot.cycle for shot in shots])
    put_texts(group, "notes", ("\n".join(shot.notes) for shot in shots))
    for name in _SHOT_WORDS:
        put_texts(group, name, (getattr(shot, name) for shot in shots))
    for name in _SHOT_NUMBERS:
        put_numbers(group, name, [getattr(shot, name) for shot in shots])
    for name in _CONDITIONS:
        put_numbers(group, name, [getattr(shot.conditions, name) for shot in shots])
    for name in _TONES:
        put_numbers(group, name, [getattr(shot.tones, name, None) for shot in shots])


def read_shots(group: h5py.Group) -> list[Shot]:
    columns: dict[str, Iterable[Any]] = {
        "step": group["step"][:].tolist(),
        "cycle": group["cycle"][:].tolist(),
        "notes": (tuple(notes.splitlines()) for notes in texts(group, "notes")),
        "conditions": (Conditions(*row) for row in _optional_numbers(group, _CONDITIONS)),
        "tones": (None if row[0] is None else Tones(*row) for row in _optional_numbers(group, _TONES)),
        **{name: texts(group, name) for name in _SHOT_WORDS},
        **{name: (row[0] for row in _optional_numbers(group, [name])) for name in _SHOT_NUMBERS},
    }
    return [Shot(**dict(zip(columns, row, strict=True))) for row in zip(*columns.values(), strict=True)]


def put_picks(group: h5py.Group, picks: Sequence[SavedPick]) -> None:
    put_integers(group, "shot", [pick.shot for pick in picks])
    put_texts(group, "channel", (pick.channel for pick in picks))
    put_numbers(group, "time", [pick.time for pick in picks])
    put_numbers(group, "error", [pick.error for pick in picks])
    put_texts(group, "flag", (pick.flag for pick in picks))
    automatic = group.create_group("automatic")
    put_texts(automatic, "flags", (";".join(pick.automatic.flags) for pick in picks))
    put_texts(automatic, "reason", (pick.automatic.reason for pick in picks))
    for name in _AUTOMATIC:
        put_numbers(automatic, name, [getattr(pick.automatic, name) for pick in picks])


def read_picks(group: h5py.Group) -> list[SavedPick]:
    found = group["automatic"]
    flags = (tuple(map(Flag, filter(None, words.split(";")))) for words in texts(found, "flags"))
    time, error, period, amplitude = (found[name][:].tolist() for name in _AUTOMATIC)
    automatic = map(Pick, time, error, flags, texts(found, "reason"), period, amplitude)
    shots, times, errors = (group[name][:].tolist() for name in ("shot", "time", "error"))
    return list(
        map(SavedPick, shots, texts(group, "channel"), automatic, times, errors, texts(group, "flag"))
    )


def put_notes(group: h5py.Group, notes: Sequence[Note]) -> None:
    put_numbers(group, "time", [note.time for note in notes])
    put_texts(group, "text", (note.text for note in notes))


def read_notes(group: h5py.Group) -> list[Note]:
    return list(map(Note, group["time"][:].tolist(), texts(group, "text")))
