import math
from dataclasses import replace

import pytest

from labrig_protocols import Cause, State
from labrig_protocols.events import Reading, StateChanged, Tripped
from labrig_sim.settings import Fault
from tests.protocols.trial import CYCLE, MPA, Trial

SLOW = {**CYCLE, "settling": {"wait": "4 min"}}
SATURATED = {**SLOW, "pressures": ["20 MPa", "30 MPa"], "pore": "15 MPa"}
BOTH = ("confining", "pore")


@pytest.mark.parametrize(
    ("kind", "cause"),
    [
        ("overpressure", Cause.OVERPRESSURE),
        ("stuck pump", Cause.NOT_REACHED),
        ("lost readings", Cause.LOST_READINGS),
        ("disagreeing sensor", Cause.SENSOR_FAULT),
        ("leak", Cause.LEAK),
        ("torn jacket", Cause.LEAK),
        ("falling pressure", Cause.LEAK),
        ("empty cylinder", Cause.EMPTY_CYLINDER),
        ("sample failure", Cause.SAMPLE_FAILURE),
    ],
)
def test_a_fault_of_the_vessel_stops_the_pump_even_where_a_stop_would_ramp_down(kind, cause):
    trial = Trial(
        SLOW,
        {"on_stop": "ramp-down"},
        gauges=("confining", "shortening"),
        faults=[{"kind": kind, "at_pressure": "8 MPa"}],
    )
    outcome = trial.run()
    assert (outcome.state, outcome.trip.cause) == (State.TRIPPED, cause)
    assert trial.of(Tripped) == [Tripped(outcome.trip)]
    assert not trial.running()
    assert not trial.bench.pulsing
    assert trial.bench.extremes.pressure["confining"] < 13 * MPA
    assert any(note.startswith("Tripped") for note in trial.record.notes)


def test_a_leak_is_found_although_no_single_wait_is_long_enough():
    protocol = {**CYCLE, "cycles": 3, "settling": {"wait": "50 s"}}
    assert Trial(protocol, faults=[{"kind": "leak"}]).run().trip.cause is Cause.LEAK


def test_a_pump_that_delivers_behind_a_stuck_sensor_is_stopped_within_seconds():
    trial = Trial(safety={"poll": "1 s"}, limit=100 * MPA)
    pump, bench = trial.rig.pumps["confining"], trial.bench
    status = pump.status

    def stuck():
        true = status()
        if true.pressure < 7 * MPA:
            return true
        bench.drive("confining", 100 * MPA)  # as the pump's own loop would, on a reading that is too low
        return replace(true, pressure=7 * MPA)

    pump.status = stuck
    assert "stuck sensor" in trial.run().trip.detail
    assert not trial.running()
    assert bench.extremes.pressure["confining"] < 35 * MPA


def test_a_leak_that_the_pump_can_only_just_feed_trips_in_the_middle_of_a_ramp():
    trial = Trial(faults=[{"kind": "leak", "flow": "25 mL/min", "at_pressure": "7 MPa"}])
    assert trial.run().trip.cause is Cause.LEAK
    assert trial.record.readings[-1].volume < 12e-6


def test_after_a_trip_the_operator_is_told_of_pore_pressure_that_has_no_pump():
    outcome = Trial(gauges=("pore",), faults=[{"kind": "overpressure", "at_pressure": "7 MPa"}]).run()
    assert "may still hold pressure" in outcome.rig
    assert "keep pore pressure below" in outcome.to_do[0]


def test_a_seep_under_the_limit_does_not_trip():
    assert Trial(SLOW, faults=[{"kind": "leak", "flow": "0.15 mL/min"}]).run().finished


def test_a_leak_is_found_during_a_pause_in_a_ramp():
    trial = Trial(faults=[{"kind": "leak", "flow": "5 mL/min"}])
    trial.when(lambda event: isinstance(event, Reading) and event.time > 10, trial.engine.pause)
    assert trial.run().trip.cause is Cause.LEAK
    assert not trial.record.shots


def test_a_fall_in_axial_stress_is_a_failure_of_the_sample():
    fault = {"kind": "sample failure", "line": "axial", "at_pressure": "12 MPa"}
    trial = Trial({**CYCLE, "kind": "uniaxial"}, lines=("axial",), faults=[fault])
    assert trial.run().trip.cause is Cause.SAMPLE_FAILURE
    assert not trial.running("axial")


