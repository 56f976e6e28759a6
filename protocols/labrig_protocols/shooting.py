"""Pulser, switch and digitizer: taking one trace, with no more switching than it needs."""

from dataclasses import fields, replace
from functools import partial

from labrig_instruments.roles import Capture, ToneSource
from labrig_instruments.trace import Conditions, Shot, Tones
from labrig_protocols.plan import Stage, megapascals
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
        watch, stepped = self._watch, self._watch.plan.protocol.stepped
        self._prepare(shot.channel, stage.tones)
        before = watch.read()
        capture = self._acquire(shot.channel)
        after = None
        try:
            after = watch.read()
        finally:  # a trace that was taken is kept, also if the reading after it trips
            shot = replace(
                shot,
                conditions=_midway(before.conditions, (after or before).conditions),
                pressure_before=before.pressures[stepped],
                pressure_after=None if after is None else after.pressures[stepped],
                volume=before.volume,
                notes=(*shot.notes, *capture.notes),
            )
            watch.logbook.save(self._doubted(shot), capture.trace)
        for note in capture.notes:
            if (shot.channel, note) not in self._told:
                self._told.add((shot.channel, note))
                watch.logbook.notice(f"Step {shot.step}, {shot.channel}: {note}")

    def _doubted(self, shot: Shot) -> Shot:
        if shot.pressure_before is None or shot.pressure_after is None:
            return replace(shot, notes=(*shot.notes, "the run ended before the pressure was read again"))
        change = abs(shot.pressure_after - shot.pressure_before)
        if change > self._watch.plan.safety.tolerance:
            return replace(shot, notes=(*shot.notes, f"pressure moved by {megapascals(change)} meanwhile"))
        return shot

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
        acquire = partial(self._rig.digitizer.acquire, channel, self._rig.sweeps[channel])
        return self._watch.persist("digitizer", acquire)


def _midway(before: Conditions, after: Conditions) -> Conditions:
    means = {}
    for field in fields(Conditions):
        known = [value for at in (before, after) if (value := getattr(at, field.name)) is not None]
        means[field.name] = sum(known) / len(known) if known else None
    return Conditions(**means)
