"""What a channel's name says about its wave and its path through the rock.

A name is a wave (`P`, `vp`, `S`, `vsh`, ...), then perhaps a number or a word that gives the path,
then perhaps a suffix that tells two like channels apart: `Sx`, `vp45`, `vs_0_a`, `vs_perp1`.
"""

import math
import re
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Literal

from labrig_instruments.config import Angle, Model
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Wave

Polarisation = Literal["sv", "sh"]
Axis = Literal[1, 2, 3]
Direction = Literal["11", "22", "33", "12", "13", "23"]
Loading = Literal["vp_hydro", "vs_hydro", "vp_par", "vs_par", "vp_perp", "vs_perp1", "vs_perp2"]

RIGHT_ANGLE = math.pi / 2


class Numbers(StrEnum):
    """The user's word on a number that could be read both ways, as in `vp33`."""

    ANGLES = "angles"
    DIRECTIONS = "directions"


class ChannelDescription(Model):
    """The user's word on a channel. It overrides what the name suggests."""

    wave: Wave | None = None
    polarisation: Polarisation | None = None
    angle: Angle | None = None
    """From the symmetry axis, which in an orthorhombic rock is axis 3."""
    azimuth: Angle | None = None
    """Orthorhombic rocks: from axis 1 towards axis 2. It goes with `angle`."""
    direction: Direction | None = None
    """Orthorhombic rocks: "11" is along axis 1, and "13" bisects axes 1 and 3."""
    moves_along: Axis | None = None
    """Orthorhombic rocks: the axis along which an S wave moves the rock."""
    plug: str | None = None
    buffers: str | None = None
    """The name of its buffer pair in the calibration."""
    echo: bool = False
    """A pulse-echo channel: the wave crosses the plug twice, between two echoes."""
    precursor_of: str | None = None
    """Makes this a P channel that is picked on the traces of that S channel."""


@dataclass(frozen=True)
class Channel:
    """A wave and its path. Under uniaxial load the symmetry axis is the load's."""

    name: str
    wave: Wave
    plug: str = ""
    angle: float | None = None  # from the symmetry axis; None for a path with no stated direction
    polarisation: Polarisation | None = None
    echo: bool = False
    azimuth: float | None = None  # from axis 1; None unless the rock is taken as orthorhombic
    moves_along: Axis | None = None
    loading: Loading | None = None  # its part in a third-order experiment

    @property
    def shortens(self) -> bool:
        """Whether the path loses the length that a displacement sensor on the load's axis reads."""
        return self.loading not in ("vp_perp", "vs_perp1", "vs_perp2")


_NAME = re.compile(
    r"""(?:v[-_ ]?)? q? (?P<wave> pp|p|shear|ss|sv|sh|s ) (?:[-_ ]?wave)?
        (?: [-_ ]? (?: (?P<load> hydro|par|perp[-_ ]?[12]|perp ) | (?P<number> \d+(?:\.\d+)? ) (?:deg|°)? ) )?
        (?: [-_ ] (?P<suffix> .+ ) | [abxyz] | fast | slow )?""",
    re.VERBOSE,
)
_POLARISATIONS: dict[str, Polarisation] = {"sv": "sv", "sh": "sh"}
_AXES: dict[str, Axis] = {"1": 1, "2": 2, "3": 3}
_LAST_INDEX = 4  # S1 and vs2 count transducers; nobody cuts a plug at 1° or 2°
_LAST_ANGLE = 180

# The angle from axis 3 and the azimuth from axis 1, in degrees.
_DIRECTIONS = {"11": (90, 0), "22": (90, 90), "33": (0, 0), "12": (90, 45), "13": (45, 0), "23": (45, 90)}

_LOADED = (
    Channel("vp_hydro", "P", "hydro", loading="vp_hydro"),
    Channel("vs_hydro", "S", "hydro", loading="vs_hydro"),
    Channel("vp_par", "P", "par", 0.0, loading="vp_par"),
    Channel("vs_par", "S", "par", 0.0, loading="vs_par"),
    Channel("vp_perp", "P", "perp", RIGHT_ANGLE, loading="vp_perp"),
    Channel("vs_perp1", "S", "perp", RIGHT_ANGLE, "sv", loading="vs_perp1"),
    Channel("vs_perp2", "S", "perp", RIGHT_ANGLE, "sh", loading="vs_perp2"),
)


