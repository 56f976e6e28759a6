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
from labrig_instruments.units import format_quantity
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
    law = ", ".join(f"{share:.0%} with {constant:g} s" for share, constant in CREEP)
    report("Settling: assumed creep (share of a step, time constant)", law)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        experiment = load_experiment(write_example(folder))
        fixed_time, fixed = measure(experiment, Settling.model_validate({"wait": "25 min"}), folder / "fixed")
        for name, settling in {"default": Settling(), "demo's": experiment.protocol.settling}.items():
            time, found = measure(experiment, settling, folder / name)
            ratio = time / fixed_time
            worst = max(abs(found[key] / velocity - 1) for key, velocity in fixed.items())
            figure = (
                f"{ratio:.2f} of the time ({hours_and_minutes(time)} against "
                f"{hours_and_minutes(fixed_time)}); {len(fixed)} velocities within {worst:.3%}"
            )
            title = f"Settling to the {name} {format_quantity(settling.drift, 'drift')} against 25 min a step"
            if name == "default":
                report(title, figure, "0.5 of the time; 0.1%", ratio <= 0.5 and worst <= 0.001)
            else:
                report(title, figure)


if __name__ == "__main__":
    main()
