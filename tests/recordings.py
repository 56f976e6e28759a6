"""Small made-up suites with known velocities, for tests of everything downstream of the instruments."""

import numpy as np

from labrig.setup import Setup
from labrig.store import Recorder
from labrig_instruments.config import validate
from labrig_instruments.trace import Conditions, Shot, Trace

PRESSURES = [5e6, 10e6, 20e6, 30e6, 40e6, 30e6, 20e6, 10e6]
LENGTH = 0.04
DELAYS = {"P": 5e-6, "S": 8e-6}
SETUP = {
    "sample": {"name": "plug", "length": "40 ± 0.1 mm", "density": "2300 ± 20 kg/m3"},
    "delays": {"P": "5 ± 0.02 us", "S": "8 ± 0.02 us"},
}


def setup(**changes):
    return validate(Setup, SETUP | changes, "test")


def velocity(channel, pressure):
    return {"P": 4000.0, "S": 2400.0}[channel] * (1 - 0.06 * np.exp(-pressure / 15e6))


def arrival_time(channel, pressure):
    return DELAYS[channel] + LENGTH / velocity(channel, pressure)


def trace_at(time, seed=0, samples=2000):
    """A 1 MHz wavelet whose first extremum, a peak, is at `time`."""
    times = np.arange(samples) * 20e-9
    phase = np.clip((times - time) * 1e6 + 0.25, 0, None)
    wavelet = np.sin(2 * np.pi * phase) * np.exp(-((np.clip(phase - 1, 0, None)) ** 2))
    return Trace(wavelet + np.random.default_rng(seed).normal(0, 0.004, samples), 0.0, 20e-9)


def recorded():
    for step, pressure in enumerate(PRESSURES, 1):
        for channel in DELAYS:
            shot = Shot(step, channel, Conditions(confining=pressure), leg="up" if step <= 5 else "down")
            yield shot, trace_at(arrival_time(channel, pressure), seed=2 * step + (channel == "S"))


def record(folder, given=None, shots=None):
    """A recorder that has saved the suite, and has not yet assembled `run.h5`."""
    recorder = Recorder.create(folder, given or setup())
    for shot, trace in recorded() if shots is None else shots:
        recorder.add(shot, trace)
    return recorder


def write_manifest(folder):
    folder.mkdir(parents=True, exist_ok=True)
    lines = ["file,channel,pressure_MPa"]
    for shot, trace in recorded():
        name = f"{shot.channel}_{shot.step}.csv"
        np.savetxt(folder / name, np.c_[trace.times, trace.samples], delimiter=",", header="time_s,volts")
        lines.append(f"{name},{shot.channel},{shot.conditions.confining / 1e6}")
    (folder / "manifest.csv").write_text("\n".join(lines) + "\n")
    return folder / "manifest.csv"
