"""Schedules as validated data, and the engine that runs them behind its interlocks.

The events that the engine sends are in `labrig_protocols.events`.
"""

from labrig_protocols.engine import Engine, check_plan
from labrig_protocols.events import Outcome
from labrig_protocols.logbook import Record
from labrig_protocols.plan import Plan, Stage
from labrig_protocols.protocol import Hold, Mixing, Protocol, Settling
from labrig_protocols.resuming import Progress
from labrig_protocols.safety import Limit, Safety
from labrig_protocols.states import State
from labrig_protocols.trips import Cause, Trip

__all__ = [
    "Cause",
    "Engine",
    "Hold",
    "Limit",
    "Mixing",
    "Outcome",
    "Plan",
    "Progress",
    "Protocol",
    "Record",
    "Safety",
    "Settling",
    "Stage",
    "State",
    "Trip",
    "check_plan",
]
