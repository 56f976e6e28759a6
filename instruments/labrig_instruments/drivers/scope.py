"""What all oscilloscopes have in common: finding the vertical range, averaging, and waiting for triggers."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from labrig_instruments.config import Dimensioned, Frequency, Time, Voltage
from labrig_instruments.description import Wiring
from labrig_instruments.driver import Site
from labrig_instruments.errors import InputError
from labrig_instruments.framing import framing_notes, window_of
from labrig_instruments.link import LinkSettings
from labrig_instruments.roles import Capture, Sweep
from labrig_instruments.scpi import Scpi
from labrig_instruments.trace import Trace

# Fractions of the converter's range. The aim, divided by the widest step of 2.5, stays above the least.
_LEAST_FILL, _AIMED_FILL, _MOST_FILL, _CLIPPED = 0.2, 0.65, 0.85, 0.97
_FIRST_SCALE, _FINEST_SCALE, _COARSEST_SCALE = 0.5, 2e-3, 5.0  # V/div; every model has these
_MOST_RANGINGS = 8  # twice what it takes to cross all the scales
_FIRST_POLL, _LONGEST_POLL = 0.005, 0.2  # s


class ScopeSettings(LinkSettings):
    trigger_input: int | None = Field(None, ge=1, le=8)
    """The input that carries the pulser's sync signal; the external trigger input unless given."""
    trigger_level: Annotated[float, Dimensioned("voltage")] | None = None
    """The trigger's threshold; as set on the front panel unless given."""
    slowest_trigger: Frequency = 10.0
    """The lowest rate of triggers to expect, which bounds the wait for an average."""
    averaging: Literal["auto", "computer"] = "auto"
    """Where shots are averaged: "auto" uses the scope if it does that well."""
    volts_per_division: Voltage | None = None
    """A fixed vertical scale; found for each channel unless given."""
    ignore_before: Time = 2e-6
    """Until this time after the trigger, the signal is the pulser's crosstalk, and is allowed to clip."""


def check_inputs(settings: ScopeSettings, channels: Mapping[str, Wiring]) -> None:
    for name, wiring in channels.items():
        if wiring.input == settings.trigger_input:
            raise InputError(f"input {wiring.input} is the trigger_input, and cannot also record {name}")


@dataclass(frozen=True)
class Record:
    """One transfer. `limits` are the voltages at the two ends of the converter's range."""

    trace: Trace
    limits: tuple[float, float]


def scaled(codes: NDArray[Any], zero_code: float, step: float, start: float, interval: float) -> Record:
    """volts = (code − zero_code) × step"""
    volts = codes.astype(np.float64)
    if zero_code:
        volts -= zero_code
    volts *= step
    extremes = np.iinfo(codes.dtype)
    limits = ((extremes.min - zero_code) * step, (extremes.max - zero_code) * step)
    return Record(Trace(volts, start, interval), limits)


def round_up_125(value: float) -> float:
    """The next of the steps that a scope's knobs have.

    >>> round_up_125(3e-6), round_up_125(0.02)
    (5e-06, 0.02)
    """
    exponent = math.floor(math.log10(value))
    steps = (float(f"{digit}e{exponent}") for digit in (1, 2, 5, 10))
    return next(step for step in steps if step >= value * (1 - 1e-9))


