"""Grouping traces into steps where nothing numbers them.

A step is the n-th trace of every channel, unless the loads show that one is missing. Each channel in
turn is aligned with the steps found so far, as two sequences are (Needleman and Wunsch, 1970), so a
missing trace leaves a gap and moves nothing.
"""

from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import pairwise

import numpy as np

from labrig_instruments.errors import InputError
from labrig_instruments.trace import Floats

MAX_STEPS = 4000  # alignment takes memory as the square of this

# Loads closer than this fraction of the highest, or a few times the usual distance between a step's
# channels, are not told apart.
_RESOLUTION = 0.005
_SCATTERS = 4
# Pairing two traces gains 1 less these costs; a pair that would gain nothing is not made.
_COST_OF_A_WHOLE_STEP = 2.0  # times the square of the distance, in steps
_COST_OF_NO_LOAD = 0.25
_COST_OUT_OF_TURN = 0.5
_COST_FAR_APART = 0.7
_COST_OF_A_SHIFT = 1e-6  # settles ties in favour of the n-th with the n-th

Step = list[int]  # its rows


def group_steps(channels: Sequence[str], loads: Floats, stages: Sequence[Hashable]) -> list[Step]:
    """The rows of each step. Each channel's rows are in order; rows of different `stages` never pair."""
    # Where the channels take turns, the order of the rows is evidence too.
    take_turns = sum(a != b for a, b in pairwise(channels)) > 0.75 * (len(channels) - 1)
    names = (
        _from_the_leader(channels, loads) if take_turns else [n for n, _ in Counter(channels).most_common()]
    )
    codes = {stage: code for code, stage in enumerate(dict.fromkeys(stages))}
    stage_codes = np.array([codes[stage] for stage in stages])
    steps: list[Step] = []
    for name in names:
        rows = [row for row, channel in enumerate(channels) if channel == name]
        if not steps:
            steps = [[row] for row in rows]
            continue
        if max(len(steps), len(rows)) > MAX_STEPS:
            raise InputError(f"more than {MAX_STEPS:,} steps must be numbered: add a 'step' column")
        firsts = np.array([step[0] for step in steps])
        distance = _distance_in_steps(np.array([load_of(step, loads) for step in steps]), loads[rows])
        distance[stage_codes[firsts][:, None] != stage_codes[rows]] = np.inf
        if not take_turns and len(steps) == len(rows) and not (distance.diagonal() > 0.9).any():
            pairs = [(index, index) for index in range(len(rows))]
        else:
            cost = np.where(np.isnan(distance), _COST_OF_NO_LOAD, _COST_OF_A_WHOLE_STEP * distance**2)
            if take_turns:
                cost += _cost_of_order(np.array(rows) - firsts[:, None], len(names))
            pairs = _align(1 - cost)
        steps = _merge(steps, rows, pairs, loads)
    return steps


def _from_the_leader(channels: Sequence[str], loads: Floats) -> list[str]:
    """The channels in turn. The first row's leads, unless the load clearly moves before another one."""
    names = list(dict.fromkeys(channels))
    moves = np.nan_to_num(np.abs(np.diff(loads, prepend=np.nan)))
    usual = [np.median(moves[[channel == name for channel in channels]]) for name in names]
    leader = int(np.argmax(usual)) if max(usual) > 2 * usual[0] else 0
    return names[leader:] + names[:leader]


def load_of(step: Step, loads: Floats) -> float:
    """The load of a step's first trace that has one; else NaN."""
    return next((float(loads[row]) for row in step if np.isfinite(loads[row])), np.nan)


def _distance_in_steps(ours: Floats, theirs: Floats) -> Floats:
    """Between each of our loads and each of theirs, as a fraction of the step of load there."""
    distance = np.abs(ours[:, None] - theirs)
    nearest = np.fmin.reduce(distance, axis=0)
    if np.isnan(nearest).all():
        return distance
    floor = max(_SCATTERS * np.nanmedian(nearest), _RESOLUTION * np.nanmax(np.abs(ours)), 1.0)
    local = np.fmin(_local_steps(ours)[:, None], _local_steps(theirs))
    return np.asarray(distance / np.fmax(local, floor))


def _local_steps(loads: Floats) -> Floats:
    """The distance from each load to the nearer of its neighbours."""
    moves = np.abs(np.diff(loads, prepend=np.nan, append=np.nan))
    return np.asarray(np.fmin(moves[:-1], moves[1:]))


def _cost_of_order(rows_after: Floats, channel_count: int) -> Floats:
    is_near = np.abs(rows_after) < channel_count
    return np.where(is_near, np.where(rows_after > 0, 0.0, _COST_OUT_OF_TURN), _COST_FAR_APART)


def _align(gain: Floats) -> list[tuple[int, int]]:
    """The pairs, rising in both indices, whose gains have the greatest sum."""
    ours, theirs = gain.shape
    best = np.zeros((ours + 1, theirs + 1))
    for i in range(ours):
        paired = best[i, :-1] + gain[i] - _COST_OF_A_SHIFT * np.abs(np.arange(theirs) - i)
        best[i + 1, 1:] = np.maximum.accumulate(np.maximum(paired, best[i, 1:]))
    pairs = []
    i, j = ours, theirs
    while i and j:
        if best[i, j] == best[i - 1, j]:
            i -= 1
        elif best[i, j] == best[i, j - 1]:
            j -= 1
        else:
            i, j = i - 1, j - 1
            pairs.append((i, j))
    return pairs[::-1]


def _merge(steps: list[Step], rows: list[int], pairs: list[tuple[int, int]], loads: Floats) -> list[Step]:
    """Add a channel's rows to their steps. One with no partner becomes a step, where its load fits."""
    merged: list[Step] = []
    for (i_before, j_before), (i, j) in pairwise([(-1, -1), *pairs, (len(steps), len(rows))]):
        ours, theirs = steps[i_before + 1 : i], [[row] for row in rows[j_before + 1 : j]]
        alone = ours + theirs
        if ours and theirs and (merged or i < len(steps)):
            anchor = load_of(merged[-1] if merged else steps[i], loads)
            alone.sort(key=lambda step: abs(load_of(step, loads) - anchor), reverse=not merged)
        merged += alone
        if i < len(steps):
            merged.append([*steps[i], rows[j]])
    return merged
