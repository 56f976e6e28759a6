"""How other laboratories' windows have failed: memory that grows, and plots that die on odd data."""

import gc
import shutil
import weakref

import numpy as np
import pytest
from PySide6.QtCore import QObject
from PySide6.QtGui import QColor

from labrig.gui.plots.ruler import round_ticks
from labrig.gui.plots.strokes import envelope
from labrig.gui.sheets.chart import Axis, Chart, Series
from labrig.gui.state.history import MOST_ROWS
from labrig.gui.state.status import RunStatus
from labrig.setup import Setup
from labrig.store import Recorder
from labrig_instruments.trace import Conditions, Shot, Trace
from labrig_protocols.events import Probed, Reading
from tests.experiment.small import small


def holdings(window):
    """Qt's objects, and the bytes of the NumPy arrays that are alive."""
    gc.collect()
    arrays = {
        id(each): each.nbytes
        for held in gc.get_objects()
        for each in gc.get_referents(held)
        if isinstance(each, np.ndarray)
    }
    return len(window.findChildren(QObject)), len(gc.get_objects()), sum(arrays.values())


def test_a_hundred_runs_in_turn_leave_nothing_behind(user, sandstone, tmp_path):
    folders, runs = (sandstone, shutil.copytree(sandstone, tmp_path / "other")), []
    for count in range(100):
        user.window.commands.open(folders[count % 2])
        user.settle()
        runs.append(weakref.ref(user.lab.study.snapshot.run))
        if count == 9:
            early = holdings(user.window)
    assert sum(run() is not None for run in runs) <= 3  # without waiting for a full collection
    late = holdings(user.window)
    assert late[0] == early[0]
    assert late[1] < early[1] + 500
    assert late[2] <= 1.05 * early[2]


def test_five_hundred_steps_keep_no_traces_and_make_no_widgets(user, tmp_path):
    cycles = np.clip((np.arange(2000) * 20e-9 - 12e-6) * 1e6, 0, 10)
    pulse, random = np.sin(2 * np.pi * cycles) * cycles * np.exp(-1.5 * cycles), np.random.default_rng(0)
    held = {}
    with Recorder.create(tmp_path / "long", Setup()) as recorder:
        user.lab.study.follow(recorder.run)
        user.press("Run")
        for step in range(1, 501):
            trace = Trace(pulse + random.normal(0, 1e-3, pulse.size), 0.0, 20e-9)
            recorder.add(Shot(step, "P", Conditions(confining=1e5 * step)), trace)
            if step % 25 == 0:
                user.lab.study.advance(step)
                user.settle()
            if step in (100, 500):
                held[step] = holdings(user.window)
    assert user.window.run.velocities.grid.views[0].chart.series[0].y.size == 500
    assert held[500][0] == held[100][0]
    assert held[500][2] - held[100][2] < 0.02 * 400 * pulse.nbytes  # a few numbers for each, not its trace


def test_a_day_of_pressure_log_stays_small_and_keeps_a_spike():
    status, trace = RunStatus(small().plan()), Trace(np.zeros(4), 0.0, 1e-8)
    for second in range(86_400):
        status.take(Reading(Conditions(confining=60e6 if second == 30_000 else 5e6, time=float(second))))
        if second % 30 == 0:
            status.take(Probed("P", trace, float(second), 0.0, None))
    rows = status.history.rows
    assert len(rows) <= MOST_ROWS and len(status.settling) <= 500
    assert (rows[0, 0], rows[-1, 0]) == (0, 86_399)
    assert rows[rows[:, 1].argmax(), :2].tolist() == [30_000, 60e6]


def test_empty_single_and_unknown_points_are_drawn_or_explained(user, sandstone):
    user.open(sandstone)
    view = user.window.review.velocities.grid.views[0]
    blue = QColor(user.lab.context.preferences.theme.series[0]).rgb()
    for y, drawn in (
        ([], False),
        ([np.nan] * 3, False),
        ([2.0], True),
        ([0.0, 0.0], True),
        ([1, np.nan, np.inf, 2], True),
    ):
        for style in ("line", "joined"):
            x = np.arange(len(y), dtype=float)
            series = Series("", x, np.array(y, dtype=float), style=style, errors=np.full(len(y), np.nan))
            view.show_chart(Chart("Odd", Axis("x"), Axis("y"), [series]))
            user.settle()
            pixels = np.frombuffer(view.grab().toImage().constBits().tobytes(), np.uint32)
            assert view.canvas.isVisible() == drawn
            assert style == "line" or (pixels == blue).any() == drawn


def test_a_fault_while_painting_is_a_dialog_and_not_a_crash(user, sandstone, monkeypatch):
    user.open(sandstone)
    faults = [ZeroDivisionError("in painting")]

    def fail_once(*_):
        if faults:
            raise faults.pop()

    monkeypatch.setattr("labrig.gui.plots.chart_view.draw_series", fail_once)
    user.key("Down")
    assert "in painting" in user.read_error()


def test_a_run_of_one_missing_and_one_flat_trace_opens_on_every_page(user, tmp_path):
    with Recorder.create(tmp_path / "poor", Setup()) as recorder, recorder.run:
        recorder.add(Shot(1, "P", problem="missing file"), None)
        recorder.add(Shot(1, "S"), Trace(np.zeros(100), 0.0, 1e-8))
    user.open(tmp_path / "poor")
    assert "missing file" in user.window.review.standing.text()
    user.key("A")
    assert "cannot be picked: missing file" in user.read_error()
    user.key("PgDown", "Right")
    assert "no pick yet" in user.read_error()
    user.press("Run")
    user.press("Results")
    for tab in range(user.window.results.tabs.count()):
        user.window.results.tabs.setCurrentIndex(tab)
        user.settle()
    assert len(user.window.results.table.table) == 2


def test_thinning_a_trace_to_the_pixels_keeps_its_extremes():
    x, y = np.linspace(0, 300, 10_000), np.zeros(10_000)
    y[[4321, 7777]] = 5.0, -3.0
    thin_x, thin_y = envelope(x, y, 300)
    assert thin_x.size <= 602
    assert (thin_y.max(), thin_y.min()) == (5.0, -3.0)
    assert thin_x[thin_y.argmax()] == pytest.approx(x[4321], abs=1)


@pytest.mark.parametrize(
    ("low", "high", "texts"),
    [(-0.21, 0.21, ["−0.2", "−0.1", "0.0", "0.1", "0.2"]), (3550, 4650, ["4000", "4500"]), (1, 1, [])],
)
def test_ticks_are_round(low, high, texts):
    assert [text for _, text in round_ticks(low, high, 5)] == texts
