"""Waiting at a step until the pressure is steady and the arrival has all but stopped moving."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from labrig_instruments.trace import Trace
from labrig_instruments.units import format_quantity
from labrig_protocols.events import Drift, Probed, Reading
from labrig_protocols.shooting import Shooter
from labrig_protocols.watch import Watch

# The arrival's move from an earlier trace to a later one, and its error; None if there is no arrival.
ArrivalShift = Callable[[Trace, Trace], tuple[float, float] | None]

_LEAST_POINTS = 4  # a line through fewer leaves no scatter from which to judge the noise
_SIGMAS = 2.0  # the drift must be under its limit by this many errors, so that luck does not end a wait
_QUIET_TRIALS = 2  # in a row, since a few points can lie on a line by chance
LEAST_TRIALS = _LEAST_POINTS + _QUIET_TRIALS - 1


@dataclass(frozen=True)
class Shift:
    waited: float
    shift: float
    error: float


@dataclass(frozen=True)
class Settled:
    """How a wait ended."""

    drift: float | None = None
    notes: tuple[str, ...] = ()


def fit_drift(shifts: Sequence[Shift]) -> Drift | None:
    """The least-squares slope over the later half of the wait.

    That half grows, so the error falls as the wait to the power 1.5: noise delays settling, but
    does not block it. Creep slows down, so the slope overstates the present drift, if anything.
    The error is the greater of what the shifts claim and what their scatter shows.
    """
    if len(shifts) < _LEAST_POINTS:
        return None
    later = shifts[-max(_LEAST_POINTS, (len(shifts) + 1) // 2) :]
    times = np.array([each.waited for each in later])
    moves = np.array([each.shift for each in later])
    times -= times.mean()
    moves -= moves.mean()
    spread = np.sum(times**2)
    rate = np.sum(times * moves) / spread
    scatter = np.sum((moves - rate * times) ** 2) / (len(later) - 2)
    # A shift's error holds two traces' noise; that of the common first trace does not tilt the line.
    claimed = np.mean([each.error**2 for each in later]) / 2
    return Drift(float(rate), float(np.sqrt(max(scatter, claimed) / spread)))


def wait_until(watch: Watch, time: float) -> bool:
    """Keep watch until that time of the run. False if "measure now" cut the wait short."""
    while (left := time - watch.logbook.now()) > 1e-6:
        if watch.control.measure_now:
            return False
        watch.tick(min(left, watch.plan.safety.poll))
    return True


def wait_for(watch: Watch, time: float) -> Settled:
    return Settled() if wait_until(watch, time) else _cut_short(None)


def settle(watch: Watch, shooter: Shooter, arrival_shift: ArrivalShift) -> Settled:
    settling, logbook = watch.plan.protocol.settling, watch.logbook
    began = logbook.now()
    if settling.wait is not None:
        return wait_for(watch, began + settling.wait)
    channel = settling.channel or next(iter(watch.rig.sweeps))
    first = shooter.capture(channel).trace
    shifts: list[Shift] = []
    drift, quiet_trials = None, 0
    earlier = watch.read()
    while logbook.now() < began + settling.greatest:
        if not wait_until(watch, min(logbook.now() + settling.every, began + settling.greatest)):
            return _cut_short(drift)
        trace = shooter.capture(channel).trace
        reading, waited = watch.read(), logbook.now() - began
        found = _measure(watch, arrival_shift, first, trace)
        if found is not None:
            shifts.append(Shift(waited, *found))
        elif not shifts:
            first = trace  # perhaps it was the first trace that had no arrival
        drift = None if found is None else fit_drift(shifts)
        logbook.emit(Probed(channel, trace, waited, None if found is None else found[0], drift))
        slow = drift is not None and abs(drift.rate) + _SIGMAS * drift.error <= settling.drift
        quiet_trials = quiet_trials + 1 if slow and _steady(watch, earlier, reading) else 0
        if drift is not None and quiet_trials >= _QUIET_TRIALS and waited >= settling.least:
            return Settled(drift.rate)
        earlier = reading
    longest = format_quantity(settling.greatest, "time")
    if drift is None:
        return Settled(None, (f"the drift of {channel} could not be measured in {longest}",))
    return Settled(drift.rate, (f"not settled after {longest}",))


def _cut_short(drift: Drift | None) -> Settled:
    return Settled(None if drift is None else drift.rate, ("the operator cut the wait short",))


def _measure(
    watch: Watch, arrival_shift: ArrivalShift, first: Trace, trace: Trace
) -> tuple[float, float] | None:
    """A fault in the analysis costs the longest wait, and not the run."""
    try:
        found = arrival_shift(first, trace)
    except Exception as error:
        watch.logbook.note(f"The arrival's shift could not be measured: {error!r}")
        return None
    return found if found is not None and np.isfinite(found).all() else None


def _steady(watch: Watch, earlier: Reading, later: Reading) -> bool:
    tolerance = watch.plan.safety.tolerance
    return all(abs(value - earlier.pressures[line]) <= tolerance for line, value in later.pressures.items())
