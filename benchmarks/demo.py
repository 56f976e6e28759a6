"""`labrig demo` against its simulated rock, and `labrig demo --wire` against that."""

import csv
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.measure import report
from tests.cli.demo_truth import stiffness_misses, true_velocities, velocities_of

TARGET = 0.005


def rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def demo(out: Path, *options: str) -> dict[tuple[int, str], float]:
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "labrig", "demo", "--out", out, *options], check=True, capture_output=True
    )
    report(
        f"`{' '.join(('labrig demo', *options))}`, report included", f"{time.perf_counter() - start:.0f} s"
    )
    return velocities_of(rows(out / "picks.csv"))


def compare(name: str, found: dict[tuple[int, str], float], reference: dict[tuple[int, str], float]) -> None:
    worst = max(abs(found[place] / velocity - 1) for place, velocity in reference.items())
    report(f"worst of {len(reference)} velocities, {name}", f"{worst:.2%}", f"{TARGET:.1%}", worst <= TARGET)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        plain = demo(Path(scratch, "plain"))
        compare("against the rock's", plain, true_velocities())
        misses = stiffness_misses(rows(Path(scratch, "plain", "elastic.csv")))
        within = sum(miss <= 2 for miss in misses)
        report(
            "Cij within two stated sigmas", f"{within} of {len(misses)}", "90%", within >= 0.9 * len(misses)
        )
        compare("over the wire against in process", demo(Path(scratch, "wire"), "--wire"), plain)


if __name__ == "__main__":
    main()
