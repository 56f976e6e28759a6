"""A run of format 1 must open whole for ever. Never regenerate it.

It is three simulated steps in `run.h5`, with a fourth still pending and two edits only in the journal.
"""

import shutil
import tomllib
from pathlib import Path

import pytest

from labrig import open_run as open_analysed
from labrig.experiment import Experiment
from labrig.store import open_run

SUMS = [2.418212890625, 2.530029296875, 2.39208984375, 2.556640625, 2.4287109375, 2.516845703125]


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(Path(__file__).parents[1] / "fixtures" / "run-format-1", tmp_path / "run")


def test_all_that_was_stored_is_there(folder):
    with open_run(folder) as run:
        assert [(shot.step, shot.channel) for shot in run.shots] == [
            (n, c) for n in (1, 2, 3, 4) for c in "PS"
        ]
        assert [trace and trace.samples.sum() for _, trace in run.recorded()] == [*SUMS, SUMS[4], None]
        assert (run.shots[7].problem, run.shots[0].wait, run.trace(0).interval) == ("no trigger", 20, 40e-9)
        assert run.pressure_log().time.size == 62
        assert run.notes[0].text.startswith("Run finished")
        assert run.notes[1].text == "after the last assembly"
        assert run.documents["remark.txt"] == "kept"
        experiment = Experiment.model_validate(tomllib.loads(run.documents["experiment.toml"]))
        assert (experiment.sample.length, experiment.protocol.pressures[-1]) == (
            run.setup.sample.length,
            10e6,
        )
        assert (run.name, run.setup.sample.rock.lithology) == ("Format 1", "sandstone")
        assert run.setup.picking.channels["P"].hint.step == 1
        assert {place: edit.action for place, edit in run.edits.items()} == {
            ("S", 1): "pick",
            ("P", 2): "exclude",
        }
        assert run.saved_picks().picks[1].automatic.time == pytest.approx(35.902646e-6)


def test_its_file_alone_gives_the_velocities_that_it_gave(folder, tmp_path):
    with open_analysed(shutil.copy(folder / "run.h5", tmp_path)) as run:
        found = run.picks()["velocity_m_s"]
    assert found == pytest.approx([3353.8, 1910.7, 3547.5, 2126.0, 3402.9, 2047.0], rel=1e-3)


def test_it_replays_with_its_edits(folder, labrig, rows, tmp_path):
    labrig("replay", folder, "--out", tmp_path / "again")
    picks = rows(tmp_path / "again" / "picks.csv")
    assert [row["flag"] for row in picks] == ["", "", "excluded", "", "", "", "", "bad trace"]
    assert picks[1]["time_us"] == "37"
