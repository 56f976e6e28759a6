import pytest

from tests.elasticity.rocks import SHALE


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "shale.csv"
    lines = [
        "pressure_MPa," + ",".join(f"{name}_m_s" for name in SHALE),
        "75," + ",".join(map(str, SHALE.values())),
    ]
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


WORKED = (
    *("--density", "2601.2+/-40kg/m3", "--time-error", "0.07us"),
    *("--length", "vp90=25.58+/-0.1mm", "--length", "45=28.27+/-0.1mm", "--length", "0=21.4+/-0.1mm"),
)


@pytest.mark.parametrize("method", [(), ("--monte-carlo",)])
def test_the_worked_uncertainty_case(labrig, rows, table, method):
    (row,) = rows(labrig("elastic", table, *WORKED, *method).stdout)
    stiffnesses = [round(float(row[f"c{ij}_err_GPa"]), 1) for ij in (11, 33, 44, 66, 13)]
    assert stiffnesses == [1.7, 1.3, 0.4, 0.5, 2.5]
    assert [round(float(row[f"{name}_err"]), 3) for name in ("epsilon", "gamma")] == [0.026, 0.016]
    assert round(float(row["delta_err"]), 2) == 0.08


def test_density_cancels_in_thomsens_parameters_and_the_note_says_what_is_left_out(labrig, rows, table):
    result = labrig("elastic", table, "--density", "2601+/-40kg/m3")
    (row,) = rows(result.stdout)
    assert float(row["c11_err_GPa"]) == pytest.approx(55.2 * 40 / 2601, rel=1e-3)
    assert row["epsilon_err"] == row["delta_err"] == row["nu12_err"] == ""
    assert "density alone" in result.stderr


def test_the_budget_names_the_dominant_input(labrig, rows, table):
    found = {row["result"]: row for row in rows(labrig("elastic", table, *WORKED, "--budget").stdout)}
    assert (found["c11"]["largest_input"], found["c13"]["largest_input"]) == ("pick vp90", "pick vp45")
    assert "length 90 (7 %)" in found["c11"]["other_inputs"]


def test_velocity_against_angle_passes_through_the_measurements(labrig, rows, table):
    found = rows(labrig("elastic", table, "--density", "2.6g/cc", "--angles").stdout)
    assert [float(found[angle]["vp_m_s"]) for angle in (0, 45, 90)] == pytest.approx([3967, 4228, 4607])
    assert float(found[45]["vp_group_angle_deg"]) > 45


def test_a_sample_file_brings_the_density_and_the_geometry_warnings(labrig, rows, table, tmp_path):
    described = tmp_path / "sample.toml"
    described.write_text('density = "2601 kg/m3"\ndiameter = "12 mm"\n', encoding="utf-8")
    result = labrig("elastic", table, "--sample", described, "--frequency", "1MHz", "--grain-size", "1mm")
    assert rows(result.stdout)[0]["density_kg_m3"] == "2601"
    assert "vp90: the plug is only 2.6 wavelengths wide" in result.stderr
    assert "vs0: a wavelength spans only 2.6 grains" in result.stderr


def test_chosen_channels_alone_are_used(labrig, rows, table):
    (row,) = rows(
        labrig("elastic", table, "--density", "2g/cc", "--channel", "vp0", "--channel", "vs_0").stdout
    )
    assert float(row["G_GPa"]) == pytest.approx(2000 * 2599**2 / 1e9)


def test_a_run_gives_its_own_elastic_table(labrig, rows, demo_run):
    assert rows(labrig("elastic", demo_run).stdout) == rows(demo_run / "elastic.csv")
    assert "is for tables" in labrig("elastic", demo_run, "--length", "20mm", refused=True).stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--density", "2601"), "--density: '2601' has no unit"),
        (("--density", "2.6kg/m3"), "--density: no rock"),
        (("--length", "30=20mm"), "--length: there is no plug '30'"),
        (("--length", "vp0=20mm", "--length", "vs0=21mm"), "another length"),
        (("--channel", "vp30"), "--channel"),
        (("--step", "2"), "no step 2"),
        (("--budget", "--angles"), "choose one"),
        (("--angles",), "no density"),
    ],
)
def test_bad_options_are_refused_by_name(labrig, table, options, message):
    result = labrig("elastic", table, *options, refused=True)
    assert message in result.stderr
    assert result.stdout == ""
