"""From a table of files and conditions to recordings with their steps, cycles and legs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from labrig.formats.tables import UserTable
from labrig.importing.conditions import States, read_states
from labrig.importing.legs import assign_legs, count_cycles
from labrig.importing.pressure_log import join_log
from labrig.importing.recording import Listing, Recording
from labrig.importing.rows import Entry
from labrig.importing.steps import Step, group_steps, load_of
from labrig.importing.times import read_times
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Floats, Leg, Shot

_LISTED = 6


@dataclass(frozen=True)
class Suite:
    """The rows of a manifest, or the files of a folder, before they are grouped into steps."""

    table: UserTable
    entries: Sequence[Entry]
    states: States
    times: Floats
    notes: Sequence[str]

    def listing(self, order: Sequence[int], find: Callable[[str], Path]) -> Listing:
        """`order` is the rows as they were recorded, within each channel at least."""
        steps = self._numbered_steps(order) if self.entries[0].step else self._paired_steps(order)
        all_conditions = self.states.conditions(self.times)
        recordings = []
        for (number, step), (cycle, leg) in zip(steps.items(), self._legs(list(steps.values())), strict=True):
            for row in step:
                entry = self.entries[row]
                shot = Shot(
                    number, entry.channel, all_conditions[row], cycle, leg, entry.file.replace("\\", "/")
                )
                recordings.append(Recording(shot, find(entry.file) if entry.file else None, entry.options))
        return Listing(recordings, [*self.notes, *_gaps(recordings)])

    def _paired_steps(self, order: Sequence[int]) -> dict[int, Step]:
        entries = [self.entries[row] for row in order]
        stages = [(entry.cycle, entry.leg) for entry in entries]
        steps = group_steps([entry.channel for entry in entries], self.states.loads[list(order)], stages)
        return {
            number: [order[place] for place in sorted(step)] for number, step in enumerate(steps, start=1)
        }

    def _numbered_steps(self, order: Sequence[int]) -> dict[int, Step]:
        """The user's numbers are kept, unless they start again with each cycle or leg."""
        by_stage: dict[tuple[int | None, Leg | None, int], dict[str, int]] = {}
        for row in order:
            entry = self.entries[row]
            step = by_stage.setdefault((entry.cycle, entry.leg, entry.step or 0), {})
            if step.setdefault(entry.channel, row) != row:
                other = self.entries[step[entry.channel]].file
                raise InputError(
                    f"{self.table.place(row)}: its step already has a trace of channel {entry.channel} "
                    f"({other}); give each repeat a step of its own"
                )
        steps = {number: list(step.values()) for (_, _, number), step in by_stage.items()}
        if len(steps) == len(by_stage):
            return dict(sorted(steps.items()))
        return {number: list(step.values()) for number, step in enumerate(by_stage.values(), start=1)}

    def _legs(self, steps: Sequence[Step]) -> list[tuple[int, Leg]]:
        """The user's word where there is one, and otherwise what the loads show."""
        loads = self.states.loads
        shown = assign_legs([load_of(step, loads) for step in steps])
        firsts = [self.entries[step[0]] for step in steps]
        legs = [entry.leg or leg for entry, (_, leg) in zip(firsts, shown, strict=True)]
        cycles = [entry.cycle or cycle for entry, cycle in zip(firsts, count_cycles(legs), strict=True)]
        return list(zip(cycles, legs, strict=True))


def describe(table: UserTable, entries: Sequence[Entry], length: float | None, log: Path | None) -> Suite:
    """Give each row its conditions, from the table's own columns and from a log."""
    states, notes = read_states(table, length)
    try:
        times = read_times(table)
    except InputError as error:
        if log is not None:
            raise
        times = None  # nothing hangs on them
        notes.append(f"the times of the recordings were left alone: {error}")
    if log is not None:
        if times is None:
            raise InputError(
                f"{table.path}: gives no time at which to look up each trace in {log.name}; "
                "add a 'time_s' or 'time' column to the manifest, or {time_s} or {time} to the pattern"
            )
        states, log_notes = join_log(log, times, states, length)
        notes += log_notes
    is_stressed = np.isfinite(states.axial) | np.isfinite(states.deviatoric)
    if is_stressed.any() and np.isnan(states.confining).all():
        states = replace(states, confining=np.where(is_stressed, 0.0, np.nan))
        notes.append("there is an axial stress but no pressure, so the sample is taken as unconfined")
    return Suite(table, entries, states, times.elapsed if times else np.full(len(table), np.nan), notes)


def listed(items: Sequence[object]) -> str:
    """The first few, for a note."""
    more = f" and {len(items) - _LISTED} more" if len(items) > _LISTED else ""
    return ", ".join(map(str, items[:_LISTED])) + more


def _gaps(recordings: Sequence[Recording]) -> list[str]:
    steps = {each.shot.step for each in recordings}
    absent: dict[str, set[int]] = {}
    for each in recordings:
        if each.shot.channel not in absent:
            absent[each.shot.channel] = set(steps)
        absent[each.shot.channel].discard(each.shot.step)
    return [
        f"channel {channel} has no trace at step{'s' * (len(gaps) > 1)} {listed(sorted(gaps))}"
        for channel, gaps in absent.items()
        if gaps
    ]
