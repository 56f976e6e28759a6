"""Elastic constants from velocities that are given by their channels' names."""

import warnings
from collections.abc import Mapping
from typing import Literal

from labrig.channels import Numbers, parse_channel
from labrig.elasticity.arithmetic import Number, known, nominal
from labrig.elasticity.derivation import Method, derive
from labrig.velocities import Step
from labrig_instruments.errors import InputError, one_of
from labrig_instruments.trace import Conditions


def elastic_constants(
    velocities: Mapping[str, Number],
    density: Number,
    *,
    method: Literal["direct", "least-squares"] = "direct",
    numbers: Literal["angles", "directions"] | None = None,
) -> dict[str, Number]:
    """All that the velocities determine, as in a row of `labrig elastic`. Its flags come as warnings.

    `velocities` are in m/s by channel, such as "vp", "vs0" or "vp45", and `density` is in kg/m³. Results
    are SI: moduli in Pa, and anisotropies as fractions. `method` chooses between the closed TI formulas
    and a fit to all velocities; `numbers` says how a name such as "vp33" is read.

    >>> round(elastic_constants({"vp": 4000, "vs": 2400}, 2200)["poisson"], 3)
    0.219
    """
    reading = None if numbers is None else one_of("numbers", numbers, Numbers)
    channels = {name: parse_channel(name, numbers=reading) for name in dict(velocities)}
    measured = {name: velocity for name, velocity in velocities.items() if known(velocity)}
    for name, value in (*measured.items(), ("density", density)):
        if not nominal(value) > 0:
            raise InputError(f"{name} must be greater than zero, not {value}")
    result = derive(Step(1, Conditions(), measured, density), channels, one_of("method", method, Method))
    for remark in (*result.flags, *result.notes):
        warnings.warn(remark, stacklevel=2)
    return dict(result.values)
