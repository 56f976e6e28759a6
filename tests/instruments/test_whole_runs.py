"""`labrig run` on a bench of real drivers, with a person at it, in virtual time."""

import pytest

from labrig.cli.operator import ConsoleOperator
from labrig.experiment import Experiment, save_experiment
from labrig_sim.settings import Fault
from tests.instruments.bench import lab, with_keys


@pytest.fixture
def run(labrig, rows, tmp_path, monkeypatch):
    def run(place, rig):
        monkeypatch.setattr("labrig.experiment.rigs.SystemClock", lambda: place.bench.clock)
        monkeypatch.setattr(ConsoleOperator, "confirm", lambda _, request: place.hands.confirm(request))
        monkeypatch.setattr(ConsoleOperator, "read", lambda _, *asked: place.hands.read(*asked))
        protocol = {"pressures": ["5 MPa", "9 MPa"], "ramp_rate": "30 MPa/min", "settling": {"wait": "2 s"}}
        experiment = Experiment.model_validate({"rig": rig.as_written(), "protocol": protocol})
        save_experiment(experiment, tmp_path / "experiment.toml")
        labrig("run", tmp_path / "experiment.toml", "--out", tmp_path / "run")
        picks = rows(tmp_path / "run" / "picks.csv")
        assert all(pick["time_us"] for pick in picks)
        return [float(pick["pressure_MPa"]) for pick in picks[:4]]

    return run


def test_a_bench_that_is_all_worked_by_hand(run):
    with lab() as place:
        manual = with_keys(None, {"driver": "manual"})
        pulser = with_keys(None, {"driver": "manual", "voltage": "400 V"})
        by_hand = {"pulser": pulser, "switch": manual, "pumps": {"confining": manual}}
        assert run(place, place.description.model_copy(update=by_hand)) == pytest.approx(
            [5, 5, 9, 9], abs=0.01
        )
        assert place.bench.extremes.hot_switches == 0
        assert not place.heard("pulser") and not place.heard("switch") and not place.heard("confining pump")


def test_an_empty_isco_is_refilled_under_pressure_and_the_run_goes_on(run, monkeypatch):
    with lab() as place:
        place.emulators["confining pump"].run_from_panel("A", 5e6)
        place.bench.clock.sleep(60)
        place.bench.inject(Fault(kind="empty cylinder"))
        vessel, confirm = [], place.hands.confirm
        monkeypatch.setattr(
            place.hands,
            "confirm",
            lambda request: (confirm(request), vessel.append(place.bench.gauge("confining"))),
        )
        monkeypatch.setattr("labrig_protocols.control.RESPONSE_TIME", 1.0)  # fewer slices of each wait
        assert run(place, place.description) == pytest.approx([5, 5, 9, 9], abs=0.05)
        assert "REFILL" in place.heard("confining pump")
        assert len(vessel) >= 5 and vessel == pytest.approx([5e6] * len(vessel), abs=2e4)
