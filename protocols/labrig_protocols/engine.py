"""The engine: ramp, wait and record through a plan, and always end in the safe state."""

from dataclasses import replace
from functools import partial

from labrig_instruments.errors import InputError, LabrigError
from labrig_instruments.roles import Operator, Rig, ToneSource
from labrig_instruments.trace import Shot
from labrig_protocols.attendant import Attendant, DeclinedError
from labrig_protocols.control import Control
from labrig_protocols.events import Listener, Outcome, StageStarted, StepFinished
from labrig_protocols.logbook import Logbook, Record
from labrig_protocols.plan import Plan, Setpoints, Stage, describe
from labrig_protocols.ramping import Ramp
from labrig_protocols.resuming import Progress, departure
from labrig_protocols.safe_state import SafeState
from labrig_protocols.settling import ArrivalShift, Settled, settle, wait_for, wait_until
from labrig_protocols.shooting import Shooter
from labrig_protocols.states import State
from labrig_protocols.trips import StopRequested, TripError
from labrig_protocols.watch import Watch


def check_plan(plan: Plan, rig: Rig | None = None) -> None:
    """Refuse a plan that breaks a limit, or that the connected instruments cannot carry out."""
    problems = plan.problems
    if rig is not None:
        for line, pump in rig.pumps.items():
            for problem in plan.above(line, pump.max_pressure, f"the {line} pump"):
                problems.append(f"{problem} (look at the limit on the pump's own panel too)")
        if plan.protocol.mixing is not None and not isinstance(rig.pulser, ToneSource):
            problems.append("protocol.mixing needs a two-channel generator as the rig's pulser")
    if problems:
        raise InputError("; ".join(problems))


class Engine:
    """Runs one plan, once. `pause`, `resume`, `measure_now` and `stop` may be called from any thread.

    Connect the rig with `engine.operator`, so that the vessel is watched while a request is open.
    The listener is called on the engine's own thread, and should be quick.
    """

    def __init__(
        self,
        plan: Plan,
        arrival_shift: ArrivalShift,
        operator: Operator | None = None,
        listener: Listener | None = None,
    ) -> None:
        check_plan(plan)
        self.plan = plan
        self._arrival_shift = arrival_shift
        self._control = Control()
        self._logbook = Logbook(listener)
        self.operator = Attendant(operator, self._control, self._logbook, plan.safety.poll)

    @property
    def state(self) -> State:
        return self._logbook.state

    def pause(self) -> None:
        """Hold the pressure where it is. The interlocks stay at work."""
        self._control.paused = True

    def resume(self) -> None:
        """Go on after a pause."""
        self._control.paused = False

    def measure_now(self) -> None:
        """Cut the present wait short and record the step. It does nothing during a ramp."""
        self._control.measure_now = True

    def stop(self) -> None:
        """End the run in the safe state. A stop during a ramp down holds the pressure there."""
        self._control.stopping = True

    def run(self, rig: Rig, record: Record, progress: Progress | None = None) -> Outcome:
        """Carry out what `progress` lacks. Once this has touched the rig it raises nothing."""
        check_plan(self.plan, rig)
        progress = progress or Progress()
        logbook, safety = self._logbook, self.plan.safety
        logbook.open(record, rig.clock, progress.elapsed)
        logbook.enter(State.STARTING)
        watch = Watch(rig, self.plan, self._control, logbook, progress.volume)
        self.operator.meanwhile = watch.look
        outcome = self._attempt(_Sitting(watch, progress, self._arrival_shift))
        self._control.stopping = self._control.paused = False
        logbook.enter(State.SECURING)
        safe = SafeState(watch)
        rest = safety.on_finish if outcome.finished else safety.on_stop
        if not (outcome.finished or watch.setpoints or watch.busy):
            rest = "hold"  # the run never took the vessel over, so its pressure is not ours to lower
        left = safe.reach(outcome.trip, rest)
        if safe.trip is not None:
            outcome = replace(outcome, state=State.TRIPPED, reason=str(safe.trip), trip=safe.trip)
        outcome = replace(outcome, rig=left, to_do=tuple(logbook.to_do))
        logbook.note(str(outcome))
        logbook.enter(outcome.state)
        return outcome

    @staticmethod
    def _attempt(sitting: "_Sitting") -> Outcome:
        try:
            sitting.carry_out()
        except (StopRequested, KeyboardInterrupt, SystemExit):
            return Outcome(State.STOPPED)
        except DeclinedError as error:
            return Outcome(State.STOPPED, str(error))
        except TripError as error:
            return Outcome(State.TRIPPED, trip=error.trip)
        except LabrigError as error:
            return Outcome(State.FAILED, str(error), error=error)
        except Exception as error:
            return Outcome(State.FAILED, f"an unexpected error, {error!r}", error=error)
        return Outcome(State.FINISHED)


