"""Seeded suites from benches unlike the usual one, each with one hardship on top of a random recording.

The pulse is a drive passed through two resonant transducers and a rock of constant Q, so its shape is not
that of `synthetic`, around which the picker grew.
"""

import math
from dataclasses import dataclass

import numpy as np

from labrig_instruments.trace import Trace

FINE = 64  # points to a period, in the pulse's own table
LEAD = 4
PHASES = np.arange(64 * FINE) / FINE - LEAD
FREQUENCIES = np.fft.rfftfreq(PHASES.size, 1 / FINE)
FIRST_LOBE = (0.03, 0.08)  # of the largest swing: between these, a half-cycle may count as first or not

DRIVES = {
    "spike": lambda t: (t >= 0) * np.exp(-np.abs(t) / 0.08),
    "square": lambda t: 1.0 * ((t >= 0) & (t < 0.5)),
    "sine": lambda t: ((t >= 0) & (t < 1)) * np.sin(2 * np.pi * t),
    "burst": lambda t: ((t >= 0) & (t < 5)) * np.sin(2 * np.pi * t),
    "tapered burst": lambda t: ((t >= 0) & (t < 4)) * np.sin(2 * np.pi * t) * np.sin(np.pi * t / 4) ** 2,
    "ricker": lambda t: (1 - 2 * (np.pi * (t - 1)) ** 2) * np.exp(-((np.pi * (t - 1)) ** 2)),
}

# A pair is a range, drawn from evenly in its logarithm. Times are in periods.
USUAL = {
    "wave": "P",
    "drive": ["spike", "square"],
    "sharpness": (1.0, 2.5),  # the transducers' quality factor
    "q": (25, 200),
    "points": (15, 120),
    "count": (6, 20),
    "travel": (8, 35),
    "delay": (1, 10),
    "slowing": (0.03, 0.25),
    "fading": (1.2, 5),
    "noise": (0.003, 0.04),  # of the first extremum at the highest pressure
    "coda": (0.2, 0.8),
    "crosstalk": (0.2, 5),  # these heights are against the largest swing
    "tail": (0.2, 1),
    "feedthrough": 0,  # the drive itself, on the receiver
    "precursor": 0,
    "converted": 0,
    "near_field": 0,
    "pretrigger": (1, 8),
    "quiet": None,  # the record starts this long before the earliest arrival
    "after": (10, 40),  # and ends this long after the latest
    "recovery": 0,  # the amplifier's slow return from the drive
    "frame": 0,  # a wave that goes round the sample, and so stands still
    "late_pulse": 0,  # the share of the arrival's time that passes before the pulser fires
    "hum": 0,
    "spikes": 0,
    "gain": 0,  # the largest swing over the range of an 8-bit digitiser
    "gaps": 0,
    "reversed": 0,
    "jitter": 0,
    "beside": True,  # a P channel
}
SHEAR = {"wave": "S", "precursor": (0.02, 0.15), "travel": (14, 50)}
BENDER = {"drive": "sine", "travel": (3, 10), "delay": 0, "slowing": (0.3, 1.5), "q": (10, 40)}
BENDER |= {"feedthrough": (0.1, 3), "crosstalk": 0}

