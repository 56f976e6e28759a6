import pytest
from pytest import approx

from labrig.physics import ti_stiffness
from labrig.rockphysics.fluids import Fluid
from labrig.rockphysics.layered import saturate_ti

ROCK = ("--porosity", "21%", "--mineral-modulus", "37GPa")
BRINE = ("--fluid-modulus", "2.5GPa", "--fluid-density", "1030kg/m3")
FROM_BRINE = ("--from-fluid-modulus", "2.5GPa", "--from-fluid-density", "1030kg/m3")
DENSITY = ("--density", "2100kg/m3")
SHALE = {"vp0": 3965, "vp45": 4190, "vp90": 4607, "vs0": 2601, "vsv45": 2850, "vsh90": 2882}


@pytest.fixture
def substitute(labrig, rows, tmp_path):
    def run(table, *options, refused=False):
        (tmp_path / "table.csv").write_text(table, encoding="utf-8")
        result = labrig("substitute", tmp_path / "table.csv", *options, refused=refused)
        result.rows = rows(result.stdout)
        return result

    return run


def velocities(row, names=("vp", "vs")):
    return [float(row[f"{name}_m_s"]) for name in names]


def test_dry_velocities_come_back_saturated_under_the_same_names(substitute):
    (row,) = substitute("vp_m_s,vs_m_s\n3600,2300\n", *DENSITY, *ROCK, *BRINE).rows
    shear, density = 2100 * 2300**2, 2100 + 0.21 * 1030
    dry = 2100 * 3600**2 - 4 / 3 * shear
    ratio = dry / (37e9 - dry) + 2.5e9 / (0.21 * (37e9 - 2.5e9))  # Gassmann's own form
    saturated = 37e9 * ratio / (1 + ratio)
    assert velocities(row) == approx(
        [((saturated + 4 / 3 * shear) / density) ** 0.5, (shear / density) ** 0.5]
    )
    assert (float(row["density_kg_m3"]), row["flag"]) == (approx(density), "")


def test_its_own_output_goes_back_to_the_start(substitute):
    table = "sample,state,pressure_MPa,vp_km_s,vs1_m_s,vs2_m_s\nA,dry,10,3.6,2300,2260\n"
    there = substitute(table, *DENSITY, *ROCK, *BRINE)
    assert there.rows[0]["from_state"] == "dry"
    (row,) = substitute(there.stdout, "--mineral-modulus", "37GPa", *FROM_BRINE, "--fluid", "dry").rows
    assert velocities(row, ("vp", "vs1", "vs2")) == approx([3600, 2300, 2260])
    assert (row["sample"], row["pressure_MPa"], float(row["density_kg_m3"])) == ("A", "10", approx(2100))


def test_one_fluid_is_exchanged_for_another_as_if_from_dry(substitute):
    gas = ("--fluid", "gas", "--gas-gravity", 0.6, "--temperature", "80degC", "--pressure", "30MPa")
    dry = "vp_m_s,vs_m_s\n3600,2300\n"
    wet = substitute(dry, *DENSITY, *ROCK, *BRINE).stdout
    direct, exchanged = substitute(dry, *DENSITY, *ROCK, *gas), substitute(wet, *ROCK, *FROM_BRINE, *gas)
    assert velocities(exchanged.rows[0]) == approx(velocities(direct.rows[0]))


def test_named_minerals_and_fluids_stand_for_their_numbers(substitute):
    table, common = "vp_m_s,vs_m_s\n3600,2300\n", (*DENSITY, "--porosity", "0.21")
    brine = ("--fluid", "brine", "--salinity", "3.5%", "--temperature", "80degC", "--pressure", "45MPa")
    named = substitute(table, *common, "--mineral", "quartz", *brine)
    fluid = ("--fluid-modulus", "2.83625GPa", "--fluid-density", "1014.89kg/m3")
    stated = substitute(table, *common, "--mineral-modulus", "37.891GPa", *fluid)
    assert velocities(named.rows[0]) == approx(velocities(stated.rows[0]), abs=0.05)
    mixed = substitute(table, *common, "--mineral", "quartz=70%", "--mineral", "clay=30%", *brine)
    assert velocities(mixed.rows[0]) < velocities(named.rows[0])


def test_a_named_fluid_follows_each_rows_pore_pressure_and_says_what_it_assumed(substitute):
    table = "pressure_MPa,pore_pressure_MPa,vp_m_s,vs_m_s\n21,1,3600,2300\n80,60,3600,2300\n"
    result = substitute(table, *DENSITY, *ROCK, "--fluid", "water")
    low, high = result.rows
    assert float(high["vp_m_s"]) > float(low["vp_m_s"]) + 10
    assert "taken at 20 degC" in result.stderr and "taken as dry" in high["flag"]


def test_errors_of_the_table_and_the_options_are_carried_through(substitute):
    table = "vp_m_s,vp_err_m_s,vs_m_s,vs_err_m_s\n3600,30,2300,20\n"
    (plain,) = substitute(table, *DENSITY, *ROCK, *BRINE).rows
    assert float(plain["vs_err_m_s"]) == approx(20 * (2100 / 2316.3) ** 0.5)
    (row,) = substitute(table, *DENSITY, "--porosity", "21+/-2%", "--mineral-modulus", "37GPa", *BRINE).rows
    assert float(row["vp_err_m_s"]) > 1.2 * float(plain["vp_err_m_s"])
    assert float(row["density_err_kg_m3"]) == approx(20.6)


