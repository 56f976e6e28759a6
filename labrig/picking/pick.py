"""What the picker is asked, and what it answers."""

import math
from dataclasses import dataclass
from enum import StrEnum

from labrig_instruments.trace import Wave


class Feature(StrEnum):
    """The point on the waveform whose time is reported."""

    FIRST_EXTREMUM = "first-extremum"
    FIRST_BREAK = "first-break"


class Flag(StrEnum):
    """A reason to doubt a pick."""

    WEAK = "weak"
    CLIPPED = "clipped"
    AMBIGUOUS = "ambiguous"
    CYCLE_SKIP = "possible cycle skip"
    NOT_PHYSICAL = "not physical"
    NO_ARRIVAL = "no arrival"
    LARGE_ERROR = "large error"


@dataclass(frozen=True)
class Pick:
    """An arrival time on the trace's own axis, with its standard error; both NaN if there is none.

    `period` is the arrival's, and `amplitude` is the signed height of the tracked extremum.
    """

    time: float
    error: float
    flags: tuple[Flag, ...] = ()
    reason: str = ""
    period: float = math.nan
    amplitude: float = math.nan


@dataclass(frozen=True)
class Hint:
    """The user's word that the feature is at `time` on the suite's `index`-th trace, counted from 0."""

    index: int
    time: float


@dataclass(frozen=True)
class PickSettings:
    """How to pick one channel. Times are in seconds and frequencies in hertz."""

    feature: Feature = Feature.FIRST_EXTREMUM
    wave: Wave = "P"
    hint: Hint | None = None
    window: tuple[float, float] | None = None
    band: tuple[float, float] | None = None
    max_error: float | None = None
    delay: float | None = None  # of this channel's buffers, roughly
    precursor: bool = False  # pick the P wave that runs ahead on an S channel


def no_pick(reason: str) -> Pick:
    return Pick(math.nan, math.nan, (Flag.NO_ARRIVAL,), reason)
