"""The path of a wave through the virtual sample, and the buffers on either side of it."""

import re
from dataclasses import dataclass, replace

from labrig_instruments.errors import InputError
from labrig_instruments.trace import Wave

# First-extremum delays in µs at 5 and at 90 MPa, between which they are straight lines.
# Hemsing 2007 (MSc thesis, University of Alberta), Table 3.2.
_DELAYS_US: dict[tuple[str, Wave], tuple[float, float]] = {
    ("12", "P"): (9.076, 8.959),
    ("34", "P"): (9.397, 9.258),
    ("56", "P"): (9.209, 8.989),
    ("12", "S"): (17.058, 16.976),
    ("34", "S"): (16.982, 16.893),
    ("56", "S"): (17.037, 16.923),
}
_DELAY_PRESSURES = (5e6, 90e6)


@dataclass(frozen=True)
class WavePath:
    wave: Wave
    angle: int = 0  # degrees from the symmetry axis, or from the axis of load
    horizontal: bool = False  # an S wave that moves at right angles to that axis
    echo: bool = False

    @property
    def buffers(self) -> str:
        """The pair in use. It depends on the direction alone, so it stays when the rock is swapped."""
        return {0: "12", 90: "56"}.get(self.angle, "34")

    @property
    def as_p(self) -> "WavePath":
        return replace(self, wave="P", horizontal=False)

    def buffer_delay(self, confining: float) -> float:
        """The time of the first extremum with the buffers face to face."""
        first, last = _DELAYS_US[self.buffers, self.wave]
        low, high = _DELAY_PRESSURES
        return 1e-6 * (first + (last - first) * (confining - low) / (high - low))


def wave_path(channel: str) -> WavePath:
    """Read a name such as `vp45`, `vsh_90`, `S1`, `vs_perp2` or `vp_echo`.

    >>> wave_path("vs_perp2")
    WavePath(wave='S', angle=90, horizontal=True, echo=False)
    """
    name = channel.lower()
    if name in ("echo", "mixing"):
        return WavePath("P", echo=name == "echo")
    match = re.fullmatch(r"(v?)(p|sv|sh|s)_?(\d*)(.*)", name)
    if match is None:
        raise InputError(
            f"the simulator cannot tell what channel '{channel}' records; "
            f'say so under [simulation.channels], such as {channel} = "vp0"'
        )
    prefix, kind, digits, rest = match.groups()
    across = "perp" in rest
    angle = 90 if across else int(digits) if prefix and digits else 0
    horizontal = kind == "sh" or (across and rest.endswith("2"))
    return WavePath("P" if kind == "p" else "S", angle, horizontal, echo="echo" in rest)
