import sys
from dataclasses import replace

import pytest
from pytest import approx

from labrig.rockphysics import fluids, porosity_trends, shear_trends
from labrig.rockphysics.fluids import Fluid
from labrig.rockphysics.interpreting.comparison import compare_saturation
from labrig.rockphysics.medium import Medium
from labrig.rockphysics.substitution import saturate
from labrig.sample import load_sample
from labrig.velocity_table import TableOptions, read_velocities
from tests import recordings

BRINE = Fluid(2.5e9, 1030)
ROCK = """
[sample]
density = "2100 kg/m3"
length = "40 mm"
diameter = "25 mm"
[sample.rock]
lithology = "sandstone"
state = "dry"
porosity = "21 %"
mineral_modulus = "37 GPa"
fluid = { modulus = "2.5 GPa", density = "1030 kg/m3", viscosity = "1 cP" }
"""
EVERYTHING = """
grain_density = "2650 kg/m3"
minerals = { quartz = "90 %", clay = "10 %" }
toc = "1 %"
dry_mass = "41.2 g"
saturated_mass = "45.3 g"
gas_permeability = "207 mD"
gas_mean_pressure = "7.5 psi"
mercury_pressures = ["0.1 MPa", "413 MPa"]
squirt_length = "0.2 mm"
crack_aspect_ratio = 0.001
frequency = "1 MHz"
[sample.rock.in_situ]
depth = "2000 m"
temperature = "80 degC"
fluid = { kind = "oil", api = 32, water_saturation = "30 %", salinity = "5 %" }
"""
IN_SITU = '[sample.rock.in_situ]\nfluid = { modulus = "2.5 GPa", density = "1030 kg/m3" }\n'
ONE_STEP = "pressure_MPa,vp_m_s,vs_m_s\n20,3600,2300\n"
CYCLE = "pressure_MPa,vp_m_s,vs_m_s\n10,3400,2200\n20,3600,2300\n40,3800,2400\n20,3700,2350\n10,3500,2250\n"
LAS = """~Version
VERS. 2.0 : version
WRAP. NO : one line to a depth
~Well
STRT.{unit} 1000 : start
NULL. -999.25 : null
~Curve
DEPT.{unit} : depth
GR.GAPI : gamma
{p}.US/F : P slowness
DTSM.US/F : S slowness
~ASCII
{data}
"""


