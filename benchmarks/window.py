"""The window's frame rates and response times, at 1366 x 768. With no display it draws offscreen."""

import gc
import os
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice, pairwise
from pathlib import Path
from statistics import median

from benchmarks.measure import report
from benchmarks.scale import SETUP, VELOCITIES, recorded
from labrig.analysis import Analysis
from labrig.experiment import load_experiment, write_example
from labrig.gui.display import has_no_display
from labrig.gui.launch import application, scratch_settings, settle, wait_until
from labrig.gui.plots.suite_view import IMAGE, WIGGLES
from labrig.gui.sheets.traces import trace_chart
from labrig.gui.window import Window
from labrig.setup import Setup
from labrig.store import Recorder, SavedPicks
from labrig_instruments.config import validate

FRAMES, DRAGS = 120, 15
RUN_SPEED = 300.0  # times real time: a step each second


@contextmanager
def shown(folder: Path) -> Iterator[Window]:
    window = Window(scratch_settings(folder))
    failures: list[BaseException] = []
    window.lab.context.failed.connect(failures.append)
    gc.freeze()
    window.show()
    settle(window)
    try:
        yield window
    finally:
        window.shut_down()
        window.close()
    if failures:
        raise failures[0]


def frame_rate(change: Callable[[int], object]) -> float:
    """Each change is painted before the next is made."""
    start = time.perf_counter()
    for frame in range(FRAMES):
        change(frame)
        for _ in range(2):  # a scene asks for its repaint in one turn of the loop, and has it in the next
            application().processEvents()
    return FRAMES / (time.perf_counter() - start)


def report_rate(name: str, rate: float) -> None:
    report(name, f"{rate:.0f} frames/s", "30", rate >= 30)


def live_run(window: Window, folder: Path) -> None:
    """The demo's cycle, from Start until its report is written, with the Run page in view."""
    experiment = load_experiment(write_example(folder))
    paced = experiment.simulation.model_copy(update={"speed": RUN_SPEED})
    turns: list[float] = []

    def ended() -> bool:
        turns.append(time.perf_counter())
        return not window.lab.live.active and window.settled

    window.lab.live.start(experiment.model_copy(update={"simulation": paced}), folder / "run")
    window.show_page("Run")
    wait_until(ended)
    longest = max(later - earlier for earlier, later in pairwise(turns))
    report("longest stall of the event loop in a run", f"{1e3 * longest:.0f} ms", "100 ms", longest < 0.1)


def live_traces(window: Window) -> None:
    count, grid = len(VELOCITIES), window.run.traces.grid
    traces = [trace for _, trace in islice(recorded(600), 10 * count)]

    def draw(frame: int) -> None:
        charts = [
            trace_chart(name, traces[(frame * count + place) % len(traces)], place)
            for place, name in enumerate(VELOCITIES)
        ]
        grid.show_charts(charts)
        wait_until(lambda: all(view.chart is chart for view, chart in zip(grid.views, charts, strict=True)))

    report_rate("six live traces of 10,000 samples, all new in each frame", frame_rate(draw))


def drag_time(window: Window) -> float:
    """From letting go until the pick is on disk, and suite, trace, velocity and Cij are drawn again."""
    mark = window.review.pick.trace.mark
    mark.setValue(mark.value() + 0.5 * (-1) ** window.lab.editing.history.count())
    start = time.perf_counter()
    mark.sigPositionChangeFinished.emit(mark)
    wait_until(lambda: window.settled)
    application().processEvents()
    return time.perf_counter() - start


def dragged_picks(window: Window, name: str, target: bool) -> None:
    window.show_page("Review")
    settle(window)
    times = [drag_time(window) for _ in range(DRAGS)]
    figure = f"{1e3 * median(times):.0f} ms, at worst {1e3 * max(times):.0f} ms"
    report(
        f"dragged pick shown everywhere, {name}", figure, *(("100 ms", max(times) < 0.1) if target else ())
    )


def make_long_run(folder: Path) -> None:
    with Recorder.create(folder, validate(Setup, SETUP, "benchmark")) as recorder, recorder.run:
        recorder.assemble(SavedPicks(), finished=False, more=recorded(10_000))
        recorder.assemble(Analysis(recorder.run).finalise().saved_picks(), finished=True)


def long_run(window: Window, folder: Path) -> None:
    review = window.review

    def is_drawn() -> bool:
        charts = [review.pick.trace, *review.velocities.grid.views]
        return (
            review.suite.section is not None and len(charts) > 1 and all(view.chart.series for view in charts)
        )

    start = time.perf_counter()
    window.commands.open(folder)
    wait_until(is_drawn)
    application().processEvents()
    opened = time.perf_counter() - start
    name = "opening 10,000 traces of 10,000 samples"
    report(f"{name}: suite, trace and velocities drawn", f"{opened:.1f} s", "2 s", opened < 2)
    settle(window)
    report(f"{name}: Cij of all 1,667 steps drawn", f"{time.perf_counter() - start:.1f} s")

    box = review.suite.canvas.box

    def pan(frame: int) -> None:
        box.translateBy(x=0.02 * (-1) ** (frame // 30), y=4)
        box.sigRangeChangedManually.emit([True, True])  # as a drag with the mouse does

    for style in (WIGGLES, IMAGE):
        review.suite.style_choice.buttons[style].click()
        box.setYRange(0, 1000, padding=0)
        settle(window)
        rate = frame_rate(pan)
        report_rate(f"panning with 1,000 such traces in view, as {style.lower()}", rate)
    dragged_picks(window, "in those 10,000 traces", target=False)


def main() -> None:
    if has_no_display():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        with shown(folder) as window:
            live_run(window, folder / "shale")
            live_traces(window)
            dragged_picks(window, "in the demo", target=True)
        make_long_run(folder / "long")
        with shown(folder) as window:
            long_run(window, folder / "long")


if __name__ == "__main__":
    main()
