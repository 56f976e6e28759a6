from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from uncertainties import ufloat

from labrig.rockphysics import fluids, mixing, shear_trends
from labrig.rockphysics.fluids import Fluid
from labrig.rockphysics.medium import Medium
from labrig.rockphysics.shear_trends import ReservoirRock, greenberg_castagna, trend_vs
from labrig.rockphysics.substitution import drain, saturate
from labrig.rockphysics.validity import ImpossibleError, RangeWarning

BRINE, GAS, OIL = Fluid(2.75e9, 1030), Fluid(0.1e9, 200), Fluid(0.375e9, 675)
SHALY_SAND = {"sandstone": 0.8, "shale": 0.2}
GAS_SAND = ReservoirRock(3200, 2150, 0.2, 35e9, SHALY_SAND, GAS, BRINE)

# Omovie 2019, Table 2.4: quartz, calcite, clay, dolomite; grain and bulk density; Sw, porosity, Vp, Vs, TOC.
SPRABERRY = [
    ((0.63, 0.01, 0.26, 0.02), 2680, 2569, 0.4055, 0.0539, 4725, 2898, 0.0112),
    ((0.55, 0.00, 0.30, 0.02), 2640, 2486, 0.3202, 0.0737, 4118, 2520, 0.0369),
    ((0.59, 0.00, 0.30, 0.04), 2701, 2546, 0.2980, 0.0702, 4417, 2714, 0.0121),
]


def test_the_trends_have_castagnas_coefficients(published):
    for row in published("t03_vp_vs_trends"):
        trend = shear_trends.TRENDS[row["lithology"].lower()]
        assert (trend.a, trend.b, trend.c) == (row["a_s_km"], row["b"], row["c_km_s"])
        assert trend.scatter == approx(row["stderr_vs_km_s"], abs=0.0005)


def test_the_mudrock_line_is_vp_equals_1_16_vs_plus_1_36():
    assert trend_vs(1.16 * 2000 + 1360, "mudrock") == approx(2000, abs=0.5)


def test_the_drawn_curves_are_the_trends():
    curves = {curve.name: curve for curve in shear_trends.trend_curves()}
    assert {"sandstone", "shale", "limestone", "dolomite", "mudrock"} <= set(curves)
    for name, curve in curves.items():
        assert curve.vs == approx([trend_vs(vp, name) for vp in curve.vp])
        assert np.all(np.diff(curve.vs) > 0) and curve.vs[0] > 0


def test_a_trend_warns_beyond_its_data_and_refuses_below_water():
    with pytest.warns(RangeWarning, match=r"coal Vp-Vs trend: Vp is outside the range 1\.5 to 3\.3 km/s"):
        trend_vs(3500, "coal")
    with pytest.raises(ImpossibleError, match=r"below a Vp of 1\.5"):
        trend_vs(1200, "sandstone")


def test_a_mixture_lies_between_its_pure_trends():
    assert greenberg_castagna(4000, {"sandstone": 1.0}) == approx(trend_vs(4000, "sandstone"))
    assert trend_vs(4000, "shale") < greenberg_castagna(4000, SHALY_SAND) < trend_vs(4000, "sandstone")


def test_the_iteration_recovers_a_rock_taken_from_the_trend_to_gas():
    wet = Medium.from_velocities(3500, greenberg_castagna(3500, SHALY_SAND), 2300)
    gassy = saturate(drain(wet, 35e9, BRINE, 0.2), 35e9, GAS, 0.2)
    rock = replace(GAS_SAND, vp=gassy.vp, density=gassy.density)
    assert shear_trends.greenberg_castagna_with_hydrocarbons(rock) == approx(gassy.vs)


def test_with_brine_the_iteration_changes_nothing():
    found = shear_trends.greenberg_castagna_with_hydrocarbons(replace(GAS_SAND, fluid=BRINE))
    assert found == approx(greenberg_castagna(3200, SHALY_SAND))


def test_the_iteration_carries_errors():
    def vs(porosity):
        return shear_trends.greenberg_castagna_with_hydrocarbons(replace(GAS_SAND, porosity=porosity))

    assert vs(ufloat(0.2, 0.001)).std_dev == approx(abs(vs(0.2005) - vs(0.1995)), rel=1e-3)


def test_a_vp_that_no_frame_explains_is_refused():
    with pytest.raises(ImpossibleError, match="no frame"):
        shear_trends.greenberg_castagna_with_hydrocarbons(replace(GAS_SAND, vp=5800, mineral_modulus=15e9))


@pytest.mark.parametrize(("minerals", "grain", "bulk", "water", "porosity", "vp", "vs", "toc"), SPRABERRY)
def test_spraberry_plugs_are_predicted_within_a_few_percent(
    minerals, grain, bulk, water, porosity, vp, vs, toc
):
    kerogen = mixing.kerogen_fraction(toc, grain, 1200, 0.8)
    shares = [share / sum(minerals) * (1 - kerogen) for share in minerals] + [kerogen]
    modulus = mixing.hill(shares, [38e9, 64.51e9, 52.6e9, 91.76e9, 5.53e9])
    lithologies = dict(zip(["sandstone", "limestone", "shale", "dolomite", "kerogen"], shares, strict=True))
    fluid = fluids.wood((water, BRINE), (1 - water, OIL))
    rock = ReservoirRock(vp, bulk, porosity, modulus, lithologies, fluid, BRINE)
    assert shear_trends.greenberg_castagna_with_hydrocarbons(rock) == approx(vs, rel=0.024)
    with pytest.warns(RangeWarning, match="experimental"):
        assert 1.01 < shear_trends.organic_shale_vs(rock) / vs < 1.06


def test_without_kerogen_or_hydrocarbons_the_modification_is_the_plain_trend():
    with pytest.warns(RangeWarning, match="experimental"):
        found = shear_trends.organic_shale_vs(replace(GAS_SAND, fluid=BRINE))
    assert found == approx(greenberg_castagna(3200, SHALY_SAND))
