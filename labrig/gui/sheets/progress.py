"""Pressure against time, as planned and as logged, and the settling of the arrival."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from labrig.gui.sheets.chart import GREY, Axis, Chart, Series, floats
from labrig.gui.sheets.loading import LINE_NAMES, stepped_line
from labrig.gui.state.history import COLUMNS
from labrig_instruments.trace import Floats, Shot
from labrig_instruments.units import format_quantity
from labrig_protocols import Plan
from labrig_protocols.wording import in_words, time_span

_PRESSURE = Axis("Pressure", "MPa")
_HOURS_FROM = 2 * 3600.0
_FIRST_MINUTE, _VENTED = (0.0, 60.0), (-1e5, 1e6)  # the ranges of a log that has none of its own yet


def _clock(name: str, duration: float) -> Axis:
    return Axis(name, "h" if duration > _HOURS_FROM else "min")


def schedule_chart(plan: Plan) -> Chart:
    """With every wait at its longest."""
    times, levels, now = [0.0], [dict.fromkeys(plan.stages[0].setpoints, 0.0)], 0.0
    for stage, (_, end) in zip(plan.stages, plan.timetable, strict=True):
        distance = max(abs(value - levels[-1][line]) for line, value in stage.setpoints.items())
        times += [now + distance / plan.protocol.ramp_rate, end]
        levels += [dict(stage.setpoints)] * 2
        now = end
    series = [
        Series(line, floats(times), floats([level[line] for level in levels]), colour, "line")
        for colour, line in enumerate(levels[0])
    ]
    return Chart("Schedule", _clock("Time, at the longest", now), _PRESSURE, series)


def plan_in_words(plan: Plan) -> list[str]:
    """Its size and duration first."""
    size = f"{plan.steps} steps, {plan.steps * len(plan.sweeps)} traces, {time_span(plan.time_left())}."
    ending = f"After the last step: {plan.safety.on_finish}. After a stop: {plan.safety.on_stop}."
    return [size, *in_words(plan.protocol), ending]


def log_chart(rows: Floats) -> Chart:
    """`rows` are those of a `History`."""
    time, *columns = rows.T
    logged = dict(zip(COLUMNS[1:], columns, strict=True))
    series = [Series("setpoint", time, logged.pop("setpoint"), GREY, "dashed")]
    series += [
        Series(name, time, values, colour, "line") for colour, (name, values) in enumerate(logged.items())
    ]
    elapsed = time[-1] if time.size else 0.0
    x = replace(_clock("Elapsed time", elapsed), span=_FIRST_MINUTE if elapsed < _FIRST_MINUTE[1] else None)
    y = _PRESSURE if np.nan_to_num(columns).any() else replace(_PRESSURE, span=_VENTED)
    return Chart("Pressure log", x, y, series, blank="No reading yet")


def steps_chart(shots: Sequence[Shot]) -> Chart:
    """In place of a log, for imported recordings."""
    firsts = {shot.step: shot.conditions for shot in shots}
    line = stepped_line(list(firsts.values())) or "confining"
    pressures = floats([getattr(each, line) for each in firsts.values()])
    series = [Series("", floats(list(firsts)), pressures, steps=list(firsts))]
    return Chart(LINE_NAMES[line], Axis("Step"), _PRESSURE, series, blank="No pressure was recorded")


def settling_chart(trials: Sequence[tuple[float, float]], drift: float | None) -> Chart:
    waited, shifts = np.array(trials, dtype=np.float64).reshape(-1, 2).T
    return Chart(
        "Settling",
        Axis("Time at this step", "min"),
        Axis("Arrival shift", "ns"),
        [Series("", waited, shifts)],
        remark="" if drift is None else format_quantity(drift, "drift", 2),
        blank="No trial trace yet",
    )


def waits_chart(shots: Sequence[Shot]) -> Chart:
    """In place of the settling curve, which is not kept."""
    waits = {shot.step: shot.wait for shot in shots}
    series = [Series("", floats(list(waits)), floats(list(waits.values())), steps=list(waits))]
    longest = max(filter(None, waits.values()), default=60.0)
    return Chart(
        "Settling",
        Axis("Step"),
        Axis("Wait", "min", (0.0, 1.1 * longest)),
        series,
        blank="No waits were recorded",
    )
