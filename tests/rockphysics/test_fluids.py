import pytest
from pytest import approx
from uncertainties import ufloat

from labrig.rockphysics import fluids
from labrig.rockphysics.fluids import Fluid
from labrig.rockphysics.validity import ImpossibleError, RangeWarning


def kelvin(celsius):
    return celsius + 273.15


def test_water_velocity_matches_castagnas_own_polynomial(published):
    w = {row["coefficient"]: row["use"] for row in published("t10_water_brine")}
    for celsius in range(0, 101, 20):
        for bar in range(0, 501, 100):
            theirs = sum(w[f"w{i}{j}"] * celsius**i * bar**j for i in range(5) for j in range(4))
            assert fluids.brine(kelvin(celsius), bar * 1e5).velocity == approx(theirs, abs=0.1)


@pytest.mark.parametrize(
    ("celsius", "pressure", "salinity", "velocity"), [(20, 1e5, 0.035, 1522), (100, 50e6, 0.15, 1770)]
)
def test_brine_velocity_is_that_of_the_corrected_formula(celsius, pressure, salinity, velocity):
    assert fluids.brine(kelvin(celsius), pressure, salinity).velocity == approx(velocity, abs=0.6)


@pytest.mark.parametrize(("salinity", "density"), [(0, 1001), (0.1, 1071)])
def test_brine_density_agrees_with_castagnas_restored_table(salinity, density):
    assert fluids.brine(kelvin(50), 30e6, salinity).density == approx(density, abs=1.1)


def test_room_water_has_its_handbook_properties():
    water = fluids.brine(kelvin(20), 101325)
    assert water.velocity == approx(1482.3, abs=0.3)
    assert water.density == approx(998.2, rel=0.002)
    assert water.viscosity == approx(1.0e-3, rel=0.03)


def test_dead_and_live_oil_match_castagnas_examples():
    assert fluids.oil(kelvin(80), 30e6, api=30).velocity == approx(1364, rel=0.002)
    assert fluids.oil(kelvin(80), 30e6, 30, gas_oil_ratio=85, gas_gravity=0.6).density == approx(755, abs=0.5)


def test_dissolved_gas_softens_oil_and_brine():
    assert fluids.oil(kelvin(80), 30e6, 30, 85).bulk_modulus < fluids.oil(kelvin(80), 30e6, 30).bulk_modulus
    assert fluids.with_dissolved_gas(Fluid(2.5e9, 1000), 5).bulk_modulus == approx(2.5e9 / 1.247)


def test_thin_methane_is_an_ideal_gas():
    methane = fluids.gas(kelvin(20), 101325, 16.04 / 28.8)
    assert methane.density == approx(101325 * 0.01604 / (8.314 * kelvin(20)), rel=0.02)
    assert methane.velocity == approx(446, rel=0.02)


def test_the_gas_modulus_follows_the_slope_of_its_own_density():
    pressure = ufloat(30e6, 1.0)
    gas = fluids.gas(kelvin(80), pressure, 0.6)
    isothermal = gas.density.nominal_value / gas.density.derivatives[pressure]
    p = 30 / (4.892 - 0.4048 * 0.6)
    heat_capacity_ratio = 0.85 + 5.6 / (p + 2) + 27.1 / (p + 3.5) ** 2 - 8.7 * 2.718282 ** (-0.65 * (p + 1))
    assert gas.bulk_modulus.nominal_value == approx(heat_capacity_ratio * isothermal)


def test_a_little_gas_takes_most_of_a_mixtures_stiffness():
    mixture = fluids.wood((0.9, Fluid(2.5e9, 1000)), (0.1, Fluid(0.05e9, 200)))
    assert mixture.bulk_modulus == approx(1e9 / (0.36 + 2))
    assert mixture.density == approx(920)


@pytest.mark.parametrize(
    ("fluid", "arguments", "named"),
    [
        (fluids.brine, (kelvin(150), 45e6), "0 to 100 degC"),
        (fluids.brine, (kelvin(20), 150e6), "0 to 100 MPa"),
        (fluids.brine, (kelvin(20), 1e6, 0.35), "0 to 28 %"),
        (fluids.oil, (kelvin(80), 5e6, 30, 200), "L/L that can dissolve"),
        (fluids.gas, (kelvin(80), 30e6, 0.3), "0.55 to 1.8"),
    ],
)
def test_outside_its_range_a_fluid_names_the_range(fluid, arguments, named):
    with pytest.warns(RangeWarning, match=named):
        fluid(*arguments)


@pytest.mark.parametrize(
    ("fluid", "arguments", "cause"),
    [
        (fluids.brine, (kelvin(20), 1e6, 3.5), "is it 3.5 %"),
        (fluids.brine, (80, 1e6), "below freezing"),
        (fluids.brine, (kelvin(20), -1e6), "negative"),
        (fluids.gas, (kelvin(20), 0, 0.6), "greater than zero"),
        (fluids.oil, (kelvin(20), 1e6, 30, -1), "negative"),
    ],
)
def test_impossible_fluids_are_refused(fluid, arguments, cause):
    with pytest.raises(ImpossibleError, match=cause):
        fluid(*arguments)
