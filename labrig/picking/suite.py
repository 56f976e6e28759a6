"""Pick a whole channel: find the arrival where it is clearest, follow it both ways, and check the result."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from labrig.picking.anchoring import Anchor, Vote, anchor_on, anchor_on_hint, survey
from labrig.picking.conditioning import UnusableTrace
from labrig.picking.onset import PACKET, UNMISTAKABLE
from labrig.picking.pick import Flag, Hint, Pick, PickSettings, no_pick
from labrig.picking.records import Suite
from labrig.picking.review import Tally, finish, tally
from labrig.picking.search import Target, target_of
from labrig.picking.stack import Stack
from labrig.picking.tracking import Link, follow
from labrig_instruments.trace import Trace

STACKED = 16  # traces, about: more would add little
STILL = 0.02  # periods: what moves less through a suite has not crossed a loaded sample, if
MOVING = 0.25  # something behind it moves this far


@dataclass(frozen=True)
class Track:
    """One feature through a suite. `times` are its extremum's, and NaN where it was lost."""

    anchor: Anchor
    picks: list[Pick]
    times: list[float]
    stack: Stack
    last: Link  # on the latest trace that it was found on
    doubt: str = ""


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
        return _track(suite, anchor)
    track = _track_unaided(suite)
    return track and replace(track, doubt="the hint was not used, as its trace has no extremum at that time")


def _hinted_anchor(suite: Suite, hint: Hint) -> Anchor | None:
    if not 0 <= hint.index < len(suite.traces):
        return None
    try:
        return anchor_on_hint(suite.record(hint.index), hint, suite.settings.feature)
    except UnusableTrace:
        return None


def _track_unaided(suite: Suite) -> Track | None:
    track = _track_by_vote(suite, survey(suite))
    if track is None or suite.settings.window is not None or not _is_still(track):
        return track
    template = track.anchor.link.template
    behind = replace(suite, not_before=template.time + PACKET * template.period)
    votes = [vote for vote in survey(behind) if not vote.onset.doubt]
    moving = _track_by_vote(behind, votes) if len(votes) > 2 else None
    if moving is None or moving.doubt or _movement(moving) < MOVING:
        return track
    return moving


def _is_still(track: Track) -> bool:
    return sum(not pick.flags for pick in track.picks) > 2 and _movement(track) < STILL


def _movement(track: Track) -> float:
    """The range of the trusted times in periods, less what their errors explain."""
    trusted = [pick for pick in track.picks if not pick.flags]
    latest = max((pick.time - 3 * pick.error for pick in trusted), default=0.0)
    earliest = min((pick.time + 3 * pick.error for pick in trusted), default=0.0)
    return (latest - earliest) / track.anchor.link.template.period


def _track_by_vote(suite: Suite, votes: list[Vote]) -> Track | None:
    """Start from the clearest vote. If others disagree, start from the clearest of those too."""
    first = _track_from(suite, votes, votes)
    if first is None:
        return None
    track, count = first
    others = count.against + count.later
    if len(others) > len(count.same):
        second = _track_from(suite, others, votes)
        if second is not None and _support(*second) > _support(track, count):
            track, count = second
    return replace(track, doubt=_doubt(suite, track, count, votes))


def _track_from(suite: Suite, candidates: list[Vote], votes: list[Vote]) -> tuple[Track, Tally] | None:
    for vote in sorted(candidates, key=lambda vote: vote.rank, reverse=True):
        anchor = anchor_on(suite.record(vote.index), vote.onset, suite.settings.feature)
        if anchor is not None:
            track = _track(suite, anchor)
            periods = [pick.period for pick in track.picks]
            return track, tally(votes, track.times, periods, anchor.style.sign, target_of(suite.settings))
    return None


def _support(track: Track, count: Tally) -> float:
    """A vote for a later half-cycle is for this one too, where this one could still be measured."""
    faded = sum(not track.picks[vote.index].flags for vote in count.later)
    return len(count.same) + faded - len(count.against)


def _doubt(suite: Suite, track: Track, count: Tally, votes: list[Vote]) -> str:
    if track.anchor.doubt:
        return track.anchor.doubt
    if Flag.WEAK in track.anchor.link.pick.flags:
        return "the first half-cycle is weak even where it is clearest"
    if len(count.same) == 1 and not count.same[0].onset.is_firm:
        return "only one trace shows the first half-cycle, and that faintly"
    alone = sum(not math.isnan(time) for time in track.times) == 1 < len(track.times)
    if alone and max(vote.onset.contrast for vote in count.same or votes) < UNMISTAKABLE:
        return "no other trace shows this arrival"
    doubts = [vote.onset.doubt for vote in votes if vote.onset.doubt]
    if len(doubts) > 2 * len(count.same):
        return doubts[0]
    followed = [vote for vote in count.against if not np.isnan(track.times[vote.index])]
    agreed = len(count.same) + len(count.later)
    if target_of(suite.settings) is Target.S:
        # Nothing comes before a P wave, but an S wave has rivals on both sides.
        followed += count.elsewhere + count.unsure
    if len(followed) >= agreed or len(count.against) > 2 * agreed:
        return "the traces disagree about where the arrival begins"
    # A band-pass rings ahead of every arrival.
    if suite.settings.band is None and track.stack.shows_earlier_lobe(target_of(suite.settings)):
        return "the suite as a whole shows a half-cycle ahead of the one picked"
    return ""


def _track(suite: Suite, anchor: Anchor) -> Track:
    count = len(suite.traces)
    picks = [anchor.link.pick] * count
    times = [math.nan] * count
    times[anchor.index] = anchor.link.measurement.time
    stack = Stack(anchor.style.sign)
    stack.add(anchor.link)
    stride = max(count // STACKED, 1)
    for indices in (range(anchor.index - 1, -1, -1), range(anchor.index + 1, count)):
        link = anchor.link
        for index in indices:
            found = follow_to(suite, index, link, anchor)
            if isinstance(found, Pick):
                picks[index] = found
                continue
            link, picks[index], times[index] = found, found.pick, found.measurement.time
            if index % stride == 0:
                stack.add(link)
    return Track(anchor, picks, times, stack, link)


def follow_to(suite: Suite, index: int, previous: Link, anchor: Anchor) -> Link | Pick:
    try:
        return follow(previous, suite.record(index), anchor.style, anchor.is_onset)
    except UnusableTrace as problem:
        return no_pick(str(problem))


def _unpicked(suite: Suite, index: int) -> Pick:
    try:
        suite.record(index)
    except UnusableTrace as problem:
        return no_pick(str(problem))
    return no_pick("nothing stands above the noise")
