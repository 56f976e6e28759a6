"""The one analysis: kept up to date trace by trace, and redone only where something changed."""

import math
from collections.abc import Iterable, Sequence
from statistics import fmean

from labrig.analysis.arrivals import Arrival, arrival
from labrig.analysis.paths import Paths, TravelPath, check_setup
from labrig.analysis.suites import Suite, check_hints
from labrig.channels import Channel
from labrig.elasticity import Elastic, derive
from labrig.elasticity.common_pressure import NEIGHBOURS, step_at_common_pressure
from labrig.picking import Pick, pick_near
from labrig.setup import Setup
from labrig.store import Edit, Run, SavedPick, SavedPicks
from labrig.velocities import Step, Velocities, raw_input
from labrig_instruments.errors import InputError, suggestion
from labrig_instruments.trace import Conditions
from labrig_instruments.units import format_quantity


class Analysis:
    """Call `update` after each trace of a live run, and `finalise` on a whole one. Use it from one thread.

    Its arrivals may be handed to other threads. Its elastic constants may not: their errors are worked
    out lazily, in place.
    """

    def __init__(self, run: Run) -> None:
        self.run = run
        self.suites: dict[str, Suite] = {}
        self._reset()

    def _reset(self) -> None:
        density = self.run.setup.sample.density
        self._density = density and raw_input(density.value, density.error, "density")
        self._pore_coefficient = self.run.setup.sample.effective_pressure_coefficient
        self._paths = Paths(self.run.setup)
        self._seen = 0
        self.suites = {}
        self._steps: dict[int, Step | None] = {}  # None where it must be worked out again
        self._arrivals: dict[str, dict[int, Arrival]] = {}
        self._elastic: dict[int, Elastic] = {}

    @property
    def channels(self) -> dict[str, Channel]:
        return {name: suite.path.channel for name, suite in self.suites.items()}

    @property
    def paths(self) -> dict[str, TravelPath]:
        return {name: suite.path for name, suite in self.suites.items()}

    def update(self, count: int | None = None) -> set[int]:
        """Pick the new traces, up to `count` in all, from what is known so far. Return the changed steps."""
        changed: set[int] = set()
        for suite in self._p_first(self._take_in(count)):
            for position in suite.pick_new(self._guide(suite)):
                changed.add(self._forget(suite, position))
        return changed

    def finalise(self, count: int | None = None) -> "Analysis":
        """Pick each suite as a whole. The result depends on the traces and set-up, not on live updates."""
        known = self._known_picks()
        self.run.journal.reload()
        self._reset()
        self._take_in(count)
        for suite in self._p_first(self.suites.values()):
            suite.pick_all(self._guide(suite), known)
        return self

    def _take_in(self, count: int | None) -> list[Suite]:
        grown: dict[str, Suite] = {}
        for index, shot in enumerate(self.run.shots[self._seen : count], self._seen):
            if shot.channel not in self.suites:
                for path in self._paths.on(shot.channel):
                    self.suites[path.channel.name] = Suite(self.run, path, self.run.setup.picking)
                    self._arrivals[path.channel.name] = {}
            for name, suite in self.suites.items():
                if suite.path.recorded_on == shot.channel:
                    suite.append(index)
                    grown[name] = suite
            self._steps[shot.step] = None
            self._seen = index + 1
        return list(grown.values())

    @staticmethod
    def _p_first(suites: Iterable[Suite]) -> list[Suite]:
        return sorted(suites, key=lambda suite: suite.path.channel.wave)

    def _guide(self, suite: Suite) -> Suite | None:
        """For an S channel, the P channel through the same plug."""
        shear = suite.path.channel
        if shear.wave == "P":
            return None
        for other in self.suites.values():
            channel = other.path.channel
            if channel.wave == "P" and channel.plug == shear.plug and not channel.echo:
                return other
        return None

    def _known_picks(self) -> dict[str, list[Pick]]:
        """Whole-suite picks by the digest of their inputs: those in memory, or else those in the run."""
        if known := {suite.inputs: suite.picks for suite in self.suites.values() if suite.inputs}:
            return known
        saved = self.run.saved_picks()
        return {
            inputs: [pick.automatic for pick in saved.picks if pick.channel == channel]
            for channel, inputs in saved.inputs.items()
        }

    def _forget(self, suite: Suite, position: int) -> int:
        step = suite.shots[position].step
        self._arrivals[suite.path.channel.name].pop(position, None)
        self._steps[step] = None
        for near in range(step - NEIGHBOURS, step + NEIGHBOURS + 1):
            self._elastic.pop(near, None)
        return step

    def _arrival_at(self, channel: str, position: int) -> Arrival:
        known = self._arrivals[channel]
        if position not in known:
            suite = self.suites[channel]
            shot = suite.shots[position]
            edit = self.run.edits.get((channel, shot.step))
            known[position] = arrival(suite.path, suite.indices[position], shot, suite.picks[position], edit)
        return known[position]

    def _locate(self, channel: str, step: int) -> tuple[Suite, int]:
        if channel not in self.suites:
            raise InputError(f"there is no channel '{channel}'; {suggestion(channel, self.suites)}")
        suite = self.suites[channel]
        if step not in suite.position_of:
            steps = f"{min(suite.position_of)} to {max(suite.position_of)}"
            raise InputError(f"channel '{channel}' has no trace at step {step}; its steps run from {steps}")
        return suite, suite.position_of[step]

    def arrival(self, channel: str, step: int) -> Arrival:
        return self._arrival_at(channel, self._locate(channel, step)[1])

    def arrivals(self, channel: str | None = None) -> list[Arrival]:
        """One channel's arrivals, or those of all, in the order recorded."""
        names = self.suites if channel is None else [channel]
        found = [self._arrival_at(name, at) for name in names for at in range(len(self.suites[name].picks))]
        return sorted(found, key=lambda each: each.index)

    def step_numbers(self) -> list[int]:
        return sorted(self._steps)

    def step(self, number: int) -> Step:
        step = self._steps[number]
        if step is None:
            names = [name for name, suite in self.suites.items() if number in suite.position_of]
            step = self._steps[number] = self._gather(number, [self.arrival(name, number) for name in names])
        return step

    def _gather(self, number: int, arrivals: Sequence[Arrival]) -> Step:
        used = [each for each in arrivals if each.trusted and each.velocity is not None]
        first = arrivals[0].shot
        return Step(
            number=number,
            conditions=_mean_conditions([each.shot.conditions for each in used or arrivals]),
            velocities={each.channel: each.velocity for each in used},
            density=self._density,
            cycle=first.cycle,
            leg=first.leg,
            shot_at={each.channel: each.shot.conditions for each in used},
            flags=tuple(f"{each.channel} {each.flag}" for each in arrivals if not each.trusted),
        )

    def velocities(self) -> Velocities:
        """The trusted velocities, each at the pressure at which it was shot."""
        steps = [self.step(number) for number in self.step_numbers()]
        return Velocities(self.channels, steps, effective_pressure_coefficient=self._pore_coefficient)

    def elastic_at(self, number: int) -> Elastic:
        if number not in self._elastic:
            near = [n for n in range(number - NEIGHBOURS, number + NEIGHBOURS + 1) if n in self._steps]
            steps = [self.step(n) for n in near]
            common = step_at_common_pressure(steps, near.index(number), self._pore_coefficient)
            self._elastic[number] = derive(common, self.channels)
        return self._elastic[number]

    def elastic(self) -> list[Elastic]:
        return [self.elastic_at(number) for number in self.step_numbers()]

    def manual_pick(self, channel: str, step: int, time: float, snap: bool = True) -> Edit:
        """The edit that puts a pick at `time`, or with `snap` on the nearest extremum. Pass it to `edit`."""
        suite, position = self._locate(channel, step)
        trace = suite[position]
        if trace is None:
            raise InputError(
                f"channel '{channel}' has no trace at step {step}: {suite.shots[position].problem}"
            )
        if not trace.start <= time <= trace.end:
            span = " to ".join(format_quantity(limit, "time", 4) for limit in (trace.start, trace.end))
            raise InputError(f"{format_quantity(time, 'time')} is off that trace, which runs from {span}")
        near = pick_near(trace, time, suite.settings())
        found = math.isfinite(near.time) and not suite.path.channel.echo
        error = near.error if found and math.isfinite(near.error) else trace.interval
        return Edit(channel, step, "pick", near.time if snap and found else time, error, suite.path.feature)

    def edit(self, edit: Edit) -> None:
        """Save the user's word on one trace in the run, and follow it."""
        suite, position = self._locate(edit.channel, edit.step)
        self.run.journal.add(edit)
        self._forget(suite, position)

    def change_setup(self, setup: Setup) -> None:
        """Save another length, density, calibration, feature or hint in the run, and derive all again."""
        check_setup(setup, dict.fromkeys(shot.channel for shot in self.run.shots))
        check_hints(setup, self.run.shots)
        self.run.journal.add(setup)
        self.finalise(self._seen)

    def saved_picks(self) -> SavedPicks:
        picks = [
            SavedPick(each.index, each.channel, each.automatic, each.time, each.error, each.flag)
            for each in self.arrivals()
        ]
        return SavedPicks(picks, {name: suite.inputs for name, suite in self.suites.items() if suite.inputs})


def _mean_conditions(conditions: Sequence[Conditions]) -> Conditions:
    columns = zip(*(vars(each).values() for each in conditions), strict=True)
    known = ([value for value in column if value is not None] for column in columns)
    return Conditions(*(fmean(values) if values else None for values in known))
