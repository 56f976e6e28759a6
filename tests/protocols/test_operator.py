"""Rigs that need a person: hand pumps, front-panel pulsers, cables, and refills."""

import threading
from dataclasses import replace

import pytest

from labrig_instruments.errors import CommunicationError
from labrig_protocols import Cause, State
from labrig_protocols.control import WatchfulClock
from labrig_protocols.events import ActionNeeded, Prompted, PromptEnded, StepFinished
from labrig_sim.settings import Fault
from tests.protocols.trial import CYCLE, MPA, Trial

EVERYTHING = ("confining", "pulser", "switch")
HIGH = {**CYCLE, "pressures": ["20 MPa", "45 MPa"], "ramp_rate": "30 MPa/min"}
SMALL_CYLINDER = {"safety": {"refill_below": "1 mL"}, "cylinder": "8 mL"}


class Absent:
    """Never answers."""

    def __init__(self):
        self.withdrawn = threading.Event()

    def confirm(self, request):
        self.withdrawn.wait()

    def withdraw(self):
        self.withdrawn.set()


def asked(trial, words):
    return sum(words in request for request in trial.person.requests)


def test_a_rig_worked_wholly_by_hand_records_a_cycle():
    trial = Trial(by_hand=EVERYTHING)
    outcome = trial.run()
    assert outcome.finished
    assert trial.recorded == trial.whole
    assert asked(trial, "Bring the confining pump") == 5
    assert trial.bench.extremes.hot_switches == 0
    assert outcome.to_do == ("Switch the pulser off.",)
    assert "pulser is off" not in outcome.rig


def test_a_hold_does_not_ask_for_the_same_pressure_again():
    trial = Trial({**CYCLE, "holds": [{"at": "15 MPa", "duration": "2 min"}]}, by_hand=("confining",))
    trial.run()
    assert asked(trial, "to 15 MPa") == 1


def test_the_operators_reading_is_what_is_recorded_unless_there_is_a_gauge():
    for gauges, recorded in (((), 5.3), (("confining",), 5.0)):
        trial = Trial(by_hand=("confining",), gauges=gauges)
        trial.person.typos = [5.3 * MPA]
        trial.run()
        assert trial.record.shots[0].conditions.confining == pytest.approx(recorded * MPA, rel=0.01)


def test_a_mistyped_reading_is_asked_for_again():
    trial = Trial(by_hand=("confining",))
    trial.person.typos = [500 * MPA]
    assert trial.run().finished
    assert trial.record.shots[0].conditions.confining == pytest.approx(5 * MPA, rel=0.01)


def test_a_reading_that_stays_above_the_limit_trips():
    trial = Trial(by_hand=("confining",))
    trial.person.typos = [60 * MPA] * 3
    outcome = trial.run()
    assert outcome.trip.cause is Cause.OVERPRESSURE
    assert "Stop pumping on the confining line" in outcome.to_do[0]


def test_a_ramp_down_by_hand_is_left_as_an_instruction():
    trial = Trial(safety={"on_stop": "ramp-down"}, by_hand=("confining",))
    trial.when(lambda event: event == StepFinished(2), trial.engine.stop).run()
    assert trial.of(ActionNeeded) == [ActionNeeded("Bring the pressure down slowly by hand.")]


def test_a_stop_takes_back_an_open_request():
    trial = Trial(by_hand=("switch",), operator=Absent())
    assert (
        trial.when(lambda event: isinstance(event, Prompted), trial.engine.stop).run().state is State.STOPPED
    )
    assert trial.person.withdrawn.is_set()
    assert trial.of(PromptEnded)


def test_the_interlocks_work_while_a_request_is_open():
    protocol = {"pressures": ["10 MPa"], "ramp_rate": "30 MPa/min", "settling": {"wait": "0 s"}}
    trial = Trial(protocol, {"poll": "0.1 s"}, by_hand=("switch",), operator=Absent())
    failure = Fault(kind="sample failure")
    trial.when(lambda event: isinstance(event, Prompted), lambda: trial.bench.inject(failure))
    assert trial.run().state is State.TRIPPED
    assert not trial.running()


def test_a_syringe_pump_is_refilled_without_losing_pressure_or_count_of_volume():
    trial = Trial({**HIGH, "unload": False}, gauges=("confining",), **SMALL_CYLINDER)
    assert trial.run().finished
    assert asked(trial, "Close the valve") == 1
    assert trial.bench.loading.unloaded < 0.01 * MPA
    assert trial.record.shots[-1].volume == pytest.approx(45 * 0.2e-6, rel=0.02)


def test_a_declined_refill_stops_the_run_with_the_pressure_held():
    trial = Trial(HIGH, **SMALL_CYLINDER)
    trial.person.declines = "Close the valve"
    assert trial.run().state is State.STOPPED
    assert trial.running()
    assert trial.pressure() == pytest.approx(31, abs=1)


def test_a_refill_that_fails_halfway_is_not_begun_again():
    def refill(operator):
        operator.confirm("Close the valve")
        raise CommunicationError("no reply")

    trial = Trial(HIGH, **SMALL_CYLINDER)
    trial.rig.pumps["confining"].refill = refill
    outcome = trial.run()
    assert (outcome.trip.cause, asked(trial, "Close the valve")) == (Cause.PUMP_FAULT, 1)
    assert "see to its valves" in outcome.to_do[0]


def test_a_refill_with_the_valve_left_open_trips_on_the_gauge():
    def refill(operator):
        operator.confirm("Close the valve")
        trial.bench.drive("confining", 0.0, 0.1 * MPA)
        trial.rig.clock.sleep(60)

    trial = Trial(HIGH, gauges=("confining",), **SMALL_CYLINDER)
    trial.rig = replace(trial.rig, clock=WatchfulClock(trial.rig.clock))
    trial.rig.pumps["confining"].refill = refill
    assert trial.run().trip.cause is Cause.LEAK
    assert not trial.running()
    assert trial.pressure() == pytest.approx(28.5, abs=1)


def test_a_cylinder_that_fills_up_on_the_way_down_is_emptied_by_the_operator():
    trial = Trial(HIGH, **SMALL_CYLINDER)
    cylinder = trial.bench._state.vessel.lines["confining"]
    trial.when(
        lambda event: isinstance(event, Prompted) and "empty about half" in event.request,
        lambda: setattr(cylinder, "volume", cylinder.capacity / 2),
    )
    assert trial.run().finished
    assert asked(trial, "is full, and cannot lower") == 1


def test_a_cylinder_that_stays_full_trips():
    assert "is full" in Trial(HIGH, **SMALL_CYLINDER).run().trip.detail


def test_a_pump_found_empty_is_refilled_first():
    trial = Trial(faults=[{"kind": "empty cylinder"}])
    assert trial.run().finished
    assert asked(trial, "Close the valve") == 1
