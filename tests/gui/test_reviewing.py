import threading

import numpy as np
import pytest
from PySide6.QtWidgets import QSplitter

from labrig.experiment import Session
from labrig.gui.pages.results import TABS
from labrig.gui.sheets.chart import Place
from labrig.store import open_run
from tests.experiment.small import small


def test_picks_are_corrected_from_the_keyboard(user, sandstone):
    study = user.lab.study
    user.open(sandstone)
    assert study.place == Place("P", 4)  # the peak
    user.key("PgDown", "Up")
    automatic = study.arrival
    assert study.place == Place("S", 3)

    user.key("Right")
    assert study.arrival.time - automatic.time == pytest.approx(automatic.automatic.period / 2, rel=0.3)
    user.key("Backspace", "Shift+Left")
    assert study.arrival.time - automatic.time == pytest.approx(-40e-9)

    neighbour = study.snapshot.at(Place("S", 6)).time
    user.key("Right", "Right", "R")
    assert study.snapshot.at(Place("S", 6)).time - neighbour == pytest.approx(
        automatic.automatic.period, rel=0.3
    )
    user.key("Ctrl+Z")
    assert study.snapshot.at(Place("S", 6)).time == neighbour

    user.key("X")
    assert user.window.review.velocities.grid.views[0].chart.series[0].flagged[2]
    user.press("Results")
    user.key("X")  # on another page it must do nothing
    assert study.arrival.flag == "excluded"


def test_next_flagged_visits_each_doubt_until_it_is_accepted(user, sandstone):
    user.open(sandstone)
    user.press("Sample and picking…")
    form = user.window.commands.setup_dialog.form
    user.type(form.editors["picking"].inner.editors["max_error"].box, "0.001 ns")
    user.press("Apply")
    user.press("Next flagged (14)")
    assert user.lab.study.place == Place("P", 5)
    user.key("A", "Shift+N", "N")
    assert user.lab.study.place == Place("P", 6)
    assert user.button("Next flagged (13)")


def test_another_length_derives_all_again_and_is_kept(user, sandstone):
    user.open(sandstone)
    user.press("Results")
    user.tab(user.window.results.tabs, "Elastic constants")
    before = user.window.results.table.table["G"].values[0]
    user.press("Sample and picking…")
    length = user.window.commands.setup_dialog.form.editors["sample"].editors["length"]
    user.type(length.box, "-3")
    assert user.button("Apply") is None
    user.type(length.box, "41.91")
    user.press("Apply")
    assert user.window.results.table.table["G"].values[0] == pytest.approx(before * 1.1**2)
    with open_run(sandstone) as run:
        assert run.setup.sample.length.value == pytest.approx(0.04191)


def test_every_tab_of_results_shows_the_shale(user, demo_run):
    page = user.window.results
    user.open(demo_run)
    user.press("Results")
    shown = {}
    for name in TABS:
        user.tab(page.tabs, name)
        views = [view for view in page.charts.views if view.isVisible()]
        shown[name] = [each.label for view in views for each in view.chart.series]
        assert all(view.canvas.isVisible() for view in views), name
    assert {"C11", "C13", "ε", "δ"} <= set(shown["Elastic constants"])
    assert {"P phase", "SH group", "vp45"} <= set(shown["Angle"])
    assert shown["Third order"] == ["l", "m", "n"]
    assert {"vp0, vs0", "sandstone", "mudrock"} <= set(shown["Vp–Vs"])
    assert len(page.table.table) == 174

    user.tab(page.tabs, "Velocities")
    shear = page.charts.views[1]
    user.click_plot(shear.canvas, shear.chart.series[2].x[3] / 1e6, shear.chart.series[2].y[3])
    assert (user.window.page, user.lab.study.place) == ("Review", Place("vsh90", 4))

    user.press("Results")
    user.tab(page.tabs, "Third order")
    view = page.charts.views[0]
    n = view.chart.series[2]
    at = int(np.flatnonzero(n.hollow)[-1])
    user.click_plot(view.canvas, n.x[at] / 1e6, n.y[at] / 1e9)
    shot = user.lab.study.arrival.shot
    assert (user.window.page, shot.leg) == ("Review", "down")
    assert shot.conditions.load == pytest.approx(n.x[at], abs=0.1e6)


