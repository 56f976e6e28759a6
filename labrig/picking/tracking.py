"""Follow one feature from trace to trace."""

import math
from dataclasses import dataclass, replace

from labrig.picking.background import QUIET_PERIODS
from labrig.picking.extremum import Skew
from labrig.picking.matching import CLOSE, MISFIT_FLOOR, Expectation, Match, Template, best_match
from labrig.picking.measuring import Measurement, Style, flagged, measure, period_at
from labrig.picking.onset import UNMISTAKABLE, Onset
from labrig.picking.pick import Flag, Pick, no_pick
from labrig.picking.records import Record
from labrig.picking.repair import peak_to_peak
from labrig.picking.strip import Strip, cut

NEAR = 2.5  # periods searched at first, on each side of the last pick
FAR = 0.4  # of the last pick's time: searched when the near search leaves any doubt
SMALL_MOVE = 0.35  # periods: a longer step could land on another half-cycle, and needs a second opinion
ALIKE = 0.9  # correlations
RECOGNISABLE = 0.75
CLEAR_MARGIN = 0.5  # in cost: the runner-up's misfit is two thirds greater
DECISIVE_MARGIN = 2.0  # seven times greater: no other half-cycle is in question, within
LONG_MOVE = 1.0  # this many periods
SIZE_CHANGE = 2.5  # against the rest of its trace: what changes more may be another arrival
SAME_LOBE = 0.3  # periods
FADED = 1.3  # periods: how late a single trace's onset may be when its first cycle has faded
VANISHED = 0.1  # of the next half-cycle
PERIOD_CHANGE = 1.2  # at most, from one trace to the next, beyond any stretch that the match found


@dataclass(slots=True)
class Link:
    """The feature on one trace: its pick, and all that is needed to find it on the next."""

    measurement: Measurement
    template: Template
    swing: float
    pressure: float

    @property
    def pick(self) -> Pick:
        return self.measurement.pick


def link_at(record: Record, time: float, period: float, style: Style) -> Link | None:
    """Start from a feature whose place is known."""
    strip = _strip_around(record, time, time, period, style)
    if strip is None:
        return None
    return _link(record, strip, time, period, style, Skew(), _swing(record, time, period))


def follow(previous: Link, record: Record, style: Style, onset_is_feature: bool) -> Link | Pick:
    """Find the feature on the next trace. A bare pick is a doubtful one, not to be followed further.

    `onset_is_feature` says whether the first half-cycle, as one trace alone shows it, may be asked.
    """
    time, period = previous.template.time, previous.template.period
    swing = _swing(record, time, period)
    step = _Step(previous, record, style, swing)
    near = step.search(time, NEAR * period)
    if near is not None and _is_routine(near[1], previous.template):
        link = step.accept(*near)
        shrunk = (
            SIZE_CHANGE * abs(link.pick.amplitude) / swing < abs(previous.pick.amplitude) / previous.swing
        )
        if not (link.measurement.weak or shrunk):
            return link

    far = step.search(time, max(FAR * abs(time), 2 * NEAR * period))
    onset = record.onset(period)
    if onset is not None and onset_is_feature and not onset.doubt:
        return _with_second_opinion(step, far, onset)
    if far is None or (onset is None and far[1].correlation < ALIKE):
        return no_pick("nothing like the arrival stands above the noise")
    match = far[1]
    seconded = onset is not None and abs(onset.time - match.time) < FADED * period
    # Where a trace shows nothing by itself, some swell of its noise will resemble the arrival.
    reach = SMALL_MOVE if onset is None else NEAR
    vouched = seconded or style.hinted or abs(match.time - time) < reach * period
    return step.accept(*far) if vouched and _is_convincing(match) else step.doubt(*far)


def _is_convincing(match: Match) -> bool:
    sized = 1 / SIZE_CHANGE < match.size < SIZE_CHANGE
    return sized and match.correlation >= RECOGNISABLE and match.margin >= CLEAR_MARGIN


def _is_routine(match: Match, template: Template) -> bool:
    decisive = match.correlation >= CLOSE and match.margin >= DECISIVE_MARGIN
    near = abs(match.time - template.time) < (LONG_MOVE if decisive else SMALL_MOVE) * template.period
    return near and not match.contrary and match.correlation >= ALIKE and _is_convincing(match)


