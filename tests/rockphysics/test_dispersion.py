import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from labrig.rockphysics import dispersion
from labrig.rockphysics.fluids import Fluid
from labrig.rockphysics.medium import Medium
from labrig.rockphysics.substitution import saturate
from labrig.rockphysics.validity import ImpossibleError

WATER = Fluid(2.25e9, 1000)
SANDSTONE = Medium.from_velocities(3600, 2300, 2100)


def test_infinite_tortuosity_gives_gassmann():
    gassmann = saturate(SANDSTONE, 37e9, WATER, 0.21)
    assert dispersion.biot_limit(SANDSTONE, 37e9, WATER, 0.21, 1e9) == approx((gassmann.vp, gassmann.vs))


@given(st.floats(1e9, 20e9), st.floats(1e9, 20e9), st.floats(0.02, 0.4), st.floats(1, 5))
def test_biots_limit_is_no_slower_than_gassmann_and_inverts(bulk, shear, porosity, tortuosity):
    dry = Medium(bulk, shear, 2650 * (1 - porosity))
    low = saturate(dry, 37e9, WATER, porosity)
    vp, vs = dispersion.biot_limit(dry, 37e9, WATER, porosity, tortuosity)
    assert vp >= low.vp * (1 - 1e-12) and vs > low.vs
    measured = Medium.from_velocities(vp, vs, low.density)
    assert vars(dispersion.biot_frame(measured, 37e9, WATER, porosity, tortuosity)) == approx(
        vars(dry), rel=1e-5
    )


def test_the_inverse_matches_the_recomputed_frames_of_howarths_sands(howarths_sands):
    for row, sand in howarths_sands:
        expected = row["Cb_biot_1e-6_per_psi"]
        if expected is None:
            with pytest.raises(ImpossibleError):
                dispersion.biot_frame(*sand)
        else:
            assert 6894.757e6 / dispersion.biot_frame(*sand).bulk_modulus == approx(expected, rel=0.001)


def test_a_rock_slower_than_any_frame_is_refused():
    with pytest.raises(ImpossibleError, match="no frame is so slow"):
        dispersion.biot_frame(Medium.from_velocities(1400, 600, 2100), 37e9, WATER, 0.33)


@pytest.mark.parametrize(("tortuosity", "printed"), [(2, 1.751), (3, 1.184)])
def test_omovies_biot_dispersion_is_the_error_of_the_geertsma_smit_approximation(tortuosity, printed):
    arguments = Medium.from_velocities(3968, 2510, 2533), 47.5e9, WATER, 0.057
    gassmann = saturate(*arguments).vp
    approximate = dispersion.geertsma_smit_vp(*arguments, tortuosity)
    exact, _ = dispersion.biot_limit(*arguments, tortuosity)
    assert 100 * dispersion.dispersion(approximate, gassmann) == approx(printed, abs=0.25)
    assert 100 * dispersion.dispersion(exact, gassmann) < 0.02


@pytest.mark.parametrize(("viscosity", "density", "printed"), [(1e-3, 1000, 4.45e10), (0.1, 900, 5.04e12)])
def test_biots_frequency_reproduces_omovie(viscosity, density, printed):
    assert dispersion.biot_frequency(0.0565, 2e-19, viscosity, density) == approx(printed, rel=0.011)


def test_the_three_frequencies_reproduce_lius_example():
    water = Fluid(2.25e9, 1000, 1e-3)
    assert dispersion.biot_frequency(0.04, 1e-20, 1e-3, 1000) == approx(6.4e11, rel=0.01)
    assert dispersion.squirt_frequency(16e9, 33e9, water, 0.04, 1e-20, 1e-4) == approx(4.9, abs=0.05)
    assert dispersion.crack_squirt_frequency(1e-3, 33e9, 1e-3) == approx(33e3)
