"""Ready experiments to start from."""

import tomllib
from importlib.resources import files
from pathlib import Path

from labrig.experiment.face_to_face import measure_calibration
from labrig.experiment.file import Experiment
from labrig_calibration import save_calibration
from labrig_instruments.config import validate
from labrig_instruments.durable import write_durably
from labrig_instruments.errors import InputError, suggestion

DEFAULT_EXAMPLE = "shale"
EXAMPLES = {
    "shale": "three plugs of shale through one pressure cycle in even steps",
    "cycles": "one plug, listed steps, a conditioning cycle and two recorded ones",
    "hold": "up to the overburden at a depth, and an overnight hold there",
    "saturated": "a pressure cycle at constant pore pressure",
    "pore": "pore pressure stepped at constant confining pressure",
    "uniaxial": "uniaxial stress with a displacement gauge, for third-order constants",
    "triaxial": "axial stress stepped at constant confining pressure",
    "mixing": "two-tone sweeps for beam mixing",
    "bench": "real instruments: ISCO pump, Tektronix scope, Keysight generator and switch",
    "manual": "real instruments: a scope, with the pump, pulser and cables worked by hand",
}


def _text(name: str) -> str:
    if name not in EXAMPLES:
        raise InputError(f"there is no example '{name}'; {suggestion(name, EXAMPLES)}")
    folder = files("labrig.experiment") / "examples"
    return "\n".join((folder / f"{part}.toml").read_text(encoding="utf-8") for part in (name, "_common"))


def example(name: str = DEFAULT_EXAMPLE) -> Experiment:
    """An example as its file reads. The calibration that it names exists only after `write_example`."""
    return validate(Experiment, tomllib.loads(_text(name)), f"example '{name}'")


def write_example(folder: Path | str, name: str = DEFAULT_EXAMPLE) -> Path:
    """Write `experiment.toml` and the calibration that it names, overwriting nothing. Return its path."""
    folder, experiment = Path(folder), example(name)
    path = folder / "experiment.toml"
    calibration_path = None if experiment.calibration is None else folder / experiment.calibration
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; give a folder")
    for target in (path, calibration_path):
        if target is not None and target.exists():
            raise InputError(f"{target} already exists, and is not overwritten; choose another folder")
    calibration = None if calibration_path is None else measure_calibration(experiment)
    folder.mkdir(parents=True, exist_ok=True)
    if calibration is not None and calibration_path is not None:
        save_calibration(calibration, calibration_path)
    write_durably(path, _text(name).encode("utf-8"))
    return path
