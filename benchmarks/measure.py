"""Timing and reporting, common to the benchmarks."""

import time
from collections.abc import Callable
from pathlib import Path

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
