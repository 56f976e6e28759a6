"""Settling by measurement against a fixed 25 minutes a step, on the demo's simulated shale.

The result follows from the simulator's creep law, which is assumed, not measured: three Kelvin-Voigt
elements hold back shares of each change in effective pressure, and release them exponentially.
Times are those of the virtual clock, so the figures are the same on any computer.
"""

import tempfile
from pathlib import Path

from benchmarks.measure import report
from labrig.analysis import Analysis
from labrig.experiment import Experiment, Session, load_experiment, write_example
from labrig.store import open_run
from labrig_protocols import Settling
from labrig_protocols.wording import hours_and_minutes
from labrig_sim.loading import CREEP

Velocities = dict[tuple[int, str], float]


def measure(experiment: Experiment, settling: Settling, folder: Path) -> tuple[float, Velocities]:
    """The time of the last trace, and the velocity at each step and channel."""
    protocol = experiment.protocol.model_copy(update={"settling": settling})
    session = Session(experiment.model_copy(update={"protocol": protocol}), folder, analyse=False)
    outcome = session.run(outputs=False)
    if not outcome.finished:
        raise SystemExit(str(outcome))
    with open_run(folder) as run:
        steps = Analysis(run).finalise().velocities().steps
        duration = run.shots[-1].conditions.time or 0.0
    return duration, {
        (step.number, channel): velocity.nominal_value
        for step in steps
        for channel, velocity in step.velocities.items()
    }


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        experiment = load_experiment(write_example(folder))
        fixed_time, fixed = measure(experiment, Settling.model_validate({"wait": "25 min"}), folder / "fixed")
        time, found = measure(experiment, Settling(), folder / "measured")
    law = ", ".join(f"{share:.0%} with {constant:g} s" for share, constant in CREEP)
    ratio = time / fixed_time
    worst = max(abs(found[key] / velocity - 1) for key, velocity in fixed.items())
    report("Settling: assumed creep (share of a step, time constant)", law)
    report(
        "Settling by measurement: run time against 25 min a step",
        f"{ratio:.2f} ({hours_and_minutes(time)} against {hours_and_minutes(fixed_time)})",
        "0.5 or less",
        ratio <= 0.5,
    )
    report(
        f"Settling by measurement: greatest difference among {len(fixed)} velocities",
        f"{worst:.3%}",
        "0.1% or less",
        worst <= 0.001,
    )


if __name__ == "__main__":
    main()
