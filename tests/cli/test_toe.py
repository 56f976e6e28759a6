import pytest

# Berea sandstone, from Liu 1994 (PhD thesis, Stanford), Table 5.1.2.
BEREA = """stress_MPa,vp_par_m_s,vp_perp_m_s,vs_perp1_m_s,vs_perp2_m_s,vp_hydro_m_s,vs_hydro_m_s
0,1942,1894,1321,1281,1941,1344
0.1,1966,1917,1326,1289,2001,1401
0.6,2038,1946,1357,1311,2172,1504
1.2,2175,1978,1417,1330,2271,1558
1.8,2325,2000,1459,1344,2361,1633
2.4,2455,2030,1494,1363,2459,1688
3,2557,2052,1540,1381,2506,1731
4,2735,2084,1603,1405,2600,1788
6,2978,2135,1698,1452,2718,1870
"""


@pytest.fixture
def toe(labrig, tmp_path):
    (tmp_path / "berea.csv").write_text(BEREA, encoding="utf-8")
    return lambda *options, **how: labrig("toe", tmp_path / "berea.csv", *options, **how)


DENSITY = "--density", "2075kg/m3"


def test_the_constants_come_with_their_window_and_misfit(toe, rows):
    (row,) = rows(toe(*DENSITY, "--max-stress", "4MPa").stdout)
    assert [float(row[f"{name}_GPa"]) for name in "lmn"] == pytest.approx([-2196, -3460, -3482], rel=1e-3)
    assert (row["method"], row["max_stress_MPa"], row["vp_perp_misfit_percent"]) == ("three-slope", "4", "0")
    assert row["lambda_err_GPa"] == ""
    assert "vp_hydro by 84 %" in row["flag"]


def test_the_hydrostatic_route_states_its_assumption(toe, rows):
    result = toe(*DENSITY, "--method", "hydrostatic")
    assert [row["pressure_MPa"] for row in rows(result.stdout)][:3] == ["0", "0.1", "0.6"]
    assert "vp_perp / vs_perp2" in result.stderr
    (row,) = rows(toe(*DENSITY, "--method", "hydrostatic", "--max-stress", "4MPa").stdout)
    assert float(row["vp_par_misfit_percent"]).is_integer()


def test_predictions_follow_the_slopes_and_say_when_they_leave_the_window(toe, rows):
    near, far = rows(toe(*DENSITY, "--predict", "0MPa,0MPa,3MPa", "--predict", "1MPa,2MPa,30MPa").stdout)
    assert float(near["vp11_m_s"]) == pytest.approx(2052, rel=0.005)
    assert float(near["vs13_m_s"]) > float(near["vs12_m_s"])
    assert "outside the stress window" in far["flag"]
    assert "outside" not in near["flag"]


def test_a_pressure_cycle_gets_a_row_for_each_step(labrig, rows, demo_run):
    found = rows(labrig("toe", demo_run).stdout)
    assert len(found) == 29
    assert float(found[1]["m_GPa"]) < -3 * float(found[1]["m_err_GPa"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ((), "--density"),
        ((*DENSITY, "--max-stress", "0.01MPa"), "fewer than two stresses"),
        ((*DENSITY, "--channel", "vp_par", "--method", "three-slope"), "needs vp_perp"),
        ((*DENSITY, "--predict", "1MPa"), "three stresses"),
    ],
)
def test_refusals(toe, options, message):
    assert message in toe(*options, refused=True).stderr
