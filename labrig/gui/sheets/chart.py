"""A plot as plain values in SI. The window draws it, and the same values are exported."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from labrig.table import Column, Table
from labrig_instruments.trace import Floats
from labrig_instruments.units import unit

Units = Mapping[str, str]
Mask = NDArray[np.bool_]
Span = tuple[float, float]
GREY = -1  # the colour of a series that is only there for comparison


class Place(NamedTuple):
    """One trace of a run. With no channel, it is a whole step."""

    channel: str
    step: int


@dataclass(frozen=True)
class Axis:
    """`unit` is the usual one, which the user's choice may replace. `span` is the range shown at first."""

    name: str
    unit: str = ""
    span: Span | None = None

    def scale(self, units: Units) -> float:
        """What one shown unit is in SI."""
        return unit(units.get(self.unit, self.unit)).scale if self.unit else 1.0

    def label(self, units: Units) -> str:
        return f"{self.name} ({unit(units.get(self.unit, self.unit)).symbol})" if self.unit else self.name


@dataclass(frozen=True, eq=False)
class Series:
    """A series with no label has no entry in the key, and a `guide` has no say in the limits of the axes."""

    label: str
    x: Floats
    y: Floats
    colour: int = 0
    style: Literal["joined", "points", "line", "dashed"] = "joined"
    errors: Floats | None = None
    unloading: Mask | None = None
    doubtful: Mask | None = None
    channel: str = ""
    steps: Sequence[int] | None = None  # of each point, for a click to find its trace
    guide: bool = False

    @property
    def marked(self) -> bool:
        return self.style in ("joined", "points")

    @cached_property
    def runs_rightwards(self) -> bool:
        return bool((self.x[1:] >= self.x[:-1]).all())

    @cached_property
    def known(self) -> Mask:
        return np.isfinite(self.x) & np.isfinite(self.y)

    @cached_property
    def trusted(self) -> Mask:
        return self.known if self.doubtful is None else self.known & ~self.doubtful

    @property
    def flagged(self) -> Mask:
        return self.known & ~self.trusted

    @property
    def hollow(self) -> Mask:
        return self.trusted & (False if self.unloading is None else self.unloading)


@dataclass(frozen=True, eq=False)
class Chart:
    """`mark` is a vertical line, such as a pick. `blank` is shown where there is no point to draw."""

    title: str
    x: Axis
    y: Axis
    series: Sequence[Series] = ()
    mark: float | None = None
    remark: str = ""
    warning: bool = False
    blank: str = "Nothing to show yet"
    place: Place | None = None  # the trace that the whole chart shows

    def limits(self) -> tuple[Span, Span] | None:
        """Those of the trusted points, so that one wild pick does not flatten the rest."""
        if self.x.span and self.y.span and any(each.known.any() for each in self.series):
            return self.x.span, self.y.span
        own = [each for each in self.series if not each.guide]
        trusted = any(each.trusted.any() for each in own)
        xs, ys = [], []
        for each in own:
            counted = each.trusted if trusted else each.known
            reach = 0.0 if each.errors is None else np.nan_to_num(each.errors[counted], posinf=0.0)
            xs.append(each.x[each.known])
            ys += [each.y[counted] - reach, each.y[counted] + reach]
        if not sum(map(len, ys)):
            return None
        return self.x.span or _padded(np.concatenate(xs), 0.04), self.y.span or _padded(
            np.concatenate(ys), 0.08
        )

    def table(self) -> Table:
        """A row for each point."""
        series = [each for each in self.series if each.known.any()]
        points = [(each, at) for each in series for at in np.flatnonzero(each.known).tolist()]
        errors = [None if each.errors is None else float(each.errors[at]) for each, at in points]
        flagged = {each: each.flagged for each in series}
        columns = [
            Column("series", [each.label or self.title for each, _ in points]),
            Column("step", [(each.steps and each.steps[at]) or None for each, at in points]),
            Column(_stem(self.x), [float(each.x[at]) for each, at in points], self.x.unit),
            Column(
                _stem(self.y),
                [float(each.y[at]) for each, at in points],
                self.y.unit,
                errors if any(errors) else None,
            ),
            Column("flag", ["flagged" if flagged[each][at] else "" for each, at in points]),
        ]
        return Table([column for column in columns if not column.is_empty])


@dataclass(frozen=True)
class Sheet:
    """What one tab of results shows. `blank` says why, where that is nothing."""

    charts: Sequence[Chart] = ()
    table: Table | None = None
    blank: str = ""


def floats(values: Sequence[object]) -> Floats:
    """NaN for None."""
    return np.array(values, dtype=np.float64)


def _stem(axis: Axis) -> str:
    return "_".join(axis.name.lower().split())


def _padded(values: Floats, share: float) -> Span:
    low, high = float(values.min()), float(values.max())
    margin = share * ((high - low) or abs(high) or 1.0)
    return low - margin, high + margin
