import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from labrig.picking import Feature, Flag, Hint, PickSettings, arrival_shift, pick_near, pick_suite
from labrig_instruments.trace import Trace
from tests.picking.scoring import misses, pick
from tests.picking.synthetic import make_suite


@pytest.mark.parametrize(
    ("samples", "reason"),
    [
        (np.full(500, 0.3), "flat"),
        (np.full(500, np.nan), "not numbers"),
        (np.r_[np.arange(200), np.full(100, np.nan), np.arange(200)], "not numbers"),
        (np.arange(5), "too short"),
        (np.zeros(0), "too short"),
    ],
)
def test_an_unusable_trace_gets_no_pick_and_the_reason(samples, reason):
    [only] = pick_suite([Trace(samples, 0, 1e-8)], PickSettings())
    assert math.isnan(only.time)
    assert only.flags == (Flag.NO_ARRIVAL,)
    assert reason in only.reason


NOISES = {
    "white": lambda white: white,
    "band-limited": lambda white: np.convolve(white, np.hanning(20), "same"),
    "wandering": np.cumsum,
    "one step of the digitiser": lambda white: np.round(white / 4),
    "hum": lambda white: np.sin(np.arange(white.size) / 9) + white / 10,
}


@pytest.mark.parametrize("wave", ["P", "S"])
@pytest.mark.parametrize("colour", NOISES)
def test_noise_alone_gets_no_pick(colour, wave):
    rng = np.random.default_rng(1)
    traces = [Trace(NOISES[colour](rng.normal(size=2500)), 0, 1e-8) for _ in range(10)]
    picks = pick_suite(traces, PickSettings(wave=wave))
    assert all(math.isnan(each.time) and "noise" in each.reason for each in picks)


def test_missing_samples_at_the_ends_do_not_cost_the_pick():
    suite = make_suite()
    padded = [
        Trace(np.r_[np.nan, trace.samples, np.nan, np.nan], trace.start - trace.interval, trace.interval)
        for trace in suite.traces
    ]
    assert misses(pick(replace(suite, traces=padded)), suite).max() < 0.03


def with_samples(suite, index, begin, end, value):
    """The picks, with one trace's samples overwritten between two times from its first extremum."""
    trace = suite.traces[index]
    phases = (trace.times - suite.extrema[index]) / suite.periods[index]
    suite.traces[index] = replace(
        trace, samples=np.where((phases > begin) & (phases < end), value, trace.samples)
    )
    return pick(suite)


@pytest.mark.parametrize("count", [1, 12])
@pytest.mark.parametrize(("begin", "end"), [(-0.1, 0.1), (-1, -0.7), (-9, -7)])
def test_a_gap_that_could_hide_the_arrival_costs_that_pick_alone(begin, end, count):
    *others, last = with_samples(make_suite(count=count), -1, begin, end, np.nan)
    assert math.isnan(last.time)
    assert "not numbers" in last.reason
    assert not any(each.flags for each in others)


@pytest.mark.parametrize(
    ("begin", "end", "value"),
    [(4, 7, np.nan), (-6, -5.8, np.nan), (0.35, 0.55, -np.inf), (-0.5125, -0.4875, 9), (0.0375, 0.0625, -9)],
    ids=["gap behind", "short gap ahead", "over range", "spike ahead", "spike on the crest"],
)
def test_other_damage_does_not_cost_the_pick(begin, end, value):
    suite = make_suite()
    picks = with_samples(suite, -1, begin, end, value)
    assert not any(each.flags for each in picks)
    assert misses(picks, suite).max() < 0.03


def test_an_empty_suite_has_no_picks():
    assert pick_suite([], PickSettings(), []) == []


@given(
    rows=st.lists(arrays(float, st.integers(0, 200), elements=st.floats(-10, 10, width=32)), max_size=3),
    start=st.sampled_from([-1e-6, 0, 5e-6]),
    settings=st.builds(
        PickSettings,
        feature=st.sampled_from(Feature),
        wave=st.sampled_from(["P", "S"]),
        hint=st.sampled_from([None, Hint(0, 0.7e-6)]),
        band=st.sampled_from([None, (1e6, 2e7)]),
    ),
)
def test_anything_gets_a_time_with_an_error_or_a_flag_with_a_reason(rows, start, settings):
    traces = [Trace(row, start, 1e-8) for row in rows]
    picks = pick_suite(traces, settings) + [pick_near(trace, 0.5e-6, settings) for trace in traces]
    assert len(picks) == 2 * len(traces)
    for each in picks:
        assert each.reason if each.flags else math.isfinite(each.time) and each.error > 0
    for trace in traces:
        shift = arrival_shift(trace, trace)
        assert shift is None or abs(shift[0]) < trace.interval
