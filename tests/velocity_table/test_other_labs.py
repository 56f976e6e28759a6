"""Tables as other labs write them give the right number, or a flag."""

import pytest
from pytest import approx

GASSMANN = (
    *("--porosity", "21%", "--mineral-modulus", "37GPa"),
    *("--fluid-modulus", "2.5GPa", "--fluid-density", "1030kg/m3"),
)
TWO_PLUGS = "".join(
    f"\n{plug},{pressure},{top - 800 * 0.9**pressure}"
    for plug, top in (("A", 4800), ("B", 3300))
    for pressure in (5, 10, 20, 40)
)
SIDE_BY_SIDE = (
    "vp_dry_m_s,vs_dry_m_s,vp_sat_m_s,vs_sat_m_s,Dry density (g/cc),Saturated density (g/cc)\n"
    "3600,2300,3700,2200,2.1,2.3"
)


@pytest.fixture
def run(labrig, tmp_path):
    def on_table(command, text, *options, **expected):
        (tmp_path / "table.csv").write_text(text, encoding="utf-8")
        return labrig(command, tmp_path / "table.csv", *options, **expected)

    return on_table


@pytest.mark.parametrize("heading", ["Plug", "Sample No.", "core_id", "Specimen #"])
def test_each_plug_gets_its_own_fit(run, rows, heading):
    fits = rows(run("fit", f"{heading},pressure_MPa,vp_m_s{TWO_PLUGS}").stdout)
    assert {fit["sample"]: float(fit["A_m_s"]) for fit in fits} == approx({"A": 4800, "B": 3300})


def test_an_unknown_column_that_divides_the_rows_is_pointed_out(run):
    assert "rows that differ in 'probe'" in run("fit", f"Probe,pressure_MPa,vp_m_s{TWO_PLUGS}").stderr


def test_rows_in_no_order_are_pointed_out(run):
    assert "sort them" in run("fit", "pressure_MPa,vp_m_s\n20,4200\n5,4000\n40,4250\n10,4100\n30,4240").stderr


@pytest.mark.parametrize(
    "heading", ["vp_stdev_m_s", "vp_se_m_s", "sigma_vp_m_s", "Error in Vp (m/s)", "± (m/s)", "vp_m_s_err"]
)
def test_an_error_column_is_known_by_any_usual_name(run, rows, heading):
    (row,) = rows(run("elastic", f"vs_m_s,vp_m_s,{heading}\n2400,4000,40").stdout)
    assert (row["vp_m_s"], row["vp_err_m_s"], row["vs_err_m_s"]) == ("4000", "40", "")


def test_angles_in_brackets_a_shale_volume_and_a_depth_are_read(run, rows):
    table = "Depth (ft),Vsh,Vp(0) (km/s),Vp (90°) (km/s)\n9100.5,0.4,3,4"
    (row,) = rows(run("elastic", table, "--density", "2000kg/m3").stdout)
    assert (row["depth_ft"], row["vsh"], row["c33_GPa"], row["c11_GPa"]) == ("9100.5", "0.4", "18", "32")


@pytest.mark.parametrize(
    ("table", "flag"),
    [
        (SIDE_BY_SIDE, "vp_dry and vp_sat are averaged"),
        ("vp_m_s,vs_m_s,vp_predicted_m_s\n4000,2400,4100", "vp and vp_predicted are averaged"),
        ("vp_perp_m_s,vp_par_m_s\n3500,4300", "there is no stress column"),
        ("angle_deg,vp_m_s,vs_m_s\n0,3500,2200\n90,4300,2600", "whatever its 'angle_deg'"),
        ("vp_m_s,vs_m_s,grain_density_g_cc,porosity_pct\n4000,2400,2.65,-5", "porosity of -0.05"),
        ("vp_m_s,vs_m_s,dry_density_g_cc,state\n4000,2400,2.1,brine", "leaves out the brine"),
    ],
)
def test_a_layout_that_could_mislead_is_flagged(run, rows, table, flag):
    assert all(flag in row["flag"] for row in rows(run("elastic", table).stdout))


def test_a_chosen_state_takes_its_own_density(run, rows):
    (wet,) = rows(run("elastic", SIDE_BY_SIDE, "--channel", "vp_sat", "--channel", "vs_sat").stdout)
    assert (float(wet["G_GPa"]), wet["flag"]) == (approx(2.3 * 2.2**2), "")
    chosen = ("--channel", "vp_dry", "--channel", "vs_dry")
    (predicted,) = rows(run("substitute", SIDE_BY_SIDE, *GASSMANN, *chosen).stdout)
    assert (float(predicted["vp_dry_m_s"]), predicted["flag"]) == (approx(3705.54, abs=0.01), "")


@pytest.mark.parametrize("command", ["elastic", "interpret"])
def test_a_bare_porosity_of_21_costs_only_its_own_row(run, rows, command):
    table = "vp_m_s,vs_m_s,grain_density_g_cc,porosity\n4000,2400,2.65,21\n4000,2400,2.65,0.2"
    bad, good = rows(run(command, table).stdout)
    assert bad["flag"].count("is it 21 %?") == 1
    assert (bad["density_kg_m3"], good["density_kg_m3"]) == ("", "2120")


@pytest.mark.parametrize(
    ("heading", "cells", "flag"),
    [
        ("saturation", ("dry", "brine"), "--salinity"),
        ("Sw (%)", ("0", "100"), "--from-fluid"),
        ("Sw (%)", ("0", "40"), "neither dry nor saturated"),
        ("state", ("ｄｒｙ", "as received"), "neither dry nor saturated"),
    ],
)
def test_a_wet_rock_is_not_quietly_saturated_again(run, rows, heading, cells, flag):
    table = f"vp_m_s,vs_m_s,{heading}" + "".join(f"\n3600,2300,{cell}" for cell in cells)
    dry, wet = rows(run("substitute", table, "--density", "2100kg/m3", *GASSMANN).stdout)
    assert dry["flag"] == ""
    assert flag in wet["flag"]


def test_a_dry_density_does_not_pass_for_a_saturated_one(run):
    table = "vp_m_s,vs_m_s,dry_density_g_cc\n3700,2200,2.1"
    options = (*GASSMANN[:4], "--from-fluid", "water", "--fluid", "dry")
    assert "--density" in run("substitute", table, *options, refused=True).stderr


def test_third_order_constants_keep_a_doubt_about_the_density(run, rows):
    table = "state,dry_density_g_cc,pressure_MPa,vp_m_s,vs_m_s\nbrine,2.1,0,3000,1700\nbrine,2.1,4,3200,1850"
    (row,) = rows(run("toe", table, "--max-stress", "4MPa").stdout)
    assert "leaves out the brine" in row["flag"]


def test_a_fit_says_which_readings_it_left_out(run):
    table = "pressure_MPa,vp_m_s\n5,4000\n10,-999.25\n20,4200\n40,4250"
    assert "readings left out: 1" in run("fit", table).stderr


def test_words_may_be_in_any_letter_case(run):
    table = "vp_m_s,vs_m_s\n3600,2300"
    typed = run("interpret", table, "--lithology", "Sandstone", "--state", "SATURATED").stdout
    assert typed == run("interpret", table, "--lithology", "sandstone", "--state", "saturated").stdout
    assert "vs_trend_m_s" in typed
