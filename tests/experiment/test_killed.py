"""SIGKILL at random moments. Forked children make fifty of them cheap."""

import os
import random
import signal
import time
from hashlib import sha256

import pytest

from labrig.experiment import Session
from labrig.outputs import is_complete
from labrig.store import open_run
from labrig_protocols.events import TraceSaved
from tests.experiment.small import WHOLE, small

pytestmark = [
    pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork and SIGKILL"),
    pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning"),
    pytest.mark.usefixtures("plain_report"),
]
KILLS = 50
EXPERIMENT = small(
    protocol={"conditioning_cycles": 1, "ramp_rate": "30 MPa/min"}, safety={"max_deviation": "8 MPa"}
)


def digest(run, index):
    return sha256(run.trace(index).samples.tobytes()).hexdigest()


def sitting(folder, seconds):
    """Resume in a child, killed after that long. Return what it reported, and whether it was killed."""
    reading, writing = os.pipe()
    child = os.fork()
    if child == 0:
        code = 1
        try:

            def report(event):
                if isinstance(event, TraceSaved):
                    os.write(writing, f"{event.index} {digest(session.analysis.run, event.index)}\n".encode())

            session = Session(EXPERIMENT, folder, resume=True, listener=report)
            code = 0 if session.run().finished else 1
        finally:
            os._exit(code)
    os.close(writing)
    if seconds is not None:
        time.sleep(seconds)
        os.kill(child, signal.SIGKILL)
    with os.fdopen(reading) as lines:
        reported = [line.split() for line in lines]
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    assert code in (0, -signal.SIGKILL)
    return {int(index): samples for index, samples in reported}, code != 0


def test_a_run_killed_at_fifty_random_moments_loses_and_doubles_no_trace(tmp_path):
    assert Session(EXPERIMENT, tmp_path / "imports").run().finished
    began = time.perf_counter()
    sitting(tmp_path / "timed", None)
    duration = time.perf_counter() - began
    chance = random.Random(0)
    kills, runs, counts = 0, 0, set()
    while kills < KILLS:
        runs += 1
        folder, reported, killed = tmp_path / f"run-{runs}", {}, True
        for seconds in (
            chance.uniform(0, duration),
            chance.uniform(0, duration / 2),
            chance.uniform(0, duration / 2),
        ):
            more, killed = sitting(folder, seconds)
            assert not more.keys() & reported.keys()
            reported |= more
            if not killed:
                break
            kills += 1
            counts.add(len(reported))
        assert Session(EXPERIMENT, folder, resume=True, analyse=False).run().finished
        with open_run(folder) as run:
            assert is_complete(run)
            assert [(shot.step, shot.channel) for shot in run.shots] == WHOLE
            assert {index: digest(run, index) for index in reported} == reported
    assert len(counts) > 2, "the kills did not fall at different stages of the run"
