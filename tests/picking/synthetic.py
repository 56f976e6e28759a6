"""Seeded suites with known arrival times. They share no code with the picker or with the simulated rig."""

import math
from dataclasses import dataclass, replace

import numpy as np

from labrig_instruments.trace import Trace


@dataclass(frozen=True)
class Recipe:
    """Times are in periods, and heights in first extrema, both of the trace at the highest pressure."""

    seed: int = 0
    wave: str = "P"
    frequency: float = 1e6
    points: float = 40  # samples to a period
    count: int = 12
    order: str = "up"  # or "down", or "cycle"
    travel: float = 15
    delay: float = 4
    slowing: float = 0.12  # of the travel time, at the lowest pressure
    broadening: float = 0.2  # of the period, at the lowest pressure
    fading: float = 3  # the lowest pressure's arrival is this many times smaller
    rise: float = 1.5  # the power of time with which the envelope starts
    crest: float = 0.8  # the time of the envelope's maximum
    sign: int = 1
    noise: float = 0.01
    noise_width: float = 0  # the noise is smoothed over this time
    precursor: float = 0  # against the S wave's largest swing
    ringing: float = 4  # the precursor's decay time
    vp_vs: float = 1.7
    coda: float = 0.5  # against the largest swing
    crosstalk: float = 3
    crosstalk_time: float = 0
    drift: float = 0
    pretrigger: float = 3
    bits: int = 0
    rail: float = math.inf
    jump: float = 0  # added to the travel time from two thirds of the way through


@dataclass(frozen=True)
class Suite:
    recipe: Recipe
    traces: list
    pressures: np.ndarray
    extrema: np.ndarray
    breaks: np.ndarray
    periods: np.ndarray
    signal_to_noise: np.ndarray  # the first extremum over the RMS of the noise and of any precursor under it
    p_travel: np.ndarray
    delay: float


def _pulse(phase, rise, crest):
    """A causal ringing pulse, against time in periods."""
    phase = np.maximum(phase, 0)
    return (phase / crest) ** rise * np.exp(rise * (1 - phase / crest)) * np.sin(2 * np.pi * phase)


def _precursor(phase, ringing):
    phase = np.maximum(phase, 0)
    return (1 - np.exp(-3 * phase)) * np.exp(-phase / ringing) * np.sin(2 * np.pi * phase)


def _noise(rng, size, width):
    noise = rng.normal(size=size)
    if width < 0.5:
        return noise
    kernel = np.exp(-0.5 * (np.arange(-int(4 * width), int(4 * width) + 1) / width) ** 2)
    return np.convolve(noise, kernel / np.linalg.norm(kernel), "same")


def _loads(recipe):
    loads = np.linspace(0, 1, recipe.count) if recipe.count > 1 else np.ones(1)
    return {"up": loads, "down": loads[::-1], "cycle": 1 - np.abs(1 - 2 * loads)}[recipe.order]


