"""All that a driver in another package may import. The rest of `labrig_instruments` is internal."""

from labrig_instruments.config import Model as Settings
from labrig_instruments.driver import Driver, PulserSettings, PumpSettings, SwitchSettings
from labrig_instruments.drivers.limits import LimitedPump
from labrig_instruments.errors import CommunicationError, InstrumentError
from labrig_instruments.link import Link, LinkSettings
from labrig_instruments.roles import Capture, PumpStatus
from labrig_instruments.scpi import Scpi
from labrig_instruments.trace import Trace
from labrig_instruments.transcript import record, replay

__all__ = [
    "Capture",
    "CommunicationError",
    "Driver",
    "InstrumentError",
    "LimitedPump",
    "Link",
    "LinkSettings",
    "PulserSettings",
    "PumpSettings",
    "PumpStatus",
    "Scpi",
    "Settings",
    "SwitchSettings",
    "Trace",
    "record",
    "replay",
]
