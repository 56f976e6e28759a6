"""The vessel through time: its three lines, the sample's loading, and the faults that strike them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import get_args

from labrig_instruments.trace import Line
from labrig_sim.hydraulics import COMPLIANCE, FILL, PressureLine, Trouble
from labrig_sim.loading import Loading, Stress
from labrig_sim.settings import Fault, FaultKind, Simulation

LINES: tuple[Line, ...] = get_args(Line)
TIME_STEP = 1.0  # seconds, while anything moves; well under the shortest time constant of creep

# A plug that breaks keeps this share of its axial load above confining, or of a hydrostatic load.
RESIDUAL_STRENGTH = 0.6
_HYDRAULIC: tuple[FaultKind, ...] = ("leak", "torn jacket", "falling pressure", "overpressure", "stuck pump")
# The pore pump takes in what the rock expels, so it starts half full.
_FILLS = {line: 0.5 if line == "pore" else FILL for line in LINES}


def _by_line() -> dict[Line, float]:
    return dict.fromkeys(LINES, 0.0)


@dataclass
class Extremes:
    """The worst that really happened, whatever the sensors said."""

    pressure: dict[Line, float] = field(default_factory=_by_line)
    setpoint: dict[Line, float] = field(default_factory=_by_line)
    rate: dict[Line, float] = field(default_factory=_by_line)  # the mean over a time step, faults included
    driven_rate: dict[Line, float] = field(default_factory=_by_line)  # at which a pump was made to move
    least_confining_minus_pore: float | None = None  # while there was pore pressure
    least_axial_minus_confining: float | None = None  # once the axial pump had run
    hot_switches: int = 0  # of the transmit side, while pulsing


def _least(so_far: float | None, value: float) -> float:
    return value if so_far is None else min(so_far, value)


@dataclass
class Vessel:
    lines: dict[Line, PressureLine]
    loading: Loading
    elapsed: float = 0.0
    extremes: Extremes = field(default_factory=Extremes)
    onsets: dict[str, float] = field(default_factory=dict)  # when each fault began, by its description

    @classmethod
    def empty(cls, simulation: Simulation) -> "Vessel":
        capacity = simulation.cylinder
        return cls(
            {line: PressureLine(capacity, _FILLS[line] * capacity) for line in LINES},
            Loading(simulation.creep),
        )

    def mend(self) -> None:
        """Undo what faults have done to the lines."""
        if self.onsets:
            self.onsets.clear()
            for name, line in self.lines.items():
                line.mend(_FILLS[name])
            self._load(0.0)

    def _in_use(self, line: Line) -> bool:
        return self.lines[line].setpoint is not None

    def stress(self) -> Stress:
        """Until the axial pump first runs, the confining fluid presses on the plug's ends too."""
        confining = self.lines["confining"].pressure
        axial = self.lines["axial"].pressure if self._in_use("axial") else confining
        return Stress(confining, self.lines["pore"].pressure, axial)

    def active(self, faults: Sequence[Fault]) -> list[Fault]:
        return [fault for fault in faults if fault.key in self.onsets and self.elapsed < self._end(fault)]

    def _end(self, fault: Fault) -> float:
        return self.onsets[fault.key] + (fault.duration or math.inf)

    def advance(self, seconds: float, faults: Sequence[Fault]) -> None:
        end = self.elapsed + seconds
        self._begin_due(faults)
        while self.elapsed < end:
            active = self.active(faults)
            until = min(end, self._next_change(faults, active))
            self._step(until - self.elapsed, active)
            self.elapsed = until
            self._begin_due(faults)

    def _next_change(self, faults: Sequence[Fault], active: Sequence[Fault]) -> float:
        """A vessel at rest is carried to the next fault in one step, so long waits cost nothing."""
        moments = [fault.at_time for fault in faults if fault.at_time and fault.at_time > self.elapsed]
        moments += [self._end(fault) for fault in active]
        if any(line.moving for line in self.lines.values()) or any(f.kind in _HYDRAULIC for f in active):
            moments.append(self.elapsed + TIME_STEP)
        return min(moments, default=math.inf)

    def _step(self, seconds: float, active: Sequence[Fault]) -> None:
        troubles = {name: self._trouble(name, active) for name in LINES}
        for name, line in self.lines.items():
            before = line.pressure
            driven_rate = line.advance(seconds, troubles[name])
            self.extremes.driven_rate[name] = max(self.extremes.driven_rate[name], driven_rate)
            self._note_rate(name, before, seconds)
        self._load(seconds)

    def _note_rate(self, name: Line, before: float, seconds: float) -> None:
        # Rounding in a very short step would pass for a great rate.
        rate = abs(self.lines[name].pressure - before) / max(seconds, TIME_STEP / 1000)
        self.extremes.rate[name] = max(self.extremes.rate[name], rate)

    def jolt(self, name: Line, before: float) -> None:
        """Take note of a pressure that has changed at a stroke."""
        self._note_rate(name, before, TIME_STEP)
        self._load(0.0)

    def _load(self, seconds: float) -> None:
        stress = self.stress()
        self.loading.advance(stress, seconds)
        extremes = self.extremes
        for name, line in self.lines.items():
            extremes.pressure[name] = max(extremes.pressure[name], line.pressure)
        if stress.pore > 0:
            margin = stress.confining - stress.pore
            extremes.least_confining_minus_pore = _least(extremes.least_confining_minus_pore, margin)
        if self._in_use("axial"):
            margin = stress.axial - stress.confining
            extremes.least_axial_minus_confining = _least(extremes.least_axial_minus_confining, margin)

    def _trouble(self, name: Line, active: Sequence[Fault]) -> Trouble:
        here = [fault for fault in active if fault.line == name]
        leaks = sum(fault.flow for fault in here if fault.kind == "leak")
        return Trouble(
            outflow=leaks + self._through_jacket(name, active),
            fall=sum(fault.rate for fault in here if fault.kind == "falling pressure"),
            runaway=sum(fault.rate for fault in here if fault.kind == "overpressure"),
            stuck=any(fault.kind == "stuck pump" for fault in here),
        )

    def _through_jacket(self, name: Line, active: Sequence[Fault]) -> float:
        """Oil leaves the confining line for the pores, which drain to the air unless they have a pump."""
        tears = sum(fault.flow for fault in active if fault.kind == "torn jacket")
        # It slows as the two pressures meet, and so never carries pore pressure past confining.
        difference = max(self.lines["confining"].pressure - self.lines["pore"].pressure, 0.0)
        flow = min(tears, difference * COMPLIANCE / (2 * TIME_STEP))
        if name == "pore" and self._in_use("pore"):
            return -flow
        return flow if name == "confining" else 0.0

    def _begin_due(self, faults: Sequence[Fault]) -> None:
        for fault in faults:
            on_time = self.elapsed >= (fault.at_time or 0.0)
            at_pressure = self.lines[fault.line].pressure >= (fault.at_pressure or 0.0)
            if on_time and at_pressure and fault.key not in self.onsets:
                self.onsets[fault.key] = self.elapsed
                if fault.kind == "empty cylinder":
                    self.lines[fault.line].empty()
                elif fault.kind == "sample failure":
                    self._break_sample()

    def _break_sample(self) -> None:
        stress = self.stress()
        name: Line = "axial" if stress.axial > stress.confining else "confining"
        floor = stress.confining if name == "axial" else stress.pore
        line = self.lines[name]
        before = line.pressure
        line.pressure = line.ceiling = floor + RESIDUAL_STRENGTH * (before - floor)
        self.jolt(name, before)
