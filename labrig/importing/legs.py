"""Which cycle and leg each step belongs to, read from the loads alone."""

import math
from collections.abc import Sequence
from itertools import pairwise

from labrig_instruments.trace import Leg

# As fractions of the whole range of load. A smaller reversal than TURN is a loop within its leg, as
# run to measure a static modulus, unless it sheds most of the load; one below JITTER is the pump's noise.
TURN = 0.1
JITTER = 0.02


def assign_legs(loads: Sequence[float | None]) -> list[tuple[int, Leg]]:
    """The cycle and leg of each step. A peak ends its up leg, and a trough its down leg.

    A step with no load (None or NaN) stays with the step before it.

    >>> assign_legs([5, 40, 75, None, 40, 5, 40])
    [(1, 'up'), (1, 'up'), (1, 'up'), (1, 'up'), (1, 'down'), (1, 'down'), (2, 'up')]
    """
    known = {step: load for step, load in enumerate(loads) if load is not None and math.isfinite(load)}
    steps = list(known)
    rising, turns = _turns(list(known.values()))
    first_of_a_leg = {steps[turn + 1] for turn in turns}
    legs: list[Leg] = []
    for step in range(len(loads)):
        rising ^= step in first_of_a_leg
        legs.append("up" if rising else "down")
    return list(zip(count_cycles(legs), legs, strict=True))


def count_cycles(legs: Sequence[Leg]) -> list[int]:
    """The cycle of each step: a new one begins wherever an up leg follows a down leg."""
    cycles = [1] if legs else []
    for before, leg in pairwise(legs):
        cycles.append(cycles[-1] + ((before, leg) == ("down", "up")))
    return cycles


def _turns(loads: Sequence[float]) -> tuple[bool, list[int]]:
    """Whether the loads begin by rising, and the indices of their peaks and troughs."""
    span = max(loads, default=0.0) - min(loads, default=0.0)

    def is_leg(start: float, end: float) -> bool:
        move = abs(end - start)
        return move > TURN * span or move > max(JITTER * span, max(start, end) / 2)

    begins_rising = next((load > loads[0] for load in loads if is_leg(loads[0], load)), True)
    sign = 1 if begins_rising else -1
    turns = []
    extreme = 0
    for index, load in enumerate(loads):
        if sign * (load - loads[extreme]) >= 0:
            extreme = index
        elif is_leg(loads[extreme], load):
            turns.append(extreme)
            sign, extreme = -sign, index
    # A reversal that the run ends in never came back, so it is no loop.
    if loads and abs(loads[-1] - loads[extreme]) > JITTER * span:
        turns.append(extreme)
    return begins_rising, turns