def test_a_pump_stopped_at_its_panel_is_not_started_again():
    trial = Trial()
    trial.when(
        lambda event: isinstance(event, Reading) and event.time > 40, lambda: trial.bench.halt("confining")
    )
    assert trial.run().trip.cause is Cause.PUMP_FAULT
    assert not trial.running()


def test_a_reading_that_is_not_a_number_is_a_lost_one():
    trial = Trial()
    pump = trial.rig.pumps["confining"]
    status = pump.status()
    pump.status = lambda: replace(status, pressure=math.nan)
    assert trial.run().trip.cause is Cause.LOST_READINGS
    assert trial.bench.extremes.pressure["confining"] == 0


def test_a_vessel_found_above_the_limit_trips_before_anything_is_commanded():
    trial = Trial(limit=20 * MPA).hold(confining=25)
    assert trial.run().trip.cause is Cause.OVERPRESSURE
    assert not trial.running()


def test_a_wide_tolerance_does_not_raise_the_limit():
    trial = Trial(safety={"tolerance": "10 MPa", "max_deviation": "30 MPa"}, limit=20 * MPA)
    assert trial.hold(confining=21).run().trip.cause is Cause.OVERPRESSURE


def test_a_full_disk_and_a_dead_digitizer_leave_the_pressure_held():
    full, dead = Trial(), Trial(faults=[{"kind": "no trigger", "at_pressure": "8 MPa"}])
    full.record.room = 2
    for trial, cause in ((full, Cause.DISK), (dead, Cause.INSTRUMENT_FAULT)):
        assert trial.run().trip.cause is cause
        assert trial.running()
        assert trial.pressure() == pytest.approx(10, abs=0.01)
        assert not trial.bench.pulsing


def test_a_trace_taken_as_the_sample_failed_is_kept_and_flagged():
    trial = Trial(gauges=("shortening",))
    acquire = trial.rig.digitizer.acquire
    trial.rig.digitizer.acquire = lambda *what: (
        trial.bench.inject(Fault(kind="sample failure")) or acquire(*what)
    )
    trial.run()
    assert [shot.problem for shot in trial.record.shots] == ["pressure unconfirmed (sample failure)"]


def test_a_trip_during_the_ramp_down_stops_the_pump():
    trial = Trial(safety={"on_finish": "ramp-down"})
    runaway = Fault(kind="overpressure")
    trial.when(lambda event: event == StateChanged(State.SECURING), lambda: trial.bench.inject(runaway))
    assert trial.run().trip.cause is Cause.OVERPRESSURE
    assert not trial.running()


@pytest.mark.parametrize("kind", ["falling pressure", "leak"])
def test_pore_pressure_comes_down_with_confining_pressure(kind):
    trial = Trial(SATURATED, {"poll": "1 s"}, BOTH, faults=[{"kind": kind, "at_pressure": "29.9 MPa"}])
    assert trial.run().state is State.TRIPPED
    assert trial.pressure("pore") < 0.25
    assert trial.bench.extremes.least_confining_minus_pore > 0.7 * MPA
    assert not trial.running("pore")


def test_pore_pressure_is_left_where_confining_pressure_stands():
    trial = Trial(SATURATED, lines=BOTH, faults=[{"kind": "stuck pump", "at_pressure": "25 MPa"}])
    outcome = trial.run()
    assert trial.pressure("pore") == pytest.approx(15, abs=0.6)
    assert "keep pore pressure below" in outcome.to_do[0]


@pytest.mark.parametrize("by_hand", [(), ("pore",), BOTH])
def test_pore_and_confining_pressure_rise_together_so_as_not_to_overload_the_sample(by_hand):
    trial = Trial({**CYCLE, "pressures": ["20 MPa"], "pore": "15 MPa"}, lines=BOTH, by_hand=by_hand)
    assert trial.run().finished
    known = [each.pressures for each in trial.record.readings if len(each.pressures) == 2]
    assert max(at["confining"] - at["pore"] for at in known) < 5.05 * MPA
    assert trial.bench.extremes.least_confining_minus_pore > 0.7 * MPA


def test_a_pore_pump_that_ran_away_is_not_started_again():
    trial = Trial(
        SATURATED, lines=BOTH, faults=[{"kind": "overpressure", "line": "pore", "at_pressure": "9 MPa"}]
    )
    assert trial.run().trip.line == "pore"
    tripped = trial.events.index(Tripped(trial.outcome.trip))
    last = [event for event in trial.events[:tripped] if isinstance(event, Reading)][-1]
    assert trial.pressure("pore") == pytest.approx(last.conditions.pore / MPA, abs=0.01)
    assert not trial.running("pore")
