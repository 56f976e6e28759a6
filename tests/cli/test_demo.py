import pytest

from labrig.cli.demo import _free_folder
from tests.cli.demo_truth import stiffness_misses, true_velocities, velocities_of


def velocities(rows, folder):
    return velocities_of(rows(folder / "picks.csv"))


def test_the_demo_leaves_a_whole_run_with_its_calibration(demo_run, rows):
    names = {"run.h5", "picks.csv", "elastic.csv", "report.html", "calibration.toml", "experiment.toml"}
    assert names <= {path.name for path in demo_run.iterdir()}
    assert [row["flag"] for row in rows(demo_run / "picks.csv")] == [""] * 29 * 6


def test_the_demo_recovers_the_rocks_velocities(demo_run, rows):
    assert velocities(rows, demo_run) == pytest.approx(true_velocities(), rel=0.005)


def test_nine_in_ten_stiffnesses_are_within_two_sigmas(demo_run, rows):
    misses = stiffness_misses(rows(demo_run / "elastic.csv"))
    assert len(misses) == 29 * 5
    assert sum(miss <= 2 for miss in misses) >= 0.9 * len(misses)


def test_replaying_the_demo_gives_its_numbers(labrig, demo_run, tmp_path, rows):
    labrig("replay", demo_run, "--out", tmp_path)
    for name in ("picks.csv", "elastic.csv"):
        assert rows(tmp_path / name) == rows(demo_run / name)


def test_the_demo_over_the_wire_agrees_with_the_one_in_process(labrig, demo_run, tmp_path, rows):
    labrig("demo", "--wire", "--out", tmp_path)
    assert velocities(rows, tmp_path) == pytest.approx(velocities(rows, demo_run), rel=0.005)
    report = (tmp_path / "report.html").read_text("utf-8")
    assert all(model in report for model in ("ISCO", "DPO3014", "33522B", "34970A"))


def test_resuming_the_finished_demo_prints_its_results(labrig, demo_run):
    result = labrig("run", demo_run, "--out", demo_run, "--resume")
    assert "174 traces in 29 steps" in result.stdout
    assert "nothing was changed" in result.stderr


def test_the_demo_never_overwrites_a_run(labrig, demo_run, monkeypatch):
    assert "never overwritten" in labrig("demo", "--out", demo_run, refused=True).stderr
    monkeypatch.chdir(demo_run.parent)
    assert _free_folder().name == "demo-run-2"
