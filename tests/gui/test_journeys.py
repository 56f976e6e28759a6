"""Whole jobs, done through the widgets alone."""

import numpy as np
import pytest

from labrig.experiment import load_experiment, save_experiment
from labrig.gui.sheets.chart import Place
from labrig.store import open_run
from labrig_calibration import load_calibration
from tests.experiment.small import WHOLE, saved_in, small, write_small


def test_calibrate_then_run_a_cycle(user, tmp_path, rows):
    path = tmp_path / "experiment.toml"
    save_experiment(small().model_copy(update={"delays": {}}), path)
    window = user.window
    user.open(path)
    assert "no calibration or delay" in window.setup.details.text()

    user.press("Calibrate…")
    assert "Is the sample out" in user.boxes()[0].text()
    user.press("Start")
    user.see_run_end()
    delay, residuals = (view.chart for view in window.calibrate.charts.views)
    assert window.page == "Calibrate"
    assert list(window.calibrate.curves.buttons) == ["P (P)", "S (S)"]
    assert delay.series[1].y == pytest.approx(np.full(17, 9.08e-6), abs=0.03e-6)
    assert np.abs(residuals.series[-1].y).max() < 30e-9
    user.press("Save calibration…", choosing=path)
    assert "is not overwritten" in user.read_error()
    user.press("Save calibration…", choosing=tmp_path / "buffers.toml")
    user.press("Use it")
    assert len(load_calibration(tmp_path / "buffers.toml").curves) == 2
    assert (window.setup.verdict.text(), window.setup.details.text()) == ("Ready to run", "")

    user.tab(window.setup.tabs.tabBar(), "Protocol")
    user.type(window.setup.form.editors["protocol"].editors["pressures"].box, "5 MPa, 7 MPa, 10 MPa")
    user.press("Start run…")
    user.press("Start")
    user.see_run_end()

    assert window.run.readouts.state.text() == "Finished"
    assert window.run.readouts.step.text() == "5 of 5"
    assert [view.chart.place for view in window.run.traces.grid.views[:2]] == [("P", 5), ("S", 5)]
    written = [
        float(row["velocity_m_s"]) for row in rows(tmp_path / "run/picks.csv") if row["channel"] == "P"
    ]
    assert window.run.velocities.grid.views[0].chart.series[0].y == pytest.approx(written)
    saved = load_experiment(path)
    assert (saved.calibration, saved.plan().steps) == (str(tmp_path / "buffers.toml"), 5)


def write_suite(folder):
    """A P wave through 30 mm that speeds up with pressure, behind a delay of 5 µs."""
    folder.mkdir()
    times, random = np.arange(1500) * 20e-9, np.random.default_rng(0)
    for pressure in range(10, 70, 10):
        cycles = np.clip((times - 5e-6 - 0.03 / (3000 + 2 * pressure)) * 1e6, 0, 10)
        volts = np.sin(2 * np.pi * cycles) * cycles * np.exp(-1.5 * cycles) + random.normal(
            0, 5e-4, times.size
        )
        np.savetxt(
            folder / f"core_P_{pressure}MPa.csv",
            np.c_[times, volts],
            "%.6e",
            ",",
            header="time_s,volts",
            comments="",
        )
    return folder


def test_import_correct_undo_and_reopen(arrive, tmp_path, rows):
    user = arrive()
    page, review = user.window.importing, user.window.review
    user.press("Import recordings")
    user.press("Choose a folder…", choosing=write_suite(tmp_path / "scope"))
    assert page.pattern.text() == "core_{channel}_{pressure_MPa}MPa.csv"
    assert page.table.table["pressure"].values == [pressure * 1e6 for pressure in range(10, 70, 10)]
    user.type(page.setup.editors["sample"].editors["length"].box, "30")
    user.type(page.setup.delays.editors["P"].box, "5")
    user.press_on(page.start)
    assert user.window.page == "Review"

    def velocity():
        return review.velocities.grid.views[0].chart.series[0].y[2]

    user.click_plot(review.velocities.grid.views[0].canvas, 30, velocity())
    automatic, before = user.lab.study.arrival.time, velocity()
    assert user.lab.study.place == Place("P", 3)
    user.drag_pick(to=1e6 * automatic + 1.05)  # beside the next peak
    corrected = user.lab.study.arrival.time
    assert corrected - automatic == pytest.approx(0.92e-6, abs=0.03e-6)
    assert velocity() == pytest.approx(0.03 / (corrected - 5e-6))
    assert review.standing.text() == "Picked by hand"

    user.key("Ctrl+Z")
    assert (user.lab.study.arrival.time, velocity()) == (automatic, before)
    user.key("Ctrl+Y", "Down", "X", "Ctrl+Z")
    user.close()

    edited = {
        row["step"]: float(row["time_us"]) for row in rows(tmp_path / "scope-run/picks.csv") if row["edit"]
    }
    assert edited == {"3": pytest.approx(corrected * 1e6)}
    again = arrive()
    again.press("scope-run")  # among the recent ones
    assert again.lab.study.snapshot.at(Place("P", 3)).time == corrected
    assert again.lab.study.snapshot.at(Place("P", 4)).trusted


def test_a_trip_in_mid_run_then_resume(user, tmp_path):
    fault = {"kind": "falling pressure", "at_pressure": "9 MPa", "rate": "100 MPa/min"}
    window = user.window
    user.open(write_small(tmp_path, simulation={"faults": [fault]}))
    user.press("Start run…")
    user.press("Start")
    user.see_run_end()
    assert window.run.readouts.state.text() == "Tripped"
    assert saved_in(tmp_path / "run") == WHOLE[:2]

    user.press("Results")
    assert window.alarm.isVisible()
    assert window.alarm.headline.text().startswith("Trip: ")
    assert "The pumps are stopped" in window.alarm.details.text()
    user.press("Run")
    user.press("Resume run…")
    user.press("Resume")
    user.see_run_end()

    assert window.run.readouts.state.text() == "Finished"
    assert not window.alarm.isVisible()  # it said that the pumps were stopped
    assert saved_in(tmp_path / "run") == WHOLE
    with open_run(tmp_path / "run") as run:
        assert run.finished
