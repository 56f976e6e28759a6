import numpy as np
import pytest

from labrig.elasticity.derivation import Method
from labrig.elasticity.monte_carlo import with_monte_carlo_errors
from labrig.elasticity.regression import fitted_parameters
from labrig.physics import uncertainty_budget
from labrig.velocities import raw_input
from tests.elasticity.rocks import SHALE, channels, derived, values


def test_monte_carlo_confirms_first_order_errors_far_from_the_limit():
    first_order = derived(SHALE, error=0.005)
    drawn = with_monte_carlo_errors(first_order, channels(SHALE))
    assert values(drawn) == values(first_order)
    for name, value in first_order.values.items():
        assert drawn.values[name].std_dev == pytest.approx(value.std_dev, rel=0.05), name
    assert drawn.flags == ()


def test_near_the_limit_of_the_root_both_methods_warn():
    speeds = SHALE | {"vp45": 3760, "vsv45": None}
    first_order = derived(speeds, error=0.01)
    assert "first-order errors of C13 and delta are unreliable" in first_order.flags[0]
    added = with_monte_carlo_errors(first_order, channels(speeds)).flags[1:]
    assert "of the draws have no real C13" in added[0]
    assert "Monte Carlo error of c13" in added[1]


def test_least_squares_errors_match_the_scatter_of_refits():
    generator = np.random.default_rng(0)
    noisy = ({name: v * generator.normal(1, 0.005) for name, v in SHALE.items()} for _ in range(200))
    refits = [values(derived(speeds, Method.LEAST_SQUARES, error=0.005))["c13"] for speeds in noisy]
    stated = derived(SHALE, Method.LEAST_SQUARES, error=0.005).values["c13"].std_dev
    assert np.std(refits) == pytest.approx(stated, rel=0.15)


def test_the_budget_names_the_dominant_input():
    budget = uncertainty_budget(derived(SHALE, error=0.005).values["delta"])
    assert next(iter(budget)) == "vp45"
    assert sum(budget.values()) == pytest.approx(1)
    assert uncertainty_budget(derived(SHALE).values["delta"]) == {}


X = np.linspace(0, 1, 200)
LINE = np.column_stack([np.ones_like(X), X])
SLOPE_ERROR = 0.1 / np.sqrt(np.sum((X - X.mean()) ** 2))


@pytest.mark.parametrize("stated", [None, 0.03, 0.1])
def test_a_fit_counts_its_noise_once_whether_or_not_it_is_stated(stated):
    noisy = 2 * X + np.random.default_rng(1).normal(0, 0.1, X.size)
    _, slope = fitted_parameters(np.zeros(2), LINE, [raw_input(y, stated, "y") for y in noisy], "scatter")
    assert slope.std_dev == pytest.approx(SLOPE_ERROR, rel=0.1)


def test_a_shared_error_does_not_average_away_in_a_fit():
    scale = raw_input(1.0, 0.01, "length")
    _, slope = fitted_parameters(np.zeros(2), LINE, [scale * 2 * x for x in X.tolist()], "scatter")
    assert (slope.nominal_value, slope.std_dev) == pytest.approx((2, 0.02))
