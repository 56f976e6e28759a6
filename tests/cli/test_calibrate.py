import shutil

import numpy as np
import pytest

from labrig.store import Edit, open_run
from labrig_calibration import load_calibration
from labrig_sim.truth import buffer_delay
from tests import recordings

# First-extremum delays in µs at 5 and 90 MPa: Hemsing 2007, Table 3.2.
PUBLISHED = {
    "12 (P)": (9.076, 8.959),
    "12 (S)": (17.058, 16.976),
    "34 (P)": (9.397, 9.258),
    "34 (S)": (16.982, 16.893),
    "56 (P)": (9.209, 8.989),
    "56 (S)": (17.037, 16.923),
}
THREE_PAIRS = {"vp0": "12", "vs0": "12", "vp45": "34", "vsv45": "34", "vp90": "56", "vsh90": "56"}
TIMES = "pressure_MPa,P12_us\n" + "".join(
    f"{p},{9 - p / 1000 + 0.002 * (-1) ** p}\n" for p in range(5, 50, 5)
)


def write_experiment(folder, channels, simulation="", peak=90):
    wiring = "\n".join(
        f'{name} = {{ buffers = "{pair}", duration = "30 us" }}' for name, pair in channels.items()
    )
    text = f"""
        calibration = "not-yet-made.toml"
        sample.length = "25 mm"
        protocol = {{ start = "5 MPa", step = "5 MPa", peak = "{peak} MPa", ramp_rate = "10 MPa/min" }}
        safety.poll = "5 s"
        [rig]
        max_pressure = "200 MPa"
        max_ramp_rate = "10 MPa/min"
        pulser.driver = "simulated"
        digitizer.driver = "simulated"
        switch.driver = "simulated"
        pumps.confining.driver = "simulated"
        [rig.channels]
        {wiring}
        [simulation]
        {simulation}
    """
    (folder / "experiment.toml").write_text(text, encoding="utf-8")
    return folder / "experiment.toml"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "times.csv").write_text(TIMES)


@pytest.fixture(scope="module")
def measured(labrig, tmp_path_factory):
    """The folder of a live calibration of three pairs, with one step in ten an outlier."""
    folder = tmp_path_factory.mktemp("live")
    experiment = write_experiment(folder, THREE_PAIRS, 'outliers = "10 %"')
    labrig("calibrate", experiment, "--out", folder / "live.toml")
    return folder


def test_a_live_calibration_with_outliers_recovers_the_published_lines(measured):
    curves = load_calibration(measured / "live.toml").curves
    found = {curve.name: [curve.delay(p).nominal_value * 1e6 for p in (5e6, 90e6)] for curve in curves}
    assert found == {name: pytest.approx(ends, abs=0.01) for name, ends in PUBLISHED.items()}
    assert 5 <= sum(bool(point.rejected) for curve in curves for point in curve.points) <= 20
    assert (measured / "live.png").read_bytes().startswith(b"\x89PNG")


def test_reference_waveforms_are_kept_around_the_arrival(measured):
    curve = load_calibration(measured / "live.toml").curve_for("12", "P", "first-extremum")
    low, high = curve.reference(0.0), curve.reference(200e6)
    assert len(curve.references) == 3 and np.ptp(high.samples) > 2 * np.ptp(low.samples)
    assert 2e-6 < high.start < 5e-6 and high.end < 25e-6
    assert high.times[np.argmin(high.samples)] == pytest.approx(9.4e-6, abs=0.3e-6)


def test_the_kept_run_can_be_fitted_again_on_the_other_feature(labrig, measured):
    labrig("calibrate", measured / "live-run", "--feature", "first-break", "--plot", "breaks.svg")
    extremum = load_calibration(measured / "live.toml").curve_for("34", "P", "first-extremum")
    onset = load_calibration("calibration.toml").curve_for("34", "P", "first-break")
    assert 0.15e-6 < (extremum.delay(40e6) - onset.delay(40e6)).nominal_value < 0.4e-6
    with open_run(measured / "live-run") as run:
        assert run.setup.picking.feature == "first-extremum"


def test_metal_standards_are_measured_one_run_each(labrig, tmp_path):
    experiment = write_experiment(tmp_path, {"P": "heads"}, peak=40)
    result = labrig("calibrate", experiment, "--length", "20mm", "--length", "60mm", "--material", "brass")
    (curve,) = load_calibration("calibration.toml").curves
    assert curve.delay(30e6).nominal_value == pytest.approx(buffer_delay("P", 30e6), abs=0.005e-6)
    assert curve.velocities["brass"].value == pytest.approx(4281.8, rel=0.001)
    assert "the velocity of the brass is 428" in result.stderr
    assert (
        "give its --length"
        in labrig("calibrate", "calibration-run-1", "--out", "b.toml", refused=True).stderr
    )


def test_a_tripped_calibration_writes_no_file_and_can_be_resumed(labrig, tmp_path):
    experiment = write_experiment(tmp_path, {"P": "heads"}, 'cylinder = "12 mL"', peak=40)
    result = labrig("calibrate", experiment, refused=True, input="n\n")
    assert "--resume" in result.stderr and not (tmp_path / "calibration.toml").exists()
    experiment.write_text('safety.refill_below = "1 mL"' + experiment.read_text())
    labrig("calibrate", experiment, "--resume")
    assert len(load_calibration("calibration.toml").curves[0].points) == 17