HARDSHIPS = {
    "none": {},
    "ringing transducers": {"sharpness": (4, 12)},
    "tone burst": {"drive": "burst", "feedthrough": (0.1, 2), "travel": (12, 40)},
    "tapered burst": {"drive": "tapered burst", "feedthrough": (0.1, 2), "travel": (12, 40)},
    "Ricker pulse": {"drive": "ricker", "sharpness": (0.2, 0.5)},
    "strong attenuation": {"q": (6, 20)},
    "noise": {"noise": (0.06, 0.3)},
    "long crosstalk": {"crosstalk": (3, 50), "tail": (1, 4)},
    "no pre-trigger": {"pretrigger": 0, "crosstalk": (2, 50)},
    "short path": {"travel": (2, 5), "delay": (0.1, 1), "tail": (0.1, 0.3)},
    "late start": {"quiet": (0.5, 3)},
    "early end": {"after": (0.7, 2.5)},
    "long record": {"after": (200, 600), "points": (10, 25)},
    "8 bits": {"gain": (0.1, 0.9)},
    "clipping": {"gain": (1.5, 8)},
    "coarse sampling": {"points": (4.5, 9)},
    "fine sampling": {"points": (300, 1000), "noise": (0.01, 0.2)},
    "amplifier recovery": {"recovery": (1, 30)},
    "wave through the frame": {"frame": (0.005, 0.1)},
    "time counted from the record's start": {"late_pulse": (0.1, 0.6)},
    "hum": {"hum": (0.2, 3)},
    "spikes": {"spikes": (0.3, 3)},
    "gaps": {"gaps": 1},
    "reversed leads": {"reversed": 1},
    "jitter": {"jitter": (0.1, 0.6)},
    "strong coda": {"coda": (1.5, 6)},
    "one trace": {"count": 1},
    "large jumps": {"count": (3, 5), "slowing": (0.2, 0.8)},
    "S": SHEAR,
    "S alone": SHEAR | {"beside": False},
    "S, one trace": SHEAR | {"count": 1, "beside": False},
    "S, large jumps": SHEAR | {"count": (3, 5), "slowing": (0.2, 0.8)},
    "S, ringing transducers": SHEAR | {"sharpness": (3, 8)},
    "S, strong precursor": SHEAR | {"precursor": (0.3, 1.5)},
    "S alone, strong precursor": SHEAR | {"precursor": (0.3, 1.5), "beside": False},
    "S, converted waves": SHEAR | {"converted": (0.1, 0.5)},
    "S, strong coda": SHEAR | {"coda": (1, 3)},
    "S, clipping": SHEAR | {"gain": (1.5, 8)},
    "bender P": BENDER,
    "bender S": BENDER | {"wave": "S", "near_field": (0.05, 0.3), "beside": False},
}


@dataclass(frozen=True)
class Bench:
    """`extrema` has two rows: the earliest and the latest half-cycle that could be called the first."""

    wave: str
    traces: list
    pressures: np.ndarray
    p_travel: np.ndarray | None
    extrema: np.ndarray
    periods: np.ndarray
    signal_to_noise: np.ndarray


def _draw(rng, value):
    if isinstance(value, tuple):
        return math.exp(rng.uniform(*np.log(value)))
    return value[rng.integers(len(value))] if isinstance(value, list) else value


