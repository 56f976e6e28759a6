"""Where a live run stands: the engine's events, folded into what the window shows."""

from collections import deque

from labrig.gui.state.history import History
from labrig_protocols import Outcome, Plan, State
from labrig_protocols.events import Event, Notice, Probed, Reading, StageStarted, StateChanged, TraceSaved

_MOST_TRIALS = 500  # of one step's settling curve


class RunStatus:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.state = State.STARTING
        self.stage: StageStarted | None = None
        self.reading: Reading | None = None
        self.trial: Probed | None = None  # the newest, until the step is recorded
        self.settling: deque[tuple[float, float]] = deque(maxlen=_MOST_TRIALS)  # waited, and the shift
        self.drift: float | None = None
        self.notice: Notice | None = None
        self.outcome: Outcome | None = None
        self.history = History()

    def take(self, event: Event) -> None:
        match event:
            case Reading():
                self.reading = event
                self.history.add(event, self.plan.protocol.stepped)
            case StateChanged(state):
                self.state = state
            case StageStarted():
                self.stage = event
            case Probed():
                self._take_trial(event)
            case TraceSaved():
                self.trial = None
            case Notice():
                self.notice = event
            case Outcome():
                self.outcome, self.state, self.trial = event, event.state, None

    def _take_trial(self, trial: Probed) -> None:
        if self.trial is None or trial.waited < self.trial.waited:
            self.settling.clear()
        self.trial, self.drift = trial, None if trial.drift is None else trial.drift.rate
        if trial.shift is not None:
            self.settling.append((trial.waited, trial.shift))
