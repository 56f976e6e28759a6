"""LCUS and NOYITO USB relay boards. They acknowledge nothing, and only some report their state."""

import re
from collections.abc import Mapping

from pydantic import Field

from labrig_instruments.config import Duration
from labrig_instruments.description import Wiring
from labrig_instruments.driver import Driver, Site, SwitchSettings
from labrig_instruments.errors import InputError
from labrig_instruments.link import BadReply, Link, LinkSettings, quoted
from labrig_instruments.routes import all_relays, route, switches_transmit


class LcusSettings(SwitchSettings, LinkSettings):
    relays: int = Field(8, ge=1, le=32)
    """The number of relays on the board."""
    settle: Duration = 0.05
    """The time that a relay, and any coaxial relay that it drives, takes to move."""
    read_back: bool = False
    """Ask the board for its state after switching. Turn this on if your board answers."""


class Lcus:
    def __init__(self, site: Site, settings: LcusSettings) -> None:
        self._link = site.link(Link, settings)
        self._site = site
        self._settings = settings
        self.switches_transmit = switches_transmit(site.channels)
        with self._link.exchange("open"):
            pass  # so that a wrong port is found now

    def identify(self) -> str:
        return f"LCUS board of {self._settings.relays} relays (it cannot confirm what it is)"

    def settings(self) -> Mapping[str, str]:
        return {"read back": "yes" if self._settings.read_back else "no"}

    def _set(self, relays: list[int], closed: bool) -> None:
        for relay in relays:
            body = bytes([0xA0, relay, closed])
            message = body + bytes([sum(body) % 256])
            with self._link.exchange(message.hex(" ").upper()):
                self._link.port.write(message)
            # One at a time, since these boards drop a command that follows another too closely.
            self._site.clock.sleep(self._settings.settle)

    def select(self, channel: str) -> None:
        """Every relay of the rig is set each time, since a board that lost power has forgotten them."""
        wanted = route(self._site.channels, channel)
        unwanted = [relay for relay in all_relays(self._site.channels) if relay not in wanted]
        self._set(unwanted, closed=False)
        self._set(wanted, closed=True)
        if self._settings.read_back and self._closed() & {*wanted, *unwanted} != set(wanted):
            raise self._link.lost("FF", f"the relays did not take the route of {channel}")

    def _closed(self) -> set[int]:
        closed = set()
        with self._link.exchange("FF"):
            self._link.port.write(b"\xff")
            for relay in range(1, self._settings.relays + 1):
                line = self._link.port.read_line(self._link.timeout)
                # Some boards echo each command, so other bytes may come first.
                state = re.search(rb"CH\s*%d\s*:\s*(ON|OFF)\s*$" % relay, line)
                if state is None:
                    raise BadReply(f"expected the state of relay {relay}, but got {quoted(line)}")
                if state[1] == b"ON":
                    closed.add(relay)
        return closed

    def close(self) -> None:
        self._link.close()


def _check(settings: LcusSettings, channels: Mapping[str, Wiring]) -> None:
    for relay in all_relays(channels):
        if not 1 <= relay <= settings.relays:
            raise InputError(f"there is no relay {relay} on a board with relays = {settings.relays}")


DRIVER = Driver("lcus", "switch", "LCUS and NOYITO USB relay boards", LcusSettings, Lcus, _check)