def test_a_real_rig_is_not_touched_until_the_operator_says_the_sample_is_out(labrig, tmp_path):
    experiment = write_experiment(tmp_path, {"P": "heads"})
    scope = f'digitizer = {{ driver = "tektronix", resource = "ASRL{tmp_path.as_posix()}/no-port::INSTR" }}'
    real = experiment.read_text().replace('digitizer.driver = "simulated"', scope)
    real = real.replace('pulser.driver = "simulated"', 'pulser = { driver = "manual", voltage = "200 V" }')
    experiment.write_text(real.replace('switch.driver = "simulated"', "").replace('"simulated"', '"manual"'))
    result = labrig("calibrate", experiment, refused=True, input="n\n")
    assert "Is the sample out" in result.stderr and "90 MPa" in result.stderr
    assert not (tmp_path / "calibration-run").exists()


def write_recordings(folder):
    folder.mkdir()
    lines = ["file,channel,pressure_MPa"]
    for pressure in range(10, 80, 10):
        trace = recordings.trace_at(9e-6 - 1e-9 * pressure, seed=pressure)
        name = f"P_{pressure}MPa.csv"
        np.savetxt(folder / name, np.c_[trace.times, trace.samples], delimiter=",", header="time_s,volts")
        lines.append(f"{name},P,{pressure}")
    (folder / "manifest.csv").write_text("\n".join([*lines, "gone.csv,P,80"]))


@pytest.mark.parametrize(
    "source", [["traces/manifest.csv"], ["traces", "--pattern", "{channel}_{pressure_MPa}MPa.csv"]]
)
def test_recorded_traces_are_picked_and_fitted(labrig, tmp_path, rows, source):
    write_recordings(tmp_path / "traces")
    result = labrig("calibrate", *source, "--buffers", "P=heads", "--date", "2024-02-29")
    (row,) = rows(result.stdout)
    assert (row["buffers"], row["date"], row["points"]) == ("heads", "2024-02-29", "7")
    assert float(row["delay_high_us"]) == pytest.approx(8.93, abs=0.01)
    assert ("gone.csv: missing file" in result.stderr) == (len(source) == 1)


def test_a_hint_moves_the_calibration_to_another_extremum(labrig, tmp_path, rows):
    write_recordings(tmp_path / "traces")
    (row,) = rows(labrig("calibrate", "traces", "--hint", "P=9.43us@70MPa").stdout)
    assert float(row["delay_high_us"]) == pytest.approx(9.43, abs=0.01)


def test_a_trace_excluded_by_hand_is_left_out(labrig, measured, tmp_path):
    shutil.copytree(measured / "live-run", "run")
    with open_run(tmp_path / "run") as run:
        run.journal.add(Edit("vp0", 3, "exclude"))
    labrig("calibrate", "run")
    assert load_calibration("calibration.toml").curves[0].points[2].rejected == "excluded"


def test_a_run_on_a_sample_is_not_taken_for_a_calibration(labrig, tmp_path):
    with recordings.record(tmp_path / "rock"):
        pass
    assert "recorded with a sample" in labrig("calibrate", "rock", refused=True).stderr


def test_two_calibrations_are_compared_for_drift(labrig, tmp_path, rows):
    labrig("calibrate", "times.csv", "--out", "old.toml", "--date", "2025-01-01")
    (tmp_path / "later.csv").write_text(TIMES.replace(",8.9", ",9.0"))
    labrig("calibrate", "later.csv", "--out", "new.toml", "--date", "2025-01-31")
    (row,) = rows(labrig("calibrate", "new.toml", "--compare", "old.toml", "--plot", "drift.pdf").stdout)
    assert (row["days"], row["flag"], float(row["change_us"])) == ("30", "drifted", pytest.approx(0.1))
    assert (tmp_path / "drift.pdf").read_bytes().startswith(b"%PDF")


def test_a_calibration_is_never_overwritten(labrig, tmp_path):
    (tmp_path / "calibration.toml").write_text("mine")
    assert "already exists" in labrig("calibrate", "times.csv", refused=True).stderr
    assert (tmp_path / "calibration.toml").read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["nowhere.csv"], "nowhere.csv does not exist"),
        (["times.csv", "--out", "folder"], "--out: folder should be a file"),
        (["times.csv", "--plot", "plot.bmp"], "--plot"),
        (["times.csv", "--date", "1/2/25"], "--date"),
        (["times.csv", "--length", "20"], "--length: '20' has no unit"),
        (["times.csv", "--length", "20mm", "--length", "40mm"], "one for each source"),
        (["times.csv", "--length", "20mm"], "at least two lengths"),
        (["times.csv", "--material", "steel"], "--material"),
        (["times.csv", "--buffers", "P21=a"], "did you mean 'P12'"),
        (["times.csv", "--hint", "P12=9us@5MPa"], "holds times, not traces"),
        (["times.csv", "--resume"], "--resume is for a live calibration"),
        (["times.csv", "--compare", "nowhere.toml"], "nowhere.toml: cannot be read"),
        (["experiment.toml", "--length", "20mm"], "one length cannot give a delay"),
        (["experiment.toml", "--buffers", "P=a"], "names its own channels"),
        (["experiment.toml", "times.csv"], "alone"),
    ],
)
def test_bad_options_get_one_message_and_write_nothing(labrig, tmp_path, arguments, cause):
    write_experiment(tmp_path, {"P": "heads"})
    assert cause in labrig("calibrate", *arguments, refused=True).stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["experiment.toml", "times.csv"]
