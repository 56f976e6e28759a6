from dataclasses import replace

import numpy as np
import pytest

from labrig.picking import Feature, Flag, PickSettings, pick_suite
from labrig_instruments.trace import Trace
from tests.picking.scoring import SKIP, misses, pick, score, times, trusted
from tests.picking.synthetic import make_suite


def assert_right(picks, suite, within=0.03):
    assert [each.reason for each in picks if each.flags] == []
    assert misses(picks, suite).max() < within


def test_varied_suites_have_no_unflagged_skip_and_honest_errors():
    result = score(range(200))
    assert result.unflagged_skips == 0
    assert result.rms < 0.01
    assert 0.90 < result.within_two_sigma < 0.99
    assert result.clear_but_flagged < 0.02


@pytest.mark.parametrize(
    "changes",
    [
        {"frequency": 1e4},
        {"frequency": 3e7},
        {"sign": -1},
        {"points": 7},
        {"points": 900},
        {"count": 1},
        {"count": 2},
        {"order": "down"},
        {"order": "cycle"},
        {"pretrigger": 0, "crosstalk": 40},
        {"crosstalk_time": 1.5},
        {"drift": 5},
        {"noise": 0},
        {"noise": 0.002, "bits": 8},
        {"noise_width": 0.15, "noise": 0.005},
        {"travel": 0, "delay": 9, "broadening": 0},
        {"travel": 300, "points": 15},
        {"slowing": 1.5, "broadening": 1.2},
        {"rise": 2.8, "crest": 1.2},
        {"rise": 0.3, "crest": 0.2},
        {"coda": 3},
        {"wave": "S", "precursor": 0.1},
        {"wave": "S", "precursor": 0.4, "ringing": 1.5},
    ],
    ids=str,
)
def test_no_setting_is_needed(changes):
    suite = make_suite(**changes)
    assert_right(pick(suite), suite)


@pytest.mark.parametrize("jump", [0.5, 1, 2, 9, -1])
def test_a_real_jump_survives(jump):
    suite = make_suite(jump=jump)
    assert_right(pick(suite), suite)


@pytest.mark.parametrize("wave", ["P", "S"])
def test_standards_of_different_lengths_are_one_suite(wave):
    # The second standard's precursor comes just when the first one's S wave does.
    changes = {"count": 1, "delay": 0, "wave": wave, "precursor": 0.15 * (wave == "S")}
    standards = [make_suite(travel=travel, **changes) for travel in (20, 34, 50, 70)]
    picks = pick_suite([each.traces[0] for each in standards], PickSettings(wave=wave))
    assert trusted(picks).all()
    assert times(picks) == pytest.approx([each.extrema[0] for each in standards], abs=0.02e-6)


def test_traces_may_differ_in_start_interval_and_length():
    suite = make_suite(points=120)
    traces = [
        Trace(
            trace.samples[90 * i : -1 - 50 * i : 1 + i % 4], trace.times[90 * i], trace.interval * (1 + i % 4)
        )
        for i, trace in enumerate(suite.traces)
    ]
    assert_right(pick_suite(traces, PickSettings()), suite)


def test_the_pick_is_the_same_under_any_gain_and_offset():
    suite = make_suite()
    gains = np.geomspace(1e-9, 1e6, len(suite.traces))
    scaled = [
        replace(trace, samples=gain * (trace.samples + 300))
        for trace, gain in zip(suite.traces, gains, strict=True)
    ]
    assert times(pick(replace(suite, traces=scaled))) == pytest.approx(times(pick(suite)), abs=1e-13)


def test_the_amplitude_carries_the_polarity():
    last = pick(make_suite(sign=-1))[-1]
    assert last.amplitude == pytest.approx(-1, rel=0.05)
    assert last.period == pytest.approx(1e-6, rel=0.2)


def test_dead_traces_cost_only_their_own_picks():
    suite = make_suite()
    traces = list(suite.traces)
    traces[4] = None
    traces[5] = replace(traces[5], samples=np.random.default_rng(0).normal(0, 0.01, traces[5].samples.size))
    traces[11] = replace(traces[11], samples=np.zeros(500))
    picks = pick(replace(suite, traces=traces))
    assert [i for i, each in enumerate(picks) if each.flags] == [4, 5, 11]
    assert all(picks[i].flags == (Flag.NO_ARRIVAL,) for i in (4, 5, 11))
    assert np.nanmax(misses(picks, suite)) < 0.03


def test_a_trace_of_reversed_polarity_is_flagged():
    suite = make_suite()
    suite.traces[3] = replace(suite.traces[3], samples=-suite.traces[3].samples)
    assert list(np.flatnonzero(~trusted(pick(suite)))) == [3]


def test_a_fading_first_cycle_is_flagged_and_never_skipped():
    suite = make_suite(fading=150, noise=0.03, count=20)
    picks = pick(suite)
    assert picks[0].flags
    assert trusted(picks)[suite.signal_to_noise > 5].all()
    assert misses(picks, suite)[trusted(picks)].max() < SKIP


