from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from labrig_instruments.errors import CommunicationError, InputError, InstrumentError, LimitError
from labrig_instruments.roles import SyringePump, ToneSource
from labrig_sim.settings import Fault, Simulation
from tests.sim.benches import MINUTE, MPA, RATE, bench_and_rig, first_extremum, go, shoot


def pressure(rig, line="confining"):
    return pytest.approx(rig.pumps[line].status().pressure / MPA, abs=0.01)


def millilitres(rig):
    return rig.pumps["confining"].status().volume * 1e6


def at_20_mpa(kind, **details):
    bench, rig = bench_and_rig()
    go(rig, confining=20)
    bench.inject(Fault(kind=kind, **details))
    return bench, rig


def test_a_pump_keeps_to_its_rate_and_spends_volume():
    bench, rig = bench_and_rig()
    full = millilitres(rig)
    go(rig, wait=2 * MINUTE, confining=20)
    assert pressure(rig) == 10
    rig.clock.sleep(10 * MINUTE)
    assert pressure(rig) == 20
    assert full - millilitres(rig) == pytest.approx(4)
    assert bench.extremes.pressure["confining"] == 20 * MPA
    assert bench.extremes.rate["confining"] == pytest.approx(RATE) == bench.extremes.driven_rate["confining"]


def test_a_stopped_pump_holds_its_pressure():
    _, rig = bench_and_rig()
    go(rig, wait=MINUTE, confining=20)
    rig.pumps["confining"].stop()
    rig.clock.sleep(60 * MINUTE)
    assert pressure(rig) == 5


@pytest.mark.parametrize("target", [31.0, float("nan")])
def test_a_setpoint_past_the_limit_is_refused_and_a_limit_is_never_raised(target):
    bench, rig = bench_and_rig()
    rig.pumps["confining"].limit(30 * MPA)
    rig.pumps["confining"].limit(90 * MPA)
    with pytest.raises(LimitError, match="30 MPa"):
        go(rig, confining=target)
    assert bench.extremes.setpoint["confining"] == 0


def test_the_extremes_show_pore_pressure_above_confining_between_readings():
    bench, rig = bench_and_rig()
    go(rig, confining=5, pore=8)
    go(rig, confining=20)
    assert bench.extremes.least_confining_minus_pore == pytest.approx(-3 * MPA)


def test_switching_the_transmit_side_while_pulsing_is_counted():
    bench, rig = bench_and_rig(["vp0", "vs0"])
    shoot(rig, "vp0")
    assert bench.extremes.hot_switches == 0
    rig.switch.select("vs0")
    assert bench.extremes.hot_switches == 1


def test_a_small_cylinder_runs_empty_and_is_refilled_behind_its_valve():
    bench, rig = bench_and_rig(cylinder="10 mL")
    pump = rig.pumps["confining"]
    assert isinstance(pump, SyringePump) and isinstance(rig.pulser, ToneSource)
    go(rig, confining=60)
    assert pump.status().fault == "empty" and pressure(rig) == 45
    pump.refill(rig.operator)
    assert len(rig.operator.requests) == 2 and pressure(rig) == 45
    go(rig, confining=60)
    assert pump.status().fault is None and pressure(rig) == 60
    assert bench.extremes.rate["confining"] == pytest.approx(RATE)


def test_refilling_with_the_valve_open_dumps_the_vessel():
    bench, rig = bench_and_rig()
    go(rig, confining=20)
    bench.refill("confining")
    assert pressure(rig) == 0 and bench.extremes.rate["confining"] > 100 * RATE


def test_a_leak_costs_volume_while_held_and_pressure_once_stopped():
    _, rig = at_20_mpa("leak")
    before = millilitres(rig)
    rig.clock.sleep(4 * MINUTE)
    assert before - millilitres(rig) == pytest.approx(2) and pressure(rig) == 20
    rig.pumps["confining"].stop()
    rig.clock.sleep(2 * MINUTE)
    assert pressure(rig) == 15


def test_a_torn_jacket_feeds_the_pores_and_changes_the_waveform():
    bench, rig = bench_and_rig()
    go(rig, confining=20, pore=5)
    sound = first_extremum(shoot(rig, "vp0"))
    bench.inject(Fault(kind="torn jacket"))
    assert first_extremum(shoot(rig, "vp0")) < sound - 0.1e-6
    rig.pumps["pore"].stop()
    rig.clock.sleep(20 * MINUTE)
    assert pressure(rig, "pore") == 20 and bench.extremes.least_confining_minus_pore >= 0


