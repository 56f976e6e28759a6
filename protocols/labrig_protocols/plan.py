"""A protocol laid out on a rig: every stage, how long it takes, and every limit that it would break."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from labrig_instruments.roles import Sweep
from labrig_instruments.trace import Leg, Line, Tones
from labrig_instruments.units import format_quantity
from labrig_protocols.protocol import Protocol, same_pressure, with_legs
from labrig_protocols.safety import Limit, Safety

Setpoints = Mapping[Line, float]

# Only for the expected duration: a slow pulser, and the time to switch and to fetch a trace.
_SHOTS_PER_SECOND = 100.0
_SECONDS_PER_TRACE = 1.0
_MOST_DAYS = 1000  # a run longer than this comes from a slip in a unit
_LEAST_SAMPLES = 10


def megapascals(pressure: float) -> str:
    return f"{round(pressure / 1e6, 2) + 0.0:g} MPa"


def describe(setpoints: Setpoints) -> str:
    """
    >>> describe({"confining": 2e7, "pore": 5e6})
    'confining 20 MPa, pore 5 MPa'
    """
    return ", ".join(f"{line} {megapascals(value)}" for line, value in setpoints.items())


@dataclass(frozen=True)
class Stage:
    """Go to the setpoints, wait, and record every channel. A conditioning stage has no step to record."""

    setpoints: Setpoints
    step: int | None = None
    cycle: int = 1
    leg: Leg = "up"
    after: float | None = None  # in a hold or a sweep: record this long after the stage before
    tones: Tones | None = None


@dataclass(frozen=True)
class Plan:
    """`lines` are those that have a pump. Making a plan touches no instrument."""

    protocol: Protocol
    safety: Safety
    limits: Sequence[Limit]
    lines: Collection[Line]
    sweeps: Mapping[str, Sweep]

    @cached_property
    def stages(self) -> list[Stage]:
        path = self.protocol.path
        there_and_back = [
            Stage(self._setpoints(max(path)), leg="up"),
            Stage(self._setpoints(path[0]), leg="down"),
        ]
        recorded = [replace(stage, step=step) for step, stage in enumerate(self._recorded(), start=1)]
        return there_and_back * self.protocol.conditioning_cycles + recorded

    @property
    def steps(self) -> int:
        return self.stages[-1].step or 0

    @property
    def max_pressure(self) -> float:
        return min(limit.max_pressure for limit in self.limits if limit.max_pressure is not None)

    def _setpoints(self, value: float) -> Setpoints:
        protocol = self.protocol
        setpoints: dict[Line, float] = {protocol.stepped: value}
        if protocol.confining is not None:
            setpoints["confining"] = protocol.confining
        if protocol.pore is not None:
            setpoints["pore"] = protocol.pore
        if "axial" in self.lines and "axial" not in setpoints:
            setpoints["axial"] = setpoints["confining"]  # the stress is hydrostatic only if the ram follows
        return setpoints

    def _recorded(self) -> Iterator[Stage]:
        path = self.protocol.path
        again = path[1:] if len(path) > 1 and path[0] == path[-1] else path
        cycle, last_leg = 1, "up"
        for value, leg in with_legs(path + again * (self.protocol.cycles - 1)):
            if (last_leg, leg) == ("down", "up"):
                cycle += 1
            last_leg = leg
            stage = Stage(self._setpoints(value), cycle=cycle, leg=leg)
            yield from self._swept(stage)
            for hold in self.protocol.holds:
                if same_pressure(hold.at, value) and hold.leg == leg:
                    for interval in hold.intervals:
                        yield from self._swept(replace(stage, after=interval))

    def _swept(self, stage: Stage) -> list[Stage]:
        if self.protocol.mixing is None:
            return [stage]
        first, *rest = self.protocol.mixing.tones
        return [replace(stage, tones=first), *(replace(stage, tones=tones, after=0.0) for tones in rest)]

    @cached_property
    def timetable(self) -> list[tuple[float, float]]:
        """The earliest and the latest time at which each stage ends, for a vessel that starts empty."""
        shooting = sum(
            _SECONDS_PER_TRACE + each.averages / _SHOTS_PER_SECOND for each in self.sweeps.values()
        )
        least, greatest = self.protocol.settling.bounds
        earliest = latest = 0.0
        here: Setpoints = {}
        ends = []
        for stage in self.stages:
            distance = max(abs(value - here.get(line, 0.0)) for line, value in stage.setpoints.items())
            ramp = distance / self.protocol.ramp_rate
            if stage.step is None:
                shortest = longest = least
            elif stage.after is None:
                shortest, longest = least + shooting, greatest + shooting
            else:
                shortest = longest = max(stage.after, shooting)
            earliest += ramp + shortest
            latest += ramp + longest
            ends.append((earliest, latest))
            here = stage.setpoints
        return ends

    def time_left(self, stage: int = 0) -> tuple[float, float]:
        """The least and the greatest time from the start of that stage to the end of the run."""
        earliest, latest = self.timetable[stage - 1] if stage else (0.0, 0.0)
        return self.timetable[-1][0] - earliest, self.timetable[-1][1] - latest

    @property
    def problems(self) -> list[str]:
        """Every reason why this plan may not run; empty if it may."""
        return [*self._missing(), *self._slips(), *self._broken_limits(), *self.broken_order()]

    def _missing(self) -> Iterator[str]:
        for line in self.stages[0].setpoints:
            if line not in self.lines:
                yield f"the protocol sets the {line} line, which has no pump; add [rig.pumps.{line}]"
        watched = self.protocol.settling.channel
        if watched is not None and watched not in self.sweeps:
            yield f"protocol.settling.channel is '{watched}', but the rig has only {', '.join(self.sweeps)}"
        if self.protocol.mixing is not None and self.protocol.settling.wait is None:
            yield "continuous tones have no arrival to watch; give protocol.settling a fixed 'wait'"
        if "pore" in self.lines and self.safety.pore_margin < 4 * self.safety.tolerance:
            yield "safety.pore_margin must be at least four times safety.tolerance, or it cannot be kept"

    def _slips(self) -> Iterator[str]:
        if self.time_left()[0] > _MOST_DAYS * 86_400:
            yield f"the protocol takes over {_MOST_DAYS} days; check the units of its ramp_rate and waits"
        for channel, sweep in self.sweeps.items():
            if round(sweep.duration / sweep.interval) < _LEAST_SAMPLES:
                yield (
                    f"rig.channels.{channel} records under {_LEAST_SAMPLES} samples; "
                    "check the units of its duration and interval"
                )

    def _broken_limits(self) -> Iterator[str]:
        for limit in self.limits:
            if limit.max_ramp_rate is not None and _exceeds(self.protocol.ramp_rate, limit.max_ramp_rate):
                asked = format_quantity(self.protocol.ramp_rate, "pressure rate")
                allowed = format_quantity(limit.max_ramp_rate, "pressure rate")
                yield f"protocol.ramp_rate of {asked} is above {limit.owner}'s max_ramp_rate of {allowed}"
            if limit.max_pressure is not None:
                for line in self.stages[0].setpoints:
                    yield from self.above(line, limit.max_pressure, limit.owner)

    def above(self, line: Line, max_pressure: float, owner: str) -> Iterator[str]:
        """Name the steps, if any, that take this line above that limit."""
        over = [stage for stage in self.stages if _exceeds(stage.setpoints.get(line, 0.0), max_pressure)]
        if over:
            highest = megapascals(max(stage.setpoints[line] for stage in over))
            yield (
                f"the {line} line goes up to {highest}, above {owner}'s max_pressure of "
                f"{megapascals(max_pressure)}, at {_name_steps(over)}"
            )

    def broken_order(self, others: Setpoints | None = None) -> Iterator[str]:
        """Name the steps at which lines are in the wrong order; `others` are lines that the plan leaves."""
        pore_too_high, axial_too_low = [], []
        for stage in self.stages:
            at = {**(others or {}), **stage.setpoints}
            confining, pore = at.get("confining", 0.0), at.get("pore", 0.0)
            if pore > 0 and _exceeds(pore + self.safety.pore_margin, confining):
                pore_too_high.append(stage)
            if self.safety.confining_below_axial and _exceeds(confining, at.get("axial", confining)):
                axial_too_low.append(stage)
        if pore_too_high:
            yield (
                f"pore pressure is not {megapascals(self.safety.pore_margin)} (safety.pore_margin) below "
                f"confining pressure at {_name_steps(pore_too_high)}"
            )
        if axial_too_low:
            yield (
                "confining pressure is above the axial stress (safety.confining_below_axial) at "
                f"{_name_steps(axial_too_low)}"
            )


def _exceeds(value: float, limit: float) -> bool:
    """Whether it is above the limit by more than the rounding of a conversion between units."""
    return value > limit * (1 + 1e-12)


def _name_steps(stages: Sequence[Stage]) -> str:
    runs: list[list[int]] = []
    for step in (stage.step for stage in stages if stage.step is not None):
        if runs and runs[-1][-1] == step - 1:
            runs[-1].append(step)
        else:
            runs.append([step])
    spans = ", ".join(f"{run[0]}" if len(run) == 1 else f"{run[0]} to {run[-1]}" for run in runs)
    return f"step {spans}" if spans.isdigit() else f"steps {spans}"
