import pytest
from pytest import approx
from uncertainties import ufloat

from labrig.rockphysics import pores
from labrig.rockphysics.validity import ImpossibleError, RangeWarning
from labrig_instruments.units import FOOT, PSI, unit

MILLIDARCY = unit("mD").scale


def test_omovies_plug_has_its_printed_densities():
    dry = pores.density(65.22e-3, pores.cylinder_volume(50.8e-3, 25.4e-3))
    assert dry == approx(2533, abs=1)
    assert pores.bulk_density(0.057, dry / (1 - 0.057), 1000) == approx(2590, abs=1)


def test_howarths_cores_have_their_printed_porosity_and_grain_density(published):
    cores = published("cores_consolidated")
    assert len(cores) == 21
    for core in cores:
        porosity = pores.porosity_from_volumes(core["bulk_volume_cc"], core["grain_volume_cc"])
        assert 100 * porosity == approx(core["porosity_pct"], abs=0.006)
        assert pores.density(core["dry_mass_g"], core["grain_volume_cc"]) == approx(
            core["grain_density_g_cc"], abs=6e-4
        )


def test_howarths_packs_have_their_printed_volume_and_porosity(published):
    for pack in published("packs_howarth"):
        assert pores.cylinder_volume(pack["length_cm"], pack["diameter_cm"]) == approx(
            pack["bulk_volume_cc"], abs=1e-4
        )
        porosity = pores.porosity_from_densities(
            *(pack[f"{each}_density_g_cc"] for each in ("bulk", "grain", "fluid"))
        )
        printed = 42.41 if pack["sample"] == "RS5B" else pack["porosity_pct"]  # misprinted as 46.41
        assert 100 * porosity == approx(printed, abs=0.01)


def test_klinkenberg_reproduces_howarth_but_for_her_three_misprints(published):
    def agrees(core):
        liquid = pores.klinkenberg(core["k_air_md"] * MILLIDARCY, 7.5 * PSI) / MILLIDARCY
        return liquid == approx(core["k_klinkenberg_md"], rel=0.02)

    differing = [core["sample"] for core in published("cores_consolidated") if not agrees(core)]
    assert differing == ["HCB14", "HCB15", "HCB16"]


def test_klinkenberg_carries_the_error_through_its_iteration():
    def liquid(air):
        return pores.klinkenberg(air * MILLIDARCY, 7.5 * PSI) / MILLIDARCY

    assert liquid(207) == approx(181, rel=0.02)
    assert liquid(ufloat(207, 1)).std_dev == approx(liquid(207.5) - liquid(206.5), rel=1e-4)


def test_median_grain_sizes_are_within_five_percent_of_howarths(published):
    sieves = published("sieve")
    for name in {row["sample"] for row in sieves}:
        own = [row for row in sieves if row["sample"] == name and row["phi_scale"] is not None]
        median = pores.median_grain_diameter(
            [2 ** -row["phi_scale"] for row in own], [row["weight_pct"] or 0 for row in own]
        )
        assert median == approx(own[0]["printed_grain_diameter_mm"], rel=0.05)


def test_the_median_lies_between_sieves_on_a_logarithmic_scale():
    assert pores.median_grain_diameter([1e-4, 4e-4, 16e-4], [25, 50, 25]) == approx(8e-4)


def test_mercury_at_413_mpa_enters_throats_of_3_6_nm():
    assert pores.throat_diameter(413e6) == approx(3.6e-9, abs=0.05e-9)


def test_effective_pressure_gives_lius_gradient():
    assert pores.effective_pressure(2000 * 9.81 * FOOT, 1000 * 9.81 * FOOT) == approx(0.003e6, rel=0.005)
    assert pores.effective_pressure(50e6, 20e6, 0.85) == approx(33e6)


def test_saturation_by_weight_warns_when_the_pores_overflow():
    assert pores.saturation_by_weight(0.050, 0.054, 5e-6, 1000) == approx(0.8)
    with pytest.warns(RangeWarning, match="0 to 100 %"):
        pores.saturation_by_weight(0.050, 0.056, 5e-6, 1000)
    with pytest.raises(ImpossibleError, match="less than the dry mass"):
        pores.saturation_by_weight(0.054, 0.050, 5e-6, 1000)


def test_a_slightly_negative_porosity_is_given_with_a_warning():
    with pytest.warns(RangeWarning):
        assert pores.porosity_from_densities(2640, 2630) < 0
