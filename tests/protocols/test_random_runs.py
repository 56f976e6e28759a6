"""Random protocols with random faults, judged by what the bench itself went through."""

import random

import pytest

from labrig_protocols import Cause, State
from tests.protocols.trial import MPA, Trial

LINES = {
    "hydrostatic": [("confining",), ("confining", "axial")],
    "saturated": [("confining", "pore")],
    "pore": [("confining", "pore")],
    "uniaxial": [("axial",)],
    "triaxial": [("confining", "axial"), ("confining", "axial", "pore")],
}
FAULTS = [
    "leak", "torn jacket", "empty cylinder", "stuck pump", "overpressure", "lost readings",
    "communication", "disagreeing sensor", "falling pressure", "sample failure", "no trigger",
]  # fmt: skip
LIMIT = 16


def random_protocol(chance, kind, lines):
    constant = chance.randint(3, 8)
    low, high = {
        "pore": (0, constant - 1),
        "triaxial": (constant, LIMIT),
        "saturated": (constant, LIMIT),
    }.get(kind, (0, LIMIT))
    steps = [chance.choice([low, high, chance.uniform(low, high)]) for _ in range(chance.randint(1, 3))]
    protocol = {
        "kind": "hydrostatic" if kind == "saturated" else kind,
        "pressures": [f"{step} MPa" for step in steps],
        "cycles": chance.choice([1, 1, 2]),
        "conditioning_cycles": chance.choice([0, 0, 1]),
        "ramp_rate": f"{chance.choice([8, 15, 30])} MPa/min",
        "settling": {"wait": f"{chance.choice([0, 20, 60])} s"},
    }
    if kind in ("pore", "triaxial"):
        protocol["confining"] = f"{constant} MPa"
    if "pore" in lines and kind != "pore":
        protocol["pore"] = f"{chance.choice([0, constant - 1, chance.uniform(0, constant - 1)])} MPa"
    return protocol


def random_fault(chance, lines):
    return {
        "kind": chance.choice(FAULTS),
        "line": chance.choice(lines),
        "at_time": f"{chance.uniform(0, 120)} s",
        "instrument": chance.choice(["pump", "gauge", "digitizer", "pulser", "switch"]),
    }


def random_trial(seed):
    chance = random.Random(seed)
    kind = chance.choice(list(LINES))
    lines = chance.choice(LINES[kind])
    safety = {
        "poll": "2 s",
        "reach_within": "1 min",
        "on_stop": chance.choice(["hold", "ramp-down"]),
        "on_finish": chance.choice(["hold", "ramp-down"]),
        "confining_below_axial": chance.random() < 0.5,
    }
    faults = [random_fault(chance, lines) for _ in range(chance.choice([0, 1, 1, 1]))]
    gauges = chance.choice([(), (*lines, "shortening")])
    trial = Trial(
        random_protocol(chance, kind, lines), safety, lines, gauges, faults, limit=LIMIT * MPA, seed=seed
    )
    if chance.random() < 0.25:
        moment = chance.uniform(0, 150)
        trial.when(
            lambda event: trial.bench.clock.now() > moment and trial.engine.state is not State.SECURING,
            trial.engine.stop,
        )
    if chance.random() < 0.1:
        trial.record.room = chance.randint(0, 4)
    return trial


def check(trial):
    outcome, extremes, safety = trial.run(), trial.bench.extremes, trial.plan.safety
    kinds = {fault.kind for fault in trial.bench.simulation.faults}
    assert outcome.state is not State.FAILED, outcome
    assert not trial.bench.pulsing
    assert extremes.hot_switches == 0
    assert trial.recorded == trial.whole[: None if outcome.finished else len(trial.recorded)]
    if not kinds - {"communication"}:
        assert outcome.trip is None or outcome.trip.cause is Cause.DISK, outcome

    for line in trial.plan.lines:
        assert extremes.setpoint[line] <= LIMIT * MPA
        assert extremes.pressure[line] <= LIMIT * MPA
        follows_confining_down = line == "pore" and outcome.trip is not None
        if not follows_confining_down:
            assert extremes.driven_rate[line] <= trial.plan.protocol.ramp_rate
    if safety.confining_below_axial and outcome.trip is None and not kinds - {"communication"}:
        assert (extremes.least_axial_minus_confining or 0.0) > -safety.tolerance
    for reading in trial.record.readings:
        pore, confining = reading.setpoints.get("pore", 0), reading.setpoints.get("confining", 0)
        assert pore < safety.tolerance or pore <= confining - 0.99 * safety.pore_margin
    assert (extremes.least_confining_minus_pore or 0.0) > -safety.tolerance

    running = [trial.running(line) for line in trial.plan.lines]
    rest = safety.on_finish if outcome.finished else safety.on_stop
    if outcome.trip is not None and outcome.trip.stops_pumps:
        assert not any(running)
    elif rest == "ramp-down":
        assert all(trial.pressure(line) < 0.25 for line in trial.plan.lines)
        assert not any(running)
    elif trial.record.readings[-1].setpoints:
        assert all(running)


@pytest.mark.parametrize("batch", range(6))
def test_no_limit_is_broken_and_every_run_ends_in_its_safe_state(batch):
    for seed in range(20 * batch, 20 * batch + 20):
        try:
            check(random_trial(seed))
        except AssertionError as error:
            error.add_note(f"with seed {seed}")
            raise
