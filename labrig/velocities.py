"""Velocities by step and channel: what a run and a plain table both give to the physics.

Numbers are SI, and are `uncertainties` values built from the raw inputs, so that a length, a delay
or a density shared between them stays correlated. Each raw input is tagged for the budget.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from unicodedata import normalize

from uncertainties import UFloat
from uncertainties.core import Variable

from labrig.channels import Channel
from labrig_instruments.trace import Conditions, Leg

# The columns of a table that tell one sample, or one state of it, from another.
SERIES_LABELS = frozenset(
    {"sample", "sample_id", "sample_name", "specimen", "core", "rock", "state", "fluid", "saturation"}
)


def raw_input(value: float, error: float | None, tag: str) -> UFloat:
    """An independent input, named as the uncertainty budget shows it: "length 45", "pick vp0"."""
    return Variable(value, error or 0.0, tag)


def effective_pressure(conditions: Conditions, coefficient: float = 1.0) -> float | None:
    """`P_confining - n P_pore`. Pores whose pressure is not recorded are taken as vented."""
    if conditions.confining is None:
        return None
    return conditions.confining - coefficient * (conditions.pore or 0.0)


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

    @property
    def series(self) -> dict[str, str]:
        """The labels that say which sample this is, and in what state."""
        return {name: text for name, text in self.labels.items() if name in SERIES_LABELS}

    def conditions_of(self, channel: str) -> Conditions:
        return self.shot_at.get(channel, self.conditions)


@dataclass(frozen=True)
class Velocities:
    channels: Mapping[str, Channel]
    steps: Sequence[Step]
    notes: tuple[str, ...] = ()
    effective_pressure_coefficient: float = 1.0

    def wave_pairs(self) -> list[tuple[str, str]]:
        """For each S channel, the first P channel through the same plug, and itself."""
        channels = list(self.channels.values())
        p_of = {each.plug: each.name for each in reversed(channels) if each.wave == "P"}
        return [(p_of[each.plug], each.name) for each in channels if each.wave == "S" and each.plug in p_of]

    def by_series(self) -> list["Velocities"]:
        """One part for each sample and state that a table holds. A run is one series."""
        parts: dict[tuple[str, ...], list[Step]] = {}
        for step in self.steps:
            # People type "dry" in one row and "Dry" in the next.
            key = tuple(normalize("NFKC", text).casefold() for text in step.series.values())
            parts.setdefault(key, []).append(step)
        return [replace(self, steps=steps) for steps in parts.values()]
