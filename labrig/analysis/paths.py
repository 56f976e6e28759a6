"""What a wave crosses on each channel: the plug's length, and the buffers' delay."""

from collections.abc import Iterable
from dataclasses import dataclass

from uncertainties import UFloat

from labrig.channels import Channel, ChannelDescription, parse_channel
from labrig.picking import Feature
from labrig.sample import Plug
from labrig.setup import Setup
from labrig.velocities import raw_input
from labrig_calibration import DelayCurve
from labrig_instruments.errors import InputError, suggestion
from labrig_instruments.trace import Conditions
from labrig_instruments.units import Measured


def buffer_pressure(conditions: Conditions) -> float | None:
    """The pressure on the buffers: the vessel's, or in a bare load frame the axial stress."""
    return conditions.axial if conditions.confining is None else conditions.confining


@dataclass(frozen=True)
class TravelPath:
    channel: Channel
    recorded_on: str  # the channel whose traces are picked: another one's, for a P precursor
    feature: Feature
    length: UFloat | None
    diameter: float | None
    fixed_delay: UFloat | None
    curve: DelayCurve | None

    @property
    def has_delay(self) -> bool:
        return self.channel.echo or self.fixed_delay is not None or self.curve is not None

    @property
    def gives_velocity(self) -> bool:
        return self.has_delay and self.length is not None

    def delay(self, pressure: float | None) -> UFloat | None:
        if self.channel.echo:
            return 0.0  # both echoes have crossed the same buffer
        if self.curve is not None and pressure is not None:
            return self.curve.delay(pressure)
        return self.fixed_delay

    def rough_delay(self) -> float | None:
        """Good enough to guide the picker at any pressure."""
        delay = self.delay(self.curve.min_pressure or 0.0 if self.curve else None)
        return None if delay is None else float(getattr(delay, "nominal_value", delay))

    def distance(self, shortening: float | None) -> UFloat | None:
        if self.length is None:
            return None
        length = self.length - shortening if shortening and self.channel.shortens else self.length
        return 2 * length if self.channel.echo else length


class Paths:
    """Builds each channel's path, giving channels on one plug the same length, errors and all."""

    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        self._lengths: dict[str, UFloat] = {}

    def on(self, recorded: str) -> list[TravelPath]:
        """The path of a recorded channel, after those of the precursors that are picked on it."""
        described = self._setup.sample.channels
        precursors = [name for name, given in described.items() if given.precursor_of == recorded]
        return [self._path(name, recorded) for name in (*precursors, recorded)]

    def _path(self, name: str, recorded: str) -> TravelPath:
        setup = self._setup
        given = setup.sample.channels.get(name, ChannelDescription())
        channel = parse_channel(name, given, setup.sample.numbers)
        plug = setup.sample.plugs.get(channel.plug, Plug())
        fixed_delay = curve = None
        if stated := setup.delays.get(name):
            fixed_delay = raw_input(stated.value, stated.error, f"delay {name}")
        elif setup.calibration is not None and not channel.echo:
            curve = setup.calibration.curve_for(given.buffers or name, channel.wave, setup.picking.feature)
        if plug.length is not None:
            length = self._length(f"length {channel.plug}", plug.length)
        else:
            length = self._length("length", setup.sample.length)
        diameter = plug.diameter or setup.sample.diameter
        return TravelPath(channel, recorded, setup.picking.feature, length, diameter, fixed_delay, curve)

    def _length(self, tag: str, stated: Measured | None) -> UFloat | None:
        if stated is not None and tag not in self._lengths:
            self._lengths[tag] = raw_input(stated.value, stated.error, tag)
        return self._lengths.get(tag)


def check_setup(setup: Setup, recorded: Iterable[str]) -> None:
    """Refuse a set-up that does not fit these channels, before anything is touched or written."""
    names = list(recorded)
    for name, given in setup.sample.channels.items():
        if given.precursor_of is not None and given.precursor_of not in names:
            advice = suggestion(given.precursor_of, names)
            raise InputError(f"precursor '{name}': there is no channel '{given.precursor_of}'; {advice}")
        if given.precursor_of is not None and name in names:
            raise InputError(f"precursor '{name}': a recorded channel has that name; choose another")
    paths = Paths(setup)
    channels = {path.channel.name: path.channel for name in names for path in paths.on(name)}
    references: dict[str, Iterable[str]] = {
        "a delay is given": setup.delays,
        "picking is set": setup.picking.channels,
        "a description is given": setup.sample.channels,
    }
    for what, mentioned in references.items():
        for name in mentioned:
            if name not in channels:
                raise InputError(
                    f"{what} for '{name}', which is no channel here; {suggestion(name, channels)}"
                )
