"""A bench with its in-process rig, and a picker simple enough to trust on clean traces."""

import numpy as np

from labrig_instruments.config import validate
from labrig_instruments.description import RigDescription
from labrig_sim.bench import Bench
from labrig_sim.rig import simulated_rig
from labrig_sim.settings import Simulation

MPA = 1e6
MINUTE = 60.0
DAY = 86400.0
RATE = 5 * MPA / MINUTE


class Agreeing:
    def __init__(self):
        self.requests = []

    def confirm(self, request):
        self.requests.append(request)


def bench_and_rig(channels=("vp0",), **settings):
    simulation = validate(Simulation, settings, "test")
    device = {"driver": "simulated"}
    description = {
        "max_pressure": "200 MPa",
        "max_ramp_rate": "10 MPa/min",
        "pulser": device,
        "digitizer": device,
        "switch": device,
        "pumps": dict.fromkeys(("confining", "pore", "axial"), device),
        "gauges": dict.fromkeys(("confining", "shortening", "temperature"), device),
        "channels": {name: {"transmit": relay} for relay, name in enumerate(channels)},
    }
    bench = Bench(simulation, simulation.clock())
    return bench, simulated_rig(validate(RigDescription, description, "test"), bench, Agreeing())


def go(rig, wait=DAY, **megapascals):
    for line, target in megapascals.items():
        rig.pumps[line].set_pressure(target * MPA, RATE)
    rig.clock.sleep(wait)


def shoot(rig, channel):
    rig.pulser.stop()
    rig.switch.select(channel)
    rig.pulser.start()
    return rig.digitizer.acquire(channel, rig.sweeps[channel]).trace


def first_extremum(trace, after=4e-6):
    """The top of the first lobe that passes a quarter of the greatest."""
    late = trace.times > after
    times, height = trace.times[late], np.abs(trace.samples[late] - np.median(trace.samples))
    start = np.argmax(height > 0.25 * height.max())
    top = start + np.argmax(height[start : start + 25])
    near = slice(top - 6, top + 7)
    curvature, slope, _ = np.polyfit(times[near] - times[top], height[near], 2)
    return times[top] - slope / (2 * curvature)
