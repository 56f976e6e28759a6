"""The run folder: traces made durable one by one, `run.h5` assembled from them, and the edit journal."""

from labrig.store.recorder import OUTPUTS, Recorder, refuse_occupied
from labrig.store.records import Edit, LogEntry, Note, PressureLog, SavedPick, SavedPicks
from labrig.store.run import Run, is_run, open_run

__all__ = [
    "OUTPUTS",
    "Edit",
    "LogEntry",
    "Note",
    "PressureLog",
    "Recorder",
    "Run",
    "SavedPick",
    "SavedPicks",
    "is_run",
    "open_run",
    "refuse_occupied",
]
