"""Syringe pumps hold only so much: having one refilled, or emptied, without losing the vessel's pressure."""

from collections.abc import Callable
from functools import partial

from labrig_instruments.errors import InstrumentError
from labrig_instruments.roles import Operator, PumpStatus, SyringePump
from labrig_instruments.trace import Line
from labrig_instruments.units import Dimension
from labrig_protocols.events import Reading
from labrig_protocols.plan import Setpoints, megapascals
from labrig_protocols.states import State
from labrig_protocols.trips import Cause, TripError
from labrig_protocols.watch import Watch


def tend_cylinders(watch: Watch, goal: Setpoints, reading: Reading) -> bool:
    """Have a cylinder refilled or emptied if the way to the goal needs it, and say whether one was."""
    safety = watch.plan.safety
    for line in goal:
        pump, status = watch.rig.pumps[line], reading.pumps[line]
        if not isinstance(pump, SyringePump) or status.volume is None:
            continue
        falling = goal[line] < status.pressure - safety.tolerance
        if falling and status.fault == "full" and line in watch.setpoints:
            _make_room(watch, line, status.pressure, status.volume)
            return True
        low = status.volume < safety.refill_below or status.fault == "empty"
        if low and not falling and watch.logbook.state is not State.SECURING:
            _refill(watch, line, pump, status.pressure)
            return True
    return False


def _refill(watch: Watch, line: Line, pump: SyringePump, pressure: float) -> None:
    watch.logbook.notice(f"The {line} pump is nearly empty, and needs a refill.")
    status = _while_isolated(watch, line, pressure, pump.refill)
    if status.fault == "empty" or (status.volume or 0.0) < watch.plan.safety.refill_below:
        detail = f"the {line} pump holds less than safety.refill_below even after a refill"
        raise TripError(Cause.EMPTY_CYLINDER, detail, line)


def _make_room(watch: Watch, line: Line, pressure: float, volume: float) -> None:
    """What a refill added on the way up does not fit into the cylinder on the way down."""
    if watch.logbook.state is not State.SECURING:
        status = _while_isolated(watch, line, pressure, partial(_ask_to_empty, line, pressure))
        if (status.volume or 0.0) < volume - watch.plan.safety.refill_below:
            return
    raise TripError(Cause.NOT_REACHED, f"the {line} pump is full, and can take no more back", line)


def _ask_to_empty(line: Line, pressure: float, operator: Operator) -> None:
    operator.confirm(
        f"The {line} pump is full, and cannot lower the pressure. Close its valve to the vessel."
    )
    operator.confirm(
        f"From the {line} pump's own panel, empty about half of its cylinder into the reservoir. "
        f"Bring it back to {megapascals(pressure)}, then open its valve to the vessel."
    )


def _while_isolated(watch: Watch, line: Line, pressure: float, job: Callable[[Operator], None]) -> PumpStatus:
    try:
        with watch.through_waits():
            job(_Isolating(watch, line, pressure))
    except InstrumentError as error:
        # Never tried again: a second go would match the pump to its own low pressure, not the vessel's.
        raise TripError(Cause.PUMP_FAULT, f"the {line} pump failed while isolated: {error}", line) from error
    watch.take_back(line)
    status = watch.read().pumps[line]
    if abs(status.pressure - pressure) > watch.plan.safety.max_deviation:
        change = f"from {megapascals(pressure)} to {megapascals(status.pressure)}"
        raise TripError(Cause.NOT_REACHED, f"the {line} line went {change} while its pump was isolated", line)
    return status


class _Isolating:
    """Asks on behalf of a pump, which stays watched until the operator has cut it off from the vessel."""

    def __init__(self, watch: Watch, line: Line, pressure: float) -> None:
        self._watch = watch
        self._line = line
        self._pressure = pressure

    def confirm(self, request: str) -> None:
        self._watch.rig.operator.confirm(request)
        self._watch.busy.add(self._line)
        self._watch.setpoints[self._line] = self._pressure  # what the vessel must keep meanwhile

    def read(self, request: str, dimension: Dimension) -> float:
        return self._watch.rig.operator.read(request, dimension)
