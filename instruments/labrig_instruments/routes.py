"""Which relays join each channel to the pulser and to the digitizer."""

from collections.abc import Mapping
from itertools import combinations

from labrig_instruments.description import Wiring
from labrig_instruments.errors import InputError, suggestion


def relays_of(wiring: Wiring) -> list[int]:
    return sorted(relay for relay in (wiring.transmit, wiring.receive) if relay is not None)


def all_relays(channels: Mapping[str, Wiring]) -> list[int]:
    return sorted({relay for wiring in channels.values() for relay in relays_of(wiring)})


def route(channels: Mapping[str, Wiring], channel: str) -> list[int]:
    """The relays to close for a channel."""
    if channel not in channels:
        raise InputError(f"the rig has no channel '{channel}'; {suggestion(channel, channels)}")
    return relays_of(channels[channel])


def switches_transmit(channels: Mapping[str, Wiring]) -> bool:
    return any(wiring.transmit is not None for wiring in channels.values())


def check_routes(channels: Mapping[str, Wiring], has_switch: bool) -> None:
    """Refuse wiring that would record the wrong transducer, or send the pulse into the digitizer."""
    receive_relays = {wiring.receive for wiring in channels.values()} - {None}
    for name, wiring in channels.items():
        key = f"rig.channels.{name}"
        if relays_of(wiring) and not has_switch:
            raise InputError(f"{key}: it has relays, but the rig has no switch; add [rig.switch]")
        if wiring.transmit in receive_relays:
            raise InputError(
                f"{key}: relay {wiring.transmit} is used both to transmit and to receive, "
                "which would send the pulse into the digitizer"
            )
        if wiring.transmit is None and switches_transmit(channels):
            raise InputError(f"{key}: `transmit` is missing; give it for every channel, or for none")
    if has_switch and not all_relays(channels):
        raise InputError("rig.channels: no channel names a relay of the switch; give each its `receive`")
    for (first, one), (second, other) in combinations(channels.items(), 2):
        if (one.transmit, one.receive, one.input) == (other.transmit, other.receive, other.input):
            fix = "relays" if has_switch else '`input`, or add [rig.switch] with driver = "manual"'
            raise InputError(
                f"rig.channels: {first} and {second} would record the same signal; give each its own {fix}"
            )
