"""A run's traces as CSV files with a manifest, from which `labrig replay` gets the same picks."""

import re
from pathlib import Path

import numpy as np

from labrig.analysis.tables import condition_columns
from labrig.store import Run
from labrig.table import Column, Table
from labrig_instruments.trace import Shot, Trace

_EXACT = "%.17g"  # reads back as the same double


def _file_name(index: int, shot: Shot) -> str:
    return f"{index + 1:05d}_{re.sub(r'[^A-Za-z0-9_-]', '_', shot.channel)}.csv"


def _write_trace(path: Path, trace: Trace) -> None:
    rows = np.column_stack([trace.times, trace.samples])
    np.savetxt(path, rows, fmt=_EXACT, delimiter=",", header="time_s,amplitude", comments="")


def export_traces(run: Run, folder: Path) -> None:
    """A shot with no trace keeps its row, so that the gap stays where it was."""
    folder.mkdir(parents=True)
    names = [_file_name(index, shot) for index, shot in enumerate(run.shots)]
    for name, (_, trace) in zip(names, run.recorded(), strict=True):
        if trace is not None:
            _write_trace(folder / name, trace)
    states = [shot.conditions for shot in run.shots]
    always = [
        Column("file", names),
        *(
            Column(name, [getattr(shot, name) for shot in run.shots])
            for name in ("channel", "step", "cycle", "leg")
        ),
        Column("pressure", [each.confining for each in states], "MPa"),
    ]
    further = [each for each in condition_columns(states) if not each.is_empty]
    (folder / "manifest.csv").write_bytes(Table([*always, *further]).csv().encode(errors="replace"))