def _with_second_opinion(step: "_Step", found: tuple[Strip, Match] | None, onset: Onset) -> Link | Pick:
    """Weigh the best match against the first half-cycle that the trace shows by itself."""
    period, same_sign = step.previous.template.period, onset.sign == step.style.sign
    if not same_sign and onset.is_firm and (reversed_ := step.reversed_at(onset, found)) is not None:
        return reversed_
    if found is not None:
        match = found[1]
        late = (onset.time - match.time) / (period * match.stretch)
        if same_sign and abs(late) < SAME_LOBE:
            # Where the arrival has sunk into the noise, both may have settled on a larger one behind it.
            leapt = match.time - step.previous.template.time > NEAR * period
            if leapt and match.margin < CLEAR_MARGIN and not onset.is_firm:
                return step.doubt(*found)
            link = step.accept(*found)
            if onset.is_firm and math.isnan(link.pick.amplitude):
                # The pulse has changed too much for its old period to find the summit.
                return link_at(step.record, onset.time, onset.period, step.style) or link
            return link
        faded = 0 < late < FADED and match.correlation >= ALIKE
        if _is_convincing(match) and (faded or not onset.is_firm):
            link = step.accept(*found)
            # On so clear a trace, a half-cycle that had only faded would still show.
            if onset.contrast < UNMISTAKABLE or abs(link.pick.amplitude) > VANISHED * onset.height:
                return link
    if same_sign:
        # The arrival may have jumped, as when the sample fails or another takes its place.
        there = step.search(onset.time, SAME_LOBE * max(period, onset.period))
        rival = 0.0 if found is None else found[1].correlation
        nearby = found is not None and abs(onset.time - found[1].time) < FADED * period
        needed = max(RECOGNISABLE, rival - MISFIT_FLOOR)
        if there is not None and there[1].correlation >= needed and not nearby:
            return step.accept(*there)
    if found is not None and found[1].correlation >= RECOGNISABLE and onset.contrast < UNMISTAKABLE:
        return step.doubt(*found)
    reason = "this is the first half-cycle that the trace shows alone, but the neighbouring trace disagrees"
    own = link_at(step.record, onset.time, onset.period, replace(step.style, sign=onset.sign))
    return no_pick(reason) if own is None else flagged(own.pick, Flag.CYCLE_SKIP, reason)


@dataclass(slots=True)
class _Step:
    """From one trace to the next."""

    previous: Link
    record: Record
    style: Style
    swing: float

    def search(self, time: float, reach: float) -> tuple[Strip, Match] | None:
        template, limits = self.previous.template, self.record.search
        begin, end = time - reach, time + reach
        if not self.style.hinted:
            begin, end = max(begin, limits.earliest), min(end, limits.latest)
        strip = _strip_around(self.record, begin, end, template.period, self.style)
        if strip is None or begin >= end or not self.swing > 0:
            return None
        gain, loading = self.swing / self.previous.swing, self.record.pressure - self.previous.pressure
        match = best_match(template, strip, Expectation(begin, end, gain, loading))
        return None if match is None else (strip, match)

    def reversed_at(self, onset: Onset, found: tuple[Strip, Match] | None) -> Pick | None:
        """The pick at that onset, if the waveform there is the neighbour's upside down."""
        rival = 0.0 if found is None else found[1].correlation
        if rival > 1 - MISFIT_FLOOR / 2:
            return None
        template = self.previous.template
        strip = replace(template.strip, smooth=-template.strip.smooth)
        previous = replace(self.previous, template=replace(template, strip=strip))
        step = replace(self, previous=previous, style=replace(self.style, sign=onset.sign))
        there = step.search(onset.time, SAME_LOBE * onset.period)
        if there is None or there[1].correlation < max(ALIKE, rival + MISFIT_FLOOR / 2):
            return None
        reason = "the polarity is opposite to the other traces': were the leads swapped?"
        return flagged(step.accept(*there).pick, Flag.CYCLE_SKIP, reason)

    def accept(self, strip: Strip, match: Match) -> Link:
        period = self.previous.template.period * match.stretch
        skew = self.previous.measurement.skew
        return _link(self.record, strip, match.time, period, self.style, skew, self.swing)

    def doubt(self, strip: Strip, match: Match) -> Pick:
        if match.correlation < RECOGNISABLE:
            reason = f"the waveform is unlike its neighbours' (correlation {match.correlation:.2f})"
        elif match.margin < CLEAR_MARGIN:
            reason = "another cycle matches the neighbouring trace nearly as well"
        else:
            reason = "the match with the neighbouring trace is not borne out by this trace alone"
        return flagged(self.accept(strip, match).pick, Flag.CYCLE_SKIP, reason)


def _link(
    record: Record, strip: Strip, time: float, guess: float, style: Style, skew: Skew, swing: float
) -> Link:
    period = min(max(period_at(strip, time, style.sign, guess), guess / PERIOD_CHANGE), guess * PERIOD_CHANGE)
    measurement = measure(record.raw, strip, time, period, style, skew)
    # A faint summit wanders with the noise, while the cycles behind it hold their place.
    kept = time if measurement.weak else measurement.time
    return Link(measurement, Template(strip, kept, period), swing, record.pressure)


def _strip_around(record: Record, begin: float, end: float, period: float, style: Style) -> Strip | None:
    return cut(record.trace, begin - (QUIET_PERIODS + style.lead) * period, end + 2 * period, period)


def _swing(record: Record, time: float, period: float) -> float:
    """The range of the trace from about the arrival on: the measure of its gain."""
    trace = record.trace
    first = math.floor((min(time - period, (1 - FAR) * time) - trace.start) / trace.interval)
    return peak_to_peak(trace.samples[min(max(first, 0), trace.samples.size // 2) :])