def test_impossible_rows_are_flagged_with_their_cause_and_the_rest_go_on(substitute):
    lines = ["0.21,3600,2300", "0.21,5900,3300", "21,3600,2300", "0.2,2300,3600", "0.2,3600,", ",3600,2300"]
    table = "\n".join(["porosity,vp_m_s,vs_m_s", *lines])
    result = substitute(table, *DENSITY, "--mineral-modulus", "37GPa", *BRINE)
    causes = [
        "stiffer than its mineral",
        "is it 21 %",
        "negative bulk",
        "no S velocity",
        "needs rock.porosity",
    ]
    good, *bad = result.rows
    assert good["flag"] == "" and good["vp_m_s"]
    for row, cause in zip(bad, causes, strict=True):
        assert cause in row["flag"] and row["vp_m_s"] == row["vs_m_s"] == ""
    assert "5 of 6 rows" in result.stderr


def test_a_row_labelled_saturated_is_not_saturated_again(substitute):
    table = "state,vp_m_s,vs_m_s\ndry,3600,2300\nkerosene,3700,2200\n"
    dry, wet = substitute(table, *DENSITY, *ROCK, *BRINE).rows
    assert dry["vp_m_s"] and not wet["vp_m_s"] and "needs rock.fluid" in wet["flag"]


def test_a_saturated_rows_density_from_grains_includes_its_fluid(substitute):
    table = "grain_density_kg_m3,porosity_percent,vp_m_s,vs_m_s\n2650,20,3700,2200\n"
    (row,) = substitute(table, "--mineral", "quartz", *FROM_BRINE, "--fluid", "dry").rows
    assert float(row["density_kg_m3"]) == approx(2120)


def test_a_ti_rock_follows_brown_korringa_there_and_back(substitute):
    table = ",".join(f"{name}_m_s" for name in SHALE) + "\n" + ",".join(map(str, SHALE.values())) + "\n"
    rock = ("--porosity", "5%", "--mineral-modulus", "45GPa")
    there = substitute(table, "--density", "2601kg/m3", *rock, *BRINE)
    five = [name for name in SHALE if name != "vsv45"]
    found = ti_stiffness(**dict(zip(five, velocities(there.rows[0], five), strict=True)), density=2652.5)
    dry = ti_stiffness(**{name: SHALE[name] for name in five}, density=2601)
    assert vars(found) == approx(vars(saturate_ti(dry, 45e9, Fluid(2.5e9, 1030), 0.05)), rel=1e-5)
    assert "Brown and Korringa" in there.stderr
    (back,) = substitute(there.stdout, *rock, *FROM_BRINE, "--fluid", "dry").rows
    assert velocities(back, SHALE) == approx(list(SHALE.values()), rel=1e-5)


def test_a_ti_rock_without_its_oblique_wave_is_flagged_as_approximate(substitute):
    table = "vp0_m_s,vp90_m_s,vs0_m_s,vsh90_m_s\n3965,4607,2601,2882\n"
    (row,) = substitute(table, "--density", "2601kg/m3", *ROCK, *BRINE).rows
    assert row["vp90_m_s"] and "isotropic equation" in row["flag"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ((), "needs --density; --porosity; --mineral or --mineral-modulus; --fluid"),
        ((*DENSITY, "--porosity", "21", *BRINE), "--porosity: '21' has no unit"),
        ((*DENSITY, "--porosity", "121%", *BRINE), "--porosity: 121 % is not between"),
        (("--density", "2.1kg/m3", *ROCK, *BRINE), "--density: no rock"),
        ((*DENSITY, *ROCK, "--fluid-modulus", "2.5GPa"), "both --fluid-modulus and --fluid-density"),
        ((*DENSITY, *ROCK, "--fluid-modulus", "2.5GPa", "--fluid-density", "1.03kg/m3"), "check their units"),
        ((*DENSITY, *ROCK, *BRINE, "--from-fluid", "milk"), "--from-fluid: should be"),
        ((*DENSITY, *ROCK, *FROM_BRINE), "needs --fluid"),
        ((*DENSITY, *ROCK, "--fluid", "brine"), "needs --salinity"),
        ((*DENSITY, *ROCK, "--fluid", "dry"), "give --from-fluid"),
        ((*DENSITY, *ROCK, "--salinity", "3%"), "--salinity describes a named fluid"),
        ((*DENSITY, *BRINE, "--mineral", "quarz"), "did you mean 'quartz'"),
        ((*DENSITY, *BRINE, "--mineral", "quartz=60%", "--mineral", "clay=20%"), "add up to 80 %"),
    ],
)
def test_options_that_cannot_be_used_are_refused(substitute, options, message):
    result = substitute("vp_m_s,vs_m_s\n3600,2300\n", *options, refused=True)
    assert message in result.stderr and result.stdout == ""
