"""Opening an experiment's rig, simulated or real."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import tomli_w

from labrig.experiment.file import Experiment
from labrig_instruments.clock import SystemClock
from labrig_instruments.connect import check_description, connect
from labrig_instruments.errors import CommunicationError, InputError
from labrig_instruments.roles import Instrument, Operator, Rig
from labrig_instruments.slots import pulser_settings
from labrig_protocols.control import WatchfulClock
from labrig_sim.bench import Bench
from labrig_sim.rig import OperatorAtBench, sample_count, simulated_rig
from labrig_sim.settings import Simulation


@dataclass(frozen=True)
class OpenRig:
    rig: Rig
    snapshot: Callable[[], str] | None = None  # of a simulated rig, which ends with its process


def check_rig(experiment: Experiment) -> None:
    """Refuse a description that could not be connected. This touches nothing."""
    if experiment.rig.simulated:
        bench = _bench(experiment.simulation)
        for channel, wiring in experiment.rig.channels.items():
            bench.path(channel)
            sample_count(channel, wiring.sweep)
    else:
        _check_tones(experiment, pulser_settings(check_description(experiment.rig)).voltage)


def _check_tones(experiment: Experiment, peak_to_peak: float) -> None:
    mixing = experiment.protocol.mixing
    if mixing is not None and max(mixing.amplitudes) > peak_to_peak / 2:
        raise InputError(
            f"protocol.mixing.amplitudes: {max(mixing.amplitudes):g} V is more than half of "
            f"rig.pulser.voltage, {peak_to_peak:g} V; an amplitude is counted from zero to the peak"
        )


@contextmanager
def open_rig(
    experiment: Experiment, operator: Operator, wire: bool = False, snapshot: str | None = None
) -> Iterator[OpenRig]:
    """With `wire`, a simulated rig is reached through the real drivers, at emulators on loopback.

    On resuming it comes back mended, as in `snapshot`; that is empty if the run has kept none yet.
    """
    if not experiment.rig.simulated:
        with connect(experiment.rig, WatchfulClock(SystemClock()), operator) as rig:
            yield OpenRig(rig)
        return
    bench = _bench(experiment.simulation, snapshot)
    operator = OperatorAtBench(bench, operator)
    if wire:
        from labrig_sim.wire import serve

        with serve(experiment.rig, bench) as served, connect(served, bench.clock, operator) as rig:
            yield OpenRig(rig, bench.snapshot)
    else:
        yield OpenRig(simulated_rig(experiment.rig, bench, operator), bench.snapshot)


def _bench(simulation: Simulation, snapshot: str | None = None) -> Bench:
    if snapshot is None:
        return Bench(simulation, simulation.clock())
    bench = Bench(simulation.model_copy(update={"faults": ()}), simulation.clock())
    if snapshot:
        bench.restore(snapshot)
        bench.mend()
    return bench


def describe_instruments(rig: Rig) -> str:
    """Each instrument's identity and settings, as TOML."""
    return tomli_w.dumps({name: _describe(instrument) for name, instrument in rig.instruments().items()})


def _describe(instrument: Instrument) -> dict[str, str]:
    try:
        return {"identity": instrument.identify(), **instrument.settings()}
    except CommunicationError:  # one passing fault should not keep a run from starting
        return {"identity": instrument.identify(), **instrument.settings()}
