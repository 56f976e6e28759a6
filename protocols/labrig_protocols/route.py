"""The way from one set of pressures to the next, along which the lines stay in order.

Raising confining pressure all the way and pore pressure after it would keep the order too, but
would load the sample beyond both ends of the move. So the lines move together, or by turns.
"""

from labrig_instruments.trace import Line
from labrig_protocols.plan import Setpoints
from labrig_protocols.safety import Safety

_LEAST_TURN = 2e6  # by hand, smaller turns would mean dozens of requests for one step


def together(here: Setpoints, goal: Setpoints, safety: Safety) -> list[Setpoints]:
    """The corners of a route on whose straight parts all pumps move at once."""
    corners = [goal]
    if "pore" in goal and "confining" in goal and abs(goal["pore"] - here["pore"]) > safety.tolerance:
        corners = [_with_margin(here, safety), _with_margin(goal, safety), goal]
    return [corner for corner, before in zip(corners, [None, *corners], strict=False) if corner != before]


def _with_margin(at: Setpoints, safety: Safety) -> Setpoints:
    """Near zero the margin cannot be kept, so confining pressure leaves first and returns last."""
    lacking = at["pore"] + safety.pore_margin - at["confining"]
    if lacking <= 0:
        return at
    raised: dict[Line, float] = {**at, "confining": at["confining"] + lacking}
    if "axial" in at:
        raised["axial"] = max(at["axial"], raised["confining"])
    return raised


def in_safe_order(here: Setpoints, goal: Setpoints) -> list[Line]:
    """The lines, those first whose move widens the gaps between them.

    >>> in_safe_order({"confining": 9.0, "pore": 5.0}, {"confining": 8.0, "pore": 4.0})
    ['pore', 'confining']
    """

    def turn(line: Line) -> int:
        if line == "confining":
            return 1
        rises = goal[line] > here[line]
        return 0 if rises == (line == "axial") else 2

    return sorted(goal, key=turn)


def by_turns(here: Setpoints, goal: Setpoints, safety: Safety) -> list[Setpoints]:
    """A route that moves one line at a time, for a rig with a hand pump."""
    if "confining" not in goal or len(goal) == 1:
        return [{line: goal[line]} for line in goal]
    others: list[Line] = [line for line in goal if line != "confining"]
    gaps = {line: _allowed_gap(line, here, goal, safety) for line in others}
    at = dict(here)
    turns: list[Setpoints] = []
    while True:
        made = len(turns)
        for line in in_safe_order(at, goal):
            low, high = _room(line, at, goal, gaps)
            target = min(max(goal[line], min(low, at[line])), max(high, at[line]))
            if target != at[line]:
                at[line] = target
                turns.append({line: target})
        if len(turns) == made:
            # All that can be left is a last move near zero, where no margin applies.
            return turns + [{line: goal[line]} for line in in_safe_order(at, goal) if at[line] != goal[line]]


def _allowed_gap(line: Line, here: Setpoints, goal: Setpoints, safety: Safety) -> tuple[float, float]:
    """The range of this line less confining pressure: no wider than the move needs."""
    ends = [at[line] - at["confining"] for at in (here, goal)]
    if line == "pore":
        highest = min(max(ends), -safety.pore_margin)
        return min(*ends, highest - _LEAST_TURN), highest
    lowest = max(min(ends), 0.0) if safety.confining_below_axial else min(ends)
    return lowest, max(*ends, lowest + _LEAST_TURN)


def _room(
    line: Line, at: Setpoints, goal: Setpoints, gaps: dict[Line, tuple[float, float]]
) -> tuple[float, float]:
    """How far this line may go while the others stand."""
    if line != "confining":
        return at["confining"] + gaps[line][0], at["confining"] + gaps[line][1]
    # A vented pore line that is to stay so does not keep confining pressure up.
    holding_up = [other for other in gaps if other != "pore" or max(at[other], goal[other]) > 0]
    low = max((at[other] - gaps[other][1] for other in holding_up), default=0.0)
    high = min(at[other] - gaps[other][0] for other in gaps)
    return low, high
