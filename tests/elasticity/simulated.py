"""Runs of the ready examples on the simulated rig, for tests that start from traces."""

from labrig.experiment import Session, example, measure_calibration
from labrig_calibration import save_calibration
from labrig_instruments.config import validate


def changed(experiment, **tables):
    """The experiment with some keys of its tables changed, as they would be typed."""
    written = experiment.as_written()
    for name, keys in tables.items():
        written[name] = written[name] | keys
    return validate(type(experiment), written, "test")


def calibrated(folder, name, **tables):
    experiment = changed(example(name), **tables)
    save_calibration(measure_calibration(experiment), folder / "calibration.toml")
    return experiment.model_copy(update={"calibration": str(folder / "calibration.toml")})


def run(experiment, folder, **tables):
    outcome = Session(changed(experiment, **tables), folder, analyse=False).run(outputs=False)
    assert outcome.finished
    return folder