@pytest.fixture
def interpret(labrig, rows, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(table, *options, rock=ROCK, refused=False, **files):
        for name, text in {"table.csv": table, "rock.toml": rock, **files}.items():
            (tmp_path / name.replace("_", ".")).write_text(text, encoding="utf-8")
        result = labrig("interpret", "table.csv", "--sample", "rock.toml", *options, refused=refused)
        result.rows = rows(result.stdout)
        return result

    return run


def number(row, *headings):
    found = [float(row[heading]) for heading in headings]
    return found if len(found) > 1 else found[0]


def saturated(vp, vs, fluid=BRINE):
    return saturate(Medium.from_velocities(vp, vs, 2100), 37e9, fluid, 0.21)


def las(unit="M", p="DT"):
    """Vp is 3810 m/s down to 1500, then 4064 m/s, with a gap at 2500."""
    slowness = {depth: 80 if depth < 1500 else 75 for depth in range(1000, 3001, 5)} | {2500: -999.25}
    return LAS.format(unit=unit, p=p, data="\n".join(f"{z} 50 {dt} 127" for z, dt in slowness.items()))


def test_with_no_description_it_gives_what_it_can_and_says_what_it_needs(interpret):
    result = interpret("vp_m_s,vs_m_s\n3600,2300\n2300,3600\n", rock="")
    good, swapped = result.rows
    assert number(good, "vp_vs", "density_gardner_kg_m3") == approx([3600 / 2300, 2398], rel=1e-4)
    assert "applied to the velocities as measured" in good["flag"]
    assert "negative bulk modulus" in swapped["flag"]
    for need in (
        "sample.density",
        "rock.porosity",
        "rock.minerals",
        "rock.fluid",
        "rock.state",
        "rock.lithology",
    ):
        assert need in result.stderr


def test_a_full_description_reaches_every_relation(interpret):
    result = interpret(ONE_STEP, rock=ROCK + EVERYTHING)
    (row,) = result.rows
    wet = saturated(3600, 2300)
    expected = {
        "saturation_percent": 96.5,
        "permeability_mD": 181.3,
        "throat_diameter2_um": 0.003587,
        "in_situ_effective_pressure_MPa": 24.2,
        "kerogen_percent": 2.827,
        "vp_saturated_m_s": wet.vp,
        "vs_trend_m_s": shear_trends.trend_vs(wet.vp, "sandstone"),
        "density_gardner_kg_m3": porosity_trends.gardner_density(wet.vp),
        "vp_han_m_s": porosity_trends.han(0.21, 0.0972, 20e6)[0],
        "crack_squirt_frequency_Hz": 37e3,
        "compressibility_drained_per_GPa": 1 / 12.404,
        "biot_coefficient": 1 - 12.404 / 37,
    }
    assert {heading: float(row[heading]) for heading in expected} == approx(expected, rel=1e-3)
    bounds = number(row, *(f"mineral_K_{name}_GPa" for name in ("reuss", "hs_lower", "hs_upper", "voigt")))
    assert bounds == sorted(bounds)
    assert number(row, "vp_in_situ_fluid_m_s") < wet.vp < number(row, "vp_biot_m_s")
    assert row["sanding"] == "safe"
    assert "experimental" in row["flag"] and "0 to about 40 kHz" in row["flag"]
    assert [
        line for line in result.stderr.splitlines() if "would need" in line and "static" not in line
    ] == []


def test_a_topic_keeps_to_its_own_columns(interpret):
    (row,) = interpret(ONE_STEP, "--topic", "mechanics").rows
    assert "uniaxial_compaction_per_GPa" in row and "vs_trend_m_s" not in row


def test_a_saturated_plug_is_corrected_to_its_drained_frame(interpret):
    wet = saturated(3600, 2300)
    table = f"vp_m_s,vs_m_s,density_kg_m3\n{wet.vp},{wet.vs},{wet.density}\n"
    (row,) = interpret(table, "--state", "saturated").rows
    assert number(row, "vp_dry_m_s", "vs_dry_m_s") == approx([3600, 2300])
    assert 1 / number(row, "compressibility_per_GPa") == approx(wet.bulk_modulus / 1e9)
    assert 1 / number(row, "compressibility_drained_per_GPa") == approx(12.404)


def test_hydrocarbons_bring_in_the_iteration(interpret):
    water, gas = fluids.brine(293.15, 101325), Fluid(0.1e9, 200)
    rock = ROCK.replace('modulus = "2.5 GPa", density = "1030', 'modulus = "0.1 GPa", density = "200')
    (row,) = interpret("vp_m_s,vs_m_s\n3200,2000\n", "--state", "saturated", rock=rock).rows
    gas_sand = shear_trends.ReservoirRock(3200, 2100, 0.21, 37e9, {"sandstone": 1.0}, gas, water)
    assert number(row, "vs_greenberg_castagna_m_s") == approx(
        shear_trends.greenberg_castagna_with_hydrocarbons(gas_sand)
    )


@pytest.mark.parametrize(
    "keys",
    [
        'grain_density = "2658.23 kg/m3"',
        'grain_volume = "15.5116 mL"',
        'grain_volume = "7.9 mL"\nbulk_volume = "10 mL"',
    ],
)
def test_porosity_follows_from_densities_or_volumes(interpret, keys):
    (row,) = interpret(ONE_STEP, rock=ROCK.replace('porosity = "21 %"', keys)).rows
    assert number(row, "porosity_percent") == approx(21, abs=0.001)


def test_an_impossible_cell_flags_only_its_row(interpret):
    good, bad = interpret("grain_density_kg_m3,vp_m_s,vs_m_s\n2650,3600,2300\n0,3600,2300\n").rows
    assert good["flag"] == "" and "grain density must be greater than zero" in bad["flag"]


def test_implausible_numbers_are_flagged(interpret):
    rock = ROCK + 'grain_density = "2650 kg/m3"'
    (row,) = interpret("vp_m_s,vs_m_s\n4000,1500\n", "--density", "2320kg/m3", rock=rock).rows
    assert "below the sandstone trend" in row["flag"] and "dry density of 2094" in row["flag"]


@pytest.mark.parametrize(
    ("heading", "per_mpa"),
    [("shortening_mm", 40 * 1e-4 / 3), ("axial_strain_ppm", 100 / 3), ("volumetric_strain", 1e-4)],
)
def test_static_compressibility_comes_from_strain_leg_by_leg(interpret, heading, per_mpa):
    equivalent = [10, 20, 40, 30, 25]  # only half the strain comes back
    lines = [
        f"{line},{each * per_mpa}" for line, each in zip(CYCLE.splitlines()[1:], equivalent, strict=True)
    ]
    result = interpret("\n".join([f"pressure_MPa,vp_m_s,vs_m_s,{heading}", *lines]), "--topic", "mechanics")
    found = [number(row, "compressibility_static_per_GPa") for row in result.rows]
    assert found == approx([0.1, 0.1, 0.1, 0.05, 0.05], rel=0.005)


def test_shortening_under_an_axial_load_is_not_taken_for_compressibility(interpret):
    table = (
        "pressure_MPa,axial_stress_MPa,shortening_mm,vp_m_s,vs_m_s\n10,10,0,3600,2300\n10,30,0.04,3650,2320\n"
    )
    for row in interpret(table).rows:
        assert "not hydrostatic" in row["flag"] and "compressibility_static_per_GPa" not in row


def record(folder, compressibility, rock=None):
    """A run whose pump also delivers the far larger, curving volume of its oil."""
    volume = 3.14159265 * 0.025**2 / 4 * 0.04
    sample = recordings.SETUP["sample"] | {"diameter": "25 mm"} | ({"rock": rock} if rock else {})
    shots = [
        (
            replace(
                shot,
                volume=(3e-13 - 1e-21 * (p := shot.conditions.confining)) * p + compressibility * volume * p,
            ),
            trace,
        )
        for shot, trace in recordings.recorded()
    ]
    recordings.record(folder, recordings.setup(sample=sample), shots).close()
    return folder


def test_a_run_brings_its_own_description_errors_and_pump_volume(labrig, rows, tmp_path):
    run = record(tmp_path / "run", 1e-10, {"state": "dry", "porosity": "13 %", "minerals": {"quartz": 1}})
    alone = labrig("interpret", run)
    assert "--blank run on a steel plug" in alone.stderr
    peak = rows(alone.stdout)[4]
    assert number(peak, "vp_m_s") == approx(recordings.velocity("P", 40e6), rel=0.003)
    assert 0 < number(peak, "vp_wet_err_m_s") < 30 and number(peak, "porosity_percent") == approx(13)

    (tmp_path / "more.toml").write_text('[sample.rock]\nlithology = "sandstone"\n', encoding="utf-8")
    found = rows(
        labrig(
            "interpret", run, "--blank", record(tmp_path / "blank", 0), "--sample", tmp_path / "more.toml"
        ).stdout
    )
    assert [number(row, "compressibility_static_per_GPa") for row in found] == approx([0.1] * 8, rel=0.005)
    assert found[0]["vs_trend_m_s"] and found[0]["porosity_percent"]


def wet_table():
    """1 % faster than Gassmann, at effective pressures between the dry ones, and one beyond them."""
    dry = {15: (3500, 2250), 40: (3800, 2400), 50: (3900, 2450), 30: (3750, 2375)}
    lines = [f"{p + 5},5,{1.01 * saturated(*v).vp},{saturated(*v).vs}" for p, v in dry.items()]
    return "\n".join(["pressure_MPa,pore_pressure_MPa,vp_m_s,vs_m_s", *lines])


def test_a_saturated_twin_is_compared_at_its_own_effective_pressure_and_leg(interpret):
    found = interpret(CYCLE, "--saturated", "wet.csv", wet_csv=wet_table()).rows
    reached = [row for row in found if row["effective_pressure_MPa"] != "50"]
    assert [number(row, "apparent_dispersion_percent") for row in reached] == approx([1, 0] * 3, abs=1e-6)
    assert all(number(row, "biot_m_s") > number(row, "predicted_m_s") for row in reached)
    beyond = found[4]
    assert beyond["measured_m_s"] and not beyond["predicted_m_s"] and "only 10 to 40 MPa" in beyond["flag"]


def test_the_report_gets_the_same_comparison(interpret, tmp_path):
    printed = interpret(CYCLE, "--saturated", "wet.csv", wet_csv=wet_table()).stdout
    sample = load_sample(tmp_path / "rock.toml")
    dry, wet = (
        read_velocities(tmp_path / "table.csv", TableOptions(sample.density)),
        read_velocities(tmp_path / "wet.csv"),
    )
    assert compare_saturation(dry, wet, sample).csv() == printed


def test_one_table_of_several_samples_in_both_states_is_paired_by_name(interpret):
    lines = ["sample,state,vp_m_s,vs_m_s", "A,dry,3600,2300", "B,dry,3300,2100"]
    lines += [
        f"{name},brine,{wet.vp},{wet.vs}"
        for name, wet in (("B", saturated(3300, 2100)), ("C", saturated(3000, 2000)))
    ]
    result = interpret("\n".join(lines), "--saturated", "table.csv")
    assert [(row["sample"], number(row, "apparent_dispersion_percent")) for row in result.rows] == [
        ("B", approx(0, abs=1e-6))
    ] * 2
    assert "no dry twin: C" in result.stderr


def test_the_regression_takes_each_plug_at_one_pressure(interpret):
    lines = [
        f"{name},{porosity},{clay},{p},{5500 + 5 * p - 70 * porosity - 20 * clay}"
        for name, porosity, clay in zip("ABCD", (5, 10, 20, 25), (10, 0, 0, 10), strict=True)
        for p in (10, 40)
    ]
    table = "\n".join(["sample,porosity_percent,clay_percent,pressure_MPa,vp_m_s", *lines])
    alone, with_clay = interpret(table, "--regression", "--at", "20MPa").rows
    assert number(alone, "plugs", "porosity_slope_m_s") == approx([4, -7000])
    assert number(with_clay, "intercept_m_s", "clay_slope_m_s", "r2") == approx([5600, -2000, 1])
    assert interpret(table, "--regression").rows[0]["effective_pressure_MPa"] == "40"


def test_the_regression_takes_plugs_from_several_runs(labrig, rows, tmp_path):
    runs = [record(tmp_path / str(each), 0, {"porosity": f"{each} %"}) for each in (10, 15, 20)]
    (tmp_path / "more.csv").write_text("porosity,pressure_MPa,P_m_s\n0.3,40,3000\n", encoding="utf-8")
    p, _ = rows(labrig("interpret", *runs, tmp_path / "more.csv", "--regression").stdout)
    assert number(p, "plugs", "min_porosity_percent", "max_porosity_percent") == approx([4, 10, 30])


def test_plugs_are_averaged_as_layers_by_their_thickness(interpret):
    table = "thickness_m,density_kg_m3,vp_m_s,vs_m_s\n3,2600,5000,3000\n1,2200,2500,1200\n"
    (row,) = interpret(table, "--layers").rows
    c33 = 1 / (0.75 / (2600 * 5000**2) + 0.25 / (2200 * 2500**2))
    assert number(row, "vp_ray_m_s", "vp_backus_m_s") == approx([4000, (c33 / 2500) ** 0.5])
    assert number(row, "gamma") > 0


def test_core_is_brought_to_its_in_situ_stress_and_fluid_beside_the_log(interpret):
    lines = [f"{z},{p},{3400 + 10 * p},2300" for z in (1200, 1600, 2000, 2500, 3400) for p in (10, 40)]
    table = "\n".join(["depth_m,pressure_MPa,vp_m_s,vs_m_s", *lines])
    result = interpret(table, "--log", "well.las", rock=ROCK + IN_SITU, well_las=las())
    shallow, _, deep, gap, beyond = result.rows
    assert number(shallow, "vp_log_m_s", "vs_log_m_s") == approx([3810, 2400])
    core = saturated(3400 + 242, 2300).vp
    expected = [24.2, 3642, core, 100 * (core / 4064 - 1)]
    assert number(
        deep, "effective_pressure_MPa", "vp_core_m_s", "vp_in_situ_m_s", "vp_difference_percent"
    ) == approx(expected)
    assert "no value at 2500 m" in gap["flag"]
    assert "not on the log" in beyond["flag"] and "range 10 to 40 MPa" in beyond["flag"]
    assert "over 3 plugs, core Vp differs" in result.stderr


def test_a_log_in_feet_with_a_named_curve(interpret):
    table = "depth_ft,vp_m_s,vs_m_s\n1600,3600,2300\n"
    result = interpret(table, "--log", "well.las", "--p-curve", "sonic", well_las=las("F", "SONIC"))
    assert number(result.rows[0], "vp_log_m_s") == approx(4064)
    assert "would need rock.in_situ.fluid" in result.stderr


def test_without_lasio_a_log_says_what_to_install(interpret, monkeypatch):
    monkeypatch.setitem(sys.modules, "lasio", None)
    assert (
        "pip install lasio" in interpret(ONE_STEP, "--log", "well.las", well_las=las(), refused=True).stderr
    )


@pytest.mark.parametrize(
    ("options", "files", "message"),
    [
        (("--log", "well.las"), {"well_las": las()}, "depth"),
        (("--log", "well.las"), {"well_las": "nothing like a log"}, "well.las: cannot be read as a LAS file"),
        (("--log", "well.las"), {"well_las": las(p="SONIC")}, "name one of DEPT, GR, SONIC"),
        (("--log", "well.las"), {"well_las": las().replace("US/F", "V")}, "is in 'V'"),
        (("--log", "well.las"), {"well_las": las("S")}, "should be a depth"),
        (("--log", "absent.las"), {}, "absent.las"),
        (("--saturated", "wet.csv"), {"wet_csv": "vs2_m_s\n2200\n"}, "share no name"),
        (("--saturated", "wet.csv", "--state", "saturated"), {"wet_csv": ONE_STEP}, "swapped"),
        (
            ("--saturated", "wet.csv"),
            {"wet_csv": ONE_STEP, "rock": ""},
            "needs sample.density; rock.porosity",
        ),
        (("--regression", "--layers"), {}, "choose one of"),
        (("--at", "20MPa"), {}, "--at goes with"),
        (("--regression", "--at", "90MPa"), {}, "was measured at 90 MPa"),
        (("--lithology", "granite"), {}, "--lithology: should be"),
        ((), {"rock": ROCK.replace("21 %", "21")}, "porosity: '21' has no unit"),
        ((), {"rock": ROCK + 'toc = "2 %"\nminerals = { kerogen = 1 }'}, "give only one"),
    ],
)
def test_what_cannot_be_used_is_refused(interpret, options, files, message):
    result = interpret(ONE_STEP, *options, refused=True, **files)
    assert message in result.stderr and result.stdout == ""


def test_substituted_bone_spring_cores_come_near_omovies_means(labrig, rows, shared, tmp_path):
    """Her Tables D-1, 4.3 and 4.4: cores with 40 % gas, whose mean Vp is 2.7 % below the substituted one.

    She states neither the mineral modulus nor the final saturation, so these are assumed.
    """
    table = rows(shared / "reference/omovie2019/omovie_tD1_log_vs_core.csv")
    lines = [
        ",".join(row[name] for name in ("porosity_frac", "vp_core_km_s", "vs_core_km_s", "density_core_g_cc"))
        for row in table
        if row["formation"] == "BSPG_DB"
    ]
    (tmp_path / "cores.csv").write_text(
        "\n".join(["porosity,vp_km_s,vs_km_s,density_g_cc", *lines]), encoding="utf-8"
    )
    brine, oil, gas = Fluid(3.2e9, 1050), Fluid(1.1e9, 700), Fluid(0.2e9, 250)
    before, after = fluids.wood((0.5, brine), (0.1, oil), (0.4, gas)), fluids.wood((0.5, brine), (0.5, oil))
    options = ["--mineral-modulus", "47.5GPa"]
    for prefix, fluid in (("--from-fluid", before), ("--fluid", after)):
        options += [
            f"{prefix}-modulus",
            f"{fluid.bulk_modulus}Pa",
            f"{prefix}-density",
            f"{fluid.density}kg/m3",
        ]
    found = rows(labrig("substitute", tmp_path / "cores.csv", *options).stdout)
    means = [sum(number(row, heading) for row in found) / 11 for heading in ("vp_m_s", "vs_m_s")]
    assert means == approx([4580, 2800], rel=0.01)
