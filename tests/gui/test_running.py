"""The window while the rig is in use."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from PySide6.QtCore import QTimer

from labrig.gui.plots.chart_view import ChartView
from labrig.gui.state.status import RunStatus
from labrig.store import open_run
from labrig_instruments.errors import LabrigError
from labrig_protocols import State
from labrig_protocols.events import ActionNeeded, Notice
from tests.experiment.small import saved_in, small, write_small


def start_an_endless_wait(user, folder, **safety):
    """The first step is reached at once, and then waits for most of an hour of real time."""
    protocol = {"pressures": ["1 MPa", "2 MPa"], "settling": {"wait": "40 h"}}
    user.open(write_small(folder, protocol=protocol, safety=safety, simulation={"speed": 50}))
    user.press("Start run…")
    user.press("Start")
    see_state(user, "Settling")


def see_state(user, state):
    user.wait(lambda: user.window.run.readouts.state.text() == state)


def test_pause_measure_now_and_stop_answer_during_a_long_wait(user, tmp_path):
    start_an_endless_wait(user, tmp_path)
    readouts = user.window.run.readouts
    assert (readouts.setpoint.text(), readouts.step.text()) == ("1.00 MPa", "1 of 3")
    user.press("Pause")
    see_state(user, "Paused")
    user.press("Continue")
    user.press("Measure now")
    user.wait(lambda: readouts.step.text() == "2 of 3")

    user.window.commands.show("Start")
    user.press("Open or resume a run", choosing=tmp_path)
    assert "a run is in progress" in user.read_error().lower()
    user.press("Stop")  # the one in the status bar
    user.see_run_end()
    assert user.lab.live.status.outcome.state is State.STOPPED
    assert saved_in(tmp_path / "run") == [(1, "P"), (1, "S")]


def test_closing_during_a_run_asks_first_and_reaches_the_safe_state(user, tmp_path):
    start_an_endless_wait(user, tmp_path, on_stop="ramp-down")
    user.window.close()
    user.press("Cancel")
    assert user.window.isVisible() and user.lab.live.status.state is State.SETTLING

    user.window.close()
    user.press("Stop and close")
    user.wait(lambda: not user.window.isVisible())
    assert user.lab.live.status.outcome.state is State.STOPPED
    with open_run(tmp_path / "run") as run:
        assert run.pressure_log().confining[-1] < 0.2e6


def test_the_window_stays_open_for_what_must_be_done_by_hand_on_the_way_out(user, tmp_path):
    start_an_endless_wait(user, tmp_path)
    user.window.leave()
    user.lab.live.alarmed.emit(ActionNeeded("Stop the hand pump."))
    user.see_run_end()
    assert user.window.isVisible()
    assert user.window.alarm.details.text() == "Stop the hand pump."


def test_a_fault_in_the_window_is_a_dialog_and_the_run_goes_on(user, tmp_path):
    start_an_endless_wait(user, tmp_path)
    QTimer.singleShot(0, lambda: 1 / 0)
    assert "Saved traces are safe" in user.read_error()
    user.press("Measure now")
    user.wait(lambda: user.window.run.readouts.step.text() == "2 of 3")


def test_the_operator_is_asked_on_any_page_and_a_reading_needs_its_unit(user):
    operator, banner = user.lab.live.operator, user.window.request
    with ThreadPoolExecutor(1) as instrument:
        try:
            reading = instrument.submit(operator.read, "Go to 500 psi, and read the dial.", "pressure")
            user.wait(banner.isVisible)
            user.type(banner.reading, "500")
            user.press("Done")
            assert banner.problem.text().endswith("as in 5 psi.") and not reading.done()
            user.type(banner.reading, "500 psi")
            user.press("Done")
            assert reading.result() == pytest.approx(3.447e6, rel=1e-3)

            valve = instrument.submit(operator.confirm, "Open the valve.")
            user.wait(lambda: banner.isVisible() and banner.text.text() == "Open the valve.")
            user.key("Space", "Return")
            assert not valve.done()
            user.press("Cannot do this")
            assert isinstance(valve.exception(), LabrigError)
        finally:
            operator.leave()


def test_a_refused_reading_is_explained_where_it_is_asked_for_again(user):
    live, banner = user.lab.live, user.window.request
    live.status = RunStatus(small().plan())
    with ThreadPoolExecutor(1) as instrument:
        try:
            for typed in ("500 MPa", "500 psi"):
                reading = instrument.submit(live.operator.read, "Go to 500 psi.", "pressure")
                user.wait(lambda: banner.isVisible() and not banner.reading.text())
                assert banner.problem.isVisible() == (typed == "500 psi")
                user.type(banner.reading, typed)
                user.press("Done")
                reading.result()
                live.status.take(Notice(0.0, "That is too far off."))
            assert banner.problem.text() == "That is too far off."
        finally:
            live.operator.leave()


def test_the_check_and_the_scope(user, tmp_path):
    page = user.window.setup
    user.open(write_small(tmp_path))
    user.tab(page.tabs.tabBar(), "Check")
    user.press("Check connections")
    user.wait(lambda: not user.lab.rig_in_use)
    user.settle()
    assert "Test trace" in page.check.findings.toPlainText()
    assert "FAILED" not in page.check.findings.toPlainText()
    assert page.check.findChild(ChartView).height() > 150

    user.tab(page.tabs.tabBar(), "Scope")
    user.press("Start scope")
    user.press("S")
    user.wait(lambda: page.scope.chart.chart.title == "S")
    assert page.scope.chart.chart.series[0].y.size > 1000
    user.press("Review")
    user.wait(lambda: not user.lab.rig_in_use)  # the pulser is not left on out of sight


def test_a_run_that_cannot_begin_says_why(user, tmp_path):
    user.open(write_small(tmp_path))
    user.press("Start run…")
    (tmp_path / "run").write_text("in the way")
    user.press("Start")
    assert str(tmp_path / "run") in user.read_error()
    assert not user.lab.live.active
