"""Moving the pressures: in small increments with a motor, in whole steps by hand."""

import math
from functools import partial

from labrig_instruments.trace import Line
from labrig_protocols.cylinders import tend_cylinders
from labrig_protocols.events import Reading
from labrig_protocols.plan import Setpoints, megapascals
from labrig_protocols.route import by_turns, in_safe_order, together
from labrig_protocols.trips import Cause, TripError
from labrig_protocols.watch import Watch

_TRIES_BY_HAND = 3  # a mistyped reading should not end the run


class Ramp:
    """No setpoint is ever more than one increment or so ahead of its pressure.

    So a pump that stalls holds the others back, and doing nothing is all it takes to hold.
    """

    def __init__(self, watch: Watch) -> None:
        self.arrived = watch.logbook.now()  # at the present setpoints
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
        goal = {line: self._within_range(line, value) for line, value in setpoints.items()}
        if all(watch.setpoints.get(line) == value for line, value in goal.items()):
            if tend_cylinders(watch, goal, watch.read()):
                self.move(goal)
            return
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
        self.arrived = watch.logbook.now()

    def _within_range(self, line: Line, pressure: float) -> float:
        """The plan has been checked, so at the top this only takes off noise or rounding."""
        pump = self._pumps[line]
        return min(max(pressure, pump.min_pressure), pump.max_pressure, self._watch.plan.max_pressure)

    def _position(self, goal: Setpoints, reading: Reading) -> dict[Line, float]:
        """Where each line stands. One that is already held is taken over at its own setpoint."""
        position = {}
        for line in goal:
            status, pressure = reading.pumps[line], reading.pressures[line]
            held = status.setpoint if status.running else None
            if held is not None and abs(held - pressure) <= self._safety.tolerance:
                pressure = held
            position[line] = self._watch.setpoints.get(line, self._within_range(line, pressure))
        return position

    def _by_motor(self, goal: Setpoints) -> None:
        watch = self._watch
        reading = watch.read()
        progressed = reading.time
        while True:
            if tend_cylinders(watch, goal, reading):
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
        allowed = self._safety.max_deviation
        if "pore" in self._pumps:
            allowed = min(allowed, self._safety.pore_margin / 2)
        watch.busy.add(line)
        for _ in range(_TRIES_BY_HAND):
            pump.set_pressure(target, self._rate)
            found = pump.status().pressure
            if abs(found - target) <= allowed:
                break
            watch.logbook.notice(
                f"The {line} reading of {megapascals(found)} is not within {megapascals(allowed)} "
                f"of the {megapascals(target)} asked for."
            )
            pump.stop()  # or it would take the same setpoint as reached
        watch.take_back(line)
        watch.setpoints[line] = target
        gauge = watch.read().gauges.get(line, found)
        if abs(found - target) > allowed:
            detail = f"the {line} line was left at {megapascals(found)}, not {megapascals(target)}"
            raise TripError(Cause.NOT_REACHED, detail, line)
        if abs(gauge - found) > self._safety.sensor_difference:
            detail = f"the operator read {megapascals(found)}, and the {line} gauge {megapascals(gauge)}"
            raise TripError(Cause.SENSOR_FAULT, f"two sensors disagree: {detail}", line)
