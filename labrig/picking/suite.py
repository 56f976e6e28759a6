"""Pick a whole channel: find the arrival where it is clearest, follow it both ways, and check the result."""

import math
from collections.abc import Sequence
from dataclasses import replace

from labrig.picking.anchoring import QUORUM, Anchor, anchor_on_hint, survey
from labrig.picking.conditioning import UnusableTrace
from labrig.picking.lobes import PACKET
from labrig.picking.pick import Hint, Pick, PickSettings, no_pick
from labrig.picking.plausibility import finish
from labrig.picking.records import Suite
from labrig.picking.search import Target, target_of
from labrig.picking.track import Track, track_from
from labrig.picking.voting import track_by_vote
from labrig_instruments.trace import Trace

STILL = 0.01  # periods: what moves less through a suite may not have crossed a loaded sample, if
MOVING = 0.1  # something behind it moves this far, and
FARTHER = 4.0  # this many times as far: a later wave through the same sample would not
REPEATED = 2 / 3  # of the traces: noise is seldom followed through so many without a flag
STRAY = 0.1  # of the arrival's height: a wave that goes round the sample is no larger
ELECTRICAL = 0.5  # of the arrival's period: the transducers do not ring so fast


def pick_suite(
    traces: Sequence[Trace | None],
    settings: PickSettings,
    pressures: Sequence[float] | None = None,
    p_travel: Sequence[float] | None = None,
) -> list[Pick]:
    """One pick for each trace of a channel, given in the order of recording.

    `traces` may be read lazily: only a few are held at a time. For an S channel, `p_travel` is each
    step's P time, less the P delay if `settings.delay` is given. NaN stands for an unknown value.
    """
    suite = Suite(traces, settings, pressures, p_travel)
    return picks_of(suite, track_suite(suite))


def picks_of(suite: Suite, track: Track | None) -> list[Pick]:
    if track is None:
        return [_unpicked(suite, index) for index in range(len(suite.traces))]
    return [finish(pick, suite.settings, suite.p_time(i), track.doubt) for i, pick in enumerate(track.picks)]


def track_suite(suite: Suite) -> Track | None:
    """None if no trace shows an arrival."""
    hint = suite.settings.hint
    if hint is None:
        return _track_unaided(suite)
    anchor = _hinted_anchor(suite, hint)
    if anchor is not None:
        return track_from(suite, anchor)
    track = _track_unaided(suite)
    return track and replace(track, doubt="the hint was not used, as its trace has no extremum at that time")


def _hinted_anchor(suite: Suite, hint: Hint) -> Anchor | None:
    if not 0 <= hint.index < len(suite.traces):
        return None
    try:
        return anchor_on_hint(suite, hint)
    except UnusableTrace:
        return None


def _track_unaided(suite: Suite) -> Track | None:
    """A burst that stands still while a later one moves may be crosstalk, from a pulser that fires late."""
    votes = survey(suite)
    track = track_by_vote(suite, votes)
    unclear = len(votes) < QUORUM <= len(suite.traces) and (track is None or track.doubt)
    if unclear and (crowded := _track_crowded(suite)) is not None:
        return crowded
    if track is None or suite.settings.window is not None or not _movement(track, 2) < STILL:
        return track
    still = track.anchor.link.template
    behind = replace(suite, not_before=still.time + PACKET * still.period)
    votes = [vote for vote in survey(behind) if not vote.onset.doubt]
    moving = track_by_vote(behind, votes) if len(votes) > 2 else None
    if moving is None or moving.doubt or not _movement(moving, 1) > MOVING:
        return track
    if not _movement(moving, 0) > FARTHER * _movement(track, 0):
        return track
    too_early = still.time < (suite.settings.delay or 0.0) + still.period
    electrical = still.period < ELECTRICAL * moving.anchor.link.template.period
    index = track.anchor.index
    slight = abs(track.picks[index].amplitude) < STRAY * abs(moving.picks[index].amplitude)
    if too_early or electrical or slight:
        return moving
    return replace(moving, doubt="an earlier burst was taken for crosstalk, since it stands still")


def _track_crowded(suite: Suite) -> Track | None:
    """On a path of a few wavelengths, no one trace can tell an arrival from a swell in the noise.

    A suite can: noise does not repeat from trace to trace, and crosstalk does not move.
    """
    crowded = replace(suite, crowded=True)
    votes = survey(crowded)
    track = track_by_vote(crowded, votes)
    if track is None or not _movement(track, 1) > STILL:
        return None
    if sum(not pick.flags for pick in track.picks) < max(QUORUM, REPEATED * len(track.picks)):
        return None
    if target_of(suite.settings) is Target.P and sum(vote.onset.is_firm for vote in votes) >= QUORUM:
        return track
    return replace(track, doubt=track.doubt or "too little of the trace is quiet to show what comes first")


def _movement(track: Track, sigmas: float) -> float:
    """The range of the times, less so many of their errors, in periods. NaN if there are too few to tell."""
    found = [
        (time, sigmas * pick.error)
        for time, pick in zip(track.times, track.picks, strict=True)
        if not math.isnan(time)
    ]
    if len(found) <= 2:
        return math.nan
    # A few faint traces may have been followed astray.
    spare = len(found) // 5
    latest = sorted(time - error for time, error in found)[-1 - spare]
    earliest = sorted(time + error for time, error in found)[spare]
    return (latest - earliest) / track.anchor.link.template.period


def _unpicked(suite: Suite, index: int) -> Pick:
    try:
        record = suite.record(index)
        if (onset := record.onset() if record.gaps else None) is not None:
            record.check_gaps(onset.time, onset.period)
    except UnusableTrace as problem:
        return no_pick(str(problem))
    return no_pick("nothing stands above the noise")