def names_a_wave(name: str) -> bool:
    """Whether the name alone says that this is a P or an S wave."""
    return _NAME.fullmatch(name.strip().lower()) is not None


def parse_channel(
    name: str, given: ChannelDescription | None = None, numbers: Numbers | None = None
) -> Channel:
    """Read the geometry from a name, unless `given` says otherwise.

    >>> channel = parse_channel("vsh_90")
    >>> channel.wave, channel.polarisation, channel.plug, math.degrees(channel.angle)
    ('S', 'sh', '90', 90.0)
    """
    given = given or ChannelDescription()
    wave = "P" if given.precursor_of else given.wave
    if match := _NAME.fullmatch(name.strip().lower()):
        if given.direction is not None or given.azimuth is not None:
            numbers = Numbers.DIRECTIONS
        elif given.angle is not None:
            numbers = Numbers.ANGLES
        named = _from_name(name, match, numbers)
    elif wave is not None:
        named = Channel(name, wave)
    else:
        raise InputError(
            f"channel '{name}': its name does not say whether it is a P or an S wave. Name it like P, S1 or "
            f'vp45, or give it wave = "P" or "S" under [sample.channels.{name}]'
        )
    return _as_described(replace(named, wave=wave or named.wave), given)


def _from_name(name: str, match: re.Match[str], numbers: Numbers | None) -> Channel:
    wave: Wave = "P" if match["wave"].startswith("p") else "S"
    suffix = match["suffix"] or ""
    echo = "echo" in re.split(r"[-_ ]", suffix)
    plain = Channel(name, wave, polarisation=_POLARISATIONS.get(match["wave"]), echo=echo)
    if match["load"]:
        return _under_load(plain, re.sub(r"[-_ ]", "", match["load"]))
    number = match["number"]
    if number is None or 0 < float(number) <= _LAST_INDEX or float(number) > _LAST_ANGLE:
        return plain
    if "".join(sorted(number)) in _DIRECTIONS:
        if numbers is None:
            raise InputError(
                f"channel '{name}': {number} could be an angle of {number}° or a direction between the "
                f"rock's axes. Say which with --numbers angles or --numbers directions, or give it an "
                f"angle or a direction under [sample.channels.{name}]"
            )
        if numbers == Numbers.DIRECTIONS:
            return _between_axes(plain, number, suffix)
    return replace(plain, plug=f"{float(number):g}", angle=math.radians(float(number)))


def _under_load(plain: Channel, load: str) -> Channel:
    if plain.wave == "P":
        load = load.rstrip("12")
    for known in _LOADED:
        if known.loading == f"v{plain.wave.lower()}_{load}":
            return replace(known, name=plain.name, echo=plain.echo)
    # An S wave across the load whose polarisation is not stated.
    return replace(plain, plug="perp", angle=RIGHT_ANGLE)


def _between_axes(plain: Channel, number: str, suffix: str) -> Channel:
    """`vp13` and `vsv13` bisect axes 1 and 3. `vs11_3`, or just `vs13`, runs along 1 and moves along 3."""
    first, second = number[0], number[1]
    if plain.wave == "S" and first != second and not plain.polarisation and not suffix:
        number, suffix = first + first, second
    direction = "".join(sorted(number))
    angle, azimuth = map(math.radians, _DIRECTIONS[direction])
    moves_along = _AXES.get(suffix) if plain.wave == "S" else None
    return replace(plain, plug=direction, angle=angle, azimuth=azimuth, moves_along=moves_along)


def _as_described(channel: Channel, given: ChannelDescription) -> Channel:
    if given.direction is not None:
        if given.angle is not None or given.azimuth is not None:
            raise InputError(f"channel '{channel.name}': give a direction, or an angle and azimuth, not both")
        angle, azimuth = map(math.radians, _DIRECTIONS[given.direction])
        channel = replace(channel, plug=given.direction, angle=angle, azimuth=azimuth)
    if given.angle is not None:
        channel = replace(channel, angle=given.angle)
    if given.azimuth is not None:
        if channel.angle is None:
            raise InputError(f"channel '{channel.name}': an azimuth needs an angle from axis 3 as well")
        channel = replace(channel, azimuth=given.azimuth)
    return replace(
        channel,
        plug=given.plug or channel.plug,
        polarisation=given.polarisation or channel.polarisation,
        moves_along=given.moves_along or channel.moves_along,
        echo=given.echo or channel.echo,
    )
