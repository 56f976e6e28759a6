"""Pick a channel while it is being recorded."""

import math
from collections.abc import Sequence
from dataclasses import replace

from labrig.picking.conditioning import UnusableTrace
from labrig.picking.onset import Onset
from labrig.picking.pick import Hint, Pick, PickSettings
from labrig.picking.plausibility import finish
from labrig.picking.records import Suite
from labrig.picking.suite import picks_of, track_suite
from labrig.picking.track import Track, follow_to
from labrig.picking.tracking import FADED, SAME_LOBE, Link
from labrig_instruments.trace import Trace

REVISED = 24  # the latest traces, which a revision covers: it bounds the work of one call
SETTLED = 4  # traces: until then, each new one may well change the choice of half-cycle
TOGETHER = (4, 8, 16)  # when traces that show nothing alone are tried as a suite


class LivePicker:
    """Follows the feature to each new trace, and picks the latest ones afresh when that shows a better one.

    `traces` is a sequence that the caller appends to. These picks are provisional: the final ones are
    `pick_suite`'s, which sees the whole run.
    """

    def __init__(self, settings: PickSettings, traces: Sequence[Trace | None]) -> None:
        self._pressures: list[float] = []
        self._p_travel: list[float] = []
        self._suite = Suite(traces, settings, self._pressures, self._p_travel)
        self._track: Track | None = None
        self._recent: dict[int, Pick] = {}
        self._revised_at = -1

    def add(self, pressure: float = math.nan, p_travel: float = math.nan) -> dict[int, Pick]:
        """Pick the next trace. Returns its pick, and any earlier ones that have changed, by index."""
        index = len(self._pressures)
        self._pressures.append(pressure)
        self._p_travel.append(p_travel)
        picks = self._follow(index) or self._revise(index)
        changed = {i: pick for i, pick in picks.items() if not _same(pick, self._recent.get(i))}
        self._recent.update(changed)
        self._recent.pop(index - REVISED, None)
        return changed

    def _follow(self, index: int) -> dict[int, Pick] | None:
        """None if the latest traces should be picked afresh."""
        track = self._track
        if track is None or self._is_hinted_here(index):
            return None
        found = follow_to(self._suite, index, track.last, track.anchor)
        if not track.anchor.style.hinted and self._is_due(index) and self._is_questioned(track, index, found):
            return None
        if isinstance(found, Link):
            self._track = replace(track, last=found)
        pick = found.pick if isinstance(found, Link) else found
        return {index: finish(pick, self._suite.settings, self._p_travel[index], track.doubt)}

    def _is_due(self, index: int) -> bool:
        """A channel that stays doubtful is not picked afresh at every trace of a long run."""
        return index < REVISED or index - self._revised_at >= REVISED // 3

    def _is_questioned(self, track: Track, index: int, found: Link | Pick) -> bool:
        if track.doubt or index < SETTLED:
            return True
        onset = self._clear_onset(index, track.last.template.period)
        if onset is None:
            return False
        if isinstance(found, Pick):
            # With nothing followed beyond the anchor, it is the anchor that is in question.
            return track.last is track.anchor.link and index < REVISED
        late = (onset.time - found.measurement.time) / onset.period
        return not -SAME_LOBE < late < (SAME_LOBE if found.pick.flags and index < REVISED else FADED)

    def _clear_onset(self, index: int, period: float) -> Onset | None:
        try:
            onset = self._suite.record(index).onset(period)
        except UnusableTrace:
            return None
        return None if onset is None or onset.doubt else onset

    def _revise(self, index: int) -> dict[int, Pick]:
        first = max(index + 1 - REVISED, 0)
        if self._track is None and not self._is_hinted_here(index) and index not in TOGETHER:
            # The earlier traces have been searched already, and showed nothing.
            alone = self._part(index, index)
            if track_suite(alone) is None:
                return {index: picks_of(alone, None)[0]}
        suite = self._part(first, index)
        self._track, self._revised_at = track_suite(suite), index
        return dict(enumerate(picks_of(suite, self._track), first))

    def _is_hinted_here(self, index: int) -> bool:
        hint = self._suite.settings.hint
        return hint is not None and hint.index == index

    def _part(self, first: int, last: int) -> Suite:
        settings, hint = self._suite.settings, self._suite.settings.hint
        hint = Hint(hint.index - first, hint.time) if hint is not None and hint.index <= last else None
        return Suite(
            [self._suite.traces[index] for index in range(first, last + 1)],
            replace(settings, hint=hint),
            self._pressures[first:],
            self._p_travel[first:],
        )


def _same(pick: Pick, other: Pick | None) -> bool:
    """NaN is unequal to itself, so picks without a time are compared by their reasons."""
    if other is None:
        return False
    return pick.reason == other.reason if math.isnan(pick.time) and math.isnan(other.time) else pick == other
