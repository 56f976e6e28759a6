"""The small values that a run keeps beside its traces."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from datetime import UTC, datetime
from typing import Literal

import numpy as np

from labrig.picking import Pick
from labrig_instruments.trace import Conditions, Floats

FORMAT = 1


def timestamp() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


@dataclass(frozen=True)
class LogEntry:
    """One reading of the vessel. `volume` is what the confining pump has delivered."""

    conditions: Conditions
    setpoint: float | None = None
    volume: float | None = None

    def row(self) -> Floats:
        values = (*vars(self.conditions).values(), self.setpoint, self.volume)
        return np.array([math.nan if value is None else value for value in values], dtype=np.float64)


@dataclass(frozen=True, eq=False)
class PressureLog:
    """Every `LogEntry` of a run, as columns; NaN where a value is unknown."""

    confining: Floats
    pore: Floats
    axial: Floats
    temperature: Floats
    shortening: Floats
    time: Floats
    setpoint: Floats
    volume: Floats


LOG_COLUMNS = tuple(column.name for column in fields(PressureLog))


@dataclass(frozen=True)
class Note:
    """Something that happened during the run, `time` seconds after its start."""

    time: float
    text: str


@dataclass(frozen=True)
class Edit:
    """The user's word on one trace. "restore" takes back earlier edits of it."""

    channel: str
    step: int
    action: Literal["pick", "exclude", "restore"]
    time: float | None = None
    error: float | None = None
    feature: str | None = None  # that the user picked
    when: str = field(default_factory=timestamp)


@dataclass(frozen=True)
class SavedPick:
    """A pick as `run.h5` keeps it: the automatic one, and beside it the time and flag that were used."""

    shot: int
    channel: str
    automatic: Pick
    time: float
    error: float
    flag: str


@dataclass(frozen=True)
class SavedPicks:
    """`inputs` holds a digest for each channel; while it still matches, its picks need no redoing."""

    picks: Sequence[SavedPick] = ()
    inputs: Mapping[str, str] = field(default_factory=dict)
