"""Reading text traces with no settings, against `numpy.loadtxt` given the right arguments."""

import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measure import RECORDINGS, best_times, report
from labrig.formats import read_traces

TARGET = 1.3
SECONDS_PER_CASE = 3.0


@dataclass(frozen=True)
class Case:
    name: str
    path: Path
    arguments: dict[str, Any] = field(default_factory=dict)


def generated(folder: Path) -> Iterator[Case]:
    random = np.random.default_rng(0)
    for count in (2_500, 10_000, 100_000, 1_000_000):
        path = folder / f"{count}.csv"
        columns = np.column_stack([np.arange(count) * 4e-9 - 1e-6, random.normal(0, 0.1, count)])
        np.savetxt(path, columns, fmt="%.8e", delimiter=",", header="time_s,volts", comments="")
        yield Case(f"generated CSV, {count:,} rows", path, {"delimiter": ",", "skiprows": 1})


def recorded() -> Iterator[Case]:
    scopes = RECORDINGS.parent / "scope-files"
    cases = (
        Case("Berea, 2,500 rows", RECORDINGS / "berea-hydrostatic/_100P.TRC", {"skiprows": 2}),
        Case(
            "Auckland, 10,000 rows",
            RECORDINGS / "auckland-pressure/NM8A-2087-4B_1000_PP_sat500_d2.csv",
            {"delimiter": ","},
        ),
        Case("Tektronix MSO, 10,000 rows", scopes / "tek_mso3012.csv", {"delimiter": ",", "skiprows": 21}),
        Case("Tektronix TDS, 2,500 rows", scopes / "tek_tds2014c.csv", {"delimiter": ",", "usecols": (3, 4)}),
        Case("LeCroy, 25,001 rows", scopes / "lecroy_tab_a.txt", {"delimiter": "\t", "skiprows": 5}),
        Case(
            "pulse-echo, 100,000 rows",
            RECORDINGS / "pulse-echo/4000psi-300K_+30MHz_010.csv",
            {"delimiter": ",", "usecols": (3, 4)},
        ),
    )
    return (case for case in cases if case.path.exists())


def measure(case: Case) -> None:
    def ours() -> Any:
        return read_traces(case.path)

    def numpy() -> Any:
        return np.loadtxt(case.path, **case.arguments)

    if not np.array_equal(ours()[0].trace.samples, numpy()[:, 1]):
        raise SystemExit(f"{case.name}: the two readers disagree")
    repeats = min(max(int(SECONDS_PER_CASE / sum(best_times(ours, numpy, repeats=1))), 7), 500)
    own, reference = best_times(ours, numpy, repeats=repeats)
    figure = f"{own / reference:.2f} × numpy.loadtxt ({own * 1e3:.2f} ms)"
    report(f"read {case.name}", figure, f"≤ {TARGET}", own / reference <= TARGET)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for case in (*generated(Path(folder)), *recorded()):
            measure(case)


if __name__ == "__main__":
    main()
