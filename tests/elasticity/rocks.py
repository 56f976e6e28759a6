"""Steps built from plain numbers, and a published rock to build them from."""

from labrig.channels import Numbers, parse_channel
from labrig.elasticity import derive
from labrig.velocities import Step, Velocities, raw_input
from labrig_instruments.trace import Conditions

# Sample SSA010 at 75 MPa, from Hemsing 2007 (MSc thesis, University of Alberta), Table A.3.
SHALE = {"vp90": 4607, "vp45": 4228, "vp0": 3967, "vsh90": 2882, "vsv45": 2692, "vs0": 2599}
SHALE_DENSITY = 2601.2


def channels(names, numbers=Numbers.ANGLES):
    return {name: parse_channel(name, numbers=numbers) for name in names}


def step(speeds, density=SHALE_DENSITY, error=0.0, pressure=5e6, **fields):
    """`error` is each velocity's, as a share of it. A velocity of None is missing."""
    velocities = {
        name: raw_input(speed, error * speed, name) for name, speed in speeds.items() if speed is not None
    }
    bulk = None if density is None else raw_input(density, None, "density")
    return Step(1, Conditions(confining=pressure), velocities, bulk, **fields)


def derived(speeds, *method, numbers=Numbers.ANGLES, **options):
    return derive(step(speeds, **options), channels(speeds, numbers), *method)


def values(result):
    return {name: value.nominal_value for name, value in result.values.items()}


def series(steps):
    return Velocities(channels(dict.fromkeys(name for each in steps for name in each.velocities)), steps)
