"""The drivers that are known: ours, and those that other packages offer by entry point."""

from importlib.metadata import EntryPoint, entry_points

from labrig_instruments.driver import AnyDriver, Driver, Role
from labrig_instruments.drivers import (
    generator,
    infiniivision,
    isco,
    keysight_switch,
    lcus,
    manual,
    pace,
    rigol,
    scpi_gauge,
    tektronix,
)
from labrig_instruments.errors import InputError, suggestion

ENTRY_POINTS = "labrig.drivers"

_BUILT_IN: tuple[AnyDriver, ...] = (
    manual.PULSER,
    generator.DRIVER,
    tektronix.DRIVER,
    infiniivision.DRIVER,
    rigol.DRIVER,
    manual.SWITCH,
    keysight_switch.DRIVER,
    lcus.DRIVER,
    manual.PUMP,
    isco.DRIVER,
    pace.DRIVER,
    scpi_gauge.DRIVER,
)


def _load(entry: EntryPoint) -> AnyDriver:
    try:
        driver = entry.load()
    except Exception as error:  # another package's import can fail in any way
        raise InputError(f"the driver '{entry.name}' ({entry.value}) cannot be loaded: {error}") from None
    if not isinstance(driver, Driver) or driver.name != entry.name:
        raise InputError(f"the entry point {entry.value} should be a Driver with the name '{entry.name}'")
    return driver


def drivers(role: Role) -> list[AnyDriver]:
    """The drivers of a role, each with its settings model. "simulated" is not among them.

    One that cannot be loaded is left out; asking for it by name says why.
    """
    found = {driver.name: driver for driver in _BUILT_IN if driver.role == role}
    for entry in entry_points(group=ENTRY_POINTS):
        try:
            driver = _load(entry)
        except InputError:
            continue
        if driver.role == role:
            found.setdefault(driver.name, driver)
    return list(found.values())


def find_driver(role: Role, name: str) -> AnyDriver:
    for driver in _BUILT_IN:
        if (driver.role, driver.name) == (role, name):
            return driver
    for driver in map(_load, entry_points(group=ENTRY_POINTS, name=name)):
        if driver.role == role:
            return driver
    known = [driver.name for driver in drivers(role)]
    raise InputError(f"there is no {role} driver '{name}'; {suggestion(name, [*known, 'simulated'])}")
