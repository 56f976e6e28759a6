"""Velocities by step and channel: what a run and a plain table both give to the physics.

Numbers are SI, and are `uncertainties` values built from the raw inputs, so that a length, a delay
or a density shared between them stays correlated. Each raw input is tagged for the budget.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from uncertainties import UFloat
from uncertainties.core import Variable

from labrig.channels import Channel
from labrig_instruments.trace import Conditions, Leg


def raw_input(value: float, error: float | None, tag: str) -> UFloat:
    """An independent input, named as the uncertainty budget shows it: "length 45", "pick vp0"."""
    return Variable(value, error or 0.0, tag)


@dataclass(frozen=True)
class Step:
    """One step's trusted velocities. A channel that is missing or flagged is absent."""

    number: int
    conditions: Conditions
    velocities: Mapping[str, UFloat]
    density: UFloat | None = None
    cycle: int = 1
    leg: Leg = "up"
    shot_at: Mapping[str, Conditions] = field(default_factory=dict)  # where a channel has its own
    labels: Mapping[str, str] = field(default_factory=dict)  # a table's text columns, such as `sample`
    flags: tuple[str, ...] = ()


@dataclass(frozen=True)
class Velocities:
    channels: Mapping[str, Channel]
    steps: Sequence[Step]
    notes: tuple[str, ...] = ()
