"""From a pick to a velocity: the user's edit, the buffer delay, and every reason for doubt."""

import math
from dataclasses import dataclass

from uncertainties import UFloat

from labrig.analysis.paths import TravelPath, buffer_pressure
from labrig.picking import Feature, Flag, Pick
from labrig.store import Edit
from labrig.velocities import raw_input
from labrig_instruments.trace import Shot

FASTEST_SOLID = 19_000.0  # m/s, a P wave in diamond


@dataclass(frozen=True)
class Doubt:
    flag: str
    reason: str


@dataclass(frozen=True)
class Arrival:
    """One trace on one channel: a row of `picks.csv`. `index` is its place in the run's shots."""

    index: int
    channel: str
    shot: Shot
    automatic: Pick
    edit: Edit | None
    time: float
    error: float
    delay: UFloat | None
    velocity: UFloat | None
    doubts: tuple[Doubt, ...]

    @property
    def trusted(self) -> bool:
        return not self.doubts

    @property
    def flag(self) -> str:
        return "; ".join(dict.fromkeys(doubt.flag for doubt in self.doubts))

    @property
    def reason(self) -> str:
        return "; ".join(dict.fromkeys(doubt.reason for doubt in self.doubts if doubt.reason))


def _pick_doubts(shot: Shot, automatic: Pick, edit: Edit | None, feature: Feature) -> list[Doubt]:
    if edit is not None and edit.action == "exclude":
        return [Doubt("excluded", "by the user")]
    if shot.problem:
        return [Doubt("bad trace", shot.problem)]
    if shot.tones is not None:
        return [Doubt("two tones", "a continuous wave has no arrival")]
    if edit is not None and edit.feature != feature:
        return [Doubt("other feature", f"the {edit.feature} was picked by hand; pick again, or restore")]
    if edit is not None:
        return []
    return [Doubt(str(flag), automatic.reason) for flag in automatic.flags]


def _condition_doubts(path: TravelPath, pressure: float | None) -> list[Doubt]:
    if pressure is None:
        return [Doubt("no pressure", "none was recorded for this trace")]
    if path.curve is not None and not path.curve.covers(pressure):
        return [Doubt("outside calibration", f"{path.curve.name} was not calibrated at this pressure")]
    return []


def _safe_to_share(number: UFloat | None) -> UFloat | None:
    """`uncertainties` works out derivatives in place on first use, which two threads at once would spoil."""
    if isinstance(number, UFloat):
        _ = number.derivatives
    return number


def arrival(path: TravelPath, index: int, shot: Shot, automatic: Pick, edit: Edit | None) -> Arrival:
    """V = L / (t - t_buffer). A doubtful pick still gets its velocity, so that it can be shown."""
    name = path.channel.name
    time, error = automatic.time, automatic.error
    if edit is not None and edit.time is not None:
        time, error = edit.time, math.nan if edit.error is None else edit.error
    pressure = buffer_pressure(shot.conditions)
    doubts = _pick_doubts(shot, automatic, edit, path.feature) + _condition_doubts(path, pressure)
    delay, distance = path.delay(pressure), path.distance(shot.conditions.shortening)

    velocity = None
    if delay is not None and math.isfinite(time):
        travel = raw_input(time, error if math.isfinite(error) else None, f"pick {name}") - delay
        if travel.nominal_value <= 0:
            doubts.append(Doubt(str(Flag.NOT_PHYSICAL), "the pick is not later than the buffer delay"))
        elif distance is not None:
            velocity = distance / travel
    if velocity is not None and not 0 < velocity.nominal_value <= FASTEST_SOLID:
        doubts.append(Doubt(str(Flag.NOT_PHYSICAL), "no solid has this velocity; check the length and delay"))
    delay, velocity = _safe_to_share(delay), _safe_to_share(velocity)
    return Arrival(index, name, shot, automatic, edit, time, error, delay, velocity, tuple(doubts))