def test_an_emptied_cylinder_says_so():
    _, rig = at_20_mpa("empty cylinder")
    go(rig, confining=30)
    assert rig.pumps["confining"].status().fault == "empty" and pressure(rig) == 20


def test_a_stuck_pump_says_nothing_and_a_passing_fault_passes():
    _, rig = at_20_mpa("stuck pump", duration="10 min")
    go(rig, wait=9 * MINUTE, confining=30)
    assert rig.pumps["confining"].status().fault is None and pressure(rig) == 20
    rig.clock.sleep(2 * MINUTE)
    assert pressure(rig) == 25


def test_a_runaway_pump_ends_at_its_own_limit():
    bench, rig = at_20_mpa("overpressure")
    rig.pumps["confining"].limit(30 * MPA)
    go(rig, confining=20)
    assert rig.pumps["confining"].status().fault == "overpressure"
    assert bench.extremes.pressure["confining"] == 30 * MPA


def test_a_falling_pressure_falls_whatever_the_pump_does():
    _, rig = at_20_mpa("falling pressure", rate="2 MPa/min")
    rig.clock.sleep(3 * MINUTE)
    assert pressure(rig) == 14


def test_a_pump_whose_readings_are_lost_still_stops():
    bench, rig = at_20_mpa("lost readings")
    with pytest.raises(CommunicationError, match="confining pump"):
        rig.pumps["confining"].status()
    rig.pumps["confining"].stop()
    assert not bench.pump("confining").running and pressure(rig, "pore") == 0


def test_a_communication_fault_spoils_its_count_of_calls_on_one_instrument():
    _, rig = at_20_mpa("communication", instrument="switch", count=2)
    assert pressure(rig) == 20
    for _ in range(2):
        with pytest.raises(CommunicationError, match="switch"):
            rig.switch.select("vp0")
    rig.switch.select("vp0")


def test_a_disagreeing_gauge_reads_high():
    _, rig = at_20_mpa("disagreeing sensor", offset="3 MPa")
    assert pressure(rig) == rig.gauges["confining"].read() / MPA - 3


def test_no_trigger_stops_a_capture():
    _, rig = at_20_mpa("no trigger")
    with pytest.raises(InstrumentError, match="no trigger"):
        shoot(rig, "vp0")


def test_a_sample_fails_at_the_stress_given_in_the_table():
    fault = {"kind": "sample failure", "line": "axial", "at_pressure": "30 MPa"}
    bench, rig = bench_and_rig(rock="third-order", faults=[fault])
    go(rig, wait=5 * MINUTE, confining=10, axial=50)
    assert rig.gauges["shortening"].read() < 0.1e-3
    rig.clock.sleep(2 * MINUTE)
    assert bench.extremes.pressure["axial"] == pytest.approx(30 * MPA, rel=0.01)
    assert rig.pumps["axial"].status().pressure < 23 * MPA and rig.gauges["shortening"].read() > 1e-3


def test_a_timed_fault_begins_on_time_within_one_long_wait():
    _, rig = bench_and_rig(faults=[{"kind": "falling pressure", "at_time": "1 h"}])
    go(rig, wait=62 * MINUTE, confining=20)
    assert pressure(rig) == 10


def test_a_restored_bench_goes_on_exactly_as_the_first_would():
    settings = {"faults": [{"kind": "leak", "at_pressure": "30 MPa", "duration": "20 min"}]}
    (bench, rig), (revived, revived_rig) = bench_and_rig(**settings), bench_and_rig(**settings)
    go(rig, wait=8 * MINUTE, confining=40)
    go(rig, wait=MINUTE, confining=20)
    shoot(rig, "vp0")
    revived_rig.clock.sleep(12345.0)
    revived.restore(bench.snapshot())
    for each in (rig, revived_rig):
        each.clock.sleep(30 * MINUTE)
    assert revived_rig.pumps["confining"].status() == rig.pumps["confining"].status()
    assert np.array_equal(shoot(revived_rig, "vp0").samples, shoot(rig, "vp0").samples)


def test_a_damaged_snapshot_is_refused():
    bench, _ = bench_and_rig()
    with pytest.raises(InputError, match="damaged"):
        bench.restore(bench.snapshot()[:-20])


def test_threads_that_share_a_bench_each_get_fresh_noise():
    bench, _ = bench_and_rig()
    times = np.arange(2000) * 1e-8
    with ThreadPoolExecutor(4) as pool:
        firsts = set(pool.map(lambda _: bench.signal(times)[0], range(200)))
    assert len(firsts) == 200


def test_the_speed_goes_to_the_clock():
    assert Simulation(speed=600).clock().speed == 600 and Simulation().clock().speed is None
