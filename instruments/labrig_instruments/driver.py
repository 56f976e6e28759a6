"""What a driver declares, and what it is given when it is opened."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, Literal, TypeVar, get_args

from pydantic import Field

from labrig_instruments.clock import Clock
from labrig_instruments.config import Model, PositivePressure, Voltage
from labrig_instruments.description import Wiring
from labrig_instruments.errors import InputError, suggestion
from labrig_instruments.link import Address, Link, LinkSettings, Port, Ports
from labrig_instruments.roles import Instrument, Operator

Role = Literal["pulser", "digitizer", "switch", "pump", "gauge"]
S = TypeVar("S", bound=Model)
L = TypeVar("L", bound=Link)


class PulserSettings(Model):
    """The keys of every pulser."""

    voltage: Voltage
    """The voltage sent to the transducers: the height of a spike, or a burst from peak to peak."""


class SwitchSettings(Model):
    """The keys of every switch that has relays."""

    rating: Voltage
    """The greatest voltage that the relays may carry."""


class PumpSettings(Model):
    """The keys of every pump."""

    max_pressure: PositivePressure | None = None
    """The greatest pressure for this pump and its tubing, if that is less than the rig's."""
    stress_ratio: float | None = Field(None, gt=0, allow_inf_nan=False)
    """For the axial pump: stress on the sample ÷ pump pressure, which is ram area ÷ sample area."""

    @property
    def outlet(self) -> Hashable:
        """What tells this pump from the others on the same resource."""
        return None


def visa_port(address: Address) -> Port:
    from labrig_instruments.transport import VisaPort  # pyvisa is slow to import

    return VisaPort(address)


class Connection:
    """One resource, and the link to it that all the instruments on it share."""

    def __init__(self, name: str, resource: str, ports: Ports = visa_port) -> None:
        self._name = name
        self._resource = resource
        self._ports = ports
        self._link: Link | None = None

    def link(self, kind: type[L], settings: LinkSettings, end_of_line: bytes) -> L:
        if self._link is None:
            address = Address(self._resource, settings, end_of_line)
            self._link = kind(self._name, address, self._ports(address))
        if not isinstance(self._link, kind):
            raise InputError(f"{self._name} cannot share {self._resource}; give each its own resource")
        return self._link

    def close(self) -> None:
        if self._link is not None:
            self._link.close()


@dataclass(frozen=True)
class Site:
    """An instrument's place in the rig."""

    name: str  # as messages call it: "confining pump"
    connection: Connection
    clock: Clock
    operator: Operator
    channels: Mapping[str, Wiring] = field(default_factory=dict)
    pulser: PulserSettings | None = None

    def link(self, kind: type[L], settings: LinkSettings) -> L:
        """The link to this instrument's resource. It connects when it is first used."""
        ends_with_return = getattr(settings, "terminator", kind.terminator) == "CR"
        return self.connection.link(kind, settings, b"\r" if ends_with_return else b"\n")


@dataclass(frozen=True)
class Driver(Generic[S]):
    """One way to fill a role. An entry point in the group `labrig.drivers` names one of these."""

    name: str
    role: Role
    summary: str
    settings: type[S]
    """The driver's own keys. If they extend `LinkSettings`, the instrument needs a resource."""
    open: Callable[[Site, S], Instrument]
    check: Callable[[S, Mapping[str, Wiring]], None] | None = None
    """Raises `InputError` for channels that the instrument cannot serve. It touches nothing."""

    def __post_init__(self) -> None:
        """The checks of voltage and pressure read these keys, so no driver may go without them."""
        required: dict[Role, type[Model]] = {"pulser": PulserSettings, "pump": PumpSettings}
        if self.needs_resource:
            required["switch"] = SwitchSettings
        base = required.get(self.role, Model)
        if self.role not in get_args(Role):
            raise TypeError(f"there is no role '{self.role}'; {suggestion(self.role, get_args(Role))}")
        if not issubclass(self.settings, base):
            raise TypeError(f"the settings of a {self.role} must extend {base.__name__}")

    @property
    def needs_resource(self) -> bool:
        return issubclass(self.settings, LinkSettings)


AnyDriver = Driver[Any]
