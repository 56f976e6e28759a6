"""Hold a followed feature against what single traces show, and against the suite's mean waveform."""

import math
from dataclasses import dataclass, replace

from labrig.picking.anchoring import Vote, anchor_on
from labrig.picking.onset import ADJACENT, PERIOD_TOLERANCE, UNMISTAKABLE, Onset
from labrig.picking.pick import Pick
from labrig.picking.records import Suite
from labrig.picking.rivals import RIVAL
from labrig.picking.search import Target, target_of
from labrig.picking.track import Track, track_from
from labrig.picking.tracking import FADED, SAME_LOBE

FEW = 3  # traces


@dataclass(frozen=True)
class Tally:
    """The votes, by where each one's onset lies against the followed feature."""

    same: list[Vote]
    earlier: list[Vote]
    later: list[Vote]  # by so little that the first cycle may just have faded
    elsewhere: list[Vote]
    unsure: list[Vote]  # doubted votes for another cycle: too poor to follow, but a warning

    @property
    def against(self) -> list[Vote]:
        return self.earlier + self.elsewhere


def _tally(votes: list[Vote], track: Track, target: Target) -> Tally:
    result = Tally([], [], [], [], [])
    for vote in votes:
        period = min(vote.onset.period, track.picks[vote.index].period)
        late = (vote.onset.time - track.times[vote.index]) / period  # NaN where the feature was lost
        same_sign = vote.onset.sign == track.anchor.style.sign
        if vote.onset.doubt:
            if abs(late) > ADJACENT:
                result.unsure.append(vote)
        elif abs(late) < SAME_LOBE and same_sign:
            result.same.append(vote)
        elif 0 < late < FADED and not (target is Target.S and same_sign):
            result.later.append(vote)
        elif late < 0:
            result.earlier.append(vote)
        else:
            result.elsewhere.append(vote)
    return result


def track_by_vote(suite: Suite, votes: list[Vote]) -> Track | None:
    """Start from the clearest vote. If others disagree, start from the clearest of those too."""
    first = _best_track(suite, votes, votes)
    if first is None:
        return None
    track, count = first
    others = count.against + count.later
    if len(others) > len(count.same):
        second = _best_track(suite, others, votes)
        if second is not None and _support(*second) > _support(track, count):
            track, count = second
    return replace(track, doubt=_doubt(suite, track, count, votes))


def _best_track(suite: Suite, candidates: list[Vote], votes: list[Vote]) -> tuple[Track, Tally] | None:
    for vote in sorted(candidates, key=lambda vote: vote.rank, reverse=True):
        anchor = anchor_on(suite.record(vote.index), vote.onset, suite.settings.feature)
        if anchor is not None:
            track = track_from(suite, anchor)
            return track, _tally(votes, track, target_of(suite.settings))
    return None


def _support(track: Track, count: Tally) -> tuple[int, int]:
    """A vote for a later half-cycle is for this one too, where this one could still be measured."""
    faded = sum(not track.picks[vote.index].flags for vote in count.later)
    return len(count.same) + faded - len(count.against), len(count.same)


def _doubt(suite: Suite, track: Track, count: Tally, votes: list[Vote]) -> str:
    if track.anchor.doubt:
        return track.anchor.doubt
    if track.anchor.link.measurement.weak:
        return "the first half-cycle is weak even where it is clearest"
    if len(count.same) == 1 and not count.same[0].onset.is_firm:
        return "only one trace shows the first half-cycle, and that faintly"
    if _is_alone(track, votes):
        return "no other trace shows this arrival"
    doubts = [vote.onset.doubt for vote in votes if vote.onset.doubt]
    if len(doubts) > 2 * len(count.same):
        return doubts[0]
    if _is_disputed(track, count, target_of(suite.settings)):
        return "the traces disagree about where the arrival begins"
    # A band-pass rings ahead of every arrival.
    if suite.settings.band is None and track.stack.shows_earlier_lobe(target_of(suite.settings)):
        return "the suite as a whole shows a half-cycle ahead of the one picked"
    return ""


def _is_alone(track: Track, votes: list[Vote]) -> bool:
    """Among many traces of noise, one may by chance look as if it held an arrival."""
    if len(track.picks) > FEW and len(votes) == 1:
        return True
    alone = sum(not math.isnan(time) for time in track.times) == 1 < len(track.times)
    return alone and max(vote.onset.contrast for vote in votes) < UNMISTAKABLE


def _is_disputed(track: Track, count: Tally, target: Target) -> bool:
    agreed = len(count.same) + len(count.later)
    # Where the feature was lost, the pick has its own flag, so that vote weighs less on the channel.
    dissent = sum(not math.isnan(track.times[vote.index]) for vote in count.against)
    if target is Target.S:
        # Nothing comes before a P wave, but an S wave has rivals on both sides.
        dissent += len(count.elsewhere) + len(count.unsure)
    elif any(_is_rival(vote.onset, track.picks[vote.index]) for vote in count.earlier):
        return True
    return dissent >= agreed or len(count.against) > 2 * agreed


def _is_rival(onset: Onset, pick: Pick) -> bool:
    """Whether it is too large to be a stray wave, and too like the arrival in period to be a glitch."""
    alike = pick.period / PERIOD_TOLERANCE < onset.period < pick.period * PERIOD_TOLERANCE
    return onset.is_firm and alike and onset.height > RIVAL * abs(pick.amplitude)
