import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from labrig.rockphysics import layered, mixing
from labrig.rockphysics.medium import Medium
from labrig.rockphysics.minerals import MINERALS, mineral
from labrig.rockphysics.validity import ImpossibleError
from labrig_instruments.errors import InputError

QUARTZ, CLAY = MINERALS["quartz"], MINERALS["clay"]


def test_the_hill_average_reproduces_omovies_matrix():
    """Her Tables 4.1 and 2.5, with feldspar as quartz. Her printed bulk modulus, 47.5, does not follow."""
    shares = [0.683, 0.025, 0.045, 0.232, 0.015]
    assert mixing.hill(shares, [41.77, 27.72, 35.92, 31.5, 129.04]) == approx(39.3, abs=0.05)
    assert mixing.hill(shares, [38, 64.51, 91.76, 52.6, 147.63]) == approx(44.5, abs=0.05)


@given(st.dictionaries(st.sampled_from(sorted(MINERALS)), st.floats(0.01, 1), min_size=1))
def test_voigt_and_reuss_enclose_hill_and_the_hashin_shtrikman_bounds(weights):
    shares = [weight / sum(weights.values()) for weight in weights.values()]
    media = [MINERALS[name] for name in weights]
    lower, upper = mixing.hashin_shtrikman(shares, media)
    for name in ("bulk_modulus", "shear_modulus"):
        moduli = [getattr(medium, name) for medium in media]
        reuss, voigt = mixing.reuss(shares, moduli) - 1, mixing.voigt(shares, moduli) + 1
        assert reuss <= getattr(lower, name) <= getattr(upper, name) + 0.5 <= voigt
        assert reuss <= mixing.hill(shares, moduli) <= voigt


def test_two_minerals_give_the_classical_upper_bound():
    (K1, G1), (K2, G2) = ((each.bulk_modulus, each.shear_modulus) for each in (QUARTZ, CLAY))
    _, upper = mixing.hashin_shtrikman([0.7, 0.3], [QUARTZ, CLAY])
    assert upper.bulk_modulus == approx(K1 + 0.3 / (1 / (K2 - K1) + 0.7 / (K1 + 4 * G1 / 3)))
    stiffening = 2 * 0.7 * (K1 + 2 * G1) / (5 * G1 * (K1 + 4 * G1 / 3))
    assert upper.shear_modulus == approx(G1 + 0.3 / (1 / (G2 - G1) + stiffening))


def test_with_a_fluid_the_lower_bound_is_a_suspension():
    lower, _ = mixing.hashin_shtrikman([0.8, 0.2], [QUARTZ, Medium(2.25e9, 0, 1000)])
    assert lower.shear_modulus == 0
    assert lower.bulk_modulus == approx(mixing.reuss([0.8, 0.2], [QUARTZ.bulk_modulus, 2.25e9]))


def test_backus_matches_its_form_for_isotropic_layers_and_is_slower_than_rays():
    shares, media = [0.6, 0.4], [QUARTZ, CLAY]
    stack = layered.backus(shares, media)
    M, G = [each.p_modulus for each in media], [each.shear_modulus for each in media]
    shearing = mixing.voigt(shares, [4 * g * (m - g) / m for m, g in zip(M, G, strict=True)])
    coupling = mixing.voigt(shares, [1 - 2 * g / m for m, g in zip(M, G, strict=True)])
    assert stack.c11 == approx(shearing + coupling**2 * mixing.reuss(shares, M))
    backus_vp = (stack.c33 / mixing.hill_medium(shares, media).density) ** 0.5
    assert backus_vp < mixing.ray_average(shares, [6050, 3410]) == approx(1 / (0.6 / 6050 + 0.4 / 3410))


def test_layers_of_one_rock_average_to_that_rock():
    layer = layered.isotropic_stiffness(CLAY)
    assert vars(layered.backus([0.3, 0.7], [layer, layer])) == approx(vars(layer))


@pytest.mark.parametrize(("toc", "volume"), [(0.10, 0.246), (0.20, 0.435)])
def test_kerogen_volume_matches_lius_range_from_either_density(toc, volume):
    fraction = mixing.kerogen_fraction(toc, 2650)
    assert fraction == approx(volume, abs=0.0005)
    grain_density = mixing.voigt([fraction, 1 - fraction], [1250, 2650])
    assert mixing.kerogen_fraction_of_grains(toc, grain_density) == approx(fraction)


def test_the_minerals_have_their_published_velocities(published):
    printed = {(row["mineral"].lower(), row["vp_km_s"], row["vs_km_s"]) for row in published("t01_minerals")}
    for name in {name for name, _, _ in printed}:
        assert (name, round(mineral(name).vp / 1e3, 2), round(mineral(name).vs / 1e3, 2)) in printed


def test_shares_must_make_a_whole():
    with pytest.raises(ImpossibleError, match=r"add up to 0\.9,"):
        mixing.voigt([0.6, 0.3], [1, 2])


def test_an_unknown_mineral_gets_a_suggestion():
    with pytest.raises(InputError, match="did you mean 'quartz'"):
        mineral("quarz")
