"""The figures of a run's present moment, as text."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from labrig.analysis import Arrival
from labrig.elasticity.arithmetic import column
from labrig.gui.sheets.chart import Axis, Units
from labrig.gui.sheets.loading import LINE_NAMES, stepped_line
from labrig.gui.sheets.traces import picked_time
from labrig.gui.state.desk import Snapshot
from labrig.gui.state.status import RunStatus
from labrig.table import Table
from labrig_instruments.trace import Conditions
from labrig_protocols import State
from labrig_protocols.wording import hours_and_minutes, time_span

UNKNOWN = "–"
_PRESSURE = Axis("", "MPa")
_SLIGHT = 1e5  # Pa
_LEGS = {"up": "loading", "down": "unloading"}
Mood = Literal["", "good", "accent", "warning", "danger"]
_ENDS = (State.FINISHED, State.STOPPED, State.TRIPPED, State.FAILED)
_MOODS: dict[State, Mood] = {
    State.PAUSED: "warning",
    State.SECURING: "warning",
    State.STOPPED: "warning",
    State.FINISHED: "good",
    State.TRIPPED: "danger",
    State.FAILED: "danger",
}


@dataclass(frozen=True)
class Readout:
    line: str = "Pressure"
    pressure: str = UNKNOWN
    setpoint: str = ""  # there is one only while the vessel is being read
    state: str = "Ready"
    mood: Mood = ""
    step: str = UNKNOWN
    clock: str = "Time left"
    time: str = UNKNOWN
    done: float = 0.0  # the share of the run
    remark: str = ""


def pressure_text(pascals: float | None, units: Units) -> str:
    if pascals is None:
        return UNKNOWN
    decimals = 2 if units["MPa"] == "MPa" else 0
    return f"{round(pascals / _PRESSURE.scale(units), decimals) + 0.0:.{decimals}f} {units['MPa']}"


def _others(conditions: Conditions, shown: str, units: Units) -> list[str]:
    known = {line: getattr(conditions, line) for line in LINE_NAMES if line != shown}
    found = [f"{LINE_NAMES[line]} {pressure_text(at, units)}" for line, at in known.items() if at is not None]
    if conditions.temperature is not None:
        found.append(f"{conditions.temperature - 273.15:.1f} °C")
    return found


def _joined(parts: Sequence[str]) -> str:
    return "  ·  ".join(filter(None, parts))


def live_readout(status: RunStatus, units: Units) -> Readout:
    plan, line, stage = status.plan, status.plan.protocol.stepped, status.stage
    at = status.reading.conditions if status.reading else Conditions()
    ended, watched = status.outcome is not None, status.state not in _ENDS
    if status.outcome is not None:
        remark = str(status.outcome)
    elif not watched:
        remark = "Writing the tables and the report"
    elif status.state is State.SECURING:
        remark = "On the way to the safe state"
    else:
        remark = f"Going to {pressure_text(stage.stage.setpoints[line], units)}" if stage else "Connecting"
        remark = remark if status.state in (State.RAMPING, State.STARTING) else ""
    step = UNKNOWN if stage is None else "Conditioning"
    if stage is not None and stage.stage.step is not None:
        step = f"{stage.stage.step} of {plan.steps}"
    left = time_span(stage.time_left if stage else plan.time_left())
    cycle = f"Cycle {stage.stage.cycle}, {_LEGS[stage.stage.leg]}" if stage and not ended else ""
    notice = status.notice.text if status.notice and not ended else ""
    return Readout(
        LINE_NAMES[line] if watched else f"{LINE_NAMES[line]}, when last read",
        pressure_text(getattr(at, line), units),
        pressure_text(status.reading.setpoints.get(line) if status.reading else None, units)
        if watched
        else "",
        status.state.capitalize(),
        _MOODS.get(status.state, "accent"),
        step,
        "Elapsed" if ended else "Time left",
        hours_and_minutes(at.time or 0.0) if ended else left,
        1.0 if status.state is State.FINISHED else (stage.index if stage else 0) / len(plan.stages),
        _joined([cycle, remark, *_others(at, line, units), notice]),
    )


def recorded_readout(snapshot: Snapshot, played_back: bool, units: Units) -> Readout:
    """At the newest trace that is shown."""
    shots = snapshot.run.shots
    state: tuple[str, Mood] = ("Recorded", "good") if snapshot.run.finished else ("Unfinished", "warning")
    state = ("Replay", "accent") if played_back else state
    if not snapshot.count:
        return Readout(state=state[0], mood=state[1])
    shot = shots[snapshot.count - 1]
    at, line = shot.conditions, stepped_line([each.conditions for each in shots]) or "confining"
    place = f"Cycle {shot.cycle}, {_LEGS[shot.leg]}"
    return Readout(
        f"{LINE_NAMES[line]}, as recorded",
        pressure_text(getattr(at, line), units),
        "",
        *state,
        f"{shot.step} of {shots[-1].step}",
        "Elapsed",
        UNKNOWN if at.time is None else hours_and_minutes(at.time),
        snapshot.count / len(shots),
        _joined([place, *_others(at, line, units)]),
    )


def _load_text(pascals: float, units: Units) -> str:
    """A soil's steps are a few kPa apart, and would all read 0.00 MPa."""
    if 0 < pascals < _SLIGHT:
        return f"{pascals / _PRESSURE.scale(units):.3g} {units['MPa']}"
    return pressure_text(pascals, units)


def arrival_in_words(arrival: Arrival, units: Units) -> str:
    shot = arrival.shot
    velocity = Table([column("velocity", [arrival.velocity], "m/s")]).in_units(units).columns[0]
    load = "" if shot.conditions.load is None else f"{_load_text(shot.conditions.load, units)}, "
    speed = f"{velocity.texts()[0]} {velocity.unit}" if arrival.velocity is not None else ""
    return _joined([f"Step {shot.step}", load + _LEGS[shot.leg], picked_time(arrival), speed])
