import shutil
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest

from labrig.store import Edit, LogEntry, Note, Recorder, SavedPicks, open_run
from labrig_instruments.errors import InputError, LabrigError
from labrig_instruments.trace import Conditions, Shot, Tones, Trace
from tests.recordings import record, recorded, setup

FULL_SHOT = Shot(
    3, "vs_é", Conditions(1e6, 2e5, 3e6, 300.0, 1e-5, 12.0), 2, "down", "a/b.csv", "", ("one", "two"),
    1.0, 2.0, 3.0, 4e-12, 5e-6, Tones(1e6, 6e5, 1.0, 2.0),
)  # fmt: skip
MIXED = [
    (FULL_SHOT, Trace(np.array([0.1, np.nan, -1e-300]), -1e-6, 1e-8)),
    (Shot(4, "P", problem="missing"), None),
    (Shot(5, "P"), Trace(np.random.default_rng(0).normal(size=600_000), 0.0, 1e-9)),
    (Shot(6, "P"), Trace(np.empty(0), 0.0, 1e-9)),
]


def assert_holds(folder, expected):
    with open_run(folder) as run:
        assert run.shots == [shot for shot, _ in expected]
        for (_, found), (_, trace) in zip(run.recorded(), expected, strict=True):
            assert (found is None) == (trace is None)
            if trace is not None:
                assert (found.start, found.interval) == (trace.start, trace.interval)
                np.testing.assert_array_equal(found.samples, trace.samples)


@pytest.mark.parametrize("assembled", [False, True])
def test_everything_comes_back_exactly(tmp_path, assembled):
    with record(tmp_path, shots=MIXED) as recorder:
        recorder.log(LogEntry(Conditions(confining=5e6, time=1.0), setpoint=6e6))
        recorder.note(2.0, "paused")
        recorder.keep("experiment.toml", "a = 'µ'\r\n")
        if assembled:
            recorder.assemble(SavedPicks(), finished=True)
    assert_holds(tmp_path, MIXED)
    with open_run(tmp_path) as run:
        log = run.pressure_log()
        assert (log.confining.tolist(), log.time.tolist(), log.setpoint.tolist()) == ([5e6], [1.0], [6e6])
        assert np.isnan(log.pore).all()
        assert run.notes == [Note(2.0, "paused")]
        assert run.documents == {"experiment.toml": "a = 'µ'\r\n"}
        assert run.setup == setup()
        assert run.finished == assembled


def test_recording_goes_on_after_an_assembly(tmp_path):
    shots = list(recorded())
    with record(tmp_path, shots=shots[:5]) as recorder:
        recorder.assemble(SavedPicks(), finished=False)
    with Recorder.reopen(tmp_path) as recorder:
        for shot, trace in shots[5:]:
            recorder.add(shot, trace)
    assert_holds(tmp_path, shots)


def test_a_crash_after_the_swap_doubles_nothing(tmp_path):
    folder = tmp_path / "run"
    with record(folder) as recorder:
        recorder.note(0.0, "once")
        shutil.copytree(folder / "pending-1", tmp_path / "left over")
        recorder.assemble(SavedPicks(), finished=False)
    shutil.move(tmp_path / "left over", folder / "pending-1")
    assert_holds(folder, list(recorded()))
    assert len(open_run(folder).notes) == 1


def test_a_cut_log_row_or_journal_line_does_not_spoil_later_ones(tmp_path):
    with record(tmp_path) as recorder:
        (tmp_path / "pending-1" / "log.f64").write_bytes(b"cut")
        (tmp_path / "edits.jsonl").write_bytes(b'\n{"id": "1", "ed')
        recorder.log(LogEntry(Conditions(confining=7e6)))
        recorder.run.journal.add(Edit("P", 2, "exclude"))
    run = open_run(tmp_path)
    assert run.pressure_log().confining.tolist() == [7e6]
    assert list(run.edits) == [("P", 2)]


