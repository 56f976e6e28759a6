"""A live calibration at the terminal: one run face to face, or one for each metal standard."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from labrig.calibrating.picked import FACE_TO_FACE, Standard
from labrig.calibrating.sources import Source
from labrig.cli.operator import ConsoleOperator
from labrig.cli.running import conclude, run_at_terminal
from labrig.cli.terminal import say
from labrig.experiment import Experiment, Session, face_to_face, load_experiment
from labrig.picking import Feature
from labrig_instruments.errors import InputError
from labrig_instruments.units import format_quantity
from labrig_sim.rocks.standards import METALS


@dataclass(frozen=True)
class _Mounting:
    experiment: Experiment
    standard: Standard
    folder: Path

    @property
    def request(self) -> str:
        """What the operator must confirm before the run moves any pressure."""
        peak = format_quantity(max(self.experiment.protocol.path), "pressure", 4)
        between = f"only the {_name(self.standard)}" if self.standard.length else "nothing"
        return (
            f"Is the sample out, with {between} between the buffers? Vent the vessel before you open it. "
            f"The buffers will be taken to {peak}, without the sample's own limits."
        )


def _name(standard: Standard) -> str:
    length = format_quantity(standard.length.value if standard.length else 0.0, "length")
    return f"{length} {standard.material or 'metal'} standard"


def _with_standard(twin: Experiment, standard: Standard) -> Experiment:
    if standard.length is None:
        return twin
    metal = standard.material if standard.material in METALS else "aluminium"
    changes = {
        "sample": twin.sample.model_copy(update={"name": _name(standard), "length": standard.length}),
        "simulation": twin.simulation.model_copy(update={"rock": metal, "length": standard.length.value}),
    }
    return twin.model_copy(update=changes)


def _mountings(
    experiment: Experiment, standards: Sequence[Standard], feature: Feature | None, out: Path
) -> list[_Mounting]:
    """The runs are kept beside the calibration file `out`, in folders named after it."""
    if len({each.length and each.length.value for each in standards}) == 1 and standards[0].length:
        raise InputError("--length: one length cannot give a delay; add another, or 0mm for face to face")
    twin = face_to_face(experiment)
    if feature is not None:
        twin = twin.model_copy(update={"picking": twin.picking.model_copy(update={"feature": feature})})
    if not standards:
        return [_Mounting(twin, FACE_TO_FACE, out.with_name(f"{out.stem}-run"))]
    return [
        _Mounting(_with_standard(twin, standard), standard, out.with_name(f"{out.stem}-run-{number}"))
        for number, standard in enumerate(standards, 1)
    ]


def measure(
    path: Path, standards: Sequence[Standard], feature: Feature | None, out: Path, resume: bool
) -> list[Source]:
    """Make the runs on the rig of an experiment file. One that does not finish ends the command."""
    experiment = load_experiment(path)
    runs = _mountings(experiment, standards, feature, out)
    # Making a session checks it, so a fault in the last run is found before the first is mounted.
    to_do = [run for run in runs if not Session(run.experiment, run.folder, resume=resume).already_finished]
    for run in to_do:
        if not experiment.rig.simulated:
            ConsoleOperator().confirm(run.request)
        say(f"Recording the {run.experiment.sample.name} in {run.folder}")
        session, outcome = run_at_terminal(run.experiment, run.folder, resume=resume, each_trace=False)
        if session.analysis is not None:
            session.analysis.run.close()
            session.analysis = None  # its summary would be of a sample that is not there
        conclude(session, outcome, "give the same command again, with --resume")
    return [Source(run.folder, run.standard) for run in runs]