def test_a_saturated_run_is_set_against_the_prediction_from_the_dry_one(user, sandstone, tmp_path):
    sample = {
        "density": "2336.5 kg/m3",
        "rock": {"state": "saturated", "fluid": {"modulus": "2.25 GPa", "density": "1000 kg/m3"}},
    }
    wet = small(sample=sample, protocol={"pressures": ["10 MPa", "20 MPa"]}, simulation={"saturated": True})
    Session(wet, tmp_path / "wet", analyse=False).run(outputs=False)
    page = user.window.results
    user.open(sandstone)
    user.press("Results")
    user.tab(page.tabs, "Dry and saturated")
    user.press("Choose the other run…", choosing=tmp_path / "wet")
    assert page.table.isVisible(), page.blank.advice.text()
    measured, predicted, dry = (each.y[each.known] for each in page.charts.views[0].chart.series)
    assert (predicted > dry).all()
    assert measured == pytest.approx(predicted, rel=0.05)


def test_replay_steps_and_plays_as_if_live(user, sandstone):
    page = user.window.run
    user.open(sandstone)
    user.press("Run")
    user.window.playback.speed.setCurrentText("0.2 steps/s")
    user.press("Replay")
    user.press("Play or pause")
    user.window.playback.position.setValue(2)
    user.press("One step on")
    assert (page.readouts.state.text(), page.readouts.step.text()) == ("Replay", "3 of 7")
    assert page.velocities.grid.views[0].chart.series[0].y.size == 3
    assert page.traces.grid.views[1].chart.place == ("S", 3)

    user.window.playback.speed.setCurrentText("25 steps/s")
    user.press("Play or pause")
    user.wait(lambda: page.readouts.state.text() == "Recorded")
    user.settle()
    assert page.velocities.grid.views[0].chart.series[0].y.size == 7


def test_exports_are_in_the_chosen_units_which_are_remembered_with_the_layout(
    arrive, sandstone, tmp_path, rows
):
    user = arrive()
    user.open(sandstone)
    user.choose_from_menu("psi")
    user.choose_from_menu("km/s")
    user.choose_from_menu("Dark")
    view = user.window.review.velocities.grid.views[0]
    assert "km/s" in user.window.review.summary.text()
    assert 3600 < view.canvas.box.viewRange()[0][1] < 3800  # 25 MPa, and a margin

    for item, name in (("Export plot…", "plot.svg"), ("Export data…", "plot.csv")):
        user.press_on(view.export)
        user.will_choose(tmp_path / name)
        user.choose_from_menu(item)
    user.press("Export the suite", choosing=tmp_path / "suite.png")
    user.press("Results")
    user.press("Export the table", choosing=tmp_path / "table.csv")
    user.press("Export report…", choosing=tmp_path / "report.html")
    assert "Velocity (km/s)" in (tmp_path / "plot.svg").read_text(encoding="utf-8")
    assert float(rows(tmp_path / "plot.csv")[0]["confining_pressure_psi"]) == pytest.approx(1450, abs=5)
    assert (tmp_path / "suite.png").read_bytes().startswith(b"\x89PNG")
    assert "P_km_s" in rows(tmp_path / "table.csv")[0]
    assert "km/s" in (tmp_path / "report.html").read_text(encoding="utf-8")
    user.press("Export the table", choosing=tmp_path / "nowhere" / "table.csv")
    assert "Check that the place exists" in user.read_error()

    user.press("Review")
    user.window.findChild(QSplitter, "review").setSizes([700, 500])
    user.close()
    again = arrive()
    again.open(sandstone)
    suite, rest = again.window.findChild(QSplitter, "review").sizes()
    assert suite > rest
    assert "psi" in again.window.review.summary.text()
    assert again.window.review.grab().toImage().pixelColor(2, 2).lightness() < 60


def test_a_run_stays_readable_until_the_plots_have_let_go_of_it(user, sandstone):
    user.open(sandstone)
    first, go_on, traces = user.lab.study.snapshot.run, threading.Event(), []
    user.lab.context.reader.submit(lambda: go_on.wait() and first.trace(0), traces.append)
    try:
        user.window.commands.open(sandstone)
        user.wait(lambda: user.lab.study.snapshot.run is not first)
    finally:
        go_on.set()
    user.settle()
    assert [trace.samples.size > 1000 for trace in traces] == [True]


def test_what_is_not_a_run_is_refused_and_the_open_one_stays(user, sandstone, tmp_path):
    user.open(sandstone)
    (tmp_path / "broken").mkdir()
    (tmp_path / "broken" / "run.h5").write_bytes(b"not HDF5")
    user.open(tmp_path / "broken")
    assert "is not a labrig run, or is damaged" in user.read_error()
    assert user.lab.study.snapshot.run.folder == sandstone
