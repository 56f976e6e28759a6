"""Picks against known times, for the tests and the benchmark."""

from dataclasses import dataclass

import numpy as np

from labrig.picking import PickSettings, pick_suite
from tests.picking.benches import make_bench
from tests.picking.synthetic import make_suite, random_recipe

SKIP = 0.25  # periods: further out than this, a pick is on another half-cycle
CLEAR = 10  # times the noise


def times(picks):
    return np.array([pick.time for pick in picks])


def trusted(picks):
    return np.array([not pick.flags for pick in picks])


def p_travel(picks, delay=0.0):
    return np.where(trusted(picks), times(picks) - delay, np.nan)


def pick(suite, **settings):
    """With no knowledge but the pressures and the kind of wave."""
    return pick_suite(suite.traces, PickSettings(wave=suite.recipe.wave, **settings), suite.pressures)


def misses(picks, suite):
    """In periods."""
    return np.abs(times(picks) - suite.extrema) / suite.periods


def pick_as_a_lab_might(suite):
    """Half of the suites have a known delay, and two S suites in three have a P channel beside them."""
    recipe = suite.recipe
    delay = suite.delay if recipe.seed % 2 == 0 else None
    beside = None
    if recipe.wave == "S" and recipe.seed % 3:
        beside = suite.breaks / recipe.vp_vs if delay is None else suite.p_travel
    return pick_suite(suite.traces, PickSettings(wave=recipe.wave, delay=delay), suite.pressures, beside)


@dataclass(frozen=True)
class Score:
    traces: int
    unflagged_skips: int
    rms: float  # periods, of the unflagged picks on clear traces
    rms_just_clear: float  # the same, from 10 to 15 times the noise
    within_two_sigma: float
    clear_but_flagged: float


def score(seeds, **changes):
    columns = []
    for seed in seeds:
        suite = make_suite(random_recipe(seed), **changes)
        picks = pick_as_a_lab_might(suite)
        sigmas = np.abs(times(picks) - suite.extrema) / [each.error for each in picks]
        columns.append([misses(picks, suite), sigmas, suite.signal_to_noise, trusted(picks)])
    miss, sigmas, ratio, kept = np.concatenate(columns, axis=1)
    kept, clear = kept.astype(bool), ratio >= CLEAR
    just_clear = miss[kept & clear & (ratio < 1.5 * CLEAR)]
    return Score(
        traces=miss.size,
        unflagged_skips=int((miss[kept] > SKIP).sum()),
        rms=float(np.sqrt(np.mean(miss[kept & clear] ** 2))),
        rms_just_clear=float(np.sqrt(np.sum(just_clear**2) / max(just_clear.size, 1))),
        within_two_sigma=float(np.mean(sigmas[kept] < 2)),
        clear_but_flagged=float(np.mean(~kept[clear])),
    )


def pick_bench(bench, **settings):
    """The picks, and how many periods each is from the first extremum."""
    picks = pick_suite(
        bench.traces, PickSettings(wave=bench.wave, **settings), bench.pressures, bench.p_travel
    )
    return picks, np.abs(times(picks) - bench.extrema).min(axis=0) / bench.periods


@dataclass(frozen=True)
class BenchScore:
    traces: int
    unflagged_skips: int
    clear_but_flagged: float


def score_benches(hardship, seeds):
    columns = []
    for seed in seeds:
        bench = make_bench(hardship, seed)
        picks, miss = pick_bench(bench)
        columns.append([miss > SKIP, trusted(picks), bench.signal_to_noise >= CLEAR])
    skipped, kept, clear = np.concatenate(columns, axis=1)
    return BenchScore(kept.size, int((skipped & kept).sum()), (clear & ~kept).sum() / max(clear.sum(), 1))
