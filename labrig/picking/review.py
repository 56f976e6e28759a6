"""Check a followed feature against what single traces, the whole suite and physics say."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from labrig.picking.anchoring import Vote
from labrig.picking.measuring import flagged
from labrig.picking.onset import ADJACENT
from labrig.picking.pick import Flag, Pick, PickSettings
from labrig.picking.search import DELAY_TRUST, LOWEST_VP_VS, Target, target_of
from labrig.picking.tracking import FADED, SAME_LOBE

ASK_FOR_HINT = "look at the traces, and give a hint"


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


def tally(
    votes: Sequence[Vote], times: Sequence[float], periods: Sequence[float], sign: float, target: Target
) -> Tally:
    """`times` are those of the followed extremum, NaN where it was lost."""
    result = Tally([], [], [], [], [])
    for vote in votes:
        late = (vote.onset.time - times[vote.index]) / min(vote.onset.period, periods[vote.index])
        if vote.onset.doubt:
            if abs(late) > ADJACENT:
                result.unsure.append(vote)
        elif abs(late) < SAME_LOBE and vote.onset.sign == sign:
            result.same.append(vote)
        elif 0 < late < FADED and (target is not Target.S or vote.onset.sign != sign):
            result.later.append(vote)
        elif late < 0:
            result.earlier.append(vote)
        else:
            result.elsewhere.append(vote)
    return result


def finish(pick: Pick, settings: PickSettings, p_travel: float, doubt: str = "") -> Pick:
    """Add the flags that come from outside the trace. `doubt` is one that hangs over the whole channel."""
    if math.isnan(pick.time):
        return pick
    if doubt:
        pick = flagged(pick, Flag.AMBIGUOUS, f"{doubt}: {ASK_FOR_HINT}")
    impossible = _impossible(pick, settings, p_travel)
    if impossible:
        pick = flagged(pick, Flag.NOT_PHYSICAL, impossible)
    if settings.max_error is not None and pick.error > settings.max_error:
        reason = (
            f"the error of {pick.error * 1e6:.2g} µs is above the limit of {settings.max_error * 1e6:.3g} µs"
        )
        pick = flagged(pick, Flag.LARGE_ERROR, reason)
    return pick


def _impossible(pick: Pick, settings: PickSettings, p_travel: float) -> str:
    target, delay = target_of(settings), settings.delay or 0.0
    if delay > 0 and target is not Target.PRECURSOR and pick.time < DELAY_TRUST * delay:
        return "the time is less than the delay of the buffers alone"
    # Over less than a period the ratio is lost in the delays' own errors.
    if target is Target.S and p_travel > pick.period and pick.time - delay < LOWEST_VP_VS * p_travel:
        return f"Vp/Vs would be {(pick.time - delay) / p_travel:.2f}, and no solid has less than {LOWEST_VP_VS:.2f}"
    return ""
