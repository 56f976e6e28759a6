import shutil
from pathlib import Path

import pytest

from labrig.experiment import (
    EXAMPLES,
    Session,
    cautions,
    example,
    face_to_face,
    load_experiment,
    problems,
    save_experiment,
)
from labrig_instruments.errors import InputError
from tests.experiment.small import SIMULATED, small, write_small

FORMAT_1 = Path(__file__).parents[1] / "fixtures" / "experiment-format-1.toml"


def test_a_file_of_format_1_opens_and_means_what_it_did():
    experiment = load_experiment(FORMAT_1)
    plan = experiment.plan()
    assert not plan.problems
    assert [stage.setpoints["confining"] / 1e6 for stage in plan.stages[:9]] == [
        30,
        10,
        10,
        20,
        30,
        20,
        20,
        20,
        10,
    ]
    assert (plan.steps, plan.max_pressure, plan.safety.on_stop) == (13, 60e6, "ramp-down")
    assert experiment.setup().delays["S"].error == pytest.approx(0.02e-6)


def test_a_newer_format_is_refused_before_its_unknown_keys(tmp_path):
    with pytest.raises(InputError, match="newer labrig"):
        load_experiment(write_small(tmp_path, format=2, novelty=True))


def test_a_saved_experiment_reads_back_and_still_finds_its_calibration(tmp_path, demo_run):
    for name in ("experiment.toml", "calibration.toml"):
        shutil.copy(demo_run / name, tmp_path)
    first = load_experiment(tmp_path)
    (tmp_path / "other").mkdir()
    save_experiment(first, tmp_path / "other" / "copy.toml")
    second = load_experiment(tmp_path / "other" / "copy.toml")
    assert 'calibration = "../calibration.toml"' in (tmp_path / "other" / "copy.toml").read_text("utf-8")
    assert second.setup().as_written() == first.setup().as_written()
    assert second.protocol.as_written() == first.protocol.as_written()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('vp0 = { buffers = "12" }', 'vp0 = { buffers = "78" }', "no buffer pair '78'"),
        ('feature = "first-extremum"', 'feature = "first-break"', "picked on the first-extremum"),
        ('vp0 = { buffers = "12" }', 'top = { buffers = "12" }', "channel 'top'"),
        ('"calibration.toml"', '"lost.toml"', "lost.toml: cannot be read"),
        ('"5 MPa/min"', '"5 Pa/min"', "over 1000 days"),
        ('"5 s"', '"5 us"', "safety: 'poll' must be"),
        ('"30 s"', '"30 us"', "protocol.settling: .* unit of 'every'"),
        ("vp0 = {", 'vp0 = { duration = "50 ns",', "rig.channels.vp0 records under 10 samples"),
        ("vp0 = {", 'vp0 = { duration = "50 s",', "rig.channels.vp0 needs 5000000001 samples"),
        ('peak = "75 MPa"', 'peak = "120 MPa"', "the sample's max_pressure"),
        ('# [notify]\n# command = ["python"', '[notify]\ncommand = ["no such program"', "no program"),
    ],
)
def test_what_can_be_known_beforehand_is_refused_with_nothing_written(tmp_path, demo_run, old, new, cause):
    shutil.copy(demo_run / "calibration.toml", tmp_path)
    text = (demo_run / "experiment.toml").read_text("utf-8")
    (tmp_path / "experiment.toml").write_text(text.replace(old, new), "utf-8")
    with pytest.raises(InputError, match=cause):
        Session(load_experiment(tmp_path), tmp_path / "run")
    assert not (tmp_path / "run").exists()


def test_a_calibration_that_does_not_reach_the_peak_is_pointed_out(demo_run):
    experiment = load_experiment(demo_run)
    assert cautions(experiment) == []
    higher = experiment.model_copy(update={"protocol": experiment.protocol.model_copy(update={"peak": 90e6})})
    assert "does not cover every step" in cautions(higher)[0]


def test_a_record_too_short_for_the_arrival_and_trials_too_rare_to_settle_are_pointed_out():
    channels = {"P": {"duration": "20 us"}, "S": {"duration": "20 us"}}
    (caution,) = cautions(small(rig={"channels": channels}))
    assert caution.startswith("S has a record that ends before")
    (caution,) = cautions(small(protocol={"settling": {"every": "10 min"}}))
    assert caution.startswith("no step can settle")


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_is_sound(name):
    assert problems(example(name).model_copy(update={"calibration": None})) == []


def test_the_face_to_face_twin_covers_the_range_with_no_sample_and_no_pore_pressure():
    pumps = {"confining": SIMULATED, "pore": SIMULATED}
    twin = face_to_face(
        small(
            protocol={"pore": "2 MPa"}, rig={"pumps": pumps, "channels": {"P": {"start": "15 us"}, "S": {}}}
        )
    )
    setpoints = [stage.setpoints for stage in twin.plan().stages]
    assert (setpoints[0], setpoints[8]) == ({"confining": 5e6}, {"confining": 10e6})
    assert (twin.sample.length, twin.delays, twin.simulation.rock) == (None, {}, "face-to-face")
    assert (twin.rig.channels["P"].start, twin.rig.channels["P"].duration) == (0, pytest.approx(65e-6))


def test_tones_above_the_generators_voltage_are_refused_before_the_run():
    experiment = example("mixing").model_copy(update={"rig": example("bench").rig})
    assert any("more than half of rig.pulser.voltage" in problem for problem in problems(experiment))


def test_averaging_two_tones_on_a_real_generator_is_warned_of():
    experiment = example("mixing")
    assert cautions(experiment) == []
    assert "averaging cancels" in cautions(experiment.model_copy(update={"rig": example("bench").rig}))[0]
