"""All that can be known about an experiment before an instrument is touched or a file written."""

import shutil
from collections.abc import Iterator

from labrig.analysis import check_setup
from labrig.analysis.paths import Paths, TravelPath
from labrig.experiment.file import Experiment
from labrig.experiment.rigs import check_rig
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Line
from labrig_protocols.plan import megapascals
from labrig_protocols.settling import LEAST_TRIALS

_FASTEST = {"P": 9000.0, "S": 5000.0}  # m/s; beyond any rock


def problems(experiment: Experiment) -> list[str]:
    """Every reason why this experiment may not run; empty if it may."""
    found = experiment.plan().problems
    for check in (_check_setup, check_rig, _check_notify):
        try:
            check(experiment)
        except InputError as error:
            found.append(str(error))
    return found


def check_experiment(experiment: Experiment) -> None:
    if found := problems(experiment):
        raise InputError("; ".join(found))


def _check_setup(experiment: Experiment) -> None:
    check_setup(experiment.setup(), experiment.rig.channels)


def _check_notify(experiment: Experiment) -> None:
    if experiment.notify is not None and shutil.which(experiment.notify.command[0]) is None:
        raise InputError(
            f"notify.command: there is no program '{experiment.notify.command[0]}'; "
            "give the program first, and each argument as an item of its own"
        )


def cautions(experiment: Experiment) -> list[str]:
    """What is worth knowing before twelve hours are spent, for an experiment without `problems`."""
    found = list((_about_tones if experiment.protocol.mixing else _about_velocities)(experiment))
    plan, settling = experiment.plan(), experiment.protocol.settling
    if settling.wait is None and (LEAST_TRIALS - 1) * settling.every >= settling.greatest:
        found.append(
            f"no step can settle, since that takes {LEAST_TRIALS} trial traces; "
            "shorten protocol.settling.every, or lengthen greatest"
        )
    highest = max(max(stage.setpoints.values()) for stage in plan.stages)
    if highest > plan.max_pressure - experiment.safety.tolerance and not experiment.rig.simulated:
        found.append(
            f"the peak is at the limit of {megapascals(plan.max_pressure)}, "
            "where a pump's own cut-out may end the run"
        )
    return found


def buffer_loads(experiment: Experiment) -> list[float]:
    """The pressure on the buffers at each stage: the vessel's, or in a bare load frame the axial stress."""
    line: Line = "axial" if experiment.protocol.kind == "uniaxial" else "confining"
    return [stage.setpoints[line] for stage in experiment.plan().stages]


def _about_tones(experiment: Experiment) -> Iterator[str]:
    averaged = [name for name, wiring in experiment.rig.channels.items() if wiring.averages > 1]
    if averaged and not experiment.rig.simulated:
        yield (
            "a generator's trigger follows f1 alone, so averaging cancels the wave at f1 - f2; "
            f"set averages = 1 on {', '.join(averaged)}, unless your trigger is locked to both tones"
        )


def _about_velocities(experiment: Experiment) -> Iterator[str]:
    every = Paths(experiment.setup())
    paths = {path.channel.name: path for name in experiment.rig.channels for path in every.on(name)}
    loads = buffer_loads(experiment)
    lacks = {
        "no calibration or delay, and will give times but no velocity": [
            name for name, path in paths.items() if not path.has_delay
        ],
        "no length, and will give times but no velocity": [
            name for name, path in paths.items() if path.length is None
        ],
        "a calibration that does not cover every step, and will be flagged at those": [
            name
            for name, path in paths.items()
            if path.curve is not None
            and not (path.curve.covers(min(loads)) and path.curve.covers(max(loads)))
        ],
        "a record that ends before its wave can arrive; give it a longer duration under [rig.channels]": [
            name for name, path in paths.items() if _ends_too_soon(experiment, path)
        ],
    }
    for lack, names in lacks.items():
        if names:
            yield f"{', '.join(names)} {'has' if len(names) == 1 else 'have'} {lack}"


def _ends_too_soon(experiment: Experiment, path: TravelPath) -> bool:
    wiring = experiment.rig.channels[path.recorded_on]
    length = 0.0 if path.length is None else float(path.length.nominal_value)
    return wiring.start + wiring.duration < (path.rough_delay() or 0.0) + length / _FASTEST[path.channel.wave]
