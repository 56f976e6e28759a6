import numpy as np
import pytest
from pytest import approx

from labrig.rockphysics import porosity_trends as trends
from labrig.rockphysics.regression import fit_porosity
from labrig.rockphysics.validity import ImpossibleError, RangeWarning, collecting_warnings
from labrig_instruments.units import FOOT


def test_gardner_agrees_with_its_form_in_feet():
    assert trends.gardner_density(10_000 * FOOT) == approx(230 * 10_000**0.25, rel=3e-4)


def test_the_density_fits_agree_with_their_power_laws_but_for_limestones_misprint(published):
    for row in published("t06_velocity_density"):
        speeds = np.linspace(row["vp_min_km_s"], row["vp_max_km_s"], 20)
        name = row["lithology"].lower()
        gap = max(
            abs(trends.lithology_density(1e3 * vp, name) / 1e3 - row["d"] * vp ** row["f"]) for vp in speeds
        )
        assert (gap < 0.04) == (name != "limestone")
    assert trends.lithology_density(6400, "limestone") == approx(2700, abs=5)


def test_wyllie_reproduces_howarths_table_but_for_its_one_misprint(published):
    raw = published("dynamic_raw")
    differing = []
    for row in published("wyllie_porosity"):
        last_cycle = [each for each in raw if each["sample"] == row["sample"] and each["leg"] != "precycle"]
        peak = max(last_cycle, key=lambda each: each["pressure_psig"])
        matrix = 43.5 if "STD2" in row["sample"] else 51
        with collecting_warnings() as warnings:
            found = trends.wyllie_porosity(*(1e6 * FOOT / s for s in (peak["p_slowness_us_ft"], matrix, 190)))
        assert bool(warnings) == (found > 0.37)
        if 100 * found != approx(row["wyllie_porosity_pct"], abs=0.05):
            differing.append(row["sample"])
    assert differing == ["M-1217"]


@pytest.mark.parametrize(
    ("velocity", "porosity"),
    [(trends.wyllie_vp, trends.wyllie_porosity), (trends.raymer_vp, trends.raymer_porosity)],
)
def test_wyllie_and_raymer_start_at_the_mineral_invert_and_name_their_range(velocity, porosity):
    assert velocity(0, 6050, 1500) == approx(6050)
    assert porosity(velocity(0.21, 6050, 1500), 6050, 1500) == approx(0.21)
    with pytest.warns(RangeWarning, match="porosity is outside the range 0 to 37 %"):
        velocity(0.45, 6050, 1500)
    with pytest.raises(ImpossibleError, match="is it 21 %"):
        velocity(21, 6050, 1500)


def test_han_follows_the_table_with_its_misprint_mended(published):
    for row in published("t07_han"):
        intercept = 5.26 if row["note"] else row["a_km_s"]
        found = trends.han(0.2, 0.1, row["pe_bar"] * 1e5)["PS".index(row["wave"])]
        assert found == approx(1e3 * (intercept + 0.2 * row["b_km_s"] + 0.1 * row["c_km_s"]))


def test_han_is_interpolated_but_not_extrapolated():
    assert trends.han(0.2, 0.1, 25e6) == approx(
        np.mean([trends.han(0.2, 0.1, p) for p in (20e6, 30e6)], axis=0)
    )
    with pytest.warns(RangeWarning, match="5 to 40 MPa"):
        assert trends.han(0.2, 0.1, 75e6) == approx(trends.han(0.2, 0.1, 40e6))


@pytest.mark.parametrize("pressure", [5e6, 10e6, 20e6, 40e6])
def test_eberhart_phillips_stays_near_hans_fit_of_the_same_rocks(pressure):
    assert trends.eberhart_phillips(0.18, 0.15, pressure) == approx(
        trends.han(0.18, 0.15, pressure), rel=0.05
    )


@pytest.mark.parametrize(
    ("name", "vp", "vs"),
    [("quartz", 5810, 3600), ("clay", 3230, 2290), ("calcite", 6340, 3340), ("dolomite", 6040, 3520)],
)
def test_the_mixed_lithology_regression_reproduces_castagnas_table_9(name, vp, vs):
    assert trends.mixed_lithology(0, {name: 1}, 50e6) == approx((vp, vs), abs=6)


@pytest.mark.parametrize(
    ("wave", "matrix", "slope"),
    [
        (0, 7.0, 0.1),
        (0, 5.9, 0.096),
        (0, 4.83, 0.075),
        (0, 4.37, 0.06),
        (1, 3.9, 0.065),
        (1, 3.24, 0.061),
        (1, 2.67, 0.047),
    ],
)
def test_the_monterey_slopes_reproduce_lius_lines(wave, matrix, slope):
    speeds = (1e3 * matrix, 3000) if wave == 0 else (6000, 1e3 * matrix)
    assert matrix - trends.monterey(0.01, *speeds)[wave] / 1e3 == approx(slope, abs=0.003)


def test_the_regression_matches_scipys():
    from scipy.stats import linregress

    rng = np.random.default_rng(3)
    porosities = rng.uniform(0.05, 0.3, 12)
    velocities = 5500 - 7000 * porosities + rng.normal(0, 80, 12)
    fit, expected = fit_porosity(list(velocities), list(porosities)), linregress(porosities, velocities)
    assert (fit.porosity_slope.n, fit.porosity_slope.s) == approx((expected.slope, expected.stderr))
    assert (fit.intercept.s, fit.r2) == approx((expected.intercept_stderr, expected.rvalue**2))
    assert fit.velocity(porosities.mean()).s == approx(fit.scatter / 12**0.5)
    with pytest.warns(RangeWarning, match="plugs' regression"):
        fit.velocity(0.35)


def test_the_regression_with_clay_recovers_hans_plane():
    porosities, clay = [0.05, 0.1, 0.2, 0.25, 0.15], [0.3, 0.0, 0.1, 0.2, 0.4]
    fit = fit_porosity(
        [trends.han(*each)[0] for each in zip(porosities, clay, strict=True)], porosities, clay
    )
    assert (fit.intercept.n, fit.porosity_slope.n, fit.clay_slope.n) == approx((5590, -6930, -2180))


@pytest.mark.parametrize(
    ("porosities", "cause"), [([0.1, 0.2], "at least 3 plugs"), ([0.2] * 3, "do not differ")]
)
def test_a_regression_without_enough_to_go_on_is_refused(porosities, cause):
    with pytest.raises(ImpossibleError, match=cause):
        fit_porosity([4000, 3500, 3600][: len(porosities)], porosities)
