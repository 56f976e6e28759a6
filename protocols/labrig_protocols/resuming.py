"""Where a run takes up its plan, and whether the vessel is where the plan left it."""

from collections.abc import Mapping, Set
from dataclasses import dataclass, field

from labrig_instruments.trace import Line
from labrig_protocols.events import Reading
from labrig_protocols.plan import Plan, Setpoints, Stage, describe


@dataclass(frozen=True)
class Progress:
    """What earlier sittings of a run have done. The default is a new run."""

    saved: Set[tuple[int, str]] = frozenset()  # by step and channel
    conditioned: int = 0  # stages
    elapsed: float = 0.0
    volume: float = 0.0
    last_shot: float | None = None  # when the recording of the last step began
    ranged: Mapping[Line, tuple[float, float]] = field(default_factory=dict)  # lowest and highest since

    def missing(self, plan: Plan, stage: Stage) -> list[str]:
        return [channel for channel in plan.sweeps if (stage.step, channel) not in self.saved]

    def next_stage(self, plan: Plan) -> int:
        """The index of the first stage that is not done; past the last if all are."""
        for index, stage in enumerate(plan.stages):
            done = index < self.conditioned if stage.step is None else not self.missing(plan, stage)
            if not done:
                return index
        return len(plan.stages)


def departure(plan: Plan, progress: Progress, reading: Reading, manual: bool) -> str | None:
    """Say how going on from this reading would change the sample's loading history, if it would.

    It would not from anywhere on the way between the stage that was done last and the next, unless the
    log shows that the vessel has been off that way since, or further along it.
    """
    index = progress.next_stage(plan)
    stage = plan.stages[index]
    left: Setpoints = plan.stages[index - 1].setpoints if index else dict.fromkeys(stage.setpoints, 0.0)
    if len(progress.missing(plan, stage)) < len(plan.sweeps):
        left = stage.setpoints
    slack = plan.safety.max_deviation if manual else 2 * plan.safety.tolerance
    found = {line: reading.pressures[line] for line in stage.setpoints}
    been: dict[Line, float] = {}
    on_the_way = True
    for line, goal in stage.setpoints.items():
        on_the_way &= _between(left[line], found[line], goal, slack)
        for extreme in progress.ranged.get(line, ()):
            if not _between(left[line], extreme, found[line], slack):
                been[line] = extreme
    if on_the_way and not been:
        return None
    name = "conditioning" if stage.step is None else f"step {stage.step}"
    expected = f"the run was left at {describe(left)}" if any(left.values()) else "the run starts lower"
    if on_the_way:
        expected = f"since the last step it has been at {describe(been)}"
    return (
        f"The vessel is at {describe(found)}, but {expected}. Going from there to "
        f"{describe(stage.setpoints)} for {name} is not in the protocol, and changes the sample's "
        "loading history."
    )


def _between(one: float, value: float, other: float, slack: float) -> bool:
    return min(one, other) - slack <= value <= max(one, other) + slack
