import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from uncertainties import ufloat

import labrig as public
from labrig import physics

PAGE = Path(__file__).resolve().parents[1] / "docs" / "python.md"
SHALE = {"vp0": 3967, "vp45": 4228, "vp90": 4607, "vs0": 2599, "vsh90": 2882}


@pytest.fixture(scope="module")
def run(demo_run):
    with public.open_run(demo_run) as opened:
        yield opened


def test_the_public_names_are_those_of_the_manual():
    text = PAGE.read_text(encoding="utf-8")
    listed = set(re.findall(r"`(\w+)`", text[text.index("| topic | names |") :]))
    assert listed == set(physics.__all__) - {"RangeWarning"}
    for name in set(public.__all__) - {"__version__"}:
        assert getattr(public, name).__name__ == name
        assert re.search(rf"\b{name}\b", text)


def test_the_physics_loads_neither_files_nor_instruments_nor_plots():
    code = "import sys, labrig.physics; print(*{'h5py', 'pyvisa', 'matplotlib', 'PySide6'} & {*sys.modules})"
    assert subprocess.run([sys.executable, "-c", code], check=True, capture_output=True).stdout.split() == []


@pytest.mark.parametrize("table", ["picks", "elastic"])
def test_tables_are_those_of_the_runs_files(run, demo_run, table):
    written = pd.read_csv(demo_run / f"{table}.csv")
    given = pd.DataFrame(getattr(run, table)())
    assert list(given) == list(written)
    numbers = written.dropna(axis=1, how="all").select_dtypes("number")
    np.testing.assert_allclose(given[numbers.columns], numbers, rtol=1e-7)


def test_a_steps_results_keep_their_shared_errors(run):
    peak = run.results(15)
    assert peak["c11"].nominal_value == pytest.approx(run.elastic()["c11_GPa"][14] * 1e9)
    assert "density" in physics.uncertainty_budget(peak["c11"])
    assert physics.uncertainty_budget(peak["c11"] / peak["c33"]).get("density", 0) < 1e-12


def test_a_runs_traces_pick_as_the_run_did(run):
    picks = pd.DataFrame(run.picks()).query("channel == 'vp0'")
    found = public.pick(run.traces("vp0"), pressures=picks.pressure_MPa * 1e6)
    np.testing.assert_allclose([each.time * 1e6 for each in found], picks.time_us, atol=1e-3)


def test_a_file_is_read_with_a_warning_of_what_was_assumed(tmp_path):
    (tmp_path / "bare.txt").write_text("\n".join(str(value) for value in np.sin(np.arange(50))))
    with pytest.warns(UserWarning, match="sample 0"):
        trace = public.read_trace(tmp_path / "bare.txt", interval=4e-8)
    assert (trace.samples.size, trace.start, trace.interval) == (50, 0.0, 4e-8)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda run: run.traces("vp9"), "did you mean 'vp90'"),
        (lambda run: run.results(99), "no step 99"),
        (lambda run: public.open_run("nowhere"), "nowhere"),
        (lambda run: public.pick(np.zeros((2, 50))), "labrig.Trace"),
        (lambda run: public.pick([None], feature="first break"), "did you mean 'first-break'"),
        (lambda run: public.pick([None], pressures=[1, 2]), "one value for each"),
        (lambda run: public.pick([None], hint=(1, 1e-5)), "counted from 0"),
        (lambda run: physics.elastic_constants({"vp": -1}, 2000), "vp must be greater than zero"),
        (lambda run: physics.elastic_constants(SHALE, 2600, method="lsq"), "least-squares"),
    ],
)
def test_a_wrong_call_is_refused_with_the_cause(run, call, cause):
    with pytest.raises(public.LabrigError, match=cause):
        call(run)


def test_constants_by_name_agree_with_the_closed_formulas_and_warn_of_their_flags():
    rock = physics.ti_stiffness(**SHALE, density=2601)
    found = physics.elastic_constants(SHALE, 2601)
    assert (found["c13"], found["delta"]) == pytest.approx((rock.c13, physics.thomsen(rock).delta))
    with pytest.warns(UserWarning) as said:
        found = physics.elastic_constants(SHALE | {"vp45": ufloat(3000, 20)}, 2601)
    assert "c13" not in found
    assert any("no real C13" in str(each.message) for each in said)
