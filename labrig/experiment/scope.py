"""A live view of the traces, for seating transducers. No pressure is moved, and nothing is saved."""

from collections.abc import Callable, Generator
from dataclasses import replace

from labrig.experiment.file import Experiment
from labrig.experiment.rigs import open_rig
from labrig_instruments.roles import Capture, Operator

MOST_AVERAGES = 16  # a hand on a transducer needs several traces a second


def live_traces(
    experiment: Experiment, operator: Operator, channel: Callable[[], str]
) -> Generator[tuple[str, Capture], None, None]:
    """Trace after trace of whichever channel `channel()` names. Closing the generator stops the pulser."""
    with open_rig(experiment, operator) as opened:
        rig, selected = opened.rig, None
        try:
            while True:
                name = channel()
                if name != selected:
                    if rig.switch is not None:
                        if rig.switch.switches_transmit:
                            rig.pulser.stop()
                        rig.switch.select(name)
                    rig.pulser.start()
                    selected = name
                sweep = rig.sweeps[name]
                brief = replace(sweep, averages=min(sweep.averages, MOST_AVERAGES))
                yield name, rig.digitizer.acquire(name, brief)
        finally:
            rig.pulser.stop()
