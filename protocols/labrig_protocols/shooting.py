"""Pulser, switch and digitizer: taking one trace, with no more switching than it needs."""

from contextlib import suppress
from dataclasses import fields, replace
from functools import partial

from labrig_instruments.roles import Capture, ToneSource
from labrig_instruments.trace import Conditions, Shot, Tones
from labrig_protocols.events import Reading
from labrig_protocols.plan import Stage, megapascals
from labrig_protocols.trips import TripError
from labrig_protocols.watch import Watch


class Shooter:
    """The pulser stays on between steps, so that a person who works it is not asked twice a step."""

    def __init__(self, watch: Watch) -> None:
        self._watch = watch
        self._rig = watch.rig
        self._pulsing: bool | None = None  # unknown at first: a killed run may have left it on
        self._selected: str | None = None
        self._tones: Tones | None = None
        self._told: set[tuple[str, str]] = set()

    def capture(self, channel: str, tones: Tones | None = None) -> Capture:
        self._prepare(channel, tones)
        return self._acquire(channel)

    def record(self, stage: Stage, shot: Shot) -> None:
        """Take and save the trace of a shot, with the conditions on either side of it."""
        watch = self._watch
        self._prepare(shot.channel, stage.tones)
        before = watch.read()
        capture = self._acquire(shot.channel)
        shot = replace(shot, notes=(*shot.notes, *capture.notes))
        try:
            after = watch.read()
        except BaseException as error:
            # The trace is kept, but flagged; and a full disk must not hide what went wrong first.
            cause = error.trip.cause if isinstance(error, TripError) else "the run ended"
            doubted = replace(self._between(shot, before, None), problem=f"pressure unconfirmed ({cause})")
            with suppress(TripError):
                watch.logbook.save(doubted, capture.trace)
            raise
        watch.logbook.save(self._between(shot, before, after), capture.trace)
        for note in capture.notes:
            if (shot.channel, note) not in self._told:
                self._told.add((shot.channel, note))
                watch.logbook.notice(f"Step {shot.step}, {shot.channel}: {note}")

    def _between(self, shot: Shot, before: Reading, after: Reading | None) -> Shot:
        stepped = self._watch.plan.protocol.stepped
        shot = replace(
            shot,
            conditions=before.conditions,
            pressure_before=before.pressures[stepped],
            volume=before.volume,
        )
        if after is None:
            return shot
        change = abs(after.pressures[stepped] - before.pressures[stepped])
        if change > self._watch.plan.safety.tolerance:
            shot = replace(shot, notes=(*shot.notes, f"pressure moved by {megapascals(change)} meanwhile"))
        conditions = _midway(before.conditions, after.conditions)
        return replace(shot, conditions=conditions, pressure_after=after.pressures[stepped])

    def _prepare(self, channel: str, tones: Tones | None) -> None:
        switch, pulser = self._rig.switch, self._rig.pulser
        if switch is not None and channel != self._selected:
            if switch.switches_transmit:
                self._pulse(False)
            self._watch.persist("switch", partial(switch.select, channel))
            self._selected = channel
        if tones is not None and tones != self._tones:
            assert isinstance(pulser, ToneSource)  # checked before the run
            self._watch.persist("pulser", partial(pulser.set_tones, tones))
            self._tones, self._pulsing = tones, None
        self._pulse(True)

    def _pulse(self, on: bool) -> None:
        if self._pulsing is not on:
            self._watch.persist("pulser", self._rig.pulser.start if on else self._rig.pulser.stop)
            self._pulsing = on

    def _acquire(self, channel: str) -> Capture:
        def acquire() -> Capture:
            with self._watch.through_waits():
                return self._rig.digitizer.acquire(channel, self._rig.sweeps[channel])

        return self._watch.persist("digitizer", acquire)


def _midway(before: Conditions, after: Conditions) -> Conditions:
    means = {}
    for field in fields(Conditions):
        known = [value for at in (before, after) if (value := getattr(at, field.name)) is not None]
        means[field.name] = sum(known) / len(known) if known else None
    return Conditions(**means)
