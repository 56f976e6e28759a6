"""Turn a recognised feature into a pick: its time, its error, and the doubts that one trace can raise."""

import math
from dataclasses import dataclass, replace

from labrig.picking.background import Background, background_before
from labrig.picking.extremum import Extremum, Skew, fit_extremum, fit_flanks, flat_top, nearest_summit
from labrig.picking.first_break import first_break
from labrig.picking.pick import Feature, Flag, Pick
from labrig.picking.strip import Strip
from labrig_instruments.trace import Trace

SNAP = 0.25  # periods from where a feature is expected to where it may be found
FAINT = 3.0  # times the RMS of the background, whose own swings can be nearly as high
ALIASING = 0.015  # of the sampling interval: no interpolation recovers a sharp onset exactly
LOOSE = 0.1  # periods: with a larger error, the half-cycle has no summit to speak of
LOOSE_BREAK = 0.125  # periods: half of the rise
HEAVY_CLIP = 0.35  # periods of flat top: more than half of the height is gone


@dataclass(frozen=True, slots=True)
class Style:
    """What is picked through a whole suite.

    `lead` is the time in periods from the end of the quiet to the tracked extremum. `offset` is the time
    from the extremum to a first break that the user gave.
    """

    feature: Feature
    sign: float
    lead: float
    hinted: bool = False
    offset: float | None = None


@dataclass(slots=True)
class Measurement:
    """`time` is the tracked extremum's, whichever feature the pick reports."""

    pick: Pick
    time: float
    skew: Skew
    background: Background | None
    weak: bool  # the extremum itself, whatever became of a first break


def measure(
    trace: Trace, strip: Strip, expected: float, period: float, style: Style, skew: Skew
) -> Measurement:
    background = background_before(strip, expected - style.lead * period, period)
    extremum = _extremum(trace, strip, expected, period, style.sign, background, skew)
    if extremum is None:
        reason = "the tracked half-cycle has no summit here; the time is from the cycles behind it"
        pick = Pick(expected + (style.offset or 0.0), SNAP * period, (Flag.WEAK,), reason, period)
        return Measurement(pick, expected, skew, background, weak=True)

    time, error = extremum.time, math.hypot(extremum.error, ALIASING * trace.interval)
    weakness = _weakness(extremum, error / period, background, style)
    onset = None
    if style.offset is not None:
        time += style.offset
    elif style.feature is Feature.FIRST_BREAK:
        onset = first_break(strip, extremum, style.sign, period, background) if background else None
        time, error = onset or (time - period / 4, SNAP * period)
    pick = Pick(time, error, period=period, amplitude=style.sign * extremum.height)
    if weakness:
        pick = flagged(pick, Flag.WEAK, weakness)
    elif style.feature is Feature.FIRST_BREAK and style.offset is None and error > LOOSE_BREAK * period:
        pick = flagged(pick, Flag.WEAK, f"the onset is uncertain by {error / period:.0%} of a period")
    if extremum.flat > HEAVY_CLIP * period and onset is None:
        reason = f"the extremum is cut flat for {extremum.flat / period:.0%} of a period"
        pick = flagged(pick, Flag.CLIPPED, reason)
    return Measurement(pick, extremum.time, extremum.skew, background, weak=bool(weakness))


def _weakness(extremum: Extremum, error: float, background: Background | None, style: Style) -> str:
    """Why the extremum cannot be trusted, if it cannot. `error` is in periods."""
    # The user may name a half-cycle of any height, among other arrivals.
    if background is not None and not style.hinted and extremum.height < FAINT * background.rms:
        ratio = max(extremum.height, 0.0) / max(background.rms, math.ulp(0.0))
        return f"the first extremum is only {ratio:.1f} times the background"
    if error > LOOSE * (2 if style.hinted else 1):
        return f"the time is uncertain by {error:.0%} of a period"
    return ""


def _extremum(
    trace: Trace,
    strip: Strip,
    expected: float,
    period: float,
    sign: float,
    background: Background | None,
    skew: Skew,
) -> Extremum | None:
    flat = flat_top(trace, expected, sign, period)
    if flat is not None:
        level = background.level(strip.position(expected)) if background else float(strip.smooth.mean())
        return fit_flanks(trace, flat, sign, period, level, skew)
    index = nearest_summit(strip, expected, sign, SNAP * period)
    return None if index is None else fit_extremum(strip, index, sign, period, background, skew)


def period_at(strip: Strip, time: float, sign: float, guess: float) -> float:
    """Twice the time from an extremum to the opposite one behind it, or the guess if there is none."""
    first, last = strip.index(time + 0.2 * guess), strip.index(time + 0.85 * guess)
    depths = strip.smooth[first : last + 1] * -sign
    deepest = int(depths.argmax())
    if not 0 < deepest < last - first:
        return guess
    # The middle of the bottom fifth holds still under noise and clipping.
    bottom = (depths >= 0.8 * depths[deepest] - 0.2 * sign * strip.smooth[strip.index(time)]).nonzero()[0]
    if bottom.size == 0:
        return guess
    return 2 * (strip.time(first + int(bottom[0] + bottom[-1]) / 2) - time)


def flagged(pick: Pick, flag: Flag, reason: str) -> Pick:
    flags = pick.flags if flag in pick.flags else (*pick.flags, flag)
    return replace(pick, flags=flags, reason=f"{pick.reason}; {reason}" if pick.reason else reason)
