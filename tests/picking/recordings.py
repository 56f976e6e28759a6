"""The third-party suites, read with numpy alone so that the picker is tested apart from the readers."""

import csv
import math
from dataclasses import dataclass

import numpy as np

from labrig_instruments.trace import Trace

US = 1e-6
PSI = 6894.757


@dataclass(frozen=True)
class Recorded:
    traces: list
    pressures: np.ndarray
    labels: np.ndarray  # NaN where there is none
    delay: float | None = None


def _trace(times, samples):
    return Trace(samples, times[0], (times[-1] - times[0]) / (len(times) - 1))


def _rows(path):
    lines = path.read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def berea(recordings, channel):
    folder = recordings / "berea-hydrostatic"
    labels = {row["file"]: float(row["first_extremum_us"]) * US for row in _rows(folder / "labels.csv")}
    rows = [row for row in _rows(folder / "manifest.csv") if row["channel"] == channel]
    tables = [np.loadtxt(folder / row["file"], skiprows=2, encoding="latin-1") for row in rows]
    return Recorded(
        [_trace(table[:, 0] * US, table[:, 1]) for table in tables],
        np.array([float(row["pressure_psi"] or "nan") * PSI for row in rows]),
        np.array([labels.get(row["file"], math.nan) for row in rows]),
        {"P": 4.8, "Sx": 6.4, "Sy": 6.1}[channel] * US,
    )


def auckland(recordings, channel):
    """From 1,000 psi up to 8,000 psi. The labels are the authors' onsets."""
    folder = recordings / "auckland-pressure"
    labels = {row["file"]: float(row["time_us"]) * US for row in _rows(folder / "published_picks.csv")}
    pressures = np.arange(1000, 8001, 500)
    names = [f"NM8A-2087-4B_{pressure}_{channel}_sat500_d2.csv" for pressure in pressures]
    tables = [np.loadtxt(folder / name, delimiter=",") for name in names]
    return Recorded(
        [_trace(table[:, 0] * US, table[:, 1]) for table in tables],
        pressures * PSI,
        np.array([labels.get(name, math.nan) for name in names]),
        (3.5 if channel == "PP" else 5.99) * US,
    )


def regolith(recordings, channel):
    folder = recordings / "regolith-bender" / f"ONDAS {channel}"
    tables = [np.loadtxt(path, delimiter=",") for path in sorted(folder.glob("scope_*.csv"))]
    traces = [_trace(table[:, 0], table[:, 2]) for table in tables]
    return Recorded(traces, np.loadtxt(folder / "DATOSX.txt") * 1e3, np.full(len(traces), math.nan))
