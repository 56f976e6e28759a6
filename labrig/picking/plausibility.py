"""The flags that come from outside the trace: physics, the user's limit, and doubt about the channel."""

import math

from labrig.picking.measuring import flagged
from labrig.picking.pick import Flag, Pick, PickSettings
from labrig.picking.search import DELAY_TRUST, LOWEST_VP_VS, Target, target_of

ASK_FOR_HINT = "look at the traces, and give a hint"


def finish(pick: Pick, settings: PickSettings, p_travel: float, doubt: str = "") -> Pick:
    """`doubt` is one that hangs over the whole channel."""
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
        ratio = (pick.time - delay) / p_travel
        return f"Vp/Vs would be {ratio:.2f}, and no solid has less than {LOWEST_VP_VS:.2f}"
    return ""
