import pytest

from labrig.sample import Sample
from labrig.velocity_table import TableOptions, VelocityError, read_velocities
from labrig_instruments.errors import InputError
from labrig_instruments.units import PSI, Measured


@pytest.fixture
def read(tmp_path):
    def read_text(text, **options):
        (tmp_path / "table.csv").write_text(text, encoding="utf-8")
        return read_velocities(tmp_path / "table.csv", TableOptions(**options))

    return read_text


def speeds(step):
    return {name: velocity.nominal_value for name, velocity in step.velocities.items()}


@pytest.mark.parametrize(
    "text",
    [
        "pressure_psi,vp_m_s,vs_m_s\n1000,4000,2500",
        "Confining Pressure (psi),Vp (km/s),Vs [km/s]\n1000,4,2.5",
        "pc_psig,p_slowness_us_m,dts_us_ft\n1000,250,121.92",
        "P (psi),P-wave velocity (m/s),S velocity (m/s)\n1000,4000,2500",
        "pressure_psi,length_cm,tp_us,ts_us,delay_p_us,delay_s_us\n1000,4,15,24,5,8",
        "pressure_psi,length_mm,shortening_mm,time_p_ns,s_time_us,delay_us\n1000,41,1,15000,21,5",
    ],
)
def test_any_unit_and_any_usual_heading(read, text):
    velocities = read(text)
    (step,) = velocities.steps
    assert step.conditions.confining == pytest.approx(1000 * PSI)
    assert list(speeds(step).values()) == pytest.approx([4000, 2500])
    assert [channel.wave for channel in velocities.channels.values()] == ["P", "S"]


def test_error_columns_come_before_the_option(read):
    text = "vp_m_s,vp_err_percent,vs_km_s,vs_err_m_s\n4000,1,2,\n4000,,2,30"
    steps = read(text, velocity_errors={"S": VelocityError(0.02, relative=True)}).steps
    assert [[each.std_dev for each in step.velocities.values()] for step in steps] == [[40, 40], [0, 30]]


def test_a_length_is_shared_by_its_plug_and_cancels_in_the_ratio(read):
    (step,) = read("vp_m_s,vs_m_s\n4000,2000", sample=Sample(length="40 ± 0.4 mm")).steps
    assert step.velocities["vp"].std_dev == pytest.approx(40)
    assert (step.velocities["vp"] / step.velocities["vs"]).std_dev == pytest.approx(0, abs=1e-12)


def test_raw_times_are_used_once_their_delay_is_given(read):
    text = "length_mm,tp_us,p_slowness_us_m\n40,15,200"
    assert speeds(read(text).steps[0]) == pytest.approx({"vp": 5000})
    assert speeds(read(text, delays={"P": Measured(5e-6)}).steps[0]) == pytest.approx({"vp": 4000})


def test_shortening_applies_along_the_load_only(read):
    text = "stress_MPa,length_mm,shortening_mm,vp_par_us,vp_perp_us,vp_hydro_us\n5,40,4,10,10,10"
    (step,) = read(text, delays={"": Measured(0.0)}).steps
    assert speeds(step) == pytest.approx({"vp_par": 3600, "vp_perp": 4000, "vp_hydro": 4000})
    assert (step.conditions.confining, step.conditions_of("vp_hydro").confining) == (None, 5e6)


def test_each_sample_has_its_own_steps_and_legs_and_rows_keep_their_order(read):
    rows = ["A,5", "B,5", "A,40", "B,40", "A,5", "a,40"]
    steps = read("sample,pressure_MPa,vp_m_s\n" + "\n".join(f"{row},4000" for row in rows)).steps
    assert [(step.labels["sample"], step.number, step.cycle, step.leg) for step in steps] == [
        ("A", 1, 1, "up"),
        ("B", 1, 1, "up"),
        ("A", 2, 1, "up"),
        ("B", 2, 1, "up"),
        ("A", 3, 1, "down"),
        ("a", 4, 2, "up"),
    ]


def test_densities_come_from_grains_porosity_and_fluid(read, tmp_path):
    samples = tmp_path / "samples.csv"
    samples.write_text("sample,grain_density_g_cm3,porosity_pct\nA,2.5,20\n", encoding="utf-8")
    text = "sample,state,vp_m_s\nA,dry,4000\nA,brine,4000\nA,oil,4000\nB,dry,4000"
    dry, brine, oil, unlisted = read(text, densities=samples, fluids={"brine": Measured(1000.0)}).steps
    assert [step.density.nominal_value for step in (dry, brine, oil)] == pytest.approx([2000, 2200, 2000])
    assert (dry.flags, brine.flags, unlisted.density) == ((), (), None)
    assert "leaves out the oil" in oil.flags[0]


@pytest.mark.parametrize(
    ("text", "flag"),
    [
        ("vp_m_s,vs_m_s\n-999.25,2000", "vp: its velocity is not positive"),
        ("vp_m_s,vs_m_s\n4.1,2000", "check the unit"),
        ("length_mm,tp_us,delay_us,vs_m_s\n40,4,5,2000", "not later than the buffer delay"),
        ("length_mm,tp_us,delay_us,vs_m_s\n40,15,,2000", "no delay"),
        ("density_kg_m3,vs_m_s\n2.6,2000", "no rock has a density"),
    ],
)
def test_a_bad_cell_flags_its_row_and_the_rest_is_kept(read, text, flag):
    (step,) = read(text).steps
    assert speeds(step) == pytest.approx({"vs": 2000})
    assert flag in step.flags[0]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("pressure_MPa,vp0\n5,4000", {}, "column 'vp0': has no unit"),
        ("pressure,vp_m_s\n5,4000", {}, "column 'pressure': has no unit"),
        ("pressure_MPa,depth_m\n5,4000", {}, "no column holds velocities"),
        ("vp_m_s\n4000\nfast", {}, "line 3"),
        ("vp_m_s,vp_err_m_s\n4000,-1", {}, "cannot be negative"),
        ("vp_45_m_s,vp45_m_s\n4000,4100", {}, "name the same channel"),
        ("length_mm,tp_us\n40,15", {}, "--delay P="),
        ("tp_us,delay_us\n15,5", {}, "--length"),
        ("vp_m_s\n4000", {"time_errors": {"": 1e-8}}, "--time-error needs the plug's length"),
        ("vp_m_s\n4000", {"delays": {"P": Measured(1e-6)}}, "holds no times"),
        ("vp0_m_s\n4000", {"velocity_errors": {"vp9": VelocityError(1.0)}}, "no channel 'vp9'"),
        ("sample,vp_m_s\nA,4000", {"where": {"sample": "B"}}, "no row has 'B'"),
    ],
)
def test_refusals_name_the_place_and_the_cause(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)