class _Sitting:
    """One go at a plan: from its start, or from where the last go ended."""

    def __init__(self, watch: Watch, progress: Progress, arrival_shift: ArrivalShift) -> None:
        self._watch = watch
        self._plan = watch.plan
        self._logbook = watch.logbook
        self._progress = progress
        self._arrival_shift = arrival_shift
        self._ramp = Ramp(watch)
        self._shooter = Shooter(watch)
        self._last_shot = progress.last_shot
        self._notes: tuple[str, ...] = ()

    def carry_out(self) -> None:
        first = self._progress.next_stage(self._plan)
        self._take_over(first)
        for index, stage in enumerate(self._plan.stages[first:], start=first):
            self._watch.obey()
            self._logbook.emit(StageStarted(index, stage, self._plan.time_left(index)))
            self._logbook.enter(State.RAMPING)
            self._ramp.move(stage.setpoints)
            self._watch.control.measure_now = False
            self._logbook.enter(State.SETTLING)
            if stage.step is None:
                wait_until(self._watch, self._logbook.now() + self._plan.protocol.settling.bounds[0])
                self._logbook.conditioned(index + 1)
            else:
                self._record(stage, stage.step, self._wait(stage))

    def _take_over(self, first: int) -> None:
        """Read the vessel before anything is commanded, and move nothing off the plan unannounced."""
        watch, plan = self._watch, self._plan
        watch.control.check()
        reading = watch.read()
        if first < len(plan.stages):
            self._check_lines_left_alone(reading.pressures)
            manual = any(pump.manual for pump in watch.rig.pumps.values())
            change = departure(plan, self._progress, reading, manual)
            if change is not None:
                watch.rig.operator.confirm(f"{change} Go on?")
                self._notes = (f"reached from {describe(reading.pressures)}, off the protocol's path",)
                self._last_shot = None
        for line, pump in watch.rig.pumps.items():
            watch.persist(f"{line} pump", partial(pump.limit, plan.max_pressure), line)

    def _check_lines_left_alone(self, pressures: Setpoints) -> None:
        plan = self._plan
        others = {
            line: value
            for line, value in pressures.items()
            if line in plan.lines and line not in plan.stages[0].setpoints and value > plan.safety.tolerance
        }
        for problem in plan.broken_order(others):
            raise InputError(
                f"the vessel holds {describe(others)}, which the protocol does not set, so {problem}"
            )

    def _wait(self, stage: Stage) -> Settled:
        if stage.after is None or self._last_shot is None:
            return settle(self._watch, self._shooter, self._arrival_shift)
        begun = len(self._progress.missing(self._plan, stage)) < len(self._plan.sweeps)
        return wait_for(self._watch, self._last_shot + (0.0 if begun else stage.after))

    def _record(self, stage: Stage, step: int, settled: Settled) -> None:
        watch, logbook = self._watch, self._logbook
        logbook.enter(State.RECORDING)
        for note in settled.notes:
            logbook.notice(f"Step {step}: {note}.")
        self._last_shot = logbook.now()
        for channel in self._progress.missing(self._plan, stage):
            watch.obey()
            shot = Shot(
                step,
                channel,
                cycle=stage.cycle,
                leg=stage.leg,
                notes=(*self._notes, *settled.notes),
                wait=self._last_shot - self._ramp.arrived,
                drift=settled.drift,
                tones=stage.tones,
            )
            self._shooter.record(stage, shot)
        self._notes = ()
        logbook.emit(StepFinished(step))
