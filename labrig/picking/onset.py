"""Find the first half-cycle of the arrival on one trace, with no help from its neighbours."""

import math
from dataclasses import dataclass

import numpy as np

from labrig.picking.lobes import BELONGS, PACKET, Lobes, find_lobes
from labrig.picking.period import rough_period
from labrig.picking.rivals import RIVAL, S_AFTER_P, larger_s_behind, s_doubt
from labrig.picking.search import Search, Target
from labrig_instruments.trace import Trace

# Contrasts are heights over the RMS of what comes before.
ARRIVES = 6.0  # noise does not reach this, even in a long record
GROWS = 2.0  # a steady ringing has 1.4
FIRM = 7.0  # a half-cycle a third as high, ahead of this one, would still show
UNMISTAKABLE = 15.0
SMALLEST_ARRIVAL = {Target.P: 0.01, Target.PRECURSOR: 0.002}  # of the largest swing; less is stray pick-up
SMALLEST_LOBE = 0.05  # of the arrival's height: a digitiser's own filter rings ahead by nearly as much
GLITCH = 0.12  # a wave swings back by more than this share of its height, and a spike does not
STRONG = 0.5  # of the largest swing: on an S channel, the S wave is the first to reach this
DOMINATES = 3.0  # times the swings before it: behind larger ones, a first half-cycle could hide
GROWTH_SLACK = 0.75  # for noise, in comparing the growth of successive half-cycles
ADJACENT = 0.85  # periods between successive half-cycles of one arrival, at most
CROSSTALK_TIME = 0.15  # a burst this early, against the next, is no arrival: echoes come at three times
SWELL = 1.5  # times the rise time of the half-cycles behind it
NEAR_FIELD = 15  # periods of travel, beyond which there is none to speak of
FEW_PERIODS = 3.0  # a level taken from so few may by chance be half of the truth
LULL = 0.8  # of the level of the quietest quarter before it: a quieter stretch is a lull in the noise
FEWEST_SAMPLES = 3.5  # to a period: anything faster is a glitch, or cannot be timed
PERIOD_TOLERANCE = 1.6  # smoothing for a period that is wrong by this factor does no harm


@dataclass(frozen=True)
class Onset:
    """The first half-cycle. `doubt` is empty, or says why it may be the wrong one."""

    time: float
    sign: float
    period: float
    height: float
    contrast: float
    rise: float  # the time from its foot
    doubt: str = ""

    @property
    def background(self) -> float:
        return self.height / self.contrast

    @property
    def is_firm(self) -> bool:
        """Whether this one trace's word is enough."""
        return not self.doubt and self.contrast >= FIRM


def find_onset(trace: Trace, search: Search, period: float | None = None) -> Onset | None:
    """None if nothing stands above the noise. `period` is a first guess, if there is one."""
    onset = _at_scale(trace, search, period)
    return onset or _at_scale(trace, search, rough_period(trace, search.earliest, search.latest))


def onset_under_hum(trace: Trace, search: Search) -> Onset | None:
    """A slow hum can set the rough period, but not that of the trace's slope.

    Noise weighs more in the slope, so only an unmistakable arrival counts.
    """
    slope = Trace(np.diff(trace.samples), trace.start, trace.interval)
    onset = _at_scale(trace, search, rough_period(slope, search.earliest, search.latest))
    return onset if onset is not None and onset.is_firm and onset.contrast >= UNMISTAKABLE else None


def _at_scale(trace: Trace, search: Search, period: float | None) -> Onset | None:
    """Search again for as long as the arrival turns out to have another period than was assumed."""
    onset = None
    for _ in range(3):
        lobes = None if period is None else find_lobes(trace, period, search)
        found = None if lobes is None else _choose(lobes, search)
        if lobes is None or found is None:
            return None
        onset, period = found, found.period
        if 1 / PERIOD_TOLERANCE < period / lobes.period < PERIOD_TOLERANCE:
            break
    return onset if onset is not None and onset.period >= FEWEST_SAMPLES * trace.interval else None


def _choose(lobes: Lobes, search: Search) -> Onset | None:
    first, last = (int(i) for i in lobes.times.searchsorted((search.earliest, search.latest)))
    while first < last and math.isinf(lobes.backgrounds[first]):
        first += 1
    if first >= last:
        return None
    rises = _rises(lobes, first, last, search.crowded)
    while len(rises) > 1 and _is_crosstalk(lobes, rises):
        rises.pop(0)
        first = int(lobes.times.searchsorted(lobes.times[rises[0]] / 2))
    if rises and search.target is not Target.S:
        onset = _first_arrival(lobes, rises, first, last, search)
        if onset is not None:
            return onset
    return _strongest_arrival(lobes, rises, first, last, search)