def make_suite(recipe=None, **changes):
    r = replace(recipe or Recipe(), **changes)
    rng = np.random.default_rng(r.seed)
    fine = np.linspace(0, 0.5, 5001)
    first_lobe = _pulse(fine, r.rise, r.crest)
    first_phase, first_height = fine[first_lobe.argmax()], first_lobe.max()
    largest = np.abs(_pulse(np.linspace(0, 4, 2001), r.rise, r.crest)).max() / first_height

    loads = _loads(r)
    softness = (np.exp(-3 * loads) - math.exp(-3)) / (1 - math.exp(-3))
    travels = r.travel * (1 + r.slowing * softness) + r.jump * (np.arange(r.count) >= 2 * r.count / 3)
    periods = 1 + r.broadening * softness
    heights = r.fading**-softness
    echoes = [
        (rng.uniform(2, 14), rng.uniform(-1, 1) * r.coda, rng.uniform(1, 1.8), rng.uniform(1, 1.5))
        for _ in range(6)
    ]
    crosstalk_period, precursor_period = rng.uniform(0.15, 1), rng.uniform(0.75, 1.1)
    end = 1.4 * (r.delay + travels.max()) + 14

    traces, ratios = [], []
    for travel, period, height in zip(travels, periods, heights, strict=True):
        t = np.arange(-r.pretrigger + rng.uniform(0, 1 / r.points), end, 1 / r.points)
        onset = r.delay + travel
        y = _pulse((t - onset) / period, r.rise, r.crest)
        for lag, size, stretch, moveout in echoes:
            later = onset + lag * period + (moveout - 1) * (travel - r.travel)
            y += size * _pulse((t - later) / (period * stretch), r.rise, r.crest)
        y *= height / first_height
        p_onset = onset / r.vp_vs
        ringing = height * r.precursor * largest
        y += ringing * _precursor((t - p_onset) / (period * precursor_period), r.ringing)
        under = (
            ringing * math.exp(-(onset - p_onset) / (period * precursor_period * r.ringing)) / math.sqrt(2)
        )
        fired = np.maximum(t - r.crosstalk_time, 0)
        y += (
            r.crosstalk
            * np.exp(-fired / (0.6 * crosstalk_period))
            * np.sin(2 * np.pi * fired / crosstalk_period)
        )
        y += r.drift * (rng.normal() + np.sin(2 * np.pi * (t / (3 * end) + rng.uniform())))
        y += r.noise * _noise(rng, t.size, r.noise_width * r.points)
        step = 2.4 * largest / 2**r.bits if r.bits else 0
        y = np.clip(np.round(y / step) * step if step else y, -r.rail, r.rail)
        traces.append(Trace(r.sign * y, t[0] / r.frequency, 1 / (r.points * r.frequency)))
        ratios.append(height / math.hypot(r.noise, under, step / math.sqrt(12), 1e-9))

    breaks = r.delay + travels
    return Suite(
        recipe=r,
        traces=traces,
        pressures=1e6 + 80e6 * loads,
        extrema=(breaks + first_phase * periods) / r.frequency,
        breaks=breaks / r.frequency,
        periods=periods / r.frequency,
        signal_to_noise=np.array(ratios),
        p_travel=travels / r.vp_vs / r.frequency,
        delay=(r.delay + first_phase) / r.frequency,
    )


def random_recipe(seed):
    """Any laboratory's suite: 0.1 to 5 MHz, with varied noise, attenuation, precursor and recording."""
    rng = np.random.default_rng([seed, 1])

    def between(low, high):
        return math.exp(rng.uniform(math.log(low), math.log(high)))

    def sometimes(chance, value, otherwise=0):
        return value if rng.uniform() < chance else otherwise

    shear = rng.uniform() < 0.5
    return Recipe(
        seed=seed,
        wave="S" if shear else "P",
        frequency=between(0.1e6, 5e6),
        points=between(12, 150),
        count=int(rng.integers(5, 25)),
        order=str(rng.choice(["up", "down", "cycle"])),
        travel=between(10, 60) if shear else between(5, 40),
        delay=rng.uniform(0, 10),
        slowing=between(0.01, 0.3),
        broadening=rng.uniform(0, 0.5),
        fading=between(1, 10),
        rise=rng.uniform(0.5, 2.2),
        crest=rng.uniform(0.4, 1.1),
        sign=int(rng.choice([-1, 1])),
        noise=between(0.002, 0.1),
        noise_width=sometimes(0.4, between(0.01, 0.1)),
        precursor=between(0.02, 0.4) if shear else 0,
        ringing=between(1, 8),
        vp_vs=rng.uniform(1.5, 2.2),
        coda=between(0.1, 1),
        crosstalk=sometimes(0.8, between(0.5, 30)),
        drift=sometimes(0.5, between(0.05, 1)),
        pretrigger=sometimes(0.7, between(0.5, 10)),
        bits=sometimes(0.4, int(rng.choice([8, 12]))),
    )
