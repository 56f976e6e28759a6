import pytest

from labrig.calibrating import Standard
from labrig.calibrating.sources import Choices, Source, calibrate
from labrig.calibrating.tables import curves_table
from labrig_instruments.errors import InputError
from labrig_instruments.units import FOOT, PSI, Measured


@pytest.fixture
def fitted(tmp_path):
    def fit(text):
        (tmp_path / "times.csv").write_text(text, encoding="utf-8")
        return calibrate([Source(tmp_path / "times.csv")], Choices())[0]

    return fit


def delays(calibration, pressure):
    return {curve.name: round(curve.delay(pressure).nominal_value * 1e6, 4) for curve in calibration.curves}


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("pressure_MPa,P12_us,S12_us\n10,9.1,17.2\n30,8.9,16.8\n", ("P12 (P)", "S12 (S)")),
        ("Pressure (bar),tp (ns),Ts (us)\n100,9100,17.2\n300,8900,16.8\n", ("P (P)", "S (S)")),
        ("Pc_MPa,delay_vp45_us,Sx time (us)\n10,9.1,17.2\n30,8.9,16.8\n", ("vp45 (P)", "Sx (S)")),
        (
            "channel,pressure_MPa,time_us\nvp0,10,9.1\nvp0,30,8.9\nS1,10,17.2\nS1,30,16.8\n",
            ("vp0 (P)", "S1 (S)"),
        ),
        (
            "buffers,wave,pressure_MPa,delay_us\n12,P,10,9.1\n12,p,30,8.9\n12,S,10,17.2\n12,S,20,\n12,S,30,16.8\n",
            ("12 (P)", "12 (S)"),
        ),
    ],
)
def test_times_are_read_by_column_or_by_row(fitted, text, names):
    assert delays(fitted(text), 20e6) == dict(zip(names, (9.0, 17.0), strict=True))


def test_letter_case_does_not_split_a_pair_or_a_metal(fitted):
    calibration = fitted(
        "buffers,wave,material,length_mm,time_us\nHeads,P,Steel,20,13\nheads,P,steel,40,17\n"
    )
    assert delays(calibration, 0.0) == {"Heads (P)": 9.0}


def test_stated_errors_and_flags_are_used(fitted):
    (curve,) = fitted("channel,time_us,time_err_us,flag\nP,9.0,0.05,\nP,12.0,0.05,weak\n").curves
    assert (curve.delay(0).nominal_value, curve.delay(0).std_dev) == pytest.approx((9e-6, 0.05e-6))
    assert curve.points[1].rejected == "weak"


def test_tables_of_one_standard_each_are_joined(tmp_path):
    sources = []
    for length, time in ((0.02, 13.0), (0.04, 17.0)):
        path = tmp_path / f"{length}.csv"
        path.write_text(f"channel,time_us\nP,{time}\n")
        sources.append(Source(path, Standard(Measured(length), "brass")))
    calibration, _ = calibrate(sources, Choices(buffers={"P": "heads"}))
    assert delays(calibration, 0.0) == {"heads (P)": 9.0}
    assert calibration.curves[0].velocities["brass"].value == pytest.approx(5000)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("pressure_MPa,P12\n10,9.1\n30,8.9\n", "column 'P12': has no unit"),
        ("pressure,P12_us\n10,9.1\n30,8.9\n", "column 'pressure': has no unit"),
        ("pressure_MPa,time_us\n10,9.1\n", "line 2: this time belongs to no buffer pair"),
        ("buffers,time_us\ntop,9.1\n", "line 2: is 'top' a P or an S wave"),
        ("pressure_MPa,P_us\n10,9.1\n20,-9\n", "line 3, column 'P_us': a time cannot be negative"),
        ("length_mm,P_us\n10,11\n,9\n", "line 3, column 'length_mm': the length is missing"),
        ("pressure_MPa,top_us\n10,9.1\n", "no times were found"),
        ("channel,time_us,velocity_m_s\nP,15,3500\n", "crossed a sample"),
        ("Pc_MPa,Pp_MPa,P_us\n10,1,9\n", "several pressures"),
    ],
)
def test_a_bad_table_is_refused_with_the_place_and_the_cause(fitted, text, cause):
    with pytest.raises(InputError, match=f"times.csv.*{cause}"):
        fitted(text)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("channel,time_us\nP,9\n", "each time is taken as ± 20 ns"),
        ("channel,time_us\nP,9\n", "used at any pressure"),
        ("pressure_MPa,P_us\n10,9\n10,9.01\n", "timed at one pressure"),
        ("pressure_MPa,P_us\n10,9\n20,9.2\n30,9\n", "above the usual 20 ns"),
        ("pressure_MPa,P_us\n10,15\n50,14\n", "was a sample left in"),
        ("length_mm,P_us\n20,3\n40,7\n", "the delay is negative"),
    ],
)
def test_a_doubtful_calibration_says_so(fitted, text, note):
    assert any(note in each for each in curves_table(fitted(text)).notes)


def test_a_sound_calibration_has_no_notes(fitted):
    rows = "".join(f"{pressure},{9 - pressure / 1000}\n" for pressure in range(5, 50, 5))
    assert curves_table(fitted("pressure_MPa,P_us\n" + rows)).notes == []


def test_the_published_table_is_six_straight_lines(shared):
    calibration, _ = calibrate([Source(shared / "reference/hemsing2007/buffer_delays.csv")], Choices())
    assert len(calibration.curves) == 6
    assert all(curve.scatter < 0.5e-9 for curve in calibration.curves)
    assert delays(calibration, 50e6)["P56 (P)"] == pytest.approx(9.093, abs=0.001)


def test_rods_of_the_published_metals_give_back_their_velocities(shared, rows, fitted):
    """Howarth printed no rod times, so they are made from his velocities and head delays, to 0.01 µs."""
    published = {
        (row["sample"], row["quantity"]): float(row["value"]) * FOOT
        for row in rows(shared / "reference/howarth1987/calibration_metals.csv")
        if row["measured_by"] == "Howarth"
    }
    lines = ["material,length_in,pressure_psig,tp_us,ts_us"]
    for metal in ("brass", "stainless steel"):
        for inches in (1, 2, 3, 4):
            p, s = (inches * 0.0254e6 / published[metal, wave] for wave in ("vp_ft_s", "vs_ft_s"))
            lines.append(f"{metal},{inches},5000,{8.661 + p:.2f},{15.840 + s:.2f}")
    calibration = fitted("\n".join(lines))
    assert delays(calibration, 5000 * PSI) == pytest.approx({"P (P)": 8.661, "S (S)": 15.840}, abs=0.01)
    for curve, wave in zip(calibration.curves, ("vp_ft_s", "vs_ft_s"), strict=True):
        for metal, velocity in curve.velocities.items():
            assert velocity.value == pytest.approx(published[metal, wave], rel=0.001)
