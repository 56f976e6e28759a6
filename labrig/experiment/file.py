"""The experiment file: sample, rig, calibration and protocol, in one versioned TOML file."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Literal

from pydantic import Field

from labrig.channels import ChannelDescription
from labrig.experiment.notifying import Notify
from labrig.sample import Sample
from labrig.setup import Picking, Setup
from labrig_calibration import load_calibration
from labrig_instruments.config import MeasuredTime, Model, check_format, read_toml, to_toml, validate
from labrig_instruments.description import RigDescription
from labrig_instruments.durable import write_durably
from labrig_instruments.errors import InputError
from labrig_protocols import Limit, Plan, Protocol, Safety
from labrig_sim.settings import Simulation

FORMAT = 1


class Experiment(Model):
    format: Literal[1] = 1
    """The version of this file's layout."""
    calibration: str | None = None
    """The calibration file. In an experiment file, the path is relative to that file."""
    delays: dict[str, MeasuredTime] = Field(default_factory=dict)
    """A fixed buffer delay by channel, in place of its curve in the calibration."""
    sample: Sample = Field(default_factory=Sample)
    rig: RigDescription
    protocol: Protocol
    safety: Safety = Field(default_factory=Safety)
    picking: Picking = Field(default_factory=Picking)
    notify: Notify | None = None
    simulation: Simulation = Field(default_factory=Simulation)
    """Used only when every instrument of the rig is simulated."""

    def plan(self) -> Plan:
        rig, sample = self.rig, self.sample
        limits = [
            Limit("the rig", rig.max_pressure, rig.max_ramp_rate),
            Limit("the sample", sample.max_pressure, sample.max_ramp_rate),
        ]
        sweeps = {channel: wiring.sweep for channel, wiring in rig.channels.items()}
        return Plan(self.protocol, self.safety, limits, tuple(rig.pumps), sweeps)

    def setup(self) -> Setup:
        """What the analysis needs. This reads the calibration file."""
        calibration = None if self.calibration is None else load_calibration(self.calibration)
        sample = self.sample.model_copy(update={"channels": self._described_channels()})
        return Setup(sample=sample, calibration=calibration, delays=self.delays, picking=self.picking)

    def _described_channels(self) -> dict[str, ChannelDescription]:
        """The sample's word on each channel, with the buffers that the rig wires to it."""
        described = dict(self.sample.channels)
        for name, wiring in self.rig.channels.items():
            given = described.get(name, ChannelDescription())
            if wiring.buffers is None:
                continue
            if given.buffers not in (None, wiring.buffers):
                raise InputError(
                    f"channel '{name}' has buffers '{wiring.buffers}' under [rig] but '{given.buffers}' "
                    "under [sample]; keep one"
                )
            described[name] = given.model_copy(update={"buffers": wiring.buffers})
        return described

    def text(self, folder: Path) -> str:
        """This experiment as a file in that folder would hold it."""
        calibration = self.calibration
        if calibration is not None:
            with suppress(ValueError):  # on another drive, Windows has no relative path
                calibration = Path(os.path.relpath(Path(calibration).resolve(), folder.resolve())).as_posix()
        return to_toml(self.model_copy(update={"calibration": calibration}))


def load_experiment(path: Path | str) -> Experiment:
    """Read an experiment file, or the `experiment.toml` in a folder. Its calibration is not yet read."""
    path = Path(path)
    if path.is_dir():
        path = path / "experiment.toml"
    written = read_toml(path)
    if "curves" in written:
        raise InputError(f"{path} is a calibration, not an experiment; `labrig init` writes an experiment")
    check_format(written.get("format", FORMAT), FORMAT, path)
    experiment = validate(Experiment, written, path)
    if experiment.calibration is None:
        return experiment
    return experiment.model_copy(update={"calibration": str(path.absolute().parent / experiment.calibration)})


def save_experiment(experiment: Experiment, path: Path | str) -> None:
    """Write every setting, defaults included. Comments in an earlier file are not kept."""
    path = Path(path)
    write_durably(path, experiment.text(path.parent).encode("utf-8"))
