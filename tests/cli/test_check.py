"""`labrig check`, `labrig resources` and `labrig sim serve`."""

import subprocess
import sys
import tomllib

import pytest
from pyvisa import ResourceManager
from pyvisa_py.highlevel import PyVisaLibrary
from pyvisa_py.serial import SerialSession
from pyvisa_py.sessions import Session

from labrig.experiment import Experiment, save_experiment
from tests.instruments.bench import lab, simulated


def write(folder, rig, peak="0.4 MPa"):
    protocol = {"pressures": ["0.2 MPa", peak], "ramp_rate": "60 MPa/min", "settling": {"wait": "0.1 s"}}
    written = {"rig": rig.as_written(), "protocol": protocol, "safety": {"poll": "0.05 s"}}
    save_experiment(Experiment.model_validate(written), folder / "experiment.toml")
    return folder / "experiment.toml"


def test_check_on_the_simulated_rig(labrig, tmp_path):
    report = labrig("check", write(tmp_path, simulated(gauges=["temperature"]))).stdout
    assert "ok      test trace: vp0: 1001 samples" in report and "degC" in report


def test_check_moves_nothing_and_leaves_the_pulser_off(labrig, tmp_path):
    with lab() as place:
        place.emulators["confining pump"].run_from_panel("A", 15e6)
        place.bench.clock.sleep(60)
        place.bench.set_pulsing(True)
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("labrig.checkup.SystemClock", lambda: place.bench.clock)
            report = labrig("check", write(tmp_path, place.description), "--channel", "vp90").stdout
        assert all(word in report for word in ("65D", "DPO3014", "33522B", "34970A", "reads 15 MPa, running"))
        assert "ok      test trace: vp90" in report
        assert place.bench.pump("confining").running and "REMOTE" not in place.heard("confining pump")
        assert not place.bench.pulsing and place.bench.extremes.hot_switches == 0


def test_check_reports_each_failure_and_the_rest_too(labrig, tmp_path):
    with lab(pump="PACE") as place:
        place.emulators["switch"].modules.pop(2)
        rig = place.description.model_copy(update={"max_pressure": 50e6})
        result = labrig("check", write(tmp_path, rig, peak="30 MPa"), refused=True)
    assert "slot 2 is empty" in result.stdout and "cannot reach the protocol's 30 MPa" in result.stdout
    assert "ok      digitizer" in result.stdout
    assert "failed for: switch, confining pump, test trace" in result.stderr


def test_resources_are_listed_without_asking_the_network(labrig, monkeypatch):
    monkeypatch.setattr("labrig_instruments.transport._manager", lambda: ResourceManager("@py"))
    asked = []
    monkeypatch.setattr(PyVisaLibrary, "list_resources", lambda *_: asked.append("everything") or ())
    for (bus, _), session in Session.iter_valid_session_classes():
        monkeypatch.setattr(session, "list_resources", lambda bus=bus: asked.append(bus.name) or [])
    monkeypatch.setattr(SerialSession, "list_resources", lambda: ["ASRL7::INSTR"])
    assert labrig("resources").stdout == "ASRL7::INSTR\n"
    assert set(asked) <= {"usb", "gpib"}


def test_a_run_works_against_a_rig_served_by_another_process(labrig, rows, tmp_path):
    wired = tmp_path / "wired.toml"
    command = [sys.executable, "-m", "labrig", "sim", "serve", write(tmp_path, simulated()), "--write", wired]
    with subprocess.Popen(
        [*command, "--speed", "20"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as server:
        try:
            assert b"Serving" in server.stderr.readline()
            labrig("run", wired, "--out", tmp_path / "run")
        finally:
            server.terminate()
        printed = tomllib.loads(server.stdout.read().decode())
    assert printed["rig"]["digitizer"]["resource"].startswith("TCPIP::127.0.0.1::")
    picks = rows(tmp_path / "run" / "picks.csv")
    assert len(picks) >= 4 and all(pick["time_us"] for pick in picks)


def test_serve_refuses_a_bad_speed_and_overwrites_nothing(labrig, tmp_path):
    assert "--speed" in labrig("sim", "serve", "--speed", "0", refused=True).stderr
    assert "exists" in labrig("sim", "serve", "--write", write(tmp_path, simulated()), refused=True).stderr
