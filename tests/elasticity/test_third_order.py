import math
from dataclasses import replace

import numpy as np
import pytest

from labrig.elasticity.murnaghan import predicted_slope
from labrig.elasticity.third_order import Route, third_order_constants
from labrig.experiment import example
from labrig.physics import Murnaghan, murnaghan_from_hydrostatic, murnaghan_from_slopes
from labrig.sources import load_source
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Conditions
from labrig_sim.rocks import third_order as truth
from labrig_sim.truth import buffer_delay
from tests.elasticity import simulated
from tests.elasticity.rocks import series, step

ROCK = Murnaghan(6e9, 9e9, -2000e9, -1800e9, -2200e9)
DENSITY = 2268.0


def tabulated_slopes():
    """Liu 1994's slope for each channel, turned to compression positive."""
    lame, mu, l, m, n = vars(ROCK).values()
    t, bulk = lame + mu, lame + 2 * mu / 3
    young = mu * (3 * lame + 2 * mu) / t
    return {
        "vp_hydro": -(2 * l + 4 * m / 3 + (7 * lame + 10 * mu) / 3) / bulk,
        "vs_hydro": -(m - n / 6 + lame + 2 * mu) / bulk,
        "vp_par": -(2 * mu * l / t + 4 * m + 4 * lame + 10 * mu + lame * mu / t) / young,
        "vs_par": -(mu * m / t + lame * n / (4 * t) + 4 * mu) / young,
        "vp_perp": -(2 * mu * l / t - 2 * lame * m / t - 2 * lame * (lame + 2 * mu) / t) / young,
        "vs_perp1": -(mu * m / t + lame * n / (4 * t) + mu * (lame + 2 * mu) / t) / young,
        "vs_perp2": -(mu * m / t - n / 2 - 2 * lame * mu / t) / young,
    }


def speed(name, stress):
    modulus = 24e9 if name.startswith("vp") else 9e9
    return math.sqrt((modulus + tabulated_slopes()[name] * stress) / DENSITY)


def loaded(names, confining=None):
    stresses = np.arange(0, 9e6, 1e6).tolist()
    steps = [step({name: speed(name, stress) for name in names}, DENSITY) for stress in stresses]
    conditions = [Conditions(confining, axial=stress + (confining or 0)) for stress in stresses]
    return series([replace(each, conditions=at) for each, at in zip(steps, conditions, strict=True)])


def lmn(constants):
    return [each.nominal_value for each in (constants.l, constants.m, constants.n)]


def test_the_general_formulas_give_the_tabulated_slopes():
    assert {name: predicted_slope(ROCK, name) for name in tabulated_slopes()} == pytest.approx(
        tabulated_slopes()
    )
    assert ROCK.landau == (-2200e9, -700e9, -1300e9)


@pytest.mark.parametrize("confining", [None, 10e6])
@pytest.mark.parametrize("route", [None, Route.LEAST_SQUARES])
def test_slopes_give_back_the_constants(route, confining):
    velocities = loaded(["vp_par", "vs_par", "vp_perp", "vs_perp1", "vs_perp2"], confining)
    (result,) = third_order_constants(velocities, route)
    assert lmn(result.constants) == pytest.approx([ROCK.l, ROCK.m, ROCK.n])
    assert result.misfits["vp_par"] == pytest.approx(0, abs=1e-9)
    assert (result.slopes["vp_perp"].low, result.slopes["vp_perp"].high, result.flags) == (0, 4e6, ())


def test_slopes_that_repeat_each_other_determine_nothing():
    slopes = {name: tabulated_slopes()[name] for name in ("vs_par", "vs_perp1", "vs_perp2")}
    with pytest.raises(InputError, match="do not determine"):
        murnaghan_from_slopes(6e9, 9e9, slopes)


def test_the_hydrostatic_route_keeps_its_slopes_and_its_assumption():
    rock = murnaghan_from_hydrostatic(6e9, 9e9, 5000.0, 1500.0)
    assert [predicted_slope(rock, name) for name in ("vp_hydro", "vs_hydro")] == pytest.approx(
        [5000, 1500], rel=2e-3
    )
    assert predicted_slope(rock, "vp_perp") / 24 == pytest.approx(
        predicted_slope(rock, "vs_perp2") / 9, rel=0.01
    )


@pytest.mark.parametrize("count", [9, 300], ids=["steps", "ramp"])
def test_a_plain_cycle_gets_local_constants(count):
    def moduli(p):
        return 24e9 + 800 * p - 1e-5 * p**2, 9e9 + 300 * p - 4e-6 * p**2

    steps = [
        step(
            dict(zip("PS", np.sqrt(np.array(moduli(p)) / DENSITY).tolist(), strict=True)), DENSITY, pressure=p
        )
        for p in (30e6 * np.linspace(0, 1, count) ** 1.3).tolist()
    ]
    results = third_order_constants(series(steps))
    assert len(results) == min(count, 30)
    middle = results[4]
    p_wave, mu = moduli(middle.pressure)
    slopes = 800 - 2e-5 * middle.pressure, 300 - 8e-6 * middle.pressure
    expected = murnaghan_from_hydrostatic(p_wave - 2 * mu, mu, *slopes)
    assert lmn(middle.constants) == pytest.approx([expected.l, expected.m, expected.n], rel=2e-3)
    assert "vp_perp / vs_perp2" in middle.assumption


def test_a_simulated_uniaxial_experiment_recovers_its_rock_from_traces(tmp_path):
    across = ["vp_perp", "vs_perp1", "vs_perp2"]
    # Known delays, since one calibration's luck would be shared by all the seeds.
    experiment = simulated.changed(
        example("uniaxial").model_copy(update={"calibration": None}),
        delays={name: f"{buffer_delay(name, 0.0)} ± 2e-9 s" for name in across},
        rig={"channels": {name: {} for name in across}},
        sample={"plugs": {"perp": {"length": "38.1 ± 0.05 mm"}}},
        protocol={"step": "1 MPa", "ramp_rate": "10 MPa/min", "settling": {"wait": "5 s"}},
    )
    within_two_sigmas = []
    for seed in range(20):
        run = simulated.run(experiment, tmp_path / str(seed), simulation={"seed": seed})
        found = third_order_constants(load_source(run).velocities)[0].constants
        pairs = [(found.l, truth.L), (found.m, truth.M), (found.n, truth.N)]
        assert all(each.std_dev < 0.1 * abs(true) for each, true in pairs)
        within_two_sigmas.append([abs(each.nominal_value - true) < 2 * each.std_dev for each, true in pairs])
    assert min(np.mean(within_two_sigmas, axis=0)) >= 0.9
