"""An experiment's twin with nothing between the buffers, from which its calibration is measured."""

import tempfile
from pathlib import Path

from labrig.analysis import Analysis
from labrig.calibrating import calibration_from
from labrig.experiment.checks import buffer_loads
from labrig.experiment.file import Experiment
from labrig.experiment.session import Session
from labrig.sample import Sample
from labrig.setup import Picking
from labrig.store import open_run
from labrig_calibration import Calibration
from labrig_instruments.description import RigDescription
from labrig_instruments.errors import InputError, LabrigError
from labrig_instruments.units import format_quantity
from labrig_protocols import Protocol

INTERVALS = 8  # 17 points up and down: enough for a line to be told from a few outliers
WAIT = "30 s"  # metal does not creep; this is for the couplant and the heat of compression


def face_to_face(experiment: Experiment) -> Experiment:
    """The same rig and feature, with no sample, stepped up and down over the same range of pressure."""
    if experiment.protocol.mixing is not None:
        raise InputError("a two-tone sweep times no arrival, so it needs no calibration")
    sample = Sample(
        name="buffers face to face", numbers=experiment.sample.numbers, channels=experiment.sample.channels
    )
    twin: dict[str, object] = {
        "calibration": None,
        "delays": {},
        "sample": sample,
        "rig": _recording_from_the_trigger(experiment.rig),
        "protocol": _over_the_same_range(experiment),
        "picking": Picking(feature=experiment.picking.feature),
        "simulation": experiment.simulation.face_to_face(),
    }
    return experiment.model_copy(update=twin)


def _over_the_same_range(experiment: Experiment) -> Protocol:
    loads = buffer_loads(experiment)
    high = max(loads)
    low = min(loads) if min(loads) < high else 0.0
    pressures = dict.fromkeys(low + (high - low) * index / INTERVALS for index in range(INTERVALS + 1))
    written = {
        "kind": "uniaxial" if experiment.protocol.kind == "uniaxial" else "hydrostatic",
        "pressures": [f"{pressure!r} Pa" for pressure in pressures],
        "ramp_rate": format_quantity(experiment.protocol.ramp_rate, "pressure rate", 15),
        "settling": {"wait": WAIT},
    }
    return Protocol.model_validate(written)


def _recording_from_the_trigger(rig: RigDescription) -> RigDescription:
    """Without the sample the arrival comes sooner, perhaps before a window that starts late."""
    channels = {
        name: wiring.model_copy(update={"start": 0.0, "duration": wiring.start + wiring.duration})
        if wiring.start > 0
        else wiring
        for name, wiring in rig.channels.items()
    }
    return rig.model_copy(update={"channels": channels})


def measure_calibration(experiment: Experiment) -> Calibration:
    """Calibrate a simulated rig, through a face-to-face run that is not kept."""
    if not experiment.rig.simulated:
        raise InputError("a real rig is calibrated by `labrig calibrate`, which keeps the run")
    twin = face_to_face(experiment)
    at_once = twin.simulation.model_copy(update={"speed": None})
    twin = twin.model_copy(update={"simulation": at_once, "notify": None})
    with tempfile.TemporaryDirectory(prefix="labrig-") as scratch:
        outcome = Session(twin, scratch, analyse=False).run(outputs=False)
        if not outcome.finished:
            raise LabrigError(f"the face-to-face run did not finish. {outcome}")
        with open_run(Path(scratch)) as run:
            calibration = calibration_from(Analysis(run).finalise())
    return calibration.model_copy(update={"source": "a face-to-face run on the simulated rig"})
