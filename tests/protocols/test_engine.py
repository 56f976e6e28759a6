import threading
from dataclasses import replace
from itertools import pairwise

import pytest

from labrig_instruments.errors import InstrumentError
from labrig_protocols import Progress, State
from labrig_protocols.control import WatchfulClock
from labrig_protocols.events import (
    Notice,
    Reading,
    StageStarted,
    StateChanged,
    StepFinished,
    TraceSaved,
)
from labrig_protocols.states import NEXT_STATES
from tests.protocols.trial import CYCLE, MPA, Trial

PHASES = [State.STARTING, State.RAMPING, State.SETTLING, State.RECORDING]


def entering(state):
    return lambda event: event == StateChanged(state)


def above(pressure):
    return lambda event: isinstance(event, Reading) and event.conditions.confining > pressure * MPA


def broken(*_):
    raise InstrumentError("it has broken")


def test_a_cycle_records_every_channel_at_every_step_with_its_conditions():
    trial = Trial(gauges=("temperature",))
    assert trial.run().finished
    assert trial.recorded == trial.whole
    for shot, pressure in zip(trial.record.shots[::2], (5, 10, 15, 10, 5), strict=True):
        for found in (shot.conditions.confining, shot.pressure_before, shot.pressure_after):
            assert found == pytest.approx(pressure * MPA, abs=0.01 * MPA)
        assert shot.wait == pytest.approx(60)
        assert shot.volume == pytest.approx(0.2e-6 * pressure, rel=0.01)
        assert shot.conditions.temperature == pytest.approx(295.15, abs=0.1)
    assert trial.bench.extremes.hot_switches == 0
    assert not trial.bench.pulsing


def test_every_way_to_an_end_leads_through_the_safe_state():
    ends = {state for state, following in NEXT_STATES.items() if not following}
    assert set(NEXT_STATES) == set(State)
    assert [state for state, following in NEXT_STATES.items() if following & ends] == [State.SECURING]


def test_a_hold_keeps_its_beat():
    trial = Trial({**CYCLE, "holds": [{"at": "15 MPa", "duration": "30 min", "every": "10 min"}]})
    trial.run()
    times = [shot.conditions.time for shot in trial.record.shots if shot.channel == "P"][2:6]
    assert [later - earlier for earlier, later in pairwise(times)] == pytest.approx([600] * 3)


@pytest.mark.parametrize("phase", PHASES)
def test_a_stop_in_any_phase_holds_the_pressure_with_the_pulser_off(phase):
    trial = Trial().hold(confining=3)
    trial.bench.set_pulsing(True)
    assert trial.when(entering(phase), trial.engine.stop).run().state is State.STOPPED
    before = trial.pressure()
    trial.bench.clock.sleep(3600)
    assert trial.pressure() == pytest.approx(before, abs=0.5)
    assert trial.running()
    assert not trial.bench.pulsing


def test_a_stop_ramps_down_if_so_configured_and_a_second_stop_holds():
    trial = Trial(safety={"on_stop": "ramp-down"})
    trial.when(above(12), trial.engine.stop).run()
    assert trial.pressure() < 0.2
    assert trial.bench.extremes.rate["confining"] <= 10.001 * MPA / 60

    trial = Trial(safety={"on_stop": "ramp-down"})
    trial.when(above(12), trial.engine.stop)
    trial.when(lambda event: trial.engine.state is State.SECURING and trial.pressure() < 8, trial.engine.stop)
    assert "held at" in trial.run().rig
    assert 7 < trial.pressure() < 8


def test_a_stop_from_another_thread_is_answered_in_the_middle_of_a_real_wait():
    trial = Trial({"pressures": ["0 MPa"], "settling": {"wait": "1 h"}}, {"poll": "10 s"}, speed=1)
    threading.Timer(0.2, trial.engine.stop).start()
    assert trial.run().state is State.STOPPED
    assert trial.bench.clock.now() < 10


def test_the_vessel_is_watched_and_a_stop_answered_while_a_driver_waits():
    trial = Trial()
    clock = WatchfulClock(trial.bench.clock)
    trial.rig = replace(trial.rig, clock=clock)
    trial.rig.digitizer.acquire = lambda *_: clock.sleep(3600)
    trial.when(lambda event: isinstance(event, Reading) and event.time > 200, trial.engine.stop)
    assert trial.run().state is State.STOPPED
    assert clock.now() < 210


def test_a_pause_holds_a_ramp_where_it_is_until_resumed():
    trial = Trial()
    trial.when(above(7), trial.engine.pause)
    trial.when(entering(State.PAUSED), lambda: threading.Timer(0.3, trial.engine.resume).start())
    assert trial.run().finished
    start = trial.events.index(StateChanged(State.PAUSED))
    paused = trial.events[start + 1 : trial.events.index(StateChanged(State.RAMPING), start)]
    assert paused
    assert all(7 * MPA < reading.conditions.confining < 7.6 * MPA for reading in paused)
    assert trial.recorded == trial.whole


def test_measure_now_cuts_one_wait_short_and_says_so():
    trial = Trial()
    trial.when(entering(State.SETTLING), trial.engine.measure_now).run()
    first, _, second, *_ = trial.record.shots
    assert (first.wait, first.notes) == (0, ("the operator cut the wait short",))
    assert (second.wait, second.notes) == (pytest.approx(60), ())


