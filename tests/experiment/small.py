"""A simulated experiment of six short traces."""

import tomli_w

from labrig.experiment import Experiment
from labrig.store import open_run

SIMULATED = {"driver": "simulated"}
WHOLE = [(step, channel) for step in (1, 2, 3) for channel in ("P", "S")]


def written(**tables):
    """The file's contents. Each keyword is merged into the table of its name."""
    sweep = {"duration": "45 us", "interval": "40 ns"}
    contents = {
        "format": 1,
        "delays": {"P": "9.08 us", "S": "17.06 us"},
        "sample": {"length": "38.1 mm", "density": "2146.5 kg/m3"},
        "protocol": {
            "pressures": ["5 MPa", "10 MPa"],
            "ramp_rate": "30 MPa/min",
            "settling": {"wait": "20 s"},
        },
        "safety": {"poll": "5 s"},
        "rig": {
            "max_pressure": "100 MPa",
            "max_ramp_rate": "30 MPa/min",
            "pulser": SIMULATED,
            "digitizer": SIMULATED,
            "switch": SIMULATED,
            "pumps": {"confining": SIMULATED},
            "channels": {"P": sweep, "S": sweep},
        },
        "simulation": {"rock": "sandstone"},
    }
    for name, table in tables.items():
        contents[name] = {**contents.get(name, {}), **table} if isinstance(table, dict) else table
    return contents


def small(**tables):
    return Experiment.model_validate(written(**tables))


def write_small(folder, **tables):
    path = folder / "experiment.toml"
    path.write_text(tomli_w.dumps(written(**tables)), encoding="utf-8")
    return path


def saved_in(folder):
    with open_run(folder) as run:
        return [(shot.step, shot.channel) for shot in run.shots]
