"""A rig description, checked: each instrument with its driver and its settings. Nothing is touched."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import combinations

from labrig_instruments.config import Model, validate
from labrig_instruments.description import SIMULATED, Device, RigDescription, Wiring
from labrig_instruments.driver import AnyDriver, PulserSettings, PumpSettings, Role, SwitchSettings
from labrig_instruments.drivers.manual import ManualSwitchSettings
from labrig_instruments.drivers.scpi_gauge import GaugeSettings
from labrig_instruments.errors import InputError
from labrig_instruments.registry import find_driver
from labrig_instruments.routes import check_routes, switches_transmit

_RESOURCE_EXAMPLES = '"ASRL3::INSTR" or "TCPIP::192.168.1.5::5025::SOCKET"'


@dataclass(frozen=True)
class Place:
    """A role in the rig. Pumps and gauges also have the line, or quantity, that they serve."""

    role: Role
    serves: str = ""

    @property
    def name(self) -> str:
        """As messages call it."""
        return f"{self.serves} {self.role}".strip()

    @property
    def key(self) -> str:
        """Its table in the experiment file."""
        return f"rig.{self.role}s.{self.serves}" if self.serves else f"rig.{self.role}"


@dataclass(frozen=True)
class Slot:
    place: Place
    driver: AnyDriver
    settings: Model
    resource: str


@contextmanager
def _at(key: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


def _places(description: RigDescription) -> dict[Place, Device]:
    places = {Place("pulser"): description.pulser, Place("digitizer"): description.digitizer}
    if description.switch is not None:
        places[Place("switch")] = description.switch
    places.update({Place("pump", line): device for line, device in description.pumps.items()})
    places.update({Place("gauge", quantity): device for quantity, device in description.gauges.items()})
    return places


def _check_resource(driver: AnyDriver, resource: str | None) -> None:
    if not driver.needs_resource:
        if resource:
            raise InputError(f"the driver '{driver.name}' takes no resource; remove it")
    elif not resource:
        raise InputError(f"is required, such as {_RESOURCE_EXAMPLES}; `labrig resources` lists some")
    elif port := re.fullmatch(r"COM(\d+)|(/dev/.+)", resource, re.IGNORECASE):
        raise InputError(f"write the serial port '{resource}' as \"ASRL{port[1] or port[2]}::INSTR\"")
    elif re.fullmatch(r"[\d.]+(:\d+)?", resource):
        raise InputError(f"'{resource}' is not a VISA resource; write it like {_RESOURCE_EXAMPLES}")


def _check_stress_ratio(settings: PumpSettings, line: str) -> None:
    if line == "axial" and settings.stress_ratio is None:
        raise InputError(
            "stress_ratio is required: the stress on the sample for each unit of pump pressure, "
            "which is the area of the ram divided by that of the sample"
        )
    if line != "axial" and settings.stress_ratio is not None:
        raise InputError("stress_ratio belongs to the axial pump only; remove it")


def resolve(place: Place, device: Device, channels: Mapping[str, Wiring]) -> Slot:
    """Find one instrument's driver, and check its keys."""
    with _at(f"{place.key}.driver"):
        driver = find_driver(place.role, device.driver)
    settings = validate(driver.settings, device.model_extra or {}, place.key)
    with _at(f"{place.key}.resource"):
        _check_resource(driver, device.resource)
    with _at(place.key):
        if isinstance(settings, PumpSettings):
            _check_stress_ratio(settings, place.serves)
        if isinstance(settings, GaugeSettings):
            settings.check_measures(place.serves)
        if driver.check is not None:
            driver.check(settings, channels)
    return Slot(place, driver, settings, device.resource or "")


def _check_simulated(places: Mapping[Place, Device]) -> None:
    real = [place for place, device in places.items() if device.driver != SIMULATED]
    simulated = [place for place in places if place not in real]
    if real and simulated:
        for place in real:  # a misspelt "simulated" is better reported as that
            with _at(f"{place.key}.driver"):
                find_driver(place.role, places[place].driver)
        raise InputError(
            f"{simulated[0].key} is simulated, but {real[0].key} is not. Simulated readings must never "
            'steer or describe a real vessel: make all of them "simulated", or none'
        )
    for place in simulated:
        for key in places[place].model_dump(exclude={"driver"}, exclude_none=True):
            raise InputError(
                f"{place.key}: unknown key '{key}'; a simulated {place.role} takes only 'driver'"
            )


def pulser_settings(slots: list[Slot]) -> PulserSettings:
    return next(slot.settings for slot in slots if isinstance(slot.settings, PulserSettings))


def _transmit_rating(slots: list[Slot], channels: Mapping[str, Wiring]) -> float | None:
    """The rating of the switch, if the pulse goes through it."""
    for slot in slots:
        if isinstance(slot.settings, SwitchSettings) and switches_transmit(channels):
            return slot.settings.rating
        if isinstance(slot.settings, ManualSwitchSettings) and slot.settings.moves_transmit:
            return slot.settings.rating
    return None


def _check_rating(slots: list[Slot], channels: Mapping[str, Wiring]) -> None:
    pulser, rating = pulser_settings(slots), _transmit_rating(slots, channels)
    if rating is not None and pulser.voltage > rating:
        raise InputError(
            f"rig.pulser.voltage is {pulser.voltage:g} V, but rig.switch.rating is only {rating:g} V. "
            "Lower the voltage, or wire the pulser past the switch and switch only the receivers"
        )


def _check_pumps_differ(slots: list[Slot]) -> None:
    outlets = [
        (slot.place.key, (slot.resource.upper(), slot.settings.outlet))
        for slot in slots
        if slot.resource and isinstance(slot.settings, PumpSettings)
    ]
    for (first, outlet), (second, other) in combinations(outlets, 2):
        if outlet == other:
            raise InputError(f"{first} and {second} are the same pump; give each its own pump or resource")


def check_description(description: RigDescription) -> list[Slot]:
    """Raise `InputError` for whatever can be found wrong without connecting.

    Returns the real instruments, of which a simulated rig has none.
    """
    places = _places(description)
    _check_simulated(places)
    if description.simulated:
        return []
    slots = [resolve(place, device, description.channels) for place, device in places.items()]
    switch = next((slot for slot in slots if slot.place.role == "switch"), None)
    if switch is None or isinstance(switch.settings, SwitchSettings):
        check_routes(description.channels, has_switch=switch is not None)
    _check_rating(slots, description.channels)
    _check_pumps_differ(slots)
    return slots
