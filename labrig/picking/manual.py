"""A pick that the user makes on one trace."""

import math
from dataclasses import replace

from labrig.picking.anchoring import anchor_on_hint
from labrig.picking.conditioning import UnusableTrace
from labrig.picking.pick import Feature, Hint, Pick, PickSettings, no_pick
from labrig.picking.records import Suite
from labrig_instruments.trace import Trace


def pick_near(trace: Trace, time: float, settings: PickSettings) -> Pick:
    """The extremum nearest to a time, or for a first break the time as given.

    The user's word wins, so the pick has no flag unless the trace cannot have one at that time.
    """
    suite = Suite([trace], replace(settings, window=None, delay=None))
    try:
        record, anchor = suite.record(0), anchor_on_hint(suite, Hint(0, time))
    except UnusableTrace as problem:
        return no_pick(str(problem))
    if not record.trace.start <= time <= record.trace.end:
        return no_pick("the time is outside the trace")
    if anchor is None:
        if settings.feature is Feature.FIRST_BREAK:
            return Pick(time, trace.interval)
        return no_pick("no extremum stands above the noise near that time")
    pick = replace(anchor.link.pick, flags=(), reason="")
    if settings.feature is Feature.FIRST_BREAK:
        return replace(pick, time=time, error=math.hypot(pick.error, trace.interval / 2))
    return pick
