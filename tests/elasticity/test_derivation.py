import numpy as np
import pytest

from labrig.elasticity import derive, elastic_table
from labrig.elasticity.derivation import Method
from labrig.physics import ti_stiffness
from tests.elasticity.rocks import SHALE, SHALE_DENSITY, channels, derived, step, values


def test_three_plugs_give_the_published_constants():
    result = derived(SHALE)
    found = values(result)
    stiffnesses = [found[name] / 1e9 for name in ("c11", "c33", "c44", "c66", "c13")]
    assert stiffnesses == pytest.approx([55.2, 40.9, 17.6, 21.6, 8.8], abs=0.06)
    assert [found[name] for name in ("epsilon", "gamma", "delta")] == pytest.approx(
        [0.174, 0.115, 0.08], abs=2e-3
    )
    assert found["c13_psv"] == pytest.approx(9.1e9, abs=0.1e9)
    assert found["anisotropy_p"] == pytest.approx((4607 - 3967) / 4607)
    assert result.flags == ()


def test_directional_moduli_are_those_of_the_inverted_matrix():
    found = values(derived(SHALE))
    speeds = {name: speed for name, speed in SHALE.items() if name != "vsv45"}
    s = np.linalg.inv(ti_stiffness(**speeds, density=SHALE_DENSITY).matrix())
    expected = {
        "E1": 1 / s[0, 0],
        "E3": 1 / s[2, 2],
        "nu12": -s[0, 1] / s[0, 0],
        "nu13": -s[0, 2] / s[0, 0],
        "nu31": -s[0, 2] / s[2, 2],
        "compressibility": s[:3, :3].sum(),
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-9, abs=0)


def test_a_missing_velocity_blanks_only_what_depends_on_it():
    result = derived(SHALE | {"vp90": None})
    assert {"c33", "c44", "c66", "gamma"} <= result.values.keys()
    assert not {"c11", "c13", "epsilon", "delta", "E1"} & result.values.keys()
    assert result.flags == ("no vp90",)


@pytest.mark.parametrize("vp45", [3500, 3000], ids=["negative root", "real but spurious root"])
def test_a_slow_oblique_wave_has_no_c13(vp45):
    result = derived(SHALE | {"vp45": vp45, "vsv45": None})
    assert "c13" not in result.values
    assert "epsilon" in result.values
    assert result.flags[0].startswith("no real C13: vp45")


def test_an_unstable_tensor_is_reported_with_its_cause():
    result = derived(SHALE | {"vp45": 5100, "vsv45": None})
    assert "c13" in result.values
    assert result.flags == ("unstable: C13² is not below C33 (C11 - C66)",)


def test_spare_velocities_test_the_symmetry():
    agreeing = derived(SHALE | {"vsv90": 2599, "vsh45": 2744})
    assert agreeing.flags == ()
    assert max(map(abs, agreeing.residuals.values())) < 0.005
    (flag,) = derived(SHALE | {"vsv90": 2599, "vsh45": 3050}).flags
    assert flag.startswith("not TI")
    assert flag.endswith("at vsh45")


def test_least_squares_narrows_c13():
    direct, fitted = (derived(SHALE, method, error=0.005).values["c13"] for method in Method)
    assert fitted.std_dev < 0.6 * direct.std_dev
    assert fitted.nominal_value == pytest.approx(direct.nominal_value, abs=direct.std_dev)


def test_least_squares_keeps_the_axes_when_no_tensor_fits():
    result = derived(SHALE | {"vp45": 3000, "vsv45": None}, Method.LEAST_SQUARES)
    assert values(result)["c11"] == pytest.approx(SHALE_DENSITY * 4607**2)
    assert result.flags == (
        "no tensor fits the oblique velocities, which are left out",
        "C13 undetermined by these directions",
    )


def test_one_plug_gives_isotropic_moduli_from_the_mean_of_like_waves():
    result = derived({"P": 4000, "S1": 2020, "S2": 1980}, density=2500)
    expected = {"G": 10e9, "M": 40e9, "K": 80e9 / 3, "lambda": 20e9, "E": 80e9 / 3, "poisson": 1 / 3}
    expected |= {"vp_vs": 2, "impedance_p": 10e6, "splitting": 40 / 2020}
    assert {name: values(result)[name] for name in expected} == pytest.approx(expected)
    assert result.flags == ()
    assert values(derived({"vp0": 4000, "vs0": 2000}, density=2500))["G"] == pytest.approx(10e9)


@pytest.mark.parametrize(
    ("speeds", "flag"),
    [
        ({"P": 1000, "S": 900}, "negative bulk modulus"),
        ({"P": 1000, "S": 1000}, "negative bulk modulus"),
        ({"P": 1300, "S": 1000}, "negative lambda"),
        ({"P": 4000, "S1": 2000, "S2": None}, "Vs from S1 alone"),
        ({"P": 4000, "S1": 2000, "S2": 2400}, "not isotropic"),
        ({"P": 4000}, "no S velocity"),
        ({"P": None, "S": None}, "no velocities"),
        (SHALE | {"vs0": 3967}, "not physical"),
    ],
)
def test_doubtful_results_are_flagged(speeds, flag):
    assert any(found.startswith(flag) for found in derived(speeds).flags)


def test_without_a_density_only_ratios_are_given():
    result = derived(SHALE, density=None)
    assert values(result)["delta"] == pytest.approx(values(derived(SHALE))["delta"])
    assert not {"c11", "E3", "impedance_p", "compressibility"} & result.values.keys()
    assert result.flags == ("no density",)


def test_the_table_keeps_its_fixed_columns_and_never_shows_an_error_of_zero():
    shown = elastic_table([derive(step(SHALE | {"vp45": None}), channels(SHALE))]).shown()
    assert shown["c13_GPa"] == shown["delta"] == shown["c11_err_GPa"] == shown["epsilon_err"] == [None]
    assert shown["pressure_MPa"] == [5]
