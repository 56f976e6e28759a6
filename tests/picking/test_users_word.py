from dataclasses import replace

import numpy as np
import pytest

from labrig.picking import Feature, Flag, Hint, PickSettings, pick_near, pick_suite
from tests.picking.scoring import misses, pick, times, trusted
from tests.picking.synthetic import make_suite

US = 1e-6


def test_a_hint_names_the_nearest_extremum_for_the_whole_channel():
    suite = make_suite()
    picks = pick(suite, hint=Hint(5, suite.extrema[5] + 0.55 * US))
    assert trusted(picks).all()
    assert all(each.amplitude < 0 for each in picks)
    assert (times(picks) - suite.extrema) / suite.periods == pytest.approx(0.42, abs=0.05)


def test_a_first_break_hint_is_carried_at_a_fixed_offset():
    suite = make_suite()
    onset = suite.breaks[8] - 0.07 * US
    picks = pick(suite, feature=Feature.FIRST_BREAK, hint=Hint(8, onset))
    assert picks[8].time == pytest.approx(onset, abs=1e-12)
    assert times(picks) - suite.extrema == pytest.approx(onset - suite.extrema[8], abs=0.02 * US)


def test_a_hint_settles_an_ambiguous_channel():
    suite = make_suite(wave="S", precursor=2.5, ringing=1.2, travel=30)
    picks = pick(suite, hint=Hint(11, suite.extrema[11]))
    assert trusted(picks).all()
    assert misses(picks, suite).max() < 0.03


def test_a_hinted_later_cycle_is_followed_across_a_jump():
    suite = make_suite(jump=4)
    picks = pick(suite, hint=Hint(2, suite.extrema[2] + suite.periods[2]))
    assert trusted(picks).all()
    assert (times(picks) - suite.extrema) / suite.periods == pytest.approx(0.9, abs=0.1)


@pytest.mark.parametrize("hint", [Hint(3, 1.0), Hint(99, 20 * US)])
def test_a_hint_that_cannot_be_used_is_not_ignored_in_silence(hint):
    assert all("hint was not used" in each.reason for each in pick(make_suite(), hint=hint))


def test_an_impossible_pick_is_flagged_and_the_rest_are_reported():
    suite = make_suite(wave="S")
    p_travel = suite.p_travel.copy()
    p_travel[4] *= 1.6
    settings = PickSettings(wave="S", delay=suite.delay, hint=Hint(0, suite.extrema[0]))
    picks = pick_suite(suite.traces, settings, suite.pressures, p_travel)
    assert picks[4].flags == (Flag.NOT_PHYSICAL,)
    assert trusted(picks).sum() == len(picks) - 1


def test_a_window_chooses_among_arrivals():
    suite = make_suite(wave="S", precursor=0.5, ringing=1, travel=30)
    picks = pick_suite(suite.traces, PickSettings(window=(30 * US, 45 * US)))
    assert trusted(picks).all()
    assert misses(picks, suite).max() < 0.03


def test_a_window_off_the_trace_says_so():
    assert all("does not cover" in each.reason for each in pick(make_suite(), window=(1.0, 2.0)))


def test_a_band_rescues_a_suite_from_interference_without_moving_the_feature():
    suite = make_suite(points=100)
    noisy = [
        replace(trace, samples=trace.samples + 2 * np.sin(2 * np.pi * 21e6 * trace.times + phase))
        for phase, trace in enumerate(suite.traces)
    ]
    picks = pick(replace(suite, traces=noisy), band=(0.1e6, 3e6))
    assert trusted(picks).all()
    assert misses(picks, suite).max() < 0.03


@pytest.mark.parametrize("off", [-0.15, 0, 0.15])
def test_a_manual_pick_snaps_to_the_nearest_extremum(off):
    suite = make_suite()
    manual = pick_near(suite.traces[-1], suite.extrema[-1] + off * US, PickSettings())
    assert manual.flags == ()
    assert abs(manual.time - suite.extrema[-1]) < 3 * manual.error < 0.03 * US


def test_a_manual_first_break_is_the_time_given():
    manual = pick_near(make_suite().traces[-1], 19.02 * US, PickSettings(Feature.FIRST_BREAK))
    assert (manual.time, manual.flags) == (19.02 * US, ())
    assert manual.error > 0


def test_a_manual_pick_outside_the_trace_is_no_pick():
    assert pick_near(make_suite().traces[0], 1.0, PickSettings()).flags == (Flag.NO_ARRIVAL,)
