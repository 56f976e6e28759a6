import errno
import subprocess
import sys
import threading
from types import SimpleNamespace

import numpy as np
import pytest

from labrig.analysis import Analysis
from labrig.experiment import RunOpened, Session
from labrig.experiment.record import progress_of
from labrig.experiment.scope import live_traces
from labrig.outputs import is_complete
from labrig.store import OUTPUTS, Recorder, open_run
from labrig_instruments.errors import InputError
from labrig_protocols import Cause, State
from labrig_protocols.events import Notice, StateChanged, StepFinished, TraceSaved
from tests.experiment.small import WHOLE, saved_in, small

pytestmark = pytest.mark.usefixtures("plain_report")
LEAK = {"faults": [{"kind": "falling pressure", "at_pressure": "8 MPa", "rate": "20 MPa/min"}]}


def stopped_after(traces, folder, experiment=None):
    def listener(event):
        if isinstance(event, TraceSaved) and event.index + 1 == traces:
            session.stop()

    session = Session(experiment or small(), folder, listener=listener)
    assert session.run().state is State.STOPPED


def contents(folder):
    return {
        path: (path.stat().st_mtime_ns, path.read_bytes()) for path in folder.rglob("*") if path.is_file()
    }


def test_a_trace_is_on_disk_before_it_is_reported_and_the_analysis_keeps_up(tmp_path):
    events, on_disk, velocities = [], [], []

    def listener(event):
        events.append(event)
        if isinstance(event, TraceSaved):
            on_disk.append(len(saved_in(tmp_path)) > event.index)
        elif isinstance(event, StepFinished):
            velocities.append(set(session.analysis.step(event.step).velocities))

    session = Session(small(), tmp_path, listener=listener)
    outcome = session.run()
    assert (type(events[0]), events[-1]) == (RunOpened, outcome)
    assert on_disk == [True] * 6
    assert velocities == [{"P", "S"}] * 3
    with open_run(tmp_path) as run:
        assert is_complete(run)
        assert "simulated confining pump" in run.documents["instruments.toml"]
        log = run.pressure_log()
    assert np.nanmax(log.setpoint) == 10e6
    assert np.nanmax(log.volume) == pytest.approx(2e-6, rel=0.01)


def test_errors_in_the_listener_and_the_live_analysis_do_not_harm_the_run(tmp_path, monkeypatch):
    monkeypatch.setattr(Analysis, "update", lambda *_: 1 / 0)
    assert Session(small(), tmp_path, listener=lambda event: 1 / 0).run().finished
    assert saved_in(tmp_path) == WHOLE


def test_a_stuck_listener_does_not_hold_up_a_rig_that_runs_in_real_time(tmp_path):
    seen = []

    def listener(event):
        for _ in range(3000):
            if session.state is State.FINISHED:
                break
            threading.Event().wait(0.01)
        seen.append(session.state)

    session = Session(small(simulation={"speed": 1e6}), tmp_path, listener=listener)
    assert session.run().finished
    assert set(seen) == {State.FINISHED}


def test_ctrl_c_in_a_notebook_stops_the_run_and_still_writes_its_outputs(tmp_path):
    def listener(event):
        if event == StepFinished(1):
            raise KeyboardInterrupt

    assert Session(small(), tmp_path, listener=listener).run().state is State.STOPPED
    assert all((tmp_path / name).exists() for name in (*OUTPUTS, "run.h5"))


