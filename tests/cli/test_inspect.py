import json

import pytest

from labrig.setup import Setup
from labrig.store import Recorder
from labrig_instruments.trace import Conditions, Shot, Trace
from tests.formats.exports import EXPORTS, VOLTS, lines

REFUSED = {"tek_envelope.isf": "cannot be picked", "gage_header_only.sig": "export it as ASCII"}
WARNED = {
    "tek_mso_blocks_cut.csv": "declares 10,000,000 samples",
    "tek_dpo_sonicpy_anvil.csv": "2 samples are missing",
    "labview_v092.lvm": "declares 8,192 samples",
}


def test_real_exports_match_their_published_figures(labrig, shared, rows):
    expectations = rows(shared / "scope-files" / "expected.csv")
    assert len(expectations) >= 20
    for expected in expectations:
        name = expected["file"]
        result = labrig("inspect", shared / "scope-files" / name, "--json", refused=name in REFUSED)
        if name in REFUSED:
            assert REFUSED[name] in result.stderr
            continue
        trace = json.loads(result.stdout)["traces"][0]
        assert trace["samples"] == int(expected["samples"]), name
        assert trace["interval_s"] == pytest.approx(float(expected["interval_s"]), rel=1e-6, abs=0), name
        assert trace["start_s"] == pytest.approx(float(expected["first_time_s"]), rel=1e-8, abs=0), name
        assert trace["first_value"] == pytest.approx(float(expected["first_value"]), rel=1e-6), name
        assert WARNED[name] in result.stderr if name in WARNED else not result.stderr, name


def test_json_describes_every_trace_or_the_one_asked_for(labrig, tmp_path):
    path = tmp_path / "tek.csv"
    path.write_bytes(EXPORTS["Tektronix CSV: settings above"])
    assert [each["name"] for each in json.loads(labrig("inspect", path, "--json").stdout)["traces"]] == [
        "CH1",
        "CH2",
    ]
    assert json.loads(labrig("inspect", path, "--json", "--trace", "2").stdout)["traces"] == [
        {
            "name": "CH2",
            "samples": 200,
            "interval_s": 4e-8,
            "start_s": -2e-6,
            "first_value": -VOLTS[0],
            "missing_samples": 0,
            "notes": [],
        }
    ]


def test_options_supply_a_time_axis(labrig, tmp_path):
    path = tmp_path / "bare.txt"
    path.write_text(lines("{v}"), encoding="utf-8")
    assert "--interval" in labrig("inspect", path, refused=True).stderr
    shown = labrig("inspect", path, "--interval", "40ns", "--start", "-2us").stdout
    assert "200 samples, 40 ns apart, from -2 us to 5.96 us" in shown


def test_names_cannot_steer_the_terminal(labrig, tmp_path):
    path = tmp_path / "odd.csv"
    path.write_text("time_s,\x1b[2Jvolts\n" + lines("{t},{v}"), encoding="utf-8")
    assert "?[2Jvolts" in labrig("inspect", path).stdout


def test_an_unfinished_run_is_described(labrig, tmp_path):
    with Recorder.create(tmp_path / "run", Setup(), {}) as recorder:
        recorder.add(Shot(1, "P", Conditions(5e6)), Trace(VOLTS, 0.0, 4e-8))
        recorder.add(Shot(2, "P", Conditions(10e6), problem="no trigger"), None)
    facts = json.loads(labrig("inspect", tmp_path / "run", "--json").stdout)
    assert (facts["finished"], facts["steps"], facts["channels"][0]["max_pressure_Pa"]) == (False, 2, 10e6)
    assert "P: 2 traces, from 5 MPa to 10 MPa; 1 missing" in labrig("inspect", tmp_path / "run").stdout


def test_what_is_neither_is_refused(labrig, tmp_path):
    assert "is not a run" in labrig("inspect", tmp_path, refused=True).stderr
    assert "no such file" in labrig("inspect", tmp_path / "none.csv", refused=True).stderr
