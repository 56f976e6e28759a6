"""The traces of one channel with what is known beside them, read one at a time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from labrig.picking.conditioning import UnusableTrace, band_pass, usable
from labrig.picking.onset import Onset, find_onset, onset_under_hum
from labrig.picking.pick import PickSettings
from labrig.picking.repair import Gaps
from labrig.picking.search import Search, search_for
from labrig_instruments.trace import Trace

QUIETER = 0.6  # a filter that takes less from the background only reshapes the arrival
GAP_REACH = 1.5  # periods before a feature, in which even a short gap could hide a half-cycle


@dataclass(frozen=True)
class Record:
    """One usable trace, as it was recorded and as it is picked."""

    index: int
    raw: Trace
    trace: Trace
    pressure: float
    search: Search
    band: tuple[float, float] | None
    gaps: Gaps

    def check_gaps(self, time: float, period: float) -> None:
        """Raise UnusableTrace if samples are missing at a feature, or could have hidden an earlier one."""
        for begin, end in self.gaps:
            reach = math.inf if end - begin > period else GAP_REACH * period
            if begin < time + period / 2 and end > max(time - reach, self.search.earliest):
                raise UnusableTrace(
                    f"the samples from {begin * 1e6:.4g} to {end * 1e6:.4g} µs are not numbers"
                )

    def first_onset(self) -> Onset | None:
        """A longer search, for when nothing is known of the arrival."""
        return self.onset() or onset_under_hum(self.raw, self.search)

    def onset(self, period: float | None = None) -> Onset | None:
        """Any filter reshapes the first half-cycle, so the trace as recorded is asked first."""
        onset = find_onset(self.raw, self.search, period)
        if self.band is None:
            return onset
        if onset is not None and not self.band[0] < 1 / onset.period < self.band[1]:
            onset = None
        if onset is not None and onset.is_firm:
            return onset
        filtered = find_onset(band_pass(self.raw, self.band, causal=True), self.search, period)
        if onset is None or (filtered is not None and filtered.background < QUIETER * onset.background):
            return filtered
        return onset


@dataclass(frozen=True)
class Suite:
    traces: Sequence[Trace | None]
    settings: PickSettings
    pressures: Sequence[float] | None = None
    p_travel: Sequence[float] | None = None
    not_before: float = -math.inf  # the end of a burst that has proved to be crosstalk
    crowded: bool = False  # as for a Search

    def pressure(self, index: int) -> float:
        return math.nan if self.pressures is None else float(self.pressures[index])

    def p_time(self, index: int) -> float:
        return math.nan if self.p_travel is None else float(self.p_travel[index])

    def record(self, index: int) -> Record:
        """Raises UnusableTrace."""
        (raw, gaps), band = usable(self.traces[index]), self.settings.band
        search = search_for(self.settings, self.p_time(index))
        if self.crowded or self.not_before > search.earliest:
            search = replace(search, earliest=max(search.earliest, self.not_before), crowded=self.crowded)
        if raw.end <= search.earliest or raw.start >= search.latest:
            raise UnusableTrace("the trace does not cover the times at which the arrival is sought")
        if band is not None and band[0] >= 0.5 / raw.interval:
            raise UnusableTrace("the band lies above half of the trace's sampling rate")
        return Record(index, raw, band_pass(raw, band), self.pressure(index), search, band, gaps)