def test_a_viewer_that_holds_the_run_open_does_not_stop_it(tmp_path):
    stopped_after(3, tmp_path)
    hold = "import sys, h5py; file = h5py.File(sys.argv[1]); print(flush=True); sys.stdin.read()"
    command = [sys.executable, "-c", hold, tmp_path / "run.h5"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as viewer:
        viewer.stdout.readline()
        Session(small(), tmp_path, resume=True).run()
        assert viewer.poll() is None
    assert saved_in(tmp_path) == WHOLE


@pytest.mark.parametrize("on_stop", ["hold", "ramp-down"])
def test_a_simulated_run_resumes_in_mid_step_with_nobody_to_ask(tmp_path, on_stop):
    experiment = small(safety={"on_stop": on_stop})
    stopped_after(3, tmp_path, experiment)
    assert Session(experiment, tmp_path, resume=True).run().finished
    with open_run(tmp_path) as run:
        assert [(shot.step, shot.channel) for shot in run.shots] == WHOLE
        assert np.all(np.diff(run.pressure_log().time) >= 0)


def test_a_tripped_run_has_its_outputs_and_resumes_with_other_safety_settings(tmp_path):
    assert Session(small(simulation=LEAK), tmp_path).run().trip.cause is Cause.LEAK
    assert (tmp_path / "picks.csv").exists()
    assert (
        Session(small(simulation=LEAK, safety={"leak_rate": "1 mL/min"}), tmp_path, resume=True)
        .run()
        .finished
    )
    assert saved_in(tmp_path) == WHOLE


@pytest.mark.parametrize(
    "fault",
    [
        {"kind": "overpressure"},  # before any trace
        {"kind": "falling pressure", "at_time": "25 s"},  # already at work when step 1 is saved
        {"kind": "sample failure", "at_time": "30.5 s"},  # while a trace is taken
        {"kind": "empty cylinder", "at_time": "30.5 s"},
    ],
    ids=lambda fault: fault["kind"],
)
def test_a_tripped_simulated_rig_comes_back_mended_with_nobody_to_ask(tmp_path, fault):
    experiment = small(simulation={"faults": [fault]})
    assert Session(experiment, tmp_path).run(outputs=False).state is State.TRIPPED
    assert Session(experiment, tmp_path, resume=True).run(outputs=False).finished
    assert saved_in(tmp_path) == WHOLE


def test_a_simulated_cylinder_is_emptied_when_the_operator_says_so(tmp_path):
    requests = []
    experiment = small(simulation={"cylinder": "2 mL"}, safety={"refill_below": "0.3 mL"})
    assert Session(experiment, tmp_path, operator=SimpleNamespace(confirm=requests.append)).run().finished
    assert any("is full, and cannot lower" in request for request in requests)


def test_a_real_rig_is_resumed_knowing_where_its_pressure_has_been_since_the_last_trace(tmp_path):
    stopped_after(4, tmp_path, small(safety={"on_stop": "ramp-down"}))
    with open_run(tmp_path) as run:
        assert progress_of(run, real_time=True).ranged == {"confining": pytest.approx((0, 10e6), abs=1e4)}
        assert progress_of(run, real_time=False).ranged == {}


def test_a_full_disk_trips_and_loses_nothing(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    def listener(event):
        if event == StepFinished(2):
            for method in ("add", "log", "note", "keep", "assemble"):
                disk.setattr(Recorder, method, full)

    with monkeypatch.context() as disk:
        assert Session(small(), tmp_path, listener=listener).run().trip.cause is Cause.DISK
    assert saved_in(tmp_path) == WHOLE[:4]
    assert not (tmp_path / "picks.csv").exists()
    assert Session(small(), tmp_path, resume=True).run().finished


def test_resuming_starts_a_new_run_leaves_a_complete_one_and_mends_a_missing_output(tmp_path):
    assert Session(small(), tmp_path, resume=True).run().finished
    before = contents(tmp_path)
    assert Session(small(), tmp_path, resume=True).run().finished
    assert contents(tmp_path) == before
    (tmp_path / "picks.csv").unlink()
    assert Session(small(), tmp_path, resume=True).run().finished
    assert (tmp_path / "picks.csv").read_bytes() == before[tmp_path / "picks.csv"][1]


def test_outputs_that_cannot_be_written_are_a_failure_that_resuming_mends(tmp_path, monkeypatch):
    with monkeypatch.context() as broken:
        broken.setattr("labrig.report.page.report_html", lambda analysis: 1 / 0)
        outcome = Session(small(), tmp_path).run()
    assert outcome.state is State.FAILED
    assert "the traces are saved" in outcome.reason
    assert Session(small(), tmp_path, resume=True).run().finished
    assert saved_in(tmp_path) == WHOLE


def test_a_changed_protocol_and_a_second_start_are_refused(tmp_path):
    stopped_after(1, tmp_path)
    before = contents(tmp_path)
    with pytest.raises(InputError, match=r"changed: protocol\.cycles"):
        Session(small(protocol={"cycles": 2}), tmp_path, resume=True)
    with pytest.raises(InputError, match="never overwritten"):
        Session(small(), tmp_path)
    assert contents(tmp_path) == before


def test_a_run_that_is_being_driven_cannot_be_driven_again(tmp_path):
    refusals = []

    def listener(event):
        if event == StepFinished(1):
            with pytest.raises(InputError, match="another labrig") as refusal:
                Session(small(), tmp_path, resume=True).run()
            refusals.append(refusal)

    assert Session(small(), tmp_path, listener=listener).run().finished
    assert len(refusals) == 1
    assert saved_in(tmp_path) == WHOLE


def test_a_run_stopped_before_its_first_trace_can_be_resumed(tmp_path):
    session = Session(
        small(), tmp_path, listener=lambda e: e == StateChanged(State.RAMPING) and session.stop()
    )
    assert session.run().state is State.STOPPED
    assert Session(small(), tmp_path, resume=True).run().finished


def test_the_notify_command_hears_of_a_trip_and_of_the_end(tmp_path):
    script = (
        "import os, sys\n"
        "os.chdir(os.environ['LABRIG_RUN'])\n"
        "open(os.environ['LABRIG_EVENT'], 'w').write(sys.argv[1])"
    )
    notify = {"command": [sys.executable, "-c", script, "{message}"]}
    Session(small(simulation=LEAK, notify=notify), tmp_path).run()
    assert (tmp_path / "trip").read_text().startswith("Tripped: leak")
    assert "The pumps are stopped" in (tmp_path / "end").read_text()


def test_a_failing_notify_command_is_only_remarked_on(tmp_path):
    events = []
    experiment = small(notify={"command": [sys.executable, "-c", "raise SystemExit(2)"]})
    assert Session(experiment, tmp_path, listener=events.append).run().finished
    assert any(isinstance(event, Notice) and "notify command failed" in event.text for event in events)


def test_the_live_view_follows_the_chosen_channel():
    wanted = iter("PPS")
    traces = live_traces(small(), None, lambda: next(wanted))
    seen = [next(traces) for _ in range(3)]
    traces.close()
    peaks = [capture.trace.times[200:][np.argmax(capture.trace.samples[200:])] for _, capture in seen]
    assert [name for name, _ in seen] == list("PPS")
    assert peaks[2] > peaks[0] + 5e-6
