"""From a rig description to connected instruments."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from labrig_instruments.axial import through_ram
from labrig_instruments.clock import Clock
from labrig_instruments.description import RigDescription
from labrig_instruments.driver import Connection, PumpSettings, Site
from labrig_instruments.errors import InputError
from labrig_instruments.roles import Digitizer, Gauge, Operator, Pulser, Pump, Rig, Switch
from labrig_instruments.slots import Place, Slot, check_description, pulser_settings

__all__ = ["Connector", "check_description", "connect"]

_PROTOCOLS = {"pulser": Pulser, "digitizer": Digitizer, "switch": Switch, "pump": Pump, "gauge": Gauge}


def _check_role(slot: Slot, instrument: object) -> None:
    """Another package's pump that has no `stop` must be found out now, and not in an emergency."""
    members = (name for name in dir(_PROTOCOLS[slot.place.role]) if not name.startswith("_"))
    if missing := [name for name in members if not hasattr(instrument, name)]:
        raise InputError(
            f"{slot.place.key}: the driver '{slot.driver.name}' is not a whole {slot.place.role}; "
            f"it lacks {', '.join(missing)}"
        )


class Connector:
    """Opens the instruments of a description one at a time, and closes them all at the end."""

    def __init__(self, description: RigDescription, clock: Clock, operator: Operator) -> None:
        self.slots = check_description(description)
        if description.simulated:
            raise InputError("the rig is simulated, so there is nothing to connect to")
        self._description = description
        self._clock = clock
        self._operator = operator
        self._connections: dict[str, Connection] = {}
        self._opened = ExitStack()

    def _connection(self, resource: str) -> Connection:
        key = resource.upper()
        if key not in self._connections:
            name = " and ".join(slot.place.name for slot in self.slots if slot.resource.upper() == key)
            self._connections[key] = Connection(name, resource)
            self._opened.callback(self._connections[key].close)
        return self._connections[key]

    def open(self, slot: Slot) -> Any:
        """The instrument, which meets the protocol of its role. A pump already has the rig's limit."""
        site = Site(
            slot.place.name,
            self._connection(slot.resource),
            self._clock,
            self._operator,
            self._description.channels,
            pulser_settings(self.slots),
        )
        instrument: Any = slot.driver.open(site, slot.settings)
        _check_role(slot, instrument)
        self._opened.callback(instrument.close)
        if slot.place.role != "pump":
            return instrument
        instrument.limit(self._description.max_pressure)
        if isinstance(slot.settings, PumpSettings):
            if slot.settings.max_pressure is not None:
                instrument.limit(slot.settings.max_pressure)
            if slot.settings.stress_ratio is not None:
                instrument = through_ram(instrument, slot.settings.stress_ratio)
                instrument.limit(self._description.max_pressure)
        return instrument

    def close(self) -> None:
        self._opened.close()


@contextmanager
def connect(description: RigDescription, clock: Clock, operator: Operator) -> Iterator[Rig]:
    """Connect to every instrument. No pressure moves, neither now nor when the block ends."""
    connector = Connector(description, clock, operator)
    try:
        opened = {slot.place: connector.open(slot) for slot in connector.slots}
        yield Rig(
            pulser=opened[Place("pulser")],
            digitizer=opened[Place("digitizer")],
            switch=opened.get(Place("switch")),
            pumps={line: opened[Place("pump", line)] for line in description.pumps},
            gauges={quantity: opened[Place("gauge", quantity)] for quantity in description.gauges},
            sweeps={name: wiring.sweep for name, wiring in description.channels.items()},
            clock=clock,
            operator=operator,
        )
    finally:
        connector.close()
