from decimal import Decimal

import numpy as np
import pytest
from pytest import approx

from labrig.rockphysics import mechanics
from labrig.rockphysics.medium import Medium
from labrig.rockphysics.substitution import fluid_stiffening
from labrig.rockphysics.validity import ImpossibleError
from labrig_instruments.units import FOOT, PSI

# Howarth rounds the constant of her moduli to 1.34e10, so all of them are printed this much too low.
HER_ROUNDING = 1.34 / 1.34744


def as_printed(text):
    """Within 0.55 of the last digit."""
    return approx(float(text), abs=0.55 * 10 ** Decimal(text).as_tuple().exponent)


def test_compressibility_and_sanding_index_reproduce_howarths_tables(shared, rows):
    checked = 0
    for row in rows(shared / "reference/howarth1987/dynamic_raw.csv"):
        if row["sample"] == "F6080D" or float(row["Cb_per_psi"] or 0) <= 0:  # the wrong density; no P pick
            continue
        speeds = (1e6 * FOOT / float(row[f"{wave}_slowness_us_ft"]) for wave in "ps")
        rock = Medium.from_velocities(*speeds, 1e3 * float(row["density_g_cc"]) * HER_ROUNDING)
        assert rock.shear_modulus / PSI == as_printed(row["G_psi"])
        assert mechanics.bulk_compressibility(rock) * PSI == as_printed(row["Cb_per_psi"])
        assert mechanics.sanding_index(rock) * 1e12 == as_printed(row["G_over_Cb_psi2"])
        checked += 1
    assert checked > 400


def test_howarths_gassmann_recipe_gives_a_p_wave_modulus_not_a_bulk_one():
    mineral, porosity = 1 / 2.857e-11, 0.342
    guessed_frame = mineral / (1 + 50 * porosity)
    modulus = 2098 * 2088**2 - fluid_stiffening(guessed_frame, mineral, 1 / 4.786e-10, porosity)
    assert PSI / modulus == approx(1.637e-6, rel=0.002)


def test_uniaxial_compaction_is_biots_coefficient_over_the_p_wave_modulus():
    frame = Medium(12e9, 11e9, 2100)
    assert mechanics.uniaxial_compaction(frame, 36e9) * frame.p_modulus == approx(2 / 3)
    with pytest.raises(ImpossibleError, match="stiffer than its mineral"):
        mechanics.uniaxial_compaction(frame, 10e9)


def test_static_compressibility_is_the_tangent_on_uneven_steps_either_way():
    pressures = np.array([0, 2e6, 5e6, 10e6, 20e6])
    strains = 1 - np.exp(-(2e-10 * pressures - 2e-18 * pressures**2))
    tangents = 2e-10 - 4e-18 * pressures
    assert mechanics.static_compressibility(pressures, strains)[1:-1] == approx(tangents[1:-1], abs=1e-16)
    down = mechanics.static_compressibility(pressures[::-1], strains[::-1])
    assert down[1:-1] == approx(tangents[::-1][1:-1], abs=1e-16)


def test_static_compressibility_needs_one_leg():
    with pytest.raises(ImpossibleError, match="steadily"):
        mechanics.static_compressibility([0, 10e6, 5e6], [0, 1e-3, 6e-4])


@pytest.mark.parametrize(("index", "verdict"), [(0.9, "safe"), (0.75, "marginal"), (0.6, "needs control")])
def test_the_sanding_verdict(index, verdict):
    assert mechanics.sanding(index) == verdict


def test_poissons_ratio_is_zero_where_vp_is_root_two_vs():
    assert Medium.from_velocities(2000 * 2**0.5, 2000, 2100).poisson == approx(0, abs=1e-9)
