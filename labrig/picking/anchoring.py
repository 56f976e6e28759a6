"""Choose the trace, and the half-cycle on it, from which a suite is followed."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from labrig.picking.conditioning import UnusableTrace
from labrig.picking.measuring import Style
from labrig.picking.onset import Onset
from labrig.picking.pick import Feature, Hint
from labrig.picking.records import Record, Suite
from labrig.picking.tracking import SAME_LOBE, Link, link_at
from labrig.picking.turns import extremum_near

VOTERS = 5  # traces that are searched on their own, spread through the suite
QUORUM = 3  # votes: until there are so many, the search goes on
CLEAR_ENOUGH = 12.0  # a contrast beyond which the faster, sharper arrival makes the better anchor
LEAD = 0.7  # periods from the end of the quiet to a first extremum, for all but the gentlest onsets
LONGEST_LEAD = 4.0


@dataclass(frozen=True)
class Vote:
    """What one trace shows by itself."""

    index: int
    onset: Onset

    @property
    def rank(self) -> tuple[bool, float, float]:
        return not self.onset.doubt, min(self.onset.contrast, CLEAR_ENOUGH), -self.onset.time


@dataclass(frozen=True)
class Anchor:
    """`is_onset`: the tracked half-cycle is the one that a single trace shows as its first."""

    index: int
    link: Link
    style: Style
    is_onset: bool = True
    doubt: str = ""


def survey(suite: Suite) -> list[Vote]:
    """The onsets of a few traces. Dead ones are passed over, however many there are."""
    votes: list[Vote] = []
    for tried, index in enumerate(_spread(suite), 1):
        clear = [vote for vote in votes if not vote.onset.doubt]
        known = min(clear, key=lambda vote: abs(vote.index - index)).onset.period if clear else None
        with suppress(UnusableTrace):
            record = suite.record(index)
            if (onset := record.onset(known) if votes else record.first_onset()) is not None:
                record.check_gaps(onset.time, onset.period)
                votes.append(Vote(index, onset))
        if tried >= VOTERS and len(votes) >= QUORUM:
            break
    return votes


def _spread(suite: Suite) -> Iterator[int]:
    """Every index once: that of the highest pressure, and then ever more finely through the pressures."""
    count = len(suite.traces)
    pressures = np.fmax([suite.pressure(index) for index in range(count)], -math.inf)
    known = np.isfinite(pressures).any()
    # Of equal pressures, the one nearer the peak counts as higher, so a suite and its reverse are alike.
    from_peak = np.abs(np.arange(count) - (pressures.argmax() if known else count))
    by_pressure: list[int] = np.lexsort((-from_peak, pressures)).tolist()
    order = [count - 1] if known else []
    order += [round((count - 1) * share) for share in (0.5, 0.95, 0.05, 0.25, 0.75) if count]
    step = count // 8
    while step > 1:
        order += range(step // 2, count, step)
        step //= 2
    return (by_pressure[rank] for rank in dict.fromkeys([*order, *range(count)]))


def anchor_on(record: Record, onset: Onset, feature: Feature) -> Anchor | None:
    style = Style(feature, onset.sign, max(LEAD, onset.rise / onset.period))
    link = link_at(record, onset.time, onset.period, style)
    return None if link is None else Anchor(record.index, link, style, doubt=onset.doubt)


def anchor_on_hint(suite: Suite, hint: Hint) -> Anchor | None:
    """None if the trace has no extremum at the hint. Raises UnusableTrace."""
    record, feature = suite.record(hint.index), suite.settings.feature
    shown = record.first_onset() or next((vote.onset for vote in survey(suite)), None)
    lobe = extremum_near(
        record.trace, hint.time, shown.period if shown else None, after=feature is Feature.FIRST_BREAK
    )
    if lobe is None:
        return None
    record.check_gaps(lobe.time, lobe.period)
    onset = record.onset(lobe.period)
    behind = math.inf if onset is None or onset.doubt else (lobe.time - onset.time) / lobe.period
    # A later cycle's noise is what comes before the whole arrival, and not the cycles ahead of it.
    lead = LEAD + (behind if 0 < behind < LONGEST_LEAD else 0.0)
    style = Style(Feature.FIRST_EXTREMUM, lobe.sign, lead, hinted=True)
    link = link_at(record, lobe.time, lobe.period, style)
    if link is not None and feature is Feature.FIRST_BREAK:
        style = replace(style, feature=feature, offset=hint.time - link.measurement.time)
        link = link_at(record, lobe.time, lobe.period, style)
    return None if link is None else Anchor(record.index, link, style, is_onset=abs(behind) < SAME_LOBE)
