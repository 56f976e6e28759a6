"""Timing and reporting, common to the benchmarks."""

import subprocess
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

import psutil

RECORDINGS = Path(__file__).resolve().parents[2] / "shared" / "recordings"


def best_times(*jobs: Callable[[], object], repeats: int = 7) -> list[float]:
    """The shortest time of each job. They take turns, so a busy moment costs them all alike."""
    best = [float("inf")] * len(jobs)
    for _ in range(repeats):
        for index, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def report(name: str, figure: str, target: str = "", met: bool | None = None) -> None:
    """Print one row of the table of results."""
    verdict = {True: "met", False: "MISSED", None: ""}[met]
    print(f"| {name} | {figure} | {target} | {verdict} |", flush=True)


def peak_memory(command: Sequence[str | Path]) -> float:
    """Run a command to its end, and return the most bytes that it was seen to hold."""
    peak = 0
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.01)
    if process.returncode:
        raise RuntimeError(f"{command} ended with {process.returncode}")
    return peak