@pytest.mark.parametrize("instrument", ["pump", "gauge", "digitizer", "pulser", "switch"])
def test_a_passing_fault_is_retried_and_logged(instrument):
    fault = {"kind": "communication", "instrument": instrument, "at_pressure": "8 MPa", "count": 3}
    trial = Trial(faults=[fault], gauges=("confining",))
    assert trial.run().finished
    assert trial.recorded == trial.whole
    assert any(instrument in note and "tried again" in note for note in trial.record.notes)


def test_a_dead_thermometer_leaves_a_blank_and_does_not_end_the_run():
    trial = Trial(gauges=("temperature",))
    trial.rig.gauges["temperature"].read = broken
    assert trial.run().finished
    assert trial.record.shots[0].conditions.temperature is None
    assert len(trial.of(Notice)) == 1


def test_a_failing_listener_does_not_harm_the_run():
    trial = Trial().when(lambda event: isinstance(event, TraceSaved), lambda: 1 / 0)
    assert trial.run().finished
    assert trial.recorded == trial.whole


@pytest.mark.parametrize(("error", "state"), [(KeyboardInterrupt, State.STOPPED), (TypeError, State.FAILED)])
def test_an_exception_ends_in_the_safe_state(error, state):
    def acquire(*_):
        raise error

    trial = Trial(safety={"on_stop": "ramp-down"})
    trial.rig.digitizer.acquire = acquire
    assert trial.run().state is state
    assert trial.pressure() < 0.2
    assert not trial.bench.pulsing


@pytest.mark.parametrize("failing", ["pulser", "confining pump", "axial pump"])
def test_one_failing_device_does_not_skip_the_others_clean_up(failing):
    trial = Trial(lines=("confining", "axial"), faults=[{"kind": "overpressure", "at_pressure": "8 MPa"}])
    device = trial.rig.instruments()[failing]
    trial.when(above(8), lambda: setattr(device, "stop", broken)).run()
    on = {
        "pulser": trial.bench.pulsing,
        "confining pump": trial.running(),
        "axial pump": trial.running("axial"),
    }
    assert [name for name, is_on in on.items() if is_on] == [failing]
    assert len(trial.outcome.to_do) == 1
    assert failing in trial.outcome.to_do[0]


def test_a_pump_that_already_holds_pressure_is_taken_over_without_a_dip():
    trial = Trial().hold(confining=4)
    assert trial.run().finished
    assert min(reading.conditions.confining for reading in trial.record.readings) > 3.99 * MPA
    assert not trial.person.requests


def test_a_vessel_above_the_first_step_is_not_unloaded_unasked():
    trial = Trial(safety={"on_stop": "ramp-down"}).hold(confining=12)
    trial.person.declines = "loading history"
    assert trial.run().state is State.STOPPED
    assert "at confining 12 MPa" in trial.person.requests[0]
    assert trial.bench.pump("confining").setpoint == 12 * MPA


def test_pore_pressure_that_the_protocol_leaves_alone_still_bars_a_lower_confining_pressure():
    trial = Trial({**CYCLE, "pressures": ["12 MPa", "5 MPa"]}, lines=("confining", "pore"))
    outcome = trial.hold(confining=12, pore=8).run()
    assert "pore 8 MPa, which the protocol does not set" in outcome.reason
    assert trial.pressure() == pytest.approx(12, abs=0.01)


def resumed(pressure, saved, ranged=()):
    trial = Trial().hold(confining=pressure)
    ranges = {"confining": tuple(each * MPA for each in ranged)}
    assert trial.run(Progress(saved=set(trial.whole[:saved]), ranged=ranges)).finished
    assert trial.recorded == trial.whole[saved:]
    return trial


@pytest.mark.parametrize(("pressure", "saved"), [(15, 6), (12, 6), (10, 7)])
def test_a_resumed_run_goes_on_unasked_from_anywhere_on_its_path(pressure, saved):
    trial = resumed(pressure, saved)
    assert not trial.person.requests
    assert trial.bench.extremes.setpoint["confining"] == pressure * MPA


@pytest.mark.parametrize(("pressure", "saved"), [(0, 6), (20, 6), (12, 7)])
def test_a_resumed_run_asks_first_when_the_vessel_is_off_its_path(pressure, saved):
    trial = resumed(pressure, saved)
    assert "changes the sample's loading history" in trial.person.requests[0]
    assert "off the protocol's path" in trial.record.shots[0].notes[0]


@pytest.mark.parametrize(
    ("pressure", "ranged", "asks"),
    [(8, (5, 8), False), (10, (5, 8), False), (6, (5, 10), True), (10, (0, 8), True), (10, (5, 13), True)],
)
def test_a_resumed_run_asks_first_when_the_vessel_has_been_elsewhere_since_its_last_step(
    pressure, ranged, asks
):
    requests = resumed(pressure, 2, ranged).person.requests
    assert ["it has been at" in request for request in requests] == [True] * asks


def test_conditioning_is_not_repeated_on_resuming():
    protocol = {**CYCLE, "conditioning_cycles": 2}
    trial = Trial(protocol)
    trial.when(lambda event: isinstance(event, StageStarted) and event.index == 3, trial.engine.stop).run()
    assert (trial.record.stages, trial.record.shots) == (3, [])
    again = Trial(protocol).hold(confining=15)
    again.run(Progress(conditioned=3))
    assert again.of(StageStarted)[0].index == 3
    assert len(again.of(StepFinished)) == 5


def test_a_run_cut_short_in_its_last_ramp_down_finishes_that():
    trial = Trial(safety={"on_finish": "ramp-down"}).hold(confining=4)
    assert trial.run(Progress(saved=set(trial.whole))).finished
    assert trial.pressure() < 0.2
