"""One feature, followed both ways from its anchor through a whole suite."""

import math
from dataclasses import dataclass

from labrig.picking.anchoring import Anchor
from labrig.picking.conditioning import UnusableTrace
from labrig.picking.pick import Pick, no_pick
from labrig.picking.records import Suite
from labrig.picking.stack import Stack
from labrig.picking.tracking import Link, follow

STACKED = 16  # traces, about: more would add little


@dataclass(frozen=True)
class Track:
    """One feature through a suite. `times` are its extremum's, and NaN where it was lost."""

    anchor: Anchor
    picks: list[Pick]
    times: list[float]
    stack: Stack
    last: Link  # on the latest trace that it was found on
    doubt: str = ""


def track_from(suite: Suite, anchor: Anchor) -> Track:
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
        record = suite.record(index)
        record.check_gaps(previous.template.time, previous.template.period)
        found = follow(previous, record, anchor.style, anchor.is_onset)
        if isinstance(found, Link):
            record.check_gaps(found.template.time, found.template.period)
    except UnusableTrace as problem:
        return no_pick(str(problem))
    return found