def test_a_reader_keeps_up_when_the_run_is_assembled_under_it(tmp_path):
    with record(tmp_path) as recorder, open_run(tmp_path) as viewer:
        before = viewer.trace(3).samples
        recorder.assemble(SavedPicks(), finished=True)
        np.testing.assert_array_equal(viewer.trace(3).samples, before)


def test_a_file_that_windows_will_not_replace_loses_nothing(tmp_path, monkeypatch):
    def held_open(*_):
        raise PermissionError

    with record(tmp_path) as recorder, monkeypatch.context() as patch:
        patch.setattr(Path, "replace", held_open)
        with pytest.raises(LabrigError, match="another program has it open"):
            recorder.assemble(SavedPicks(), finished=True)
        assert recorder.run.trace(0) is not None
    assert_holds(tmp_path, list(recorded()))


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on a process's file size")
def test_a_disk_that_fills_at_any_point_of_an_assembly_loses_nothing(tmp_path):
    shots = list(recorded())
    record(tmp_path, shots=shots).close()
    filling = """
import itertools, pathlib, resource, sys
from labrig.store import Recorder, SavedPicks
with Recorder.reopen(pathlib.Path(sys.argv[1])) as recorder:
    for room in itertools.count(0, 19_997):
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, -1))
        try:
            recorder.assemble(SavedPicks(), finished=True)
            break
        except OSError as error:
            print(error.strerror)
"""
    done = subprocess.run([sys.executable, "-c", filling, tmp_path], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.count("File too large") > 10
    assert_holds(tmp_path, shots)


def test_a_second_process_cannot_write_the_run(tmp_path):
    rival = "import sys, pathlib, labrig.store as s; s.Recorder.reopen(pathlib.Path(sys.argv[1]))"
    with record(tmp_path):
        result = subprocess.run([sys.executable, "-c", rival, tmp_path], capture_output=True, text=True)
    assert "being written by another labrig" in result.stderr


def test_a_run_is_never_overwritten(tmp_path):
    record(tmp_path).close()
    with pytest.raises(InputError, match="never overwritten"):
        Recorder.create(tmp_path, setup())


@pytest.fixture
def archive(tmp_path):
    with record(tmp_path / "run") as recorder, recorder.run:
        recorder.run.journal.add(Edit("P", 2, "exclude"))
        recorder.assemble(SavedPicks(), finished=True)
    return tmp_path / "run" / "run.h5"


def test_plain_h5py_reads_it_beside_labrig(archive):
    with open_run(archive) as run, h5py.File(archive) as file:
        first, count = file["traces/first"][2], file["traces/count"][2]
        np.testing.assert_array_equal(file["traces/samples"][first : first + count], run.trace(2).samples)
        assert file["shots/confining"].attrs["unit"] == "Pa"


def test_the_file_alone_carries_the_edits(archive, tmp_path):
    shutil.copy(archive, tmp_path / "sent.h5")
    assert list(open_run(tmp_path / "sent.h5").edits) == [("P", 2)]


def test_a_closed_run_is_not_called_damaged(archive):
    run = open_run(archive)
    run.close()
    with pytest.raises(InputError, match="has been closed"):
        run.trace(0)


def test_a_newer_format_is_refused(archive):
    with h5py.File(archive, "r+") as file:
        file.attrs["format"] = 99
    with pytest.raises(InputError, match="format 99 by a newer labrig"):
        open_run(archive)


def test_damage_is_named_and_never_read_as_samples(archive):
    with h5py.File(archive) as file:
        place = file["traces/samples"].id.get_chunk_info(0).byte_offset
    data = bytearray(archive.read_bytes())
    data[place + 100] ^= 0xFF
    archive.write_bytes(data)
    with open_run(archive) as run, pytest.raises(InputError, match="trace 0 is damaged"):
        run.trace(0)
    archive.write_bytes(data[: len(data) // 2])
    with pytest.raises(InputError, match="damaged"):
        open_run(archive)
