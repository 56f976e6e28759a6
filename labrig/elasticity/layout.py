"""Which channel plays which part in the formulas."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from labrig.channels import RIGHT_ANGLE, Channel

_SAME_ANGLE = 1e-6  # radians

Names = tuple[str, ...]


@dataclass(frozen=True)
class Oblique:
    """The P and SV channels at one angle between the axis and the bedding."""

    angle: float
    p: Names
    sv: Names


@dataclass(frozen=True)
class Layout:
    """Channel names by part. Channels that share a part are averaged."""

    plain_p: Names
    plain_s: Names
    directed: tuple[Channel, ...]
    orthorhombic: bool
    vp0: Names
    vp90: Names
    vs0: Names
    vsh90: Names
    vsv90: Names
    obliques: tuple[Oblique, ...]  # the nearest to 45° first, since it fixes C13 best

    @property
    def isotropic(self) -> bool:
        return bool(self.plain_p or self.plain_s)

    @property
    def ti(self) -> bool:
        return bool(self.directed) and not self.orthorhombic


def _folded(channel: Channel) -> float:
    """The angle from the axis, between 0 and 90°."""
    angle = (channel.angle or 0.0) % math.pi
    return min(angle, math.pi - angle)


def _at(channels: Iterable[Channel], angle: float, wave: str, polarisation: str | None = None) -> Names:
    return tuple(
        channel.name
        for channel in channels
        if channel.wave == wave
        and abs(_folded(channel) - angle) < _SAME_ANGLE
        and polarisation in (None, channel.polarisation)
    )


@lru_cache(maxsize=64)
def layout_of(channels: tuple[Channel, ...]) -> Layout:
    directed = tuple(channel for channel in channels if channel.angle is not None)
    plain = [channel for channel in channels if channel.angle is None]
    orthorhombic = any(channel.azimuth is not None for channel in directed)
    angles = {_folded(channel) for channel in directed}
    if not plain and not orthorhombic and len(angles) == 1:
        plain = list(directed)  # a single plug, whatever its angle, gives only isotropic moduli
    between = [angle for angle in sorted(angles) if _SAME_ANGLE < angle < RIGHT_ANGLE - _SAME_ANGLE]
    between.sort(key=lambda angle: abs(angle - RIGHT_ANGLE / 2))
    obliques = [Oblique(each, _at(directed, each, "P"), _at(directed, each, "S", "sv")) for each in between]
    return Layout(
        plain_p=tuple(channel.name for channel in plain if channel.wave == "P"),
        plain_s=tuple(channel.name for channel in plain if channel.wave == "S"),
        directed=directed,
        orthorhombic=orthorhombic,
        vp0=_at(directed, 0.0, "P"),
        vp90=_at(directed, RIGHT_ANGLE, "P"),
        vs0=_at(directed, 0.0, "S"),
        vsh90=_at(directed, RIGHT_ANGLE, "S", "sh"),
        vsv90=_at(directed, RIGHT_ANGLE, "S", "sv"),
        obliques=tuple(oblique for oblique in obliques if oblique.p),
    )
