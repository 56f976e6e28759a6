from dataclasses import replace

import numpy as np
import pytest

from labrig.picking import Feature, Hint, PickSettings, pick_suite
from labrig_instruments.trace import Trace
from tests.picking.recordings import US, auckland, berea, regolith
from tests.picking.scoring import p_travel, times, trusted


@pytest.fixture(scope="module")
def sandstone(shared):
    return {channel: berea(shared / "recordings", channel) for channel in ("P", "Sx", "Sy")}


@pytest.fixture(scope="module")
def saturated(shared):
    return {channel: auckland(shared / "recordings", channel) for channel in ("PP", "S1", "S2")}


def assert_on_labels(picks, labels):
    labelled = np.isfinite(labels)
    assert np.abs(times(picks) - labels)[labelled].max() < 0.15 * US
    assert trusted(picks)[labelled].all()


@pytest.mark.parametrize("with_p", [False, True])
def test_berea_is_picked_on_its_labels(sandstone, with_p):
    p = sandstone["P"]
    p_picks = pick_suite(p.traces, PickSettings(), p.pressures)
    assert_on_labels(p_picks, p.labels)
    for s in (sandstone["Sx"], sandstone["Sy"]):
        settings = PickSettings(wave="S", delay=s.delay if with_p else None)
        beside = p_travel(p_picks, p.delay) if with_p else None
        assert_on_labels(pick_suite(s.traces, settings, s.pressures, beside), s.labels)


def cropped(trace):
    kept = (trace.times > 14 * US) & (trace.times < 36 * US)
    return Trace(trace.samples[kept], trace.times[kept][0], trace.interval)


def noisier(trace):
    noise = np.random.default_rng(0).normal(0, 0.1 * trace.samples.std(), trace.samples.size)
    return replace(trace, samples=np.roll(noise, int(trace.samples.sum())) - trace.samples)


@pytest.mark.parametrize("channel", ["P", "Sx", "Sy"])
@pytest.mark.parametrize(
    ("order", "change"),
    [
        (slice(None, None, -1), replace),
        (slice(2, None, 11), replace),
        (slice(40, 41), replace),
        (slice(None), lambda trace: Trace(trace.samples[::4], trace.start, 4 * trace.interval)),
        (slice(None), cropped),
        (slice(None), noisier),
    ],
    ids=["reversed", "sparse", "single", "decimated", "cropped", "noisy and inverted"],
)
def test_berea_as_another_lab_might_have_recorded_it(sandstone, channel, order, change):
    suite = sandstone[channel]
    picks = pick_suite([change(trace) for trace in suite.traces[order]], PickSettings(wave=channel[0]))
    assert_on_labels(picks, suite.labels[order])


def test_a_band_pass_keeps_berea_on_the_same_half_cycle(sandstone):
    suite = sandstone["Sx"]
    assert_on_labels(pick_suite(suite.traces, PickSettings(wave="S", band=(0.2e6, 2e6))), suite.labels)


def test_auckland_p_breaks_match_the_authors(saturated):
    suite = saturated["PP"]
    picks = pick_suite(suite.traces, PickSettings(Feature.FIRST_BREAK), suite.pressures)
    assert (trusted(picks) & (np.abs(times(picks) - suite.labels) < 0.5 * US)).sum() >= 14


def test_auckland_s1_follows_one_hint(saturated):
    suite = saturated["S1"]
    picks = pick_suite(
        suite.traces, PickSettings(Feature.FIRST_BREAK, "S", Hint(14, 20.5 * US)), suite.pressures
    )
    assert (trusted(picks) & (np.abs(times(picks) - suite.labels) < 0.7 * US)).sum() >= 12


@pytest.mark.parametrize("with_p", [False, True])
@pytest.mark.parametrize("channel", ["S1", "S2"])
def test_auckland_s_with_no_hint_is_right_or_flagged(saturated, channel, with_p):
    suite, p = saturated[channel], saturated["PP"]
    settings = PickSettings(Feature.FIRST_BREAK, "S", delay=suite.delay if with_p else None)
    picks = pick_suite(suite.traces, settings, suite.pressures, p.labels - p.delay if with_p else None)
    right = np.abs(times(picks) - saturated["S1"].labels) < 0.7 * US
    assert (right | ~trusted(picks)).all()


@pytest.mark.parametrize("wave", ["P", "S"])
def test_regolith_follows_one_feature(shared, wave):
    suite = regolith(shared / "recordings", wave)
    picks = pick_suite(suite.traces, PickSettings(wave=wave), suite.pressures)
    kept = [each for each in picks if not each.flags]
    assert len(kept) >= 14
    assert len({np.sign(each.amplitude) for each in kept}) == 1
    # Two shots share a stress, so the time may rise a little between them.
    assert (np.diff(times(kept)) < 0.1 * kept[0].period).all()
    assert kept[-1].time < 0.55 * kept[0].time


def test_regolith_s_is_picked_alike_in_reverse(shared):
    suite, settings = regolith(shared / "recordings", "S"), PickSettings(wave="S")
    forwards = pick_suite(suite.traces, settings, suite.pressures)
    assert pick_suite(suite.traces[::-1], settings, suite.pressures[::-1])[::-1] == forwards