class Scope(ABC):
    """Every setting is sent again for every trace, since anyone may turn a knob during a run."""

    def __init__(self, site: Site, settings: ScopeSettings, link: Scpi) -> None:
        self._clock = site.clock
        self._settings = settings
        self._link = link
        self._scales: dict[str, float] = {}
        self._averages_itself = settings.averaging == "auto"

    @abstractmethod
    def _prepare(self, sweep: Sweep) -> None:
        """Set the input, the trigger and the time base."""

    @abstractmethod
    def _set_scale(self, source: int, volts_per_division: float) -> float:
        """Return the scale that the scope took."""

    @abstractmethod
    def _shoot(self, source: int, averages: int) -> int:
        """Record a fresh average of as near that many shots as the scope allows, and return how many."""

    @abstractmethod
    def transfer(self, source: int) -> Record:
        """Read the record that the scope holds for an input, with its scaling."""

    def identify(self) -> str:
        return self._link.identity()

    def settings(self) -> Mapping[str, str]:
        trigger = self._settings.trigger_input
        return {
            "trigger": "external" if trigger is None else f"input {trigger}",
            "averaging": "on the scope" if self._averages_itself else "on the computer",
            **{f"scale of {channel}": f"{scale:g} V/div" for channel, scale in self._scales.items()},
        }

    def close(self) -> None:
        self._link.close()

    def acquire(self, channel: str, sweep: Sweep) -> Capture:
        self._prepare(sweep)
        record = self._ranged_shot(channel, sweep)
        clipped = self._fill(record, sweep) >= _CLIPPED
        trace = window_of(record.trace if sweep.averages == 1 else self._average(sweep, record.trace), sweep)
        notes = framing_notes(trace, sweep, self._settings.ignore_before)
        if clipped:
            notes.append(f"the signal is clipped at {self._scales[channel]:g} V/div; lower the gain")
        return Capture(trace, tuple(notes))

    def _fill(self, record: Record, sweep: Sweep) -> float:
        """How much of the converter's range the window takes, crosstalk apart."""
        trace = window_of(record.trace, sweep)
        first = math.ceil((self._settings.ignore_before - trace.start) / trace.interval)
        samples = trace.samples[first:] if 0 < first < trace.samples.size else trace.samples
        low, high = record.limits
        middle = (low + high) / 2
        return float(max(samples.max() - middle, middle - samples.min()) / abs(high - middle))

    def _ranged_shot(self, channel: str, sweep: Sweep) -> Record:
        """Range on single shots: they are quick, and an average would hide that its shots were clipped."""
        fixed = self._settings.volts_per_division
        wanted = fixed or self._scales.get(channel, _FIRST_SCALE)
        tried = set()
        for _ in range(_MOST_RANGINGS):
            tried.add(wanted)
            scale = self._scales[channel] = self._set_scale(sweep.input, wanted)
            self._shoot(sweep.input, 1)
            record = self.transfer(sweep.input)
            fill = self._fill(record, sweep)
            if fixed or _LEAST_FILL <= fill <= _MOST_FILL:
                break
            needed = scale * (5 if fill >= _CLIPPED else fill / _AIMED_FILL)
            better = round_up_125(min(max(needed, _FINEST_SCALE), _COARSEST_SCALE))
            if better == wanted or (better < wanted and better in tried):
                break
            wanted = better
        return record

    def _average(self, sweep: Sweep, shot: Trace) -> Trace:
        if self._averages_itself:
            trace = self._accumulate(sweep, at_once=sweep.averages)
            # Some scopes average only a shortened record.
            if trace.interval <= 1.01 * max(sweep.interval, shot.interval):
                return trace
            self._averages_itself = False
        return self._accumulate(sweep, at_once=1)

    def _accumulate(self, sweep: Sweep, at_once: int) -> Trace:
        """Average records until they hold enough shots between them."""
        shots = self._shoot(sweep.input, at_once)
        first = self.transfer(sweep.input).trace
        total, starts = first.samples.copy(), [first.start]
        while shots < sweep.averages:
            shots += self._shoot(sweep.input, at_once)
            trace = self.transfer(sweep.input).trace
            # The trigger falls anywhere between two samples, so the start may wander by one.
            moved = abs(trace.start - first.start) > 1.5 * first.interval
            if moved or (trace.samples.size, trace.interval) != (total.size, first.interval):
                raise self._link.lost("average", "the time base changed between two shots")
            total += trace.samples
            starts.append(trace.start)
        return Trace(total / len(starts), float(np.mean(starts)), first.interval)

    def _set_time_base(self, header: str, sweep: Sweep, divisions: int) -> float:
        """Choose the shortest screen that holds the window, and return its length."""
        needed = sweep.duration / divisions
        scale = self._link.adjust(header, round_up_125(needed))
        if scale < needed * (1 - 1e-6):
            scale = self._link.adjust(header, round_up_125(2 * needed))
        return scale * divisions

    def _longest_wait(self, averages: int) -> float:
        return self._settings.timeout + averages / self._settings.slowest_trigger

    def _await(self, done: Callable[[], bool], averages: int, command: str) -> None:
        """Poll, since a query that blocks on a missing trigger can leave the scope deaf."""
        longest = self._longest_wait(averages)
        deadline, pause = self._clock.now() + longest, _FIRST_POLL
        while not done():
            if self._clock.now() > deadline:
                raise self._link.lost(
                    command,
                    f"no trigger, or too few, in {longest:.3g} s. Check that the pulser is on, "
                    "its sync cable, trigger_input and trigger_level",
                )
            self._clock.sleep(pause)
            pause = min(2 * pause, _LONGEST_POLL)

    def _check_scaling(self, command: str, points: float, interval: float, step: float) -> None:
        if points < 1 or interval <= 0 or step <= 0:
            raise self._link.lost(
                command, f"the scaling makes no sense: {points:g} points, {interval:g} s, {step:g} V"
            )
