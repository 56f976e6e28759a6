"""Hardships of other laboratories. The benchmark scores many more suites, and other seeds."""

import numpy as np
import pytest

from labrig.picking import Feature, Hint
from tests.picking.benches import HARDSHIPS, make_bench
from tests.picking.scoring import SKIP, pick_bench, score_benches, times, trusted

# Here a clear trace may rightly be flagged: it is damaged, or another arrival could be the one sought.
DOUBTFUL = {
    "clipping",
    "gaps",
    "reversed leads",
    "wave through the frame",
    "time counted from the record's start",
    "S alone, strong precursor",
    "S, converted waves",
    "S, strong coda",
    "S, clipping",
    "bender S",
}


@pytest.mark.parametrize("hardship", HARDSHIPS)
def test_a_pick_is_right_or_flagged(hardship):
    result = score_benches(hardship, range(5))
    assert result.unflagged_skips == 0
    assert result.clear_but_flagged < (0.65 if hardship in DOUBTFUL else 0.03)


@pytest.mark.parametrize(
    ("hardship", "seed"),
    [
        ("early end", 6),
        ("hum", 10),
        ("spikes", 44),
        ("wave through the frame", 2),
        ("reversed leads", 100_032),
        ("S, strong precursor", 73),
        ("bender S", 7),
    ],
)
def test_suites_that_once_misled_the_picker(hardship, seed):
    picks, miss = pick_bench(make_bench(hardship, seed))
    assert (miss[trusted(picks)] < SKIP).all()
    assert np.median(miss) < 0.05


@pytest.mark.parametrize(("hardship", "seed"), [("long crosstalk", 17), ("S, ringing transducers", 53)])
def test_a_later_swing_is_not_passed_off_as_a_first_one_that_ringing_covers(hardship, seed):
    picks, miss = pick_bench(make_bench(hardship, seed))
    assert (miss[trusted(picks)] < SKIP).all()


def test_swapped_leads_are_named_and_still_timed():
    picks, miss = pick_bench(make_bench("reversed leads", 0))
    assert {"polarity" in each.reason for each in picks if each.flags} == {True}
    assert miss.max() < 0.05


def test_a_hint_works_under_hum():
    bench = make_bench("hum", 10)
    picks, miss = pick_bench(bench, hint=Hint(3, bench.extrema[0, 3]))
    assert trusted(picks).all()
    assert miss.max() < 0.05


@pytest.mark.parametrize("seed", range(4))
def test_a_band_does_not_move_s_to_another_half_cycle(seed):
    bench = make_bench("S, ringing transducers", seed)
    frequency = 1 / np.median(bench.periods)
    assert pick_bench(bench, band=(frequency / 4, 3 * frequency))[1].max() < SKIP


def test_a_first_break_is_found_below_a_clipped_top():
    bench = make_bench("clipping", 4)
    picks, _ = pick_bench(bench, feature=Feature.FIRST_BREAK)
    assert trusted(picks).all()
    assert (bench.extrema[0] - times(picks)) / bench.periods == pytest.approx(0.33, abs=0.12)