def _rises(lobes: Lobes, first: int, last: int, crowded: bool) -> list[int]:
    """Where new arrivals begin: a half-cycle and the next both stand above what came before."""
    heights, backgrounds = lobes.heights[first:last], lobes.backgrounds[first:last]
    following = np.concatenate((lobes.heights[first + 1 : last + 1], [0.0]))[: last - first]
    # A background taken from a short stretch may be low by chance.
    needed = ARRIVES * np.sqrt(1 + 1 / np.maximum(lobes.quiet_periods[first:last], 0.1))
    swings_back = following > np.maximum(BELONGS * backgrounds, GLITCH * heights)
    candidates = (heights > needed * backgrounds) & swings_back
    rises: list[int] = []
    for lobe in (first + candidates.nonzero()[0]).tolist():
        if rises and lobes.times[lobe] - lobes.times[rises[-1]] < PACKET * lobes.period:
            continue
        if crowded or _above_noise(lobes, lobe, float(lobes.feet[lobe])):
            rises.append(lobe)
    return rises


def _above_noise(lobes: Lobes, lobe: int, quiet_until: float) -> bool:
    """Whether an arrival stands out by more than noise alone ever does, against any measure of the noise.

    There are three, as crosstalk may fill the time before the arrival, and its coda the time after.
    """
    before = np.sort(lobes.levels_before(quiet_until))
    nearby = max(float(lobes.backgrounds[lobe]), LULL * float(before[before.size // 4]))
    measures = [(nearby, float(lobes.quiet_periods[lobe]) / 2)]
    for levels in (before, np.sort(lobes.levels)):
        measures.append((max(float(levels[levels.size // 2]), lobes.floor), levels.size))
    height = lobes.packet_height(lobe)
    return any(height * periods > ARRIVES * (periods + FEW_PERIODS) * noise for noise, periods in measures)


def _is_crosstalk(lobes: Lobes, rises: list[int]) -> bool:
    """A pulser that fires a little after its trigger leaves quiet before its crosstalk."""
    least = RIVAL * lobes.packet_height(rises[0])
    following = next((rise for rise in rises[1:] if lobes.packet_height(rise) > least), rises[1])
    return bool(lobes.times[rises[0]] < CROSSTALK_TIME * lobes.times[following])


def _first_arrival(lobes: Lobes, rises: list[int], first: int, last: int, search: Search) -> Onset | None:
    largest, target = float(lobes.heights[rises[0] : last].max()), search.target
    for rise in rises:
        height = lobes.packet_height(rise)
        if height < SMALLEST_ARRIVAL[target] * largest:
            continue
        if target is Target.P and _follows_larger(lobes, rise, first, height):
            return None
        # The rise may be a faint ripple, just ahead of the arrival proper.
        while lobes.heights[rise] < SMALLEST_LOBE * lobes.highest(rise, rise + 3):
            rise += 1
        lobe, doubt = _first_lobe(lobes, rise, first), ""
        if search.crowded and _follows_closely(lobes, lobe):
            doubt = "the first half-cycle may be lost in the crosstalk"
        elif target is Target.PRECURSOR:
            behind = lobes.heights[lobes.times.searchsorted(S_AFTER_P[0] * lobes.times[rise]) :]
            if behind.max(initial=0.0) < height:
                doubt = "nothing larger follows, so this may be the S wave and not its precursor"
        return _onset(lobes, lobe, doubt)
    return None


def _follows_closely(lobes: Lobes, lobe: int) -> bool:
    since = int(lobes.times.searchsorted(lobes.times[lobe] - ADJACENT * lobes.period))
    return bool(lobes.highest(since, lobe) > RIVAL * lobes.heights[lobe])


def _follows_larger(lobes: Lobes, rise: int, first: int, height: float) -> bool:
    """Whether a larger arrival has come already, too deep in the crosstalk's tail to count as a rise."""
    time = lobes.times[rise]
    first = max(first, int(lobes.times.searchsorted(CROSSTALK_TIME * time)))
    least = np.maximum(GROWS * lobes.backgrounds[first:rise], height)
    return bool((lobes.heights[first:rise] > least).any())


def _strongest_arrival(lobes: Lobes, rises: list[int], first: int, last: int, search: Search) -> Onset | None:
    # What only dies away from before the search is crosstalk, or the P precursor.
    growing = lobes.heights[first:last] > GROWS * lobes.backgrounds[first:last]
    first += int(growing.argmax())
    heights = lobes.heights[first:last]
    main = first + int(np.argmax(heights >= STRONG * heights.max()))
    largest = first + int(heights.argmax())
    quiet_until = (lobes.strip.start + lobes.times[main]) / 2
    if not rises and not (growing.any() and (search.crowded or _above_noise(lobes, largest, quiet_until))):
        return None
    lobe = _first_lobe(lobes, main, first)
    if search.target is Target.S:
        if (larger := larger_s_behind(lobes, rises, lobe, search)) is not None:
            main, lobe = larger, _first_lobe(lobes, larger, first)
        lobe = _past_near_field(lobes, lobe)
    needed = BELONGS if search.target is Target.S else ARRIVES
    doubt = ""
    if search.target is Target.PRECURSOR:
        doubt = "no precursor stands above the noise"
    elif lobes.contrast(lobe) < needed or not _dominates(lobes, lobe):
        doubt = "the arrival does not stand clear of what comes before it"
    elif main - lobe > 2 and lobes.contrast(lobe) < UNMISTAKABLE:
        doubt = "the arrival emerges slowly from what comes before it"
    elif search.target is Target.S:
        doubt = s_doubt(lobes, rises, lobe, main, search)
    return _onset(lobes, lobe, doubt)


def _dominates(lobes: Lobes, lobe: int) -> bool:
    time = lobes.times[lobe]
    since = int(lobes.times.searchsorted(max(time - PACKET * lobes.period, time / 2)))
    return lobes.highest(lobe, lobe + 3) > DOMINATES * lobes.highest(since, lobe)


def _first_lobe(lobes: Lobes, main: int, first: int) -> int:
    """Step back from a half-cycle of the arrival, through ever smaller ones, to the first that stands out."""
    smallest = SMALLEST_LOBE * lobes.highest(main, main + 3)
    reach = ADJACENT * max(lobes.period, lobes.period_at(main))
    chain = [main]
    while (lobe := chain[-1] - 1) >= first:
        adjacent = lobes.times[lobe + 1] - lobes.times[lobe] < reach
        if not (adjacent and lobes.heights[lobe] > smallest and _grows_like_a_pulse(lobes, lobe)):
            break
        chain.append(lobe)
    clear = [lobe for lobe in chain if lobes.contrast(lobe) >= BELONGS or _breaks_a_lull(lobes, lobe)]
    lobe = clear[-1] if clear else max(chain, key=lobes.contrast)
    # Only a half-cycle much smaller than the next can be the baseline's doing.
    if lobes.heights[lobe] < lobes.highest(lobe, lobe + 2) / 3 and not lobes.is_real(lobe):
        return lobe + 1
    return lobe


def _breaks_a_lull(lobes: Lobes, lobe: int) -> bool:
    """Whether it is far above the last of a ringing, whose earlier cycles still raise the background."""
    height = lobes.heights[lobe]
    large = height > RIVAL * lobes.highest(lobe, lobe + 2) and lobes.contrast(lobe) > GROWS
    return bool(large and height > GROWS * lobes.highest(max(lobe - 3, 0), lobe))


def _past_near_field(lobes: Lobes, lobe: int) -> int:
    """A pulse's first half-cycle is its narrowest. A slow, low swell ahead of an S wave is its near field."""
    if lobe + 2 >= lobes.times.size or lobes.heights[lobe] > STRONG * lobes.packet_height(lobe):
        return lobe
    slow = lobes.rise_time(lobe) > SWELL * max(lobes.rise_time(lobe + 1), lobes.rise_time(lobe + 2))
    return lobe + 1 if slow and lobes.times[lobe] < NEAR_FIELD * lobes.period else lobe


def _grows_like_a_pulse(lobes: Lobes, lobe: int) -> bool:
    """A pulse grows fastest at its start. A slow swell that then leaps is other energy, ahead of it."""
    own, second, third = [*lobes.heights[lobe : lobe + 3].tolist(), 0.0][:3]
    return bool(second / own > GROWTH_SLACK * max(third / second, 1.0))


def _onset(lobes: Lobes, lobe: int, doubt: str) -> Onset:
    return Onset(
        float(lobes.times[lobe]),
        float(lobes.signs[lobe]),
        lobes.period_at(lobe),
        float(lobes.heights[lobe]),
        lobes.contrast(lobe),
        float(lobes.times[lobe] - lobes.feet[lobe]),
        doubt,
    )
