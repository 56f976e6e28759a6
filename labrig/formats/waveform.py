"""What the waveform readers are given, and what they return."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from labrig_instruments.errors import InputError
from labrig_instruments.trace import Floats, Trace

_OVER_RANGE = 9.9e37  # SCPI's stand-in for infinity


@dataclass(frozen=True)
class ReadOptions:
    """The user's word on a file. `trace` chooses among several, by name or number.

    The interval and start (in seconds) and the time unit serve only where the file has none.
    """

    trace: str | None = None
    interval: float | None = None
    start: float | None = None
    time_unit: str | None = None


@dataclass(frozen=True)
class NamedTrace:
    """One trace of a file. `notes` are what was assumed or repaired, and name no file.

    `missing` counts the samples of the trace that the file did not hold.
    """

    name: str
    trace: Trace
    notes: tuple[str, ...] = ()
    missing: int = 0


def named_trace(
    name: str, samples: Floats, start: float, interval: float, notes: Iterable[str] = (), missing: int = 0
) -> NamedTrace:
    """A trace from a file's own figures, which may be damaged."""
    if samples.size < 2:
        raise InputError("holds no waveform: there are fewer than two samples")
    end = start + interval * samples.size
    if not (interval > 0 and math.isfinite(end) and start + interval > start):
        raise InputError(f"its time axis is damaged: it starts at {start:g} s, in steps of {interval:g} s")
    notes = tuple(notes)
    if not -_OVER_RANGE < samples.min() <= samples.max() < _OVER_RANGE:
        valid = np.abs(samples) < _OVER_RANGE
        if not valid.any():
            raise InputError(f"trace '{name}' holds no valid sample")
        if (np.abs(samples) >= _OVER_RANGE).any():
            samples = np.clip(samples, samples[valid].min(), samples[valid].max())
            notes += ("samples marked as over range were set to the largest value in range",)
    return NamedTrace(name, Trace(samples, float(start), float(interval)), notes, missing)


def segment_name(name: str, index: int, count: int) -> str:
    return name if count == 1 else f"{name} segment {index + 1}".lstrip()


def envelope_error() -> InputError:
    return InputError(
        "is an envelope (peak detect) record of minimum and maximum pairs, which cannot be picked; "
        "record in sample or average mode"
    )


def check_is_time(horizontal_unit: str) -> None:
    """Refuse a spectrum or an XY plot, given the unit that a scope states for its horizontal axis."""
    if horizontal_unit.strip().lower() not in ("", "s", "sec", "second", "seconds"):
        raise InputError(f"is not a waveform: its horizontal axis is in '{horizontal_unit}', not in seconds")
