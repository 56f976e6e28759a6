"""Moving the pressures: in small increments with a motor, in whole steps by hand."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from labrig_instruments.roles import Operator, SyringePump
from labrig_instruments.trace import Line
from labrig_instruments.units import Dimension
from labrig_protocols.events import Reading
from labrig_protocols.plan import Setpoints, megapascals
from labrig_protocols.route import by_turns, in_safe_order, together
from labrig_protocols.states import State
from labrig_protocols.trips import Cause, TripError
from labrig_protocols.watch import Watch

_TRIES_BY_HAND = 3  # a mistyped reading should not end the run


class Ramp:
    """No setpoint is ever more than one increment or so ahead of its pressure.

    So a pump that stalls holds the others back, and doing nothing is all it takes to hold.
    """

    def __init__(self, watch: Watch) -> None:
        self._watch = watch
        self._pumps = watch.rig.pumps
        self._safety = watch.plan.safety
        self._rate = watch.plan.protocol.ramp_rate
        greatest = self._safety.max_deviation / 4
        if len(self._pumps) > 1:
            greatest = min(greatest, self._safety.pore_margin / 4)
        self._increment = min(self._rate * self._safety.poll, greatest)

    def move(self, setpoints: Setpoints) -> None:
        """Return once every line has reached its setpoint."""
        watch = self._watch
        goal = {line: max(value, self._pumps[line].min_pressure) for line, value in setpoints.items()}
        if all(watch.setpoints.get(line) == value for line, value in goal.items()):
            if self._tend_cylinders(goal, watch.read()):
                self.move(goal)
            return
        watch.steady_since = None
        here = self._position(goal, watch.read())
        if any(self._pumps[line].manual for line in goal):
            route = by_turns(here, goal, self._safety)
            # A line that happens to be at its goal must still be taken over.
            route += [{line: goal[line]} for line in goal if not any(line in turn for turn in route)]
        else:
            route = together(here, goal, self._safety)
        for corner in route:
            first = next(iter(corner))
            if self._pumps[first].manual:
                self._by_hand(first, corner[first])
            else:
                self._by_motor(corner)
        watch.steady_since = watch.logbook.now()

    def _position(self, goal: Setpoints, reading: Reading) -> dict[Line, float]:
        """Where each line stands. One that is already held is taken over at its own setpoint."""
        position = {}
        for line in goal:
            status, pressure = reading.pumps[line], reading.pressures[line]
            held = status.setpoint if status.running else None
            if held is not None and abs(held - pressure) <= self._safety.tolerance:
                pressure = held
            lowest = self._pumps[line].min_pressure
            position[line] = self._watch.setpoints.get(line, max(pressure, lowest))
        return position

    def _by_motor(self, goal: Setpoints) -> None:
        watch = self._watch
        reading = watch.read()
        progressed = reading.time
        while True:
            if self._tend_cylinders(goal, reading):
                reading = watch.read()
                progressed = reading.time
            here = self._position(goal, reading)
            commanded = all(watch.setpoints.get(line) == goal[line] for line in goal)
            allowed = self._safety.tolerance if commanded else max(self._safety.tolerance, self._increment)
            lagging = [line for line in goal if abs(reading.pressures[line] - here[line]) > allowed]
            lagging = [line for line in lagging if line in watch.setpoints]
            if lagging:
                self._check_patience(lagging[0], reading, reading.time - progressed)
            elif commanded:
                return
            else:
                self._advance(here, goal)
                progressed = watch.logbook.now()
            reading = watch.tick(self._increment / self._rate)

    def _advance(self, here: Setpoints, goal: Setpoints) -> None:
        """Command one increment along the straight line to the goal."""
        distance = max(abs(goal[line] - here[line]) for line in goal)
        increments = math.ceil(distance / self._increment - 1e-9)
        for line in in_safe_order(here, goal):
            target = goal[line] if increments <= 1 else here[line] + (goal[line] - here[line]) / increments
            if self._watch.setpoints.get(line) != target:
                self._command(line, target)

    def _command(self, line: Line, target: float) -> None:
        target = min(target, self._watch.plan.max_pressure * (1 + 1e-12))
        self._watch.control.check()
        self._watch.persist(f"{line} pump", partial(self._pumps[line].set_pressure, target, self._rate), line)
        self._watch.setpoints[line] = target

    def _check_patience(self, line: Line, reading: Reading, waited: float) -> None:
        if waited > self._safety.reach_within:
            detail = (
                f"the {line} line has stayed at {megapascals(reading.pressures[line])}, against a setpoint "
                f"of {megapascals(self._watch.setpoints[line])}; look for a leak, a shut valve or air"
            )
            raise TripError(Cause.NOT_REACHED, detail, line)

    def _by_hand(self, line: Line, target: float) -> None:
        watch, pump = self._watch, self._pumps[line]
        if watch.setpoints.get(line) == target:
            return
        watch.obey()
        for _ in range(_TRIES_BY_HAND):
            with self._handed_over(line):
                watch.busy.add(line)
                watch.persist(f"{line} pump", partial(pump.set_pressure, target, self._rate), line)
            found = pump.status().pressure
            if abs(found - target) <= self._safety.max_deviation:
                break
            watch.logbook.notice(
                f"The {line} reading of {megapascals(found)} is far from the {megapascals(target)} asked for."
            )
        watch.setpoints[line] = target
        reading = watch.read()
        gauge = reading.gauges.get(line, found)
        if abs(found - target) > self._safety.max_deviation:
            detail = f"the {line} line was left at {megapascals(found)}, not {megapascals(target)}"
            raise TripError(Cause.NOT_REACHED, detail, line)
        if abs(gauge - found) > self._safety.sensor_difference:
            detail = f"the operator read {megapascals(found)}, and the {line} gauge {megapascals(gauge)}"
            raise TripError(Cause.SENSOR_FAULT, f"two sensors disagree: {detail}", line)

    def _tend_cylinders(self, goal: Setpoints, reading: Reading) -> bool:
        """Have a cylinder refilled or emptied where the move needs it, and say whether one was."""
        for line in goal:
            pump, status = self._pumps[line], reading.pumps[line]
            if not isinstance(pump, SyringePump) or status.volume is None:
                continue
            falling = goal[line] < status.pressure - self._safety.tolerance
            if falling and status.fault == "full":
                self._make_room(line, status.pressure)
                return True
            low = status.volume < self._safety.refill_below or status.fault == "empty"
            if low and not falling and self._watch.logbook.state is not State.SECURING:
                self._refill(line, pump)
                return True
        return False

    def _refill(self, line: Line, pump: SyringePump) -> None:
        watch = self._watch
        watch.logbook.notice(f"The {line} pump is nearly empty, and needs a refill.")
        with self._handed_over(line):
            watch.persist(f"{line} pump", partial(pump.refill, _Isolating(watch, line)), line)
        volume = watch.read().pumps[line].volume
        if volume is not None and volume < self._safety.refill_below:
            detail = f"the {line} pump holds less than safety.refill_below even after a refill"
            raise TripError(Cause.EMPTY_CYLINDER, detail, line)

    def _make_room(self, line: Line, pressure: float) -> None:
        """What was added by a refill on the way up does not fit into the cylinder on the way down."""
        watch = self._watch
        if watch.logbook.state is State.SECURING:
            raise TripError(Cause.NOT_REACHED, f"the {line} pump is full, and can take no more back", line)
        operator = _Isolating(watch, line)
        with self._handed_over(line):
            operator.confirm(
                f"The {line} pump is full, and cannot lower the pressure. Close its valve to the vessel."
            )
            operator.confirm(
                f"From the {line} pump's own panel, empty about half of its cylinder into the reservoir. "
                f"Bring it back to {megapascals(pressure)}, then open its valve to the vessel."
            )

    @contextmanager
    def _handed_over(self, line: Line) -> Iterator[None]:
        """After the operator has had a pump, it is taken over afresh from wherever it then stands."""
        watch = self._watch
        yield
        watch.busy.discard(line)
        watch.setpoints.pop(line, None)
        if line == "confining":
            watch.sensors.forget_cylinder()


class _Isolating:
    """Asks on behalf of a pump, which is watched until the operator has cut it off from the vessel."""

    def __init__(self, watch: Watch, line: Line) -> None:
        self._watch = watch
        self._line = line
        self._operator: Operator = watch.rig.operator

    def confirm(self, request: str) -> None:
        self._operator.confirm(request)
        self._watch.busy.add(self._line)

    def read(self, request: str, dimension: Dimension) -> float:
        return self._operator.read(request, dimension)
