import os
import signal
import subprocess
import sys

import pytest

from labrig.cli.operator import ConsoleOperator
from labrig_instruments.errors import LabrigError
from tests.experiment.conftest import plain_report  # noqa: F401
from tests.experiment.small import WHOLE, saved_in, write_small

pytestmark = pytest.mark.usefixtures("plain_report")
REFILL = {"faults": [{"kind": "empty cylinder"}]}


def test_a_run_reports_each_saved_trace_on_standard_error_and_results_on_standard_output(labrig, tmp_path):
    result = labrig("run", write_small(tmp_path), "--out", tmp_path / "run")
    saved = [line for line in result.stderr.splitlines() if line.startswith("Saved")]
    assert saved == [f"Saved step {step} {channel}" for step, channel in WHOLE]
    assert "6 traces in 3 steps" in result.stdout


def test_a_dry_run_prints_steps_and_duration_and_writes_nothing(labrig, tmp_path):
    printed = labrig("run", write_small(tmp_path), "--out", tmp_path / "run", "--dry-run").stdout
    assert printed.count("confining 5 MPa") == 2
    assert "Expected duration: 2 min" in printed
    assert not (tmp_path / "run").exists()


def test_a_dry_run_names_every_broken_limit_and_fails(labrig, tmp_path):
    path = write_small(tmp_path, sample={"max_pressure": "8 MPa", "max_ramp_rate": "1 MPa/min"})
    assert labrig("run", path, "--dry-run", refused=True).stdout.count("Problem:") == 2


def test_a_bad_file_gets_one_message_with_its_place(labrig, tmp_path):
    path = write_small(tmp_path, protocol={"ramp_rate": 5})
    (message,) = labrig("run", path, "--out", tmp_path / "run", refused=True).stderr.splitlines()
    assert "experiment.toml: protocol.ramp_rate: '5' has no unit" in message
    assert not (tmp_path / "run").exists()


def test_a_trip_has_its_own_exit_code_and_the_run_can_be_replayed_and_resumed(labrig, tmp_path, rows):
    path = write_small(tmp_path, simulation={"faults": [{"kind": "stuck pump", "at_pressure": "7 MPa"}]})
    result = labrig("run", path, "--out", tmp_path / "run", refused=True)
    assert result.exit_code == 3
    assert "TRIP: setpoint not reached" in result.stderr
    labrig("replay", tmp_path / "run", "--out", tmp_path / "again")
    assert len(rows(tmp_path / "again" / "picks.csv")) == 2
    assert "is a replay" in labrig("run", path, "--out", tmp_path / "again", "--resume", refused=True).stderr
    labrig("run", path, "--out", tmp_path / "run", "--resume")
    assert saved_in(tmp_path / "run") == WHOLE


@pytest.mark.parametrize(("typed", "code"), [("\ny\nyes\n", 0), ("n\n", 4), ("", 4), ("\n\n", 4)])
def test_a_request_needs_a_typed_yes(labrig, tmp_path, typed, code):
    path = write_small(tmp_path, simulation=REFILL)
    result = labrig("run", path, "--out", tmp_path / "run", input=typed, refused=code != 0)
    assert result.exit_code == code
    assert "Close the valve" in result.stderr


def test_a_reading_needs_its_unit(monkeypatch, tmp_path, capsys):
    (tmp_path / "typed").write_text("500\n500 psi\n")
    with (tmp_path / "typed").open() as typed:
        monkeypatch.setattr(sys, "stdin", typed)
        operator = ConsoleOperator()
        assert operator.read("What does it read?", "pressure") == pytest.approx(3.447e6, rel=1e-3)
        with pytest.raises(LabrigError, match="nobody answered"):
            operator.read("And now?", "pressure")
    assert "has no unit" in capsys.readouterr().err


@pytest.mark.skipif(os.name != "posix", reason="Windows cannot send these to one process")
@pytest.mark.parametrize(
    ("number", "faults", "cue"),
    [(signal.SIGTERM, REFILL, "Close the valve"), (signal.SIGINT, {}, "Conditioning")],
)
def test_a_signal_stops_the_run_in_a_request_and_in_a_ramp(tmp_path, number, faults, cue):
    path = write_small(tmp_path, simulation={"speed": 1, **faults}, protocol={"conditioning_cycles": 1})
    command = [sys.executable, "-m", "labrig", "run", path, "--out", tmp_path / "run"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert any(cue in line for line in process.stderr)
        process.send_signal(signal.SIGTSTP)  # Ctrl-Z, which must not freeze the interlocks
        process.send_signal(number)
        assert "The pulser is off" in process.stderr.read()
        assert process.wait() == 4


def test_init_names_the_nearest_example(labrig, tmp_path):
    assert "did you mean 'triaxial'" in labrig("init", tmp_path, "--example", "triax", refused=True).stderr
    assert not list(tmp_path.iterdir())
