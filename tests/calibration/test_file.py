import datetime
from pathlib import Path

import numpy as np
import pytest

from labrig_calibration import ReferenceWaveform, load_calibration, save_calibration
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Trace

FORMAT_1 = Path(__file__).parents[1] / "fixtures" / "calibration-format-1.toml"


def test_a_format_1_file_opens_with_all_that_it_holds():
    calibration = load_calibration(FORMAT_1)
    line = calibration.curve_for("12", "P", "first-extremum")
    assert line.date == datetime.date(2026, 1, 15)
    assert line.delay(50e6).nominal_value == pytest.approx(9.014e-6, abs=0.001e-6)
    assert line.delay(50e6).std_dev == pytest.approx(0.0009e-6, rel=0.1)
    assert [point.pressure for point in line.points if point.rejected] == [50e6]
    assert line.covers(90e6) and not line.covers(100e6)
    reference = line.reference(70e6)
    assert reference.times[np.argmin(reference.samples)] == pytest.approx(9.5e-6)
    assert reference.samples.min() == pytest.approx(-0.25)
    rods = calibration.curve_for("12", "S", "first-break")
    assert rods.velocities["steel"].value == pytest.approx(3114, abs=1)
    assert rods.reference(34.5e6) is None


def test_saving_and_loading_changes_nothing(tmp_path):
    calibration = load_calibration(FORMAT_1)
    calibration.curves[0].delay(5e6)
    save_calibration(calibration, tmp_path / "again.toml")
    assert load_calibration(tmp_path / "again.toml") == calibration


@pytest.mark.parametrize(
    ("wanted", "cause"),
    [
        (("34", "P", "first-extremum"), "no buffer pair '34', only 12"),
        (("12", "P", "first-break"), "picked on the first-extremum, not the first-break"),
    ],
)
def test_the_wrong_pair_or_feature_is_refused(wanted, cause):
    with pytest.raises(InputError, match=cause):
        load_calibration(FORMAT_1).curve_for(*wanted)


def test_the_wrong_wave_is_refused():
    calibration = load_calibration(FORMAT_1)
    with pytest.raises(InputError, match="for P waves, not S"):
        calibration.model_copy(update={"curves": calibration.curves[:1]}).curve_for("12", "S", "first-break")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("format = 1", "format = 2", "newer labrig"),
        ("coefficients_us = [", "coefficients_us = [1.0,", "should have 3 rows of 3"),
        ("coefficients_us = [", "coefficients_us = [nan,", "finite"),
        ("covariance_us2 = [\n    [\n        ", "covariance_us2 = [[-", "not a covariance"),
        ('min_pressure = "5 MPa"', 'min_pressure = "500 MPa"', "above max_pressure"),
        ('min_pressure = "5 MPa"', "", "both needed"),
        ('counts = "', 'counts = "!', "damaged"),
        ('"S"\nfeature = "first-break"', '"P"\nfeature = "first-extremum"', "keep one"),
    ],
)
def test_a_damaged_file_is_refused_with_its_name_and_the_cause(tmp_path, old, new, cause):
    damaged = tmp_path / "damaged.toml"
    damaged.write_text(FORMAT_1.read_text(encoding="utf-8").replace(old, new, 1), encoding="utf-8")
    with pytest.raises(InputError, match=f"damaged.toml: .*{cause}"):
        load_calibration(damaged)


def test_another_kind_of_toml_file_is_refused(tmp_path):
    (tmp_path / "experiment.toml").write_text("[rig]\n")
    with pytest.raises(InputError, match="not a calibration file"):
        load_calibration(tmp_path / "experiment.toml")


@pytest.mark.parametrize("gain", [0.0, 1e-6, 300.0])
def test_a_reference_waveform_keeps_sixteen_bits_at_any_gain(gain):
    trace = Trace(gain * np.sin(np.arange(200) / 7), 3.21e-6, 4e-9)
    kept = ReferenceWaveform.of(trace, 5e6).trace
    assert kept.samples == pytest.approx(trace.samples, abs=gain * 2e-5)
    assert kept.times == pytest.approx(trace.times)
