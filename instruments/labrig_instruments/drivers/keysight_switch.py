"""Keysight 34970A, 34972A and 34980A switch units."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from labrig_instruments.description import Wiring
from labrig_instruments.driver import Driver, Site, SwitchSettings
from labrig_instruments.errors import InputError, LimitError
from labrig_instruments.link import BadReply, LinkSettings, quoted
from labrig_instruments.routes import all_relays, route, switches_transmit
from labrig_instruments.scpi import Scpi, parse_numbers


class KeysightSwitchSettings(SwitchSettings, LinkSettings):
    pass


@dataclass(frozen=True)
class _Module:
    volts: float
    volt_hertz: float = float("inf")
    opens: bool = True  # an RF multiplexer always connects one channel of each bank


_MODULES = {
    **dict.fromkeys(["34901A", "34902A", "34903A", "34904A", "34908A"], _Module(300)),
    **dict.fromkeys(["34905A", "34906A"], _Module(42, opens=False)),
    **dict.fromkeys(["34921A", "34922A", "34931A", "34932A"], _Module(300, 1e8)),
    **dict.fromkeys(["34923A", "34924A", "34933A"], _Module(150, 1e8)),
    "34925A": _Module(80, 1e7),
    "34934A": _Module(100, 1e8),
    **dict.fromkeys(["34941A", "34942A"], _Module(30, opens=False)),
}
_UNLISTED = _Module(float("inf"))  # the rating in the description is then all that we know


def _listed(relays: Iterable[int]) -> str:
    return f"(@{','.join(map(str, relays))})"


def _module_name(reply: str) -> str:
    fields = reply.strip('"').split(",")
    if len(fields) < 2:
        raise BadReply(f"expected the maker and model of a module, but got {quoted(reply)}")
    return fields[1].strip()


class KeysightSwitch:
    def __init__(self, site: Site, settings: KeysightSwitchSettings) -> None:
        self._link = site.link(Scpi, settings)
        self._site = site
        self._relays = all_relays(site.channels)
        self.switches_transmit = switches_transmit(site.channels)
        model = re.search(r"349(70|72|80)A", self._link.identity())
        if model is None:
            raise self._link.refused("*IDN?", f"this is not a 34970A or 34980A, but {self._link.identity()}")
        self._per_slot = 1000 if model[0] == "34980A" else 100
        self._modules = {slot: self._read_module(slot) for slot in sorted(set(map(self._slot, self._relays)))}
        self._check_voltage()

    def _slot(self, relay: int) -> int:
        if not self._per_slot < relay < 10 * self._per_slot:
            raise InputError(
                f"{self._link.place}: there is no relay {relay}; the first of slot 1 is {self._per_slot + 1}"
            )
        return relay // self._per_slot

    def _read_module(self, slot: int) -> str:
        query = f"SYST:CTYP? {slot if self._per_slot == 1000 else slot * 100}"
        name = self._link.ask(query, _module_name)
        if name == "0":
            raise self._link.refused(query, f"slot {slot} is empty; check the relays in rig.channels")
        return name

    def _module(self, relay: int) -> _Module:
        return _MODULES.get(self._modules[self._slot(relay)], _UNLISTED)

    def _check_voltage(self) -> None:
        """The description's rating may be too hopeful for the module that is really there."""
        pulser = self._site.pulser
        frequency = getattr(pulser, "frequency", None)
        for wiring in self._site.channels.values():
            if pulser is None or wiring.transmit is None:
                continue
            module = self._module(wiring.transmit)
            limit = min(module.volts, module.volt_hertz / frequency) if frequency else module.volts
            if pulser.voltage > limit:
                raise LimitError(
                    f"{self._link.place}: relay {wiring.transmit} is on a "
                    f"{self._modules[self._slot(wiring.transmit)]}, which carries at most {limit:g} V of "
                    f"this pulse, but rig.pulser.voltage is {pulser.voltage:g} V"
                )

    def identify(self) -> str:
        return self._link.identity()

    def settings(self) -> Mapping[str, str]:
        return {f"slot {slot}": name for slot, name in self._modules.items()}

    def select(self, channel: str) -> None:
        wanted = route(self._site.channels, channel)
        unwanted = [relay for relay in self._relays if relay not in wanted and self._module(relay).opens]
        if unwanted:
            self._link.send(f"ROUT:OPEN {_listed(unwanted)}")
        for slot in sorted(set(map(self._slot, wanted))):
            relays = [relay for relay in wanted if self._slot(relay) == slot]
            # Relays latch, so one that the description does not name may be closed from earlier use.
            close = "ROUT:CLOS:EXCL" if self._module(relays[0]).opens else "ROUT:CLOS"
            self._link.send(f"{close} {_listed(relays)}")
        self._link.number("*OPC?")  # answers once the relays have moved
        if wanted or unwanted:
            query = f"ROUT:CLOS? {_listed(wanted + unwanted)}"
            if self._link.ask(query, parse_numbers) != [1] * len(wanted) + [0] * len(unwanted):
                raise self._link.refused(query, f"the relays did not take the route of {channel}")

    def close(self) -> None:
        self._link.close()


def _check(settings: KeysightSwitchSettings, channels: Mapping[str, Wiring]) -> None:
    for relay in all_relays(channels):
        if not 100 < relay < 9000:
            raise InputError(f"there is no relay {relay}; the first of slot 1 is 101, or 1001 on a 34980A")


DRIVER = Driver(
    "keysight-switch", "switch", "Keysight 34970A and 34980A", KeysightSwitchSettings, KeysightSwitch, _check
)
