"""An experiment: its file, ready examples, and the session that runs it for any front end."""

from labrig.experiment.checks import cautions, check_experiment, problems
from labrig.experiment.face_to_face import face_to_face, measure_calibration
from labrig.experiment.file import Experiment, load_experiment, save_experiment
from labrig.experiment.session import RunOpened, Session
from labrig.experiment.starting import EXAMPLES, example, write_example

__all__ = [
    "EXAMPLES",
    "Experiment",
    "RunOpened",
    "Session",
    "cautions",
    "check_experiment",
    "example",
    "face_to_face",
    "load_experiment",
    "measure_calibration",
    "problems",
    "save_experiment",
    "write_example",
]
