"""The two-tone sweeps of a run, and their tables."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from labrig.elasticity.arithmetic import Number, column, known
from labrig.store import Run
from labrig.table import Column, Table
from labrig.waves.mixing import velocity_ratio_from_resonance
from labrig.waves.sweep import ToneReading, find_resonance, tone_amplitudes
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Shot, Tones

_WANDER = 0.25e6  # how far a held pressure may move within one sweep


@dataclass(frozen=True)
class SweepPoint:
    shot: Shot
    reading: ToneReading
    problem: str = ""


def sweep_points(run: Run) -> list[SweepPoint]:
    """Every two-tone trace; one that cannot be read has NaN amplitudes, and says why."""
    points = [_point(run, index, shot, shot.tones) for index, shot in enumerate(run.shots) if shot.tones]
    if not points:
        raise InputError(
            f"{run.folder} holds no two-tone sweep; `labrig init DIR --example mixing` shows one"
        )
    return points


def _point(run: Run, index: int, shot: Shot, tones: Tones) -> SweepPoint:
    edit, trace = run.edits.get((shot.channel, shot.step)), run.trace(index)
    try:
        if edit is not None and edit.action == "exclude":
            raise InputError("excluded")
        if trace is None or shot.problem:
            raise InputError(shot.problem or "no trace")
        return SweepPoint(shot, tone_amplitudes(trace, tones))
    except InputError as error:
        return SweepPoint(shot, ToneReading(tones, math.nan, math.nan, math.nan), str(error))


def _sweeps(points: Sequence[SweepPoint]) -> list[list[SweepPoint]]:
    """The points of one channel and one f1, while the loads stay where they are."""
    sweeps: list[list[SweepPoint]] = []
    latest: dict[tuple[str, float], list[SweepPoint]] = {}
    for point in points:
        key = point.shot.channel, point.reading.tones.f1
        if key not in latest or _moved(latest[key][0].shot, point.shot):
            latest[key] = []
            sweeps.append(latest[key])
        latest[key].append(point)
    return sweeps


def _moved(first: Shot, later: Shot) -> bool:
    before, now = (
        (each.conditions.confining, each.conditions.pore, each.conditions.axial) for each in (first, later)
    )
    shifts = [abs(a - b) for a, b in zip(before, now, strict=True) if a is not None and b is not None]
    return (first.cycle, first.leg) != (later.cycle, later.leg) or max(shifts, default=0.0) > _WANDER


def resonance_table(points: Sequence[SweepPoint], crossing_angle: Number | None = None) -> Table:
    """A row for each sweep: its resonant ratio, the velocity ratio from that, and its amplitude law."""
    sweeps = _sweeps(points)
    found = [find_resonance([point.reading for point in sweep if not point.problem]) for sweep in sweeps]
    vp_vs = [
        1 / velocity_ratio_from_resonance(each.frequency_ratio, crossing_angle)
        if crossing_angle is not None and known(each.frequency_ratio)
        else None
        for each in found
    ]
    pressures = [
        [p for point in sweep if (p := point.shot.conditions.confining) is not None] for sweep in sweeps
    ]
    columns = [
        Column("channel", [sweep[0].shot.channel for sweep in sweeps]),
        Column("cycle", [sweep[0].shot.cycle for sweep in sweeps]),
        Column("leg", [sweep[0].shot.leg for sweep in sweeps]),
        Column("pressure", [fmean(each) if each else None for each in pressures], "MPa"),
        Column("f1", [sweep[0].reading.tones.f1 for sweep in sweeps], "kHz"),
        column("resonant_ratio", [each.frequency_ratio for each in found]),
        column("vp_vs", vp_vs),
        column("amplitude_exponent", [each.exponent for each in found]),
        Column("level_dB", [20 * math.log10(each.level) for each in found]),
        Column("flag", ["; ".join(each.doubts) for each in found]),
    ]
    problems = [point.problem for point in points if point.problem]
    notes = [
        f"{problems.count(problem)} traces are left out: {problem}" for problem in dict.fromkeys(problems)
    ]
    if crossing_angle is None:
        notes.append("Vp/Vs needs the angle between the beams; give it like --angle 30deg")
    if not any(known(each.exponent) for each in found):
        notes.append("the amplitude law needs the mixed wave at two or more drive amplitudes")
    return Table(columns, notes)


def sweep_table(points: Sequence[SweepPoint]) -> Table:
    """A row for each trace, with the received amplitudes in the trace's own unit."""
    readings = [point.reading for point in points]
    columns = [
        Column("step", [point.shot.step for point in points]),
        Column("channel", [point.shot.channel for point in points]),
        Column("pressure", [point.shot.conditions.confining for point in points], "MPa"),
        Column("f1", [each.tones.f1 for each in readings], "kHz"),
        Column("f2", [each.tones.f2 for each in readings], "kHz"),
        Column("frequency_ratio", [each.frequency_ratio for each in readings]),
        Column("drive1", [each.tones.amplitude1 for each in readings], "V"),
        Column("drive2", [each.tones.amplitude2 for each in readings], "V"),
        column("high_tone", [each.high for each in readings]),
        column("low_tone", [each.low for each in readings]),
        column("difference_tone", [each.difference for each in readings]),
        Column("flag", [point.problem for point in points]),
    ]
    return Table(columns)
