"""The memory of a simulated run that holds one pressure for a week, and records every 20 minutes.

The vessel is read every 10 s; `python -m benchmarks.week "1 s"` reads it as often as a real rig does.
"""

import sys
import tempfile
from pathlib import Path

import psutil

from benchmarks.measure import report
from labrig.experiment import Session, load_experiment, write_example
from labrig_protocols import Protocol, Safety
from labrig_protocols.events import Event, TraceSaved

DAY = 86_400.0
WEEK = {
    "pressures": ["20 MPa"],
    "ramp_rate": "5 MPa/min",
    "holds": [{"at": "20 MPa", "duration": "7 d", "every": "20 min"}],
}
MOST_GROWTH = 0.05


def main(poll: str = "10 s") -> None:
    process = psutil.Process()
    held: dict[int, int] = {}  # bytes at the first trace of each day

    def listener(event: Event) -> None:
        if isinstance(event, TraceSaved):
            held.setdefault(int((event.shot.conditions.time or 0.0) // DAY), process.memory_info().rss)

    with tempfile.TemporaryDirectory() as scratch:
        changes = {"protocol": Protocol.model_validate(WEEK), "safety": Safety.model_validate({"poll": poll})}
        experiment = load_experiment(write_example(scratch, "hold")).model_copy(update=changes)
        session = Session(experiment, Path(scratch, "run"), listener=listener, analyse=False)
        outcome = session.run()
        if not outcome.finished or session.analysis is None:
            raise SystemExit(str(outcome))
        afterwards = process.memory_info().rss
        with session.analysis.run as run:
            size = f"{len(run.shots)} traces, {run.pressure_log().time.size} readings"
    report(
        f"A simulated week ({size}): memory after day 1 and after day 7",
        f"{held[1] / 1e6:.0f} MB, {held[7] / 1e6:.0f} MB",
        f"under {MOST_GROWTH:.0%} more",
        held[7] < (1 + MOST_GROWTH) * held[1],
    )
    report("A simulated week: memory once it is picked and its report written", f"{afterwards / 1e6:.0f} MB")


if __name__ == "__main__":
    main(*sys.argv[1:])
