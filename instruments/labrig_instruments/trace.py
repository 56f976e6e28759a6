"""A recorded waveform, and what is known about the moment of its recording."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Wave = Literal["P", "S"]
Leg = Literal["up", "down"]
Line = Literal["confining", "pore", "axial"]


@dataclass(frozen=True, eq=False)
class Trace:
    """Evenly spaced samples; `start` is the time of the first, in seconds after the trigger."""

    samples: Floats
    start: float
    interval: float

    def __post_init__(self) -> None:
        samples = np.asarray(self.samples, dtype=np.float64).view()
        if samples.ndim != 1:
            raise ValueError(f"a trace is one row of samples, not an array of shape {samples.shape}")
        if not (np.isfinite(self.start) and 0 < self.interval < np.inf):
            raise ValueError(f"a trace cannot start at {self.start} s with an interval of {self.interval} s")
        samples.flags.writeable = False
        object.__setattr__(self, "samples", samples)

    @property
    def times(self) -> Floats:
        return self.start + self.interval * np.arange(self.samples.size, dtype=np.float64)

    @property
    def end(self) -> float:
        """The time of the last sample."""
        return self.start + self.interval * (self.samples.size - 1)


@dataclass(frozen=True)
class Conditions:
    """The state of the sample, in SI with compression positive. None means unknown.

    `axial` is the total stress along the plug, confining pressure included. `shortening` is the
    length that the plug has lost. `time` counts seconds from the start of the run.
    """

    confining: float | None = None
    pore: float | None = None
    axial: float | None = None
    temperature: float | None = None
    shortening: float | None = None
    time: float | None = None

    @property
    def load(self) -> float | None:
        """The greatest stress on the sample: what a step raises or lowers."""
        return max((stress for stress in (self.confining, self.axial) if stress is not None), default=None)


@dataclass(frozen=True)
class Tones:
    """The frequencies (Hz) and drive amplitudes (V) of the two beams in a mixing experiment."""

    f1: float
    f2: float
    amplitude1: float
    amplitude2: float


@dataclass(frozen=True)
class Shot:
    """Everything about one trace but its samples. A step groups one shot of each channel.

    Steps and cycles count from 1. `problem` says why there is no trace, or why the shot cannot be
    used; it flags the pick. `notes` are warnings that do not.
    """

    step: int
    channel: str
    conditions: Conditions = field(default_factory=Conditions)
    cycle: int = 1
    leg: Leg = "up"
    file: str = ""
    problem: str = ""
    notes: tuple[str, ...] = ()
    pressure_before: float | None = None
    pressure_after: float | None = None
    wait: float | None = None  # from reaching the setpoint to this step's first shot
    drift: float | None = None  # of the arrival when the wait ended, in seconds per second
    volume: float | None = None  # delivered by the confining pump since the run began
    tones: Tones | None = None
