import math

import numpy as np
import pytest

from labrig.picking import arrival_shift
from labrig_protocols.events import Probed
from tests.protocols.trial import Trial

NS_PER_MIN = 1e-9 / 60
ONE_STEP = {"pressures": ["0 MPa"], "settling": {"drift": "1 ns/min", "least": "1 min", "greatest": "25 min"}}


def settled(moved, noise=0.0, claimed=None, seed=0):
    """The first shot after a wait in which the arrival moves by `moved(seconds)`, give or take `noise`."""
    chance = np.random.default_rng(seed)

    def shift(earlier, later):
        error = noise * math.sqrt(2) if claimed is None else claimed
        return moved(trial.bench.clock.now()) + chance.normal(0, noise), error

    trial = Trial(ONE_STEP, {"poll": "10 s"}, shift=shift)
    assert trial.run().finished
    return trial.record.shots[0]


def test_a_still_arrival_waits_only_the_least_time():
    shot = settled(lambda time: 0.0)
    assert 60 <= shot.wait < 120
    assert shot.notes == ()


def test_the_wait_ends_only_after_the_creep_has_slowed_to_the_limit():
    shot = settled(lambda time: 50e-9 * math.exp(-time / 120))
    slow_from = 120 * math.log(50e-9 / 120 / NS_PER_MIN)
    assert slow_from < shot.wait < 1.6 * slow_from
    assert abs(shot.drift) <= NS_PER_MIN


def test_an_arrival_that_never_settles_is_recorded_with_a_note():
    shot = settled(lambda time: 3 * NS_PER_MIN * time)
    assert shot.wait == pytest.approx(1500, abs=5)
    assert shot.drift == pytest.approx(3 * NS_PER_MIN)
    assert shot.notes == ("not settled after 25 min",)


@pytest.mark.parametrize("claimed", [None, 0.0], ids=["honest errors", "no errors stated"])
def test_noise_does_not_fake_settling(claimed):
    shots = [settled(lambda time: 2 * NS_PER_MIN * time, 2e-9, claimed, seed) for seed in range(20)]
    assert all(shot.notes for shot in shots)


def test_noise_does_not_block_settling():
    shots = [settled(lambda time: 0.0, 2e-9, seed=seed) for seed in range(20)]
    assert not any(shot.notes for shot in shots)


@pytest.mark.parametrize("moved", [lambda time: math.nan, lambda time: 1 / 0])
def test_a_drift_that_cannot_be_measured_costs_the_longest_wait_and_not_the_run(moved):
    shot = settled(moved)
    assert shot.drift is None
    assert "could not be measured" in shot.notes[0]


def test_the_simulated_rock_is_seen_to_creep_and_settle():
    protocol = {
        "pressures": ["5 MPa"],
        "ramp_rate": "30 MPa/min",
        "settling": {"drift": "1 ns/min", "every": "30 s"},
    }
    trial = Trial(protocol, shift=arrival_shift, sweep={})
    trial.run()
    assert trial.of(Probed)[-1].shift < -10e-9
    assert 200 < trial.record.shots[0].wait < 1400
