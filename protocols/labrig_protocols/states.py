"""The states of the engine, and the one table of legal changes between them."""

from enum import StrEnum


class State(StrEnum):
    READY = "ready"
    STARTING = "starting"
    RAMPING = "ramping"
    SETTLING = "settling"
    RECORDING = "recording"
    PAUSED = "paused"
    SECURING = "securing"  # on the way to the safe state
    FINISHED = "finished"
    STOPPED = "stopped"
    TRIPPED = "tripped"
    FAILED = "failed"


# Every way to an end leads through SECURING.
NEXT_STATES: dict[State, set[State]] = {
    State.READY: {State.STARTING},
    State.STARTING: {State.RAMPING, State.PAUSED, State.SECURING},
    State.RAMPING: {State.SETTLING, State.PAUSED, State.SECURING},
    State.SETTLING: {State.RECORDING, State.RAMPING, State.PAUSED, State.SECURING},
    State.RECORDING: {State.RAMPING, State.PAUSED, State.SECURING},
    State.PAUSED: {State.STARTING, State.RAMPING, State.SETTLING, State.RECORDING, State.SECURING},
    State.SECURING: {State.FINISHED, State.STOPPED, State.TRIPPED, State.FAILED},
    State.FINISHED: set(),
    State.STOPPED: set(),
    State.TRIPPED: set(),
    State.FAILED: set(),
}
