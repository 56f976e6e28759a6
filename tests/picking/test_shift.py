import numpy as np
import pytest

from labrig.picking import arrival_shift
from labrig_instruments.trace import Trace
from tests.picking.synthetic import make_suite, random_recipe


@pytest.mark.parametrize("periods", [0.002, 0.3, 1.7])
def test_the_shift_is_found_to_a_small_fraction_of_a_sample(periods):
    suite = make_suite(count=2, slowing=periods / 15, broadening=0, noise=0.001)
    shift, _ = arrival_shift(*suite.traces)
    assert shift == pytest.approx(-periods * 1e-6, abs=0.5e-9)


def test_the_error_is_honest():
    sigmas = []
    for seed in range(150):
        changes = {"count": 2, "slowing": 0.001, "broadening": 0, "fading": 1, "precursor": 0}
        suite = make_suite(random_recipe(seed), **changes)
        shift, error = arrival_shift(*suite.traces)
        sigmas.append((shift - np.diff(suite.extrema)[0]) / error)
    assert 0.88 < np.mean(np.abs(sigmas) < 2) < 0.995


def test_there_is_no_shift_without_an_arrival_on_both():
    good = make_suite().traces[-1]
    noise = Trace(np.random.default_rng(0).normal(size=good.samples.size), good.start, good.interval)
    assert arrival_shift(noise, good) is None
    assert arrival_shift(good, noise) is None