def _pulse(drive, sharpness, loss):
    """`loss` is the travel time over Q. The rock's filter has minimum phase, so the pulse is causal."""
    s = 1j * FREQUENCIES
    transducer = s / sharpness / (s**2 + s / sharpness + 1)
    cepstrum = np.fft.irfft(-np.pi * loss * FREQUENCIES)
    cepstrum[1 : PHASES.size // 2] *= 2
    cepstrum[PHASES.size // 2 + 1 :] = 0
    rock = np.exp(np.fft.rfft(cepstrum))
    table = np.fft.irfft(np.fft.rfft(DRIVES[drive](PHASES)) * transducer**2 * rock)
    return table / np.abs(table).max()


def _first_extrema(table):
    """The two candidates' phases, the height of the earlier, and the period."""
    size = np.abs(table)
    turns = 1 + np.flatnonzero((size[1:-1] > size[:-2]) & (size[1:-1] >= size[2:]))
    early, late = (turns[size[turns] > least][0] for least in FIRST_LOBE)
    following = turns[turns > late][0]
    return _summit(size, early), _summit(size, late), size[early], 2 * (following - late) / FINE


def _summit(size, index):
    before, top, after = size[index - 1 : index + 2]
    return PHASES[index] + (before - after) / (before - 2 * top + after) / 2 / FINE


def make_bench(hardship, seed):
    rng = np.random.default_rng([seed, 2])
    b = {key: _draw(rng, value) for key, value in (USUAL | HARDSHIPS[hardship]).items()}
    count, frequency = round(b["count"]), _draw(rng, (1e4, 5e6))
    loads = np.linspace(1, 0, count)[:: rng.choice([-1, 1])]
    softness = (np.exp(-3 * loads) - math.exp(-3)) / (1 - math.exp(-3))
    travels = b["travel"] * (1 + b["slowing"] * softness)
    onsets = b["delay"] + travels + b["jitter"] * rng.normal(size=count)
    p_onsets = onsets / (rng.uniform(1.5, 2.0) * (1 + rng.uniform(-0.05, 0.05) * softness))
    tables = [_pulse(b["drive"], b["sharpness"], loss) for loss in travels / b["q"] * (1 + softness / 2)]
    early, late, heights, periods = np.transpose([_first_extrema(table) for table in tables])
    sizes = b["fading"] ** -softness
    noise = b["noise"] * heights[loads.argmax()]
    coda = [(rng.uniform(2.5, 15), rng.uniform(-1, 1) * b["coda"], rng.uniform(1, 1.4)) for _ in range(6)]
    converted = [(rng.uniform(0.2, 0.85), rng.choice([-1, 1]) * b["converted"]) for _ in range(2)]
    p_coda = [(0, 1), *((rng.uniform(1, 8), rng.uniform(-0.4, 0.4)) for _ in range(3))]
    sign, p_sign = rng.choice([-1, 1], 2)
    pitch, hum_period = rng.uniform(0.7, 4), _draw(rng, (15, 500))
    begin = -b["pretrigger"] if b["quiet"] is None else onsets.min() - b["quiet"]
    t = np.arange(begin, (onsets + late).max() + b["after"], 1 / b["points"])
    fired = np.maximum(t, 0)
    stray = b["crosstalk"] * np.exp(-fired / b["tail"]) * np.sin(2 * np.pi * pitch * fired)
    stray += b["feedthrough"] * DRIVES[b["drive"]](t)
    stray += b["recovery"] * (t > 0) * np.exp(-4 * fired / onsets.min())
    stray += b["frame"] * np.interp(t - onsets.min() / 2, PHASES, tables[0], 0, 0)
    clock = onsets.min() * b["late_pulse"] / (1 - b["late_pulse"])

    traces, ratios = [], []
    for index, (onset, p_onset, table) in enumerate(zip(onsets, p_onsets, tables, strict=True)):
        others = [(onset + lag + (rate - 1) * (onset - onsets.min()), size) for lag, size, rate in coda]
        others += [(p_onset + lag, p_sign * b["precursor"] * size) for lag, size in p_coda]
        others += [(p_onset + share * (onset - p_onset), size) for share, size in converted]
        others += [(onset + 2 * travels[index], 0.2)]
        rest = sum(size * np.interp(t - time, PHASES, table, 0, 0) for time, size in others if size)
        # The near field leaves with the P wave, against the S wave's first motion, and ends at the S wave.
        near = np.sin(np.pi * np.clip((t - p_onset) / (onset + 0.3 - p_onset), 0, 1) ** 3) ** 2
        rest -= b["near_field"] * np.sign(np.interp(early[index], PHASES, table)) * near
        rest = sign * sizes[index] * rest + stray
        y = rest + sign * sizes[index] * np.interp(t - onset, PHASES, table, 0, 0)
        y += noise * rng.normal(size=t.size) + b["hum"] * np.sin(2 * np.pi * (t / hum_period + rng.uniform()))
        y[rng.integers(t.size, size=3)] += b["spikes"] * rng.choice([-1, 1], 3)
        step = 1 / 128 / b["gain"] if b["gain"] else 0
        y = np.clip(np.round(y / step), -128, 127) * step if step else y
        if b["gaps"] and index % 2:
            y[rng.integers(t.size) :][: rng.integers(1, round(b["points"]))] = np.nan
        y *= -1 if b["reversed"] and index >= 0.7 * count else 1
        traces.append(Trace(y, (t[0] + clock) / frequency, 1 / (b["points"] * frequency)))
        under = rest[np.abs(t - onset - early[index] + periods[index] / 2) < periods[index]]
        ratios.append(sizes[index] * heights[index] / math.hypot(noise, under.std(), step / math.sqrt(12)))

    return Bench(
        wave=b["wave"],
        traces=traces,
        pressures=1e6 + 80e6 * loads,
        p_travel=(p_onsets + late) / frequency if b["beside"] and b["wave"] == "S" else None,
        extrema=(clock + onsets + np.array([early, late])) / frequency,
        periods=periods / frequency,
        signal_to_noise=np.array(ratios),
    )
