"""Opening an experiment's rig, simulated or real."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass

import tomli_w

from labrig.experiment.file import Experiment
from labrig_instruments.clock import SystemClock
from labrig_instruments.errors import CommunicationError
from labrig_instruments.roles import Instrument, Operator, Rig
from labrig_protocols.control import WatchfulClock
from labrig_sim.bench import Bench
from labrig_sim.rig import simulated_rig

Connector = Callable[[Operator], AbstractContextManager[Rig]]


@dataclass(frozen=True)
class OpenRig:
    rig: Rig
    snapshot: Callable[[], str] | None = None  # of an in-process simulated rig, which ends with its process


def check_rig(experiment: Experiment) -> None:
    """Refuse a description that could not be connected. This touches nothing."""
    if experiment.rig.simulated:
        bench = Bench(experiment.simulation, experiment.simulation.clock())
        for channel in experiment.rig.channels:
            bench.path(channel)
    else:
        from labrig_instruments.connect import check_description  # pyvisa is slow to import

        check_description(experiment.rig)


@contextmanager
def open_rig(
    experiment: Experiment,
    operator: Operator,
    connector: Connector | None = None,
    snapshot: str | None = None,
) -> Iterator[OpenRig]:
    """A simulated rig comes back as in `snapshot`, with its faults mended as a lab would mend them."""
    if connector is not None:
        with connector(operator) as rig:
            yield OpenRig(rig)
    elif experiment.rig.simulated:
        simulation = experiment.simulation
        if snapshot is not None:
            simulation = simulation.model_copy(update={"faults": ()})
        bench = Bench(simulation, simulation.clock())
        if snapshot is not None:
            bench.restore(snapshot)
        yield OpenRig(simulated_rig(experiment.rig, bench, operator), bench.snapshot)
    else:
        from labrig_instruments.connect import connect

        with connect(experiment.rig, WatchfulClock(SystemClock()), operator) as rig:
            yield OpenRig(rig)


def describe_instruments(rig: Rig) -> str:
    """Each instrument's identity and settings, as TOML."""
    return tomli_w.dumps({name: _describe(instrument) for name, instrument in rig.instruments().items()})


def _describe(instrument: Instrument) -> dict[str, str]:
    try:
        return {"identity": instrument.identify(), **instrument.settings()}
    except CommunicationError:  # one passing fault should not keep a run from starting
        return {"identity": instrument.identify(), **instrument.settings()}
