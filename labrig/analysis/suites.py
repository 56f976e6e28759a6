"""One channel's traces through a run, and their automatic picks."""

import hashlib
import math
from collections.abc import Sequence
from typing import overload

import numpy as np

from labrig.analysis.echoes import pick_echo
from labrig.analysis.paths import TravelPath
from labrig.channels import ChannelDescription
from labrig.picking import Hint, LivePicker, Pick, PickSettings, pick_suite
from labrig.setup import ChannelPicking, Picking, Setup, UserHint
from labrig.store import Run
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Shot, Trace
from labrig_instruments.units import format_quantity

# A hint names a trace by its pressure, which readings miss by their scatter and typing by its rounding.
_HINT_TOLERANCE = 0.1  # of the suite's greatest pressure


def load(shot: Shot) -> float:
    known = shot.conditions.load
    return math.nan if known is None else known


def hinted_position(hint: UserHint, shots: Sequence[Shot]) -> int | None:
    """The shot that a hint names, or None if there is no such shot."""
    if hint.pressure is None:
        return next((position for position, shot in enumerate(shots) if shot.step == hint.step), None)
    loads = np.array([math.nan if shot.problem else load(shot) for shot in shots])
    if np.isnan(loads).all():
        return None
    position = int(np.nanargmin(np.abs(loads - hint.pressure)))
    return position if abs(loads[position] - hint.pressure) <= _HINT_TOLERANCE * np.nanmax(loads) else None


def check_hints(setup: Setup, shots: Sequence[Shot]) -> None:
    """Refuse a hint that names none of these shots."""
    for channel, given in setup.picking.channels.items():
        recorded = setup.sample.channels.get(channel, ChannelDescription()).precursor_of or channel
        hint = given.hint
        if hint and hinted_position(hint, [shot for shot in shots if shot.channel == recorded]) is None:
            at = f"step {hint.step}" if hint.pressure is None else format_quantity(hint.pressure, "pressure")
            raise InputError(f"the hint for '{channel}' is at {at}, where that channel has no trace")


class Suite(Sequence[Trace | None]):
    """The traces, read from disk on demand, with a shot and a pick for each."""

    def __init__(self, run: Run, path: TravelPath, picking: Picking) -> None:
        self._run = run
        self._picking = picking
        self._given = picking.channels.get(path.channel.name, ChannelPicking())
        self._live: LivePicker | None = None
        self.path = path
        self.indices: list[int] = []
        self.shots: list[Shot] = []
        self.position_of: dict[int, int] = {}  # by step
        self.picks: list[Pick] = []
        self.inputs = ""  # the digest of what `picks` were made from, if they are of the whole suite

    def __len__(self) -> int:
        return len(self.indices)

    @overload
    def __getitem__(self, position: int) -> Trace | None: ...
    @overload
    def __getitem__(self, position: slice) -> list[Trace | None]: ...
    def __getitem__(self, position: int | slice) -> Trace | list[Trace | None] | None:
        if isinstance(position, slice):
            return [self[each] for each in range(len(self))[position]]
        return None if self.shots[position].tones else self._run.trace(self.indices[position])

    def append(self, index: int) -> None:
        shot = self._run.shots[index]
        self.position_of.setdefault(shot.step, len(self))
        self.shots.append(shot)
        self.indices.append(index)
        self.inputs = ""

    def settings(self) -> PickSettings:
        channel, given = self.path.channel, self._given
        position = hinted_position(given.hint, self.shots) if given.hint else None
        return PickSettings(
            feature=self._picking.feature,
            wave=channel.wave,
            hint=None if given.hint is None or position is None else Hint(position, given.hint.time),
            window=given.window,
            band=given.band,
            max_error=self._picking.max_error,
            delay=self.path.rough_delay(),
            precursor=self.path.recorded_on != channel.name,
        )

    def travel_time(self, step: int) -> float:
        """That step's trusted pick less the delay, to guide the S channels of the same plug."""
        position = self.position_of.get(step)
        if position is None or position >= len(self.picks) or self.picks[position].flags:
            return math.nan
        return self.picks[position].time - (self.path.rough_delay() or 0.0)

    def pick_new(self, guide: "Suite | None") -> set[int]:
        """Pick the traces that have come since the last call; return the positions that changed."""
        changed = set()
        if self.path.channel.echo:
            changed = set(range(len(self.picks), len(self)))
            self.picks += [pick_echo(self[position], self._given) for position in sorted(changed)]
            return changed
        if self._live is None:
            self._live, self.picks = LivePicker(self.settings(), self), []
        for shot in self.shots[len(self.picks) :]:
            picks = self._live.add(load(shot), guide.travel_time(shot.step) if guide else math.nan)
            self.picks.append(picks[len(self.picks)])
            for position, pick in picks.items():
                self.picks[position] = pick
            changed.update(picks)
        return changed

    def pick_all(self, guide: "Suite | None", known: dict[str, list[Pick]]) -> None:
        """Pick the whole suite, unless `known` holds its picks under the digest of the same inputs."""
        settings = self.settings()
        travel = [guide.travel_time(shot.step) for shot in self.shots] if guide else None
        echo = self.path.channel.echo and (self._given.echoes, self._given.polarity)
        described = repr((self.path.recorded_on, echo, len(self), settings, travel))
        self.inputs = hashlib.sha256(described.encode()).hexdigest()
        self._live = None
        if self.inputs in known:
            self.picks = list(known[self.inputs])
        elif self.path.channel.echo:
            self.picks = [pick_echo(trace, self._given) for trace in self]
        else:
            self.picks = pick_suite(self, settings, [load(shot) for shot in self.shots], travel)
