"""Start-up, the cost of a live step, and how a replay grows with its run."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.measure import best_times, peak_memory, report
from labrig.analysis import Analysis
from labrig.setup import Setup
from labrig.store import Recorder, SavedPicks
from labrig_instruments.config import validate
from labrig_instruments.trace import Conditions, Shot, Trace

VELOCITIES = {"vp0": 3900, "vs0": 2560, "vp45": 4150, "vsv45": 2660, "vp90": 4560, "vsh90": 2860}
LENGTH, DELAY, SAMPLES, INTERVAL = 0.025, 9e-6, 10_000, 10e-9
SETUP = {
    "sample": {"length": "25 ± 0.1 mm", "density": "2600 ± 40 kg/m3"},
    "delays": dict.fromkeys(VELOCITIES, "9 ± 0.02 us"),
}


def recorded(count: int) -> Iterator[tuple[Shot, Trace]]:
    """That many traces of a three-plug rock, through one long cycle."""
    random = np.random.default_rng(0)
    times = np.arange(SAMPLES) * INTERVAL
    steps = -(-count // len(VELOCITIES))
    for index in range(count):
        step, place = divmod(index, len(VELOCITIES))
        channel, velocity = list(VELOCITIES.items())[place]
        pressure = 5e6 + 70e6 * (1 - abs(2 * step / steps - 1))
        onset = DELAY + LENGTH / (velocity * (1 - 0.1 * np.exp(-pressure / 20e6)))
        cycles = np.clip((times - onset) * 1e6, 0, 10)
        samples = np.sin(2 * np.pi * cycles) * cycles * np.exp(-1.5 * cycles) + random.normal(
            0, 1e-3, SAMPLES
        )
        leg = "up" if 2 * step <= steps else "down"
        yield Shot(step + 1, channel, Conditions(confining=pressure), leg=leg), Trace(samples, 0.0, INTERVAL)


def start_up() -> None:
    def python(*arguments: str) -> None:
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)

    ours, bare = best_times(
        lambda: python("-m", "labrig", "--help"), lambda: python("-c", "import numpy, typer")
    )
    report("`labrig --help` / importing numpy and typer", f"{ours / bare:.2f}", "1.5", ours <= 1.5 * bare)


def live_steps(folder: Path) -> None:
    """From a trace's arrival, through saving it and picking it, to its step's Cij."""
    costs: dict[int, list[float]] = {}
    with Recorder.create(folder, validate(Setup, SETUP, "benchmark")) as recorder:
        analysis = Analysis(recorder.run)
        for shot, trace in recorded(505 * len(VELOCITIES)):
            start = time.perf_counter()
            recorder.add(shot, trace)
            for step in analysis.update():
                analysis.elastic_at(step)
            costs.setdefault(shot.step, []).append(time.perf_counter() - start)
    early, late = (median(cost for step in range(at - 2, at + 3) for cost in costs[step]) for at in (5, 500))
    slow = float(np.percentile(np.concatenate(list(costs.values())), 99))
    figure = f"{1e3 * early:.1f} ms at step 5, {1e3 * late:.1f} ms at step 500"
    report("trace to updated Cij, median", figure, "no slower at step 500", late <= early)
    report("trace to updated Cij, 99th percentile", f"{1e3 * slow:.1f} ms", "50 ms", slow < 0.05)


def replay_cost(folder: Path, count: int) -> tuple[float, float]:
    """Seconds and bytes for the whole command, report included."""
    with Recorder.create(folder / "source", validate(Setup, SETUP, "benchmark")) as recorder, recorder.run:
        recorder.assemble(SavedPicks(), finished=True, more=recorded(count))
    start = time.perf_counter()
    memory = peak_memory(
        [sys.executable, "-m", "labrig", "replay", folder / "source", "--out", folder / "out"]
    )
    return time.perf_counter() - start, memory


def main() -> None:
    start_up()
    with tempfile.TemporaryDirectory() as scratch:
        live_steps(Path(scratch) / "live")
        short, _ = replay_cost(Path(scratch) / "short", 1_000)
        long, memory = replay_cost(Path(scratch) / "long", 10_000)
    report("replay of 10,000 traces of 10,000 samples", f"{memory / 1e6:.0f} MB", "500 MB", memory <= 500e6)
    figure = f"{long / short:.1f} ({long:.0f} s / {short:.1f} s)"
    report("time for 10,000 traces / 1,000", figure, "11", long <= 11 * short)


if __name__ == "__main__":
    main()
