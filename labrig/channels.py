"""What a channel's name says about its wave and its path through the rock."""

import math
import re
from dataclasses import dataclass
from typing import Literal

from labrig_instruments.config import Angle, Model
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Wave

Polarisation = Literal["sv", "sh"]


class ChannelDescription(Model):
    """The user's word on a channel. It overrides what the name suggests."""

    wave: Wave | None = None
    polarisation: Polarisation | None = None
    angle: Angle | None = None
    """From the symmetry axis."""
    plug: str | None = None
    buffers: str | None = None
    """The name of its buffer pair in the calibration."""
    echo: bool = False
    """A pulse-echo channel: the wave crosses the plug twice, between two echoes."""
    precursor_of: str | None = None
    """Makes this a P channel that is picked on the traces of that S channel."""


@dataclass(frozen=True)
class Channel:
    name: str
    wave: Wave
    plug: str = ""
    angle: float | None = None  # from the symmetry axis; None for a path with no stated direction
    polarisation: Polarisation | None = None
    echo: bool = False


def parse_channel(name: str, given: ChannelDescription | None = None) -> Channel:
    """Read the geometry from a name such as `vp45`, `vsh_90`, `Sx` or `vs_perp1`."""
    given = given or ChannelDescription()
    match = re.fullmatch(r"(v?)(p+|sv|sh|s)_?(\d*)(.*)", name.lower())
    if match is None:
        if given.wave is None:
            raise InputError(f"channel '{name}': its name does not say whether it is a P or an S wave")
        return Channel(name, given.wave, given.plug or "", given.angle, given.polarisation, given.echo)
    angled = bool(match[1] and match[3])
    wave: Wave = "P" if match[2].startswith("p") else "S"
    polarisations: dict[str, Polarisation] = {"sv": "sv", "sh": "sh"}
    angle = given.angle if given.angle is not None else math.radians(int(match[3])) if angled else None
    plug = given.plug or (match[3] if angled else "")
    polarisation = given.polarisation or polarisations.get(match[2])
    return Channel(name, given.wave or wave, plug, angle, polarisation, given.echo)
