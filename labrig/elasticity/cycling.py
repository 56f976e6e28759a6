"""What a pressure cycle shows, channel by channel: its law, its hysteresis and its lasting change."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from labrig.elasticity.arithmetic import Number, column, linearised, nominal
from labrig.elasticity.curves import Cycle, Legs, Point, cycles_of, is_loaded_axially, same_load
from labrig.elasticity.pressure_law import PressureLaw, fit_pressure_law
from labrig.elasticity.results import label_columns
from labrig.table import Column, Table
from labrig.velocities import Velocities
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Floats


@dataclass(frozen=True)
class CycleFit:
    """`hysteresis` is the down leg over the up leg, less one, and `change` this cycle over the last.

    Both are means over the range of load that the two curves share, and NaN where there is none.
    """

    series: Mapping[str, str]
    channel: str
    cycle: int
    legs: Legs
    axial: bool  # the load is axial stress, not effective pressure
    points: Sequence[Point]
    law: PressureLaw | None
    hysteresis: Number
    change: Number
    flags: tuple[str, ...]


def fit_cycles(velocities: Velocities, legs: Legs = Legs.MEAN, linear: bool = False) -> list[CycleFit]:
    """A fit, or the reason for none, for each sample, cycle and channel."""
    return [
        fit
        for series in velocities.by_series()
        for channel in velocities.channels
        for fit in _fit_channel(series, channel, legs, linear)
    ]


def _fit_channel(series: Velocities, channel: str, legs: Legs, linear: bool) -> list[CycleFit]:
    axial = is_loaded_axially(series, channel)
    cycles = cycles_of(series, channel)
    fits = []
    for number, cycle in cycles.items():
        points = cycle.curve(legs)
        try:
            law = fit_pressure_law([each.load for each in points], [each.velocity for each in points], linear)
            flags = law.doubts
        except InputError as error:
            law, flags = None, (str(error),)
        hysteresis = mean_excess(cycle.curve(Legs.DOWN), cycle.up)
        change = _change(cycle, cycles.get(number - 1), legs)
        labels = series.steps[0].series
        fits.append(CycleFit(labels, channel, number, legs, axial, points, law, hysteresis, change, flags))
    return fits


def _change(cycle: Cycle, previous: Cycle | None, legs: Legs) -> Number:
    """Like legs are compared, lest an unfinished cycle's hysteresis pass for a change."""
    if previous is None:
        return math.nan
    compared = (Legs.UP, Legs.DOWN) if legs == Legs.MEAN else (legs,)
    changes = [mean_excess(cycle.curve(leg), previous.curve(leg)) for leg in compared]
    found = [change for change in changes if math.isfinite(nominal(change))]
    return sum(found) / len(found) if found else math.nan


def mean_excess(curve: Sequence[Point], reference: Sequence[Point]) -> Number:
    """The mean of one curve over that of another, less one, across the loads that both span.

    They are compared at the loads of the sparser, whose long chords would otherwise pass for a loss.
    """
    sparse, dense = sorted((curve, reference), key=len)
    if not sparse:
        return math.nan
    nearest = np.clip([point.load for point in sparse], dense[0].load, dense[-1].load).tolist()
    loads = np.array([at for at, point in zip(nearest, sparse, strict=True) if same_load(at, point.load)])
    if loads.size < 2 or np.ptp(loads) == 0:
        return math.nan
    return _integral(curve, loads) / _integral(reference, loads) - 1


def _integral(curve: Sequence[Point], loads: Floats) -> Number:
    """By the trapezium rule, of the curve interpolated at these loads."""
    widths = (np.diff(loads, prepend=loads[0]) + np.diff(loads, append=loads[-1])) / 2
    positions = np.interp(loads, [point.load for point in curve], np.arange(len(curve)))
    weights = np.zeros(len(curve))
    np.add.at(weights, np.floor(positions).astype(int), widths * (1 - positions % 1))
    np.add.at(weights, np.ceil(positions).astype(int), widths * (positions % 1))
    velocities = [point.velocity for point in curve]
    return linearised(weights @ [nominal(each) for each in velocities], weights, velocities)


def fit_table(fits: Sequence[CycleFit]) -> Table:
    """The table of `labrig fit`."""
    laws = [fit.law for fit in fits]
    optional = [
        column("K", [law and law.k for law in laws], "m/s/MPa"),
        column("hysteresis", [fit.hysteresis for fit in fits], "%"),
        column("cycle_change", [fit.change for fit in fits], "%"),
    ]
    columns = [
        *label_columns([fit.series for fit in fits]),
        Column("channel", [fit.channel for fit in fits]),
        column("A", [law and law.a for law in laws], "m/s"),
        column("B", [law and law.b for law in laws], "m/s"),
        column("D", [law and law.d for law in laws], "1/MPa"),
        Column("r2", [law.r2 if law else None for law in laws]),
        *(each for each in optional if np.isfinite(np.array(each.values, dtype=float)).any()),
        Column("cycle", [fit.cycle for fit in fits]),
        Column("leg", [str(fit.legs) for fit in fits]),
        Column("points", [len(fit.points) for fit in fits]),
        Column("min_pressure", [fit.points[0].load if fit.points else None for fit in fits], "MPa"),
        Column("max_pressure", [fit.points[-1].load if fit.points else None for fit in fits], "MPa"),
        Column("flag", ["; ".join(fit.flags) for fit in fits]),
    ]
    axial = dict.fromkeys(fit.channel for fit in fits if fit.axial)
    return Table(columns, [f"P is the axial stress for {', '.join(axial)}"] if axial else [])