@pytest.mark.parametrize("seed", [109, 118])
def test_a_trace_whose_arrival_has_sunk_into_the_noise_gets_no_unflagged_pick_elsewhere(seed):
    suite = make_suite(seed=seed, fading=60, noise=0.03, noise_width=0.1, count=6, coda=3)
    picks = pick(suite)
    assert misses(picks, suite)[trusted(picks)].max() < SKIP


def test_a_record_filled_by_crosstalk_and_coda_is_picked_as_a_suite():
    suite = make_suite(travel=2.5, delay=0, pretrigger=0, crosstalk=1, rise=0.2, crest=1.5, coda=1)
    assert pick_suite(suite.traces[-1:], PickSettings())[0].flags == (Flag.NO_ARRIVAL,)
    assert_right(pick(suite), suite)


@pytest.mark.parametrize(("rise", "crest"), [(3, 1.1), (2, 1.8)])
def test_a_first_half_cycle_hidden_under_the_precursor_makes_the_channel_ambiguous(rise, crest):
    picks = pick(make_suite(wave="S", rise=rise, crest=crest, precursor=0.15, ringing=30))
    assert all(Flag.AMBIGUOUS in each.flags and "hint" in each.reason for each in picks)


def test_the_p_time_tells_s_from_a_precursor_that_is_larger():
    suite = make_suite(wave="S", precursor=2.5, ringing=1.2, travel=30)
    settings = PickSettings(wave="S", delay=suite.delay)
    assert_right(pick_suite(suite.traces, settings, suite.pressures, suite.p_travel), suite)


def test_with_no_p_time_s_is_the_larger_arrival_behind_a_strong_precursor():
    suite = make_suite(wave="S", precursor=0.9, ringing=1.2, travel=30)
    assert_right(pick(suite), suite)


def test_s_that_may_be_its_own_precursor_is_flagged_when_there_is_no_p_time():
    suite = make_suite(wave="S", precursor=2.5, ringing=1.2, travel=30)
    assert all(Flag.AMBIGUOUS in each.flags for each in pick(suite))


def test_p_is_picked_from_the_precursor_when_asked():
    suite = make_suite(wave="S", precursor=0.1, noise=0.003)
    picks = pick(suite, precursor=True)
    assert trusted(picks).all()
    after_onset = (times(picks) - suite.breaks / suite.recipe.vp_vs) / suite.periods
    assert ((after_onset > 0.15) & (after_onset < 0.4)).all()


def test_the_s_wave_is_not_passed_off_as_a_precursor():
    assert not trusted(pick(make_suite(wave="S"), precursor=True)).any()


def test_late_crosstalk_is_told_by_standing_still():
    suite = make_suite(crosstalk_time=6, delay=8)
    assert_right(pick(suite, delay=suite.delay), suite)
    unaided = pick(suite)
    assert (misses(unaided, suite)[trusted(unaided)] < SKIP).all()


def test_a_clipped_extremum_is_recovered_from_its_flanks():
    suite = make_suite(rail=0.8)
    picks = pick(suite)
    assert_right(picks, suite, within=0.02)
    assert picks[-1].amplitude == pytest.approx(1, rel=0.12)


def test_heavy_clipping_is_flagged():
    assert pick(make_suite(rail=0.25, noise=0.003))[-1].flags == (Flag.CLIPPED,)


def test_clipping_of_later_cycles_changes_nothing():
    assert times(pick(make_suite(rail=1.2))) == pytest.approx(times(pick(make_suite())), abs=2e-9)


@pytest.mark.parametrize(("rise", "within"), [(0.1, 0.045), (1, 0.025), (2, 0.065)])
def test_the_first_break_is_at_the_onset(rise, within):
    suite = make_suite(rise=rise, noise=0.003)
    picks = pick(suite, feature=Feature.FIRST_BREAK)
    assert trusted(picks).all()
    late = (times(picks) - suite.breaks) / suite.periods
    assert np.abs(late).max() < within
    assert np.ptp(late) < 0.03
    assert (np.abs(times(picks) - suite.breaks) < [2 * each.error for each in picks]).all()


def test_an_error_above_the_limit_is_flagged():
    suite = make_suite(fading=8)
    errors = np.array([each.error for each in pick(suite)])
    limit = float(np.median(errors))
    assert [Flag.LARGE_ERROR in each.flags for each in pick(suite, max_error=limit)] == list(errors > limit)


def test_a_long_suite_is_read_about_once():
    suite = make_suite(count=300, points=20)

    class Counted(list):
        reads = 0

        def __getitem__(self, index):
            self.reads += 1
            return super().__getitem__(index)

    traces = Counted(suite.traces)
    assert_right(pick_suite(traces, PickSettings(), suite.pressures), suite)
    assert traces.reads < 320
