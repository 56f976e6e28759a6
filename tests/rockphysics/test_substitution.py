import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from uncertainties import ufloat

from labrig.elasticity.ti import TIStiffness, thomsen
from labrig.rockphysics import fluids, layered
from labrig.rockphysics.fluids import Fluid
from labrig.rockphysics.medium import Medium
from labrig.rockphysics.substitution import drain, saturate, saturate_across_bedding
from labrig.rockphysics.validity import ImpossibleError, RangeWarning

BRINE = Fluid(2.5e9, 1030)
SANDSTONE = Medium.from_velocities(3600, 2300, 2100)
SHALE = TIStiffness(c11=55.2e9, c33=40.9e9, c44=17.6e9, c66=21.6e9, c13=8.8e9)

frames = st.builds(Medium, st.floats(1e9, 20e9), st.floats(1e9, 25e9), st.floats(1500, 2600))
pore_fluids = st.builds(Fluid, st.floats(1e7, 3.5e9), st.floats(50, 1200))
porosities = st.floats(0.01, 0.4)


@pytest.mark.parametrize(
    ("vp", "vs", "printed"), [(3968, 2510, 4400), (4067, 2514, 4440), (4143, 2543, 4480)]
)
def test_gassmann_reproduces_omovies_table_2_2(vp, vs, printed):
    dry = Medium.from_velocities(vp, vs, 2533)
    saturated = saturate(dry, 47.5e9, Fluid(2.3e9, 1000), 0.057)
    assert saturated.vp == approx(printed, abs=5)
    assert saturated.density == approx(2590)


def test_substitution_across_bedding_reproduces_omovies_cotton_valley_shale():
    delta = thomsen(TIStiffness(66.48e9, 54.28e9, 19.089e9, 26.388e9, 24.601e9)).delta
    dry = Medium.from_velocities(4201, 2877, 2557)
    assert saturate_across_bedding(dry, 44.2e9, Fluid(2.25e9, 1000), 0.042, delta).vp == approx(4510, abs=5)
    assert saturate_across_bedding(dry, 44.2e9, BRINE, 0.042, 0).vp == approx(
        saturate(dry, 44.2e9, BRINE, 0.042).vp
    )


def test_draining_matches_the_recomputed_frames_of_howarths_sands(howarths_sands):
    for row, sand in howarths_sands:
        expected = row["Cb_gassmann_exact_1e-6_per_psi"]
        if expected < 0:
            with pytest.raises(ImpossibleError, match="softer than its grains suspended"):
                drain(*sand)
        else:
            assert 6894.757e6 / drain(*sand).bulk_modulus == approx(expected, rel=0.001)


@given(frames, pore_fluids, porosities)
def test_there_and_back_returns_the_start(dry, fluid, porosity):
    back = drain(saturate(dry, 37e9, fluid, porosity), 37e9, fluid, porosity)
    assert vars(back) == approx(vars(dry))


def test_there_and_back_also_returns_the_starts_error():
    dry = Medium.from_velocities(ufloat(3600, 30), 2300, 2100)
    porosity, mineral = ufloat(0.21, 0.02), ufloat(37e9, 3e9)
    saturated = saturate(dry, mineral, BRINE, porosity)
    assert drain(saturated, mineral, BRINE, porosity).vp.std_dev == approx(30)


def test_the_error_agrees_with_monte_carlo():
    def vp(dry_vp, porosity, mineral):
        return saturate(Medium.from_velocities(dry_vp, 2300, 2100), mineral, BRINE, porosity).vp

    means, errors = (3600, 0.21, 37e9), (20, 0.01, 1.5e9)
    draws = np.random.default_rng(1).normal(means, errors, (2000, 3))
    assert vp(*map(ufloat, means, errors)).std_dev == approx(np.std([vp(*draw) for draw in draws]), rel=0.05)


def test_a_frame_without_stiffness_saturates_to_woods_suspension():
    suspension = fluids.wood((0.4, BRINE), (0.6, Fluid(37e9, 2650)))
    assert saturate(Medium(1, 1, 1590), 37e9, BRINE, 0.4).bulk_modulus == approx(suspension.bulk_modulus)


@given(frames, pore_fluids, porosities)
def test_brown_korringa_reduces_to_gassmann(dry, fluid, porosity):
    saturated = layered.saturate_ti(layered.isotropic_stiffness(dry), 37e9, fluid, porosity)
    expected = layered.isotropic_stiffness(saturate(dry, 37e9, fluid, porosity))
    assert vars(saturated) == approx(vars(expected), abs=100)


def test_brown_korringa_equals_its_published_form_in_compliances():
    dry = np.linalg.inv(SHALE.matrix())
    mineral = np.linalg.inv(layered.isotropic_stiffness(Medium(50e9, 30e9, 2650)).matrix())
    u = (dry - mineral)[:, :3].sum(axis=1)
    saturated = dry - np.outer(u, u) / (u[:3].sum() + 0.05 * (1 / 2.25e9 - mineral[:3, :3].sum()))
    found = layered.saturate_ti(SHALE, 50e9, Fluid(2.25e9, 1000), 0.05)
    assert found.matrix() == approx(np.linalg.inv(saturated), abs=100)
    assert vars(layered.drain_ti(found, 50e9, Fluid(2.25e9, 1000), 0.05)) == approx(vars(SHALE))


def test_an_unstable_tensor_is_not_substituted():
    with pytest.raises(ImpossibleError, match="not stable"):
        layered.saturate_ti(TIStiffness(30e9, 20e9, 8e9, 10e9, 25e9), 50e9, Fluid(2.25e9, 1000), 0.05)


@pytest.mark.parametrize(
    ("substitute", "mineral", "fluid", "porosity", "cause"),
    [
        (saturate, 10e9, BRINE, 0.21, r"frame \(12.4 GPa\) is stiffer than its mineral \(10 GPa\)"),
        (saturate, 37e9, BRINE, 21, "is it 21 %"),
        (saturate, 37e9, BRINE, 0, "porosity must be greater than zero"),
        (saturate, 37e9, Fluid(2500e9, 1030), 0.21, "fluid .* is stiffer than the mineral"),
        (drain, 10e9, BRINE, 0.21, "saturated rock .* is stiffer than its mineral"),
        (drain, 37e9, BRINE, 0.05, "softer than its grains suspended"),
    ],
)
def test_the_impossible_is_refused_with_its_cause(substitute, mineral, fluid, porosity, cause):
    with pytest.raises(ImpossibleError, match=cause):
        substitute(SANDSTONE, mineral, fluid, porosity)


def test_a_frame_above_the_voigt_bound_warns():
    with pytest.warns(RangeWarning, match="Voigt bound"):
        saturate(SANDSTONE, 14e9, BRINE, 0.21)


def test_swapped_velocities_are_refused():
    with pytest.raises(ImpossibleError, match="negative bulk modulus"):
        Medium.from_velocities(2300, 3600, 2100)
