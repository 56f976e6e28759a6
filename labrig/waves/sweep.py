"""The analysis of a two-tone sweep: its amplitudes, its resonance and its amplitude law."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from uncertainties import umath

from labrig.elasticity.arithmetic import Number, error_of, known, nominal, root
from labrig.elasticity.regression import fitted_parameters
from labrig.velocities import raw_input
from labrig.waves.spectrum import indices_of
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Tones, Trace

_RESOLVED_CYCLES = 2.0  # by which two tones must part over the record to be told apart
_DETECTED = 5.0  # errors; the largest of a sweep of mere noise stays below this
_NEAR_PEAK = 0.3  # of the peak; further out the resonance is no longer a Gaussian
_POINTS_FOR_SKEW = 5  # the mismatch is not linear in a, which skews the peak by about 0.003
_DRIVE_RANGE = 1.2  # the product of the primaries must change by this factor to show a law
_LAW_TOLERANCE = 0.1


@dataclass(frozen=True)
class ToneReading:
    """The received amplitudes at the higher tone, at the lower, and at their difference."""

    tones: Tones
    high: Number
    low: Number
    difference: Number

    @property
    def frequency_ratio(self) -> float:
        return min(self.tones.f1, self.tones.f2) / max(self.tones.f1, self.tones.f2)


def tone_amplitudes(trace: Trace, tones: Tones) -> ToneReading:
    """Fit the three sines together, so that primaries 50 dB stronger do not leak into the mixed wave."""
    high, low = max(tones.f1, tones.f2), min(tones.f1, tones.f2)
    frequencies = np.array([high, low, high - low])
    samples = trace.samples[indices_of(trace, (trace.start - trace.interval, trace.end + trace.interval))]
    if high >= 0.5 / trace.interval:
        raise InputError("the trace is sampled too slowly for its tones")
    if min(low, high - low, abs(high - 2 * low)) * (trace.end - trace.start) < _RESOLVED_CYCLES:
        raise InputError("the record is too short to tell f1, f2 and their difference apart")
    phases = 2 * np.pi * np.outer(trace.times, frequencies)
    basis = np.column_stack([np.sin(phases), np.cos(phases), np.ones(samples.size)])
    amounts = np.linalg.lstsq(basis, samples)[0]
    error = float(np.std(samples - basis @ amounts) * math.sqrt(2 / samples.size))
    amplitudes = np.hypot(amounts[:3], amounts[3:6]).tolist()
    return ToneReading(tones, *(raw_input(amplitude, error, "noise") for amplitude in amplitudes))


@dataclass(frozen=True)
class Resonance:
    """`level` is the strongest mixed wave over the mean primary; `exponent` is 1 for true mixing."""

    frequency_ratio: Number
    level: float
    exponent: Number
    doubts: tuple[str, ...]


def find_resonance(readings: Sequence[ToneReading]) -> Resonance:
    """From the readings at one f1 and one pressure. What they do not determine is NaN."""
    clear = [each for each in readings if all(map(_detected, (each.high, each.low, each.difference)))]
    if not clear:
        return Resonance(math.nan, math.nan, math.nan, ("no mixed wave stands above the noise",))
    strongest = max(clear, key=lambda each: nominal(each.difference))
    level = nominal(strongest.difference / (strongest.high * strongest.low) ** 0.5)
    ratio, exponent = _peak(clear), _exponent(clear)
    doubts = []
    if not known(ratio):
        doubts.append("the sweep has too few points on both sides of a peak")
    if abs(nominal(exponent) - 1) > max(_LAW_TOLERANCE, 3 * (error_of(exponent) or 0.0)):
        doubts.append("the mixed wave does not grow as the product of the primaries")
    return Resonance(ratio, level, exponent, tuple(doubts))


def _detected(amplitude: Number) -> bool:
    return bool(nominal(amplitude) > _DETECTED * (error_of(amplitude) or 0.0))


def _peak(readings: Sequence[ToneReading]) -> Number:
    """The top of a skewed Gaussian, after dividing out the primaries and the factor a (1 + a)."""
    ratios = np.array([each.frequency_ratio for each in readings])
    strengths = [
        each.difference / (each.high * each.low * a * (1 + a))
        for each, a in zip(readings, ratios.tolist(), strict=True)
    ]
    sizes = np.array([nominal(each) for each in strengths])
    near = sizes > _NEAR_PEAK * sizes.max()
    centre = float(ratios[sizes.argmax()])
    if not ratios.min() < centre < ratios.max():
        return math.nan
    # A coarse sweep may have only one point near the top; its two neighbours then complete the curve.
    near |= np.isin(ratios, [ratios[ratios < centre].max(), ratios[ratios > centre].min()])
    weights = np.array([nominal(each.difference) for each in readings])[near]
    logs = [umath.log(each) for each, keep in zip(strengths, near, strict=True) if keep]
    terms = 4 if np.unique(ratios[near]).size >= _POINTS_FOR_SKEW else 3
    design = np.vander(ratios[near] - centre, terms, increasing=True) * weights[:, None]
    weighted = [each * weight for each, weight in zip(logs, weights.tolist(), strict=True)]
    _, slope, curvature, *skew = fitted_parameters(np.zeros(terms), design, weighted, "scatter")
    if nominal(curvature) >= 0:
        return math.nan
    # Where slope + 2 curvature x + 3 skew x² is zero, in the form that also holds without skew.
    return centre + slope / (root(curvature**2 - 3 * sum(skew) * slope) - curvature)


def _exponent(readings: Sequence[ToneReading]) -> Number:
    """The log-log slope against the product of the primaries, at the best f2 with several drives."""
    by_ratio: dict[float, list[ToneReading]] = {}
    for reading in readings:
        by_ratio.setdefault(reading.frequency_ratio, []).append(reading)
    for group in sorted(by_ratio.values(), key=lambda each: -max(nominal(one.difference) for one in each)):
        products = np.array([nominal(each.high * each.low) for each in group])
        if products.max() > _DRIVE_RANGE * products.min():
            weights = np.array([nominal(each.difference) for each in group])
            design = np.vander(np.log(products / products.max()), 2, increasing=True) * weights[:, None]
            logs = [
                umath.log(each.difference) * weight
                for each, weight in zip(group, weights.tolist(), strict=True)
            ]
            return fitted_parameters(np.zeros(2), design, logs, "scatter")[1]
    return math.nan
