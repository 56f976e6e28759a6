"""The runs of a live calibration: face to face, or one for each metal standard."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from labrig.calibrating.picked import FACE_TO_FACE, Standard
from labrig.experiment import Experiment, face_to_face
from labrig.picking import Feature
from labrig_instruments.errors import InputError
from labrig_instruments.units import format_quantity
from labrig_sim.rocks.standards import METALS


@dataclass(frozen=True)
class CalibrationRun:
    experiment: Experiment
    standard: Standard
    folder: Path

    @property
    def request(self) -> str:
        """What the operator must confirm before the run moves any pressure."""
        peak = format_quantity(max(self.experiment.protocol.path), "pressure", 4)
        between = f"only the {_name(self.standard)}" if self.standard.length else "nothing"
        return (
            f"Take the sample out, and mount the buffers with {between} between them. "
            f"They will be taken to {peak}, without the sample's own limits."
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


def calibration_runs(
    experiment: Experiment, standards: Sequence[Standard], feature: Feature | None, out: Path
) -> list[CalibrationRun]:
    """The runs are kept beside the calibration file `out`, in folders named after it."""
    if len({each.length and each.length.value for each in standards}) == 1 and standards[0].length:
        raise InputError("--length: one length cannot give a delay; add another, or 0mm for face to face")
    twin = face_to_face(experiment)
    if feature is not None:
        twin = twin.model_copy(update={"picking": twin.picking.model_copy(update={"feature": feature})})
    if not standards:
        return [CalibrationRun(twin, FACE_TO_FACE, out.with_name(f"{out.stem}-run"))]
    return [
        CalibrationRun(_with_standard(twin, standard), standard, out.with_name(f"{out.stem}-run-{number}"))
        for number, standard in enumerate(standards, 1)
    ]
