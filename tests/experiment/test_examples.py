import pytest

from labrig.experiment import EXAMPLES, Session, cautions, example, load_experiment, write_example
from labrig_instruments.errors import InputError

# The default example is the demo, which has tests of its own.
SIMULATED = [name for name in EXAMPLES if example(name).rig.simulated and name != "shale"]


@pytest.mark.parametrize("name", SIMULATED)
def test_an_example_runs_as_it_is_written(tmp_path, name, plain_report):
    experiment = load_experiment(write_example(tmp_path, name))
    assert cautions(experiment) == []
    session = Session(experiment, tmp_path / "run", analyse=False)
    assert session.run().finished
    arrivals = session.analysis.arrivals()
    assert len(arrivals) == session.plan.steps * len(experiment.rig.channels)
    assert all(each.trusted and each.velocity for each in arrivals if each.shot.tones is None)


def test_a_real_bench_is_never_given_a_simulated_calibration(tmp_path):
    write_example(tmp_path, "bench")
    assert [path.name for path in tmp_path.iterdir()] == ["experiment.toml"]


@pytest.mark.parametrize("name", ["experiment.toml", "calibration.toml"])
def test_nothing_is_overwritten(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match="already exists"):
        write_example(tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
