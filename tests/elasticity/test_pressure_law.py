import numpy as np
import pytest

from labrig.elasticity.curves import Legs
from labrig.elasticity.cycling import fit_cycles
from labrig.physics import fit_pressure_law
from labrig_instruments.errors import InputError
from tests.elasticity.rocks import series, step

PRESSURES = np.arange(5e6, 65e6, 5e6)


def law(pressure):
    return 4800 - 2000 * np.exp(-0.06e-6 * pressure)


def test_the_linear_term_is_recovered():
    speeds = law(PRESSURES) + 2e-6 * PRESSURES
    fit = fit_pressure_law(PRESSURES, speeds, linear=True)
    found = [each.nominal_value for each in (fit.a, fit.b, fit.d, fit.k)]
    assert found == pytest.approx([4800, 2000, 0.06e-6, 2e-6], rel=1e-4, abs=0)
    assert fit.velocity(PRESSURES) == pytest.approx(speeds)


def test_errors_from_scatter_match_the_spread_of_the_fits():
    generator = np.random.default_rng(0)
    fits = [fit_pressure_law(PRESSURES, generator.normal(law(PRESSURES), 10)) for _ in range(80)]
    for name in "abd":
        found = [getattr(fit, name) for fit in fits]
        stated = np.mean([each.std_dev for each in found])
        assert np.std([each.nominal_value for each in found]) / stated == pytest.approx(1, abs=0.25)


@pytest.mark.parametrize(
    ("pressures", "speeds", "cause"),
    [
        ([1e6, 2e6, 2e6], [1, 2, 3], "needs velocities at 3 pressures"),
        (PRESSURES, 3000 + 1e-6 * PRESSURES, "does not level off"),
        (PRESSURES, [3000] * 12, "does not change"),
        (PRESSURES, [2000] + [3000] * 11, "over by the second pressure"),
    ],
)
def test_data_that_do_not_determine_the_law_are_refused(pressures, speeds, cause):
    with pytest.raises(InputError, match=cause):
        fit_pressure_law(pressures, speeds)


def cycle(number, up, down):
    legs = [(p, "up", up) for p in PRESSURES] + [(p, "down", down) for p in PRESSURES[-2::-1]]
    return [step({"P": gain * law(p)}, pressure=p, leg=leg, cycle=number) for p, leg, gain in legs]


def test_hysteresis_and_the_change_from_cycle_to_cycle():
    first, second = fit_cycles(series(cycle(1, 1.0, 1.02) + cycle(2, 1.01, 1.02 * 1.01)))
    assert first.hysteresis.nominal_value == pytest.approx(0.02, abs=0.0015)  # the legs meet at the peak
    assert np.isnan(first.change)
    assert second.change.nominal_value == pytest.approx(0.01)


def test_a_sparse_down_leg_at_other_pressures_shows_no_false_hysteresis():
    up = [step({"P": law(p)}, pressure=p) for p in np.linspace(5e6, 60e6, 56).tolist()]
    down = [step({"P": law(p)}, pressure=p, leg="down") for p in (42.5e6, 22.5e6, 5.5e6)]
    (fit,) = fit_cycles(series(up + down))
    assert abs(fit.hysteresis.nominal_value) < 2e-4
    assert fit.law.a.nominal_value == pytest.approx(4800)


def test_either_leg_can_be_fitted_alone():
    velocities = series(cycle(1, 1.0, 1.02))
    up, mean, down = (fit_cycles(velocities, legs)[0].law for legs in (Legs.UP, Legs.MEAN, Legs.DOWN))
    assert up.a.nominal_value == pytest.approx(4800)
    assert mean.velocity(20e6) == pytest.approx((up.velocity(20e6) + down.velocity(20e6)) / 2, rel=1e-3)
    assert down.velocity(20e6) == pytest.approx(1.02 * law(20e6), rel=3e-3)
