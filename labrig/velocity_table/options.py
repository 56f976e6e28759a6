"""What a table does not say about itself."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, TypeVar

from labrig.channels import Channel
from labrig.sample import Sample
from labrig_instruments.errors import InputError, suggestion
from labrig_instruments.units import Measured

T = TypeVar("T")

EVERY = ""
"""The key of a value that serves every channel without one of its own."""


class VelocityError(NamedTuple):
    """A standard uncertainty, in m/s or as a share of the velocity."""

    size: float
    relative: bool = False


@dataclass(frozen=True)
class TableOptions:
    """Delays and errors are by a channel's name, by "P" or "S" for all of that wave, or by `EVERY`."""

    density: Measured | None = None  # in place of any other
    sample: Sample = field(default_factory=Sample)  # lengths, density, and the word on channels
    densities: Path | None = None  # a table of samples
    fluids: Mapping[str, Measured] = field(default_factory=dict)  # pore-fluid density, by state
    delays: Mapping[str, Measured] = field(default_factory=dict)
    time_errors: Mapping[str, float] = field(default_factory=dict)
    velocity_errors: Mapping[str, VelocityError] = field(default_factory=dict)
    where: Mapping[str, str] = field(default_factory=dict)  # only the rows with these cells
    channels: Sequence[str] = ()  # only these, if any are named


def channel_key(name: str) -> str:
    """The same for every spelling of a channel's name.

    >>> {channel_key(name) for name in ("vp_45", "Vp45", "P45")}
    {'p45'}
    """
    return re.sub(r"[-_ ]|wave", "", name.lower()).removeprefix("v")


def for_channel(given: Mapping[str, T], channel: Channel) -> T | None:
    by_key = {channel_key(name): value for name, value in given.items()}
    keys = (channel_key(channel.name), channel.wave.lower(), EVERY)
    return next((by_key[key] for key in keys if key in by_key), None)


def chosen_channels(wanted: Sequence[str], names: Collection[str]) -> list[str]:
    """Those of `names` that are `wanted`, however spelled; all of them if none is."""
    by_key = {channel_key(name): name for name in names}
    for name in wanted:
        if channel_key(name) not in by_key:
            raise InputError(f"--channel: there is no channel '{name}'; {suggestion(name, names)}")
    return list(dict.fromkeys(by_key[channel_key(name)] for name in wanted)) or list(names)


def check_channels(what: str, given: Iterable[str], channels: Mapping[str, Channel]) -> None:
    """Refuse a value for a channel that is not there, which would silently do nothing."""
    keys = {EVERY, "p", "s", *map(channel_key, channels)}
    for name in given:
        if channel_key(name) not in keys:
            raise InputError(f"{what}: the table has no channel '{name}'; {suggestion(name, channels)}")
