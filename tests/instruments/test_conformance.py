"""What every driver of a role must do. Each case names its driver, so that none can be left out."""

import math
import sys
from dataclasses import replace

import numpy as np
import pytest

from labrig_instruments.errors import CommunicationError, InputError, LimitError
from labrig_instruments.registry import drivers
from labrig_sim.settings import Fault, Simulation
from tests.instruments.bench import RATE, lab, shoot, simulated

NOISE = Simulation().noise  # in one shot
MANUAL = {"driver": "manual"}
CASES = {
    "digitizer": {
        **{f"tektronix {m}": {"digitizer": m} for m in ("DPO3014", "MSO54", "TDS3014B", "TDS2024C")},
        **{f"keysight-scope {m}": {"digitizer": m} for m in ("DSO-X 3024A", "DSO-X 2024A")},
        "rigol": {"digitizer": "DS1054Z"},
    },
    "pump": {
        "isco 65D": {"pump": "65D"},
        "isco 260D": {"pump": "260D"},
        "isco serial": {"serial_pump": True},
        "pace": {"pump": "PACE"},
        "pace serial": {"pump": "PACE", "serial_pump": True},
        "manual": {},
    },
    "pulser": {**{f"keysight-generator {m}": {"pulser": m} for m in ("33522B", "33220A")}, "manual": {}},
    "switch": {
        **{f"keysight-switch {m}": {"switch": m} for m in ("34970A", "34980A")},
        "lcus": {"switch": "LCUS"},
        "manual": {},
    },
    "gauge": {"scpi": {}},
}
BY_HAND = {
    "pump": {"confining": MANUAL},
    "pulser": {"pulser": {**MANUAL, "voltage": "20 V"}},
    "switch": {"switch": MANUAL},
}


def each(role):
    return pytest.mark.parametrize("case", [(role, name) for name in CASES[role]], ids=list(CASES[role]))


@pytest.fixture
def place(case):
    role, name = case
    if "serial" in name and sys.platform == "win32":
        pytest.skip("Windows has no pseudo-terminals")
    with lab(simulated(gauges=["temperature"]), **CASES[role][name]) as opened:
        yield opened


@pytest.fixture
def rig(case, place):
    role, name = case
    with place.connect(**(BY_HAND[role] if name == "manual" else {})) as connected:
        yield connected


@pytest.mark.parametrize("role", CASES)
def test_every_driver_has_a_case(role):
    assert {name.split()[0] for name in CASES[role]} == {driver.name for driver in drivers(role)}


@pytest.mark.parametrize("case", [(role, name) for role in CASES for name in CASES[role]], ids=str)
def test_says_what_it_is_in_text(case, rig):
    instrument = next(found for name, found in rig.instruments().items() if name.endswith(case[0]))
    assert len(instrument.identify()) > 5
    assert all(isinstance(text, str) for pair in instrument.settings().items() for text in pair)


def error_of(trace, bench):
    """The root mean square of what is not signal, past the crosstalk."""
    return np.sqrt(np.mean((trace.samples - bench.signal(trace.times, 10**6))[trace.times > 2e-6] ** 2))


@each("digitizer")
def test_records_the_true_volts_at_the_true_times(place, rig):
    sweep = replace(rig.sweeps["vp0"], start=4e-6, duration=16e-6, interval=10e-9, averages=16)
    place.bench.drive("confining", 60e6)  # for a strong arrival
    rig.clock.sleep(3600)
    capture = shoot(rig, sweep=sweep)
    trace = capture.trace
    assert trace.start <= 4.001e-6 and trace.end >= 20e-6 - 2 * trace.interval and trace.interval <= 10.01e-9
    assert error_of(trace, place.bench) < 1.3 * NOISE / 4 < 0.05 * np.abs(trace.samples).max()
    assert capture.notes == ()


@each("digitizer")
def test_averaging_lowers_the_noise(place, rig):
    single, averaged = (shoot(rig, sweep=replace(rig.sweeps["vp0"], averages=n)).trace for n in (1, 32))
    assert np.std(averaged.samples[averaged.times > 3e-6][:100]) < 0.5 * np.std(
        single.samples[single.times > 3e-6][:100]
    )


@each("digitizer")
def test_the_range_follows_a_signal_that_grows_and_fades(place, rig, monkeypatch):
    signal = place.bench.signal
    for gain in (0.5, 50, 0.5):
        monkeypatch.setattr(place.bench, "signal", lambda *given, gain=gain: gain * signal(*given))
        capture = shoot(rig)
        assert error_of(capture.trace, place.bench) < 1.3 * gain * NOISE / 2
        assert capture.notes == ()


@each("digitizer")
def test_no_trigger_is_an_error_and_never_the_last_trace_again(place, rig):
    shoot(rig)
    place.bench.inject(Fault(kind="no trigger", duration="60 s"))
    began = rig.clock.now()
    with pytest.raises(CommunicationError, match=r"digitizer at TCPIP.*'.+': no trigger"):
        shoot(rig)
    assert rig.clock.now() - began < 10
    rig.clock.sleep(60)
    assert shoot(rig).notes == ()


@each("pump")
def test_reaches_its_setpoint_and_reports_it(place, rig):
    pump = rig.pumps["confining"]
    pump.set_pressure(12e6, RATE)
    rig.clock.sleep(60)
    status = pump.status()
    assert (status.running, status.fault) == (True, None)
    assert [status.pressure, status.setpoint, place.bench.gauge("confining")] == pytest.approx(
        [12e6] * 3, abs=1e4
    )


@each("pump")
@pytest.mark.parametrize(("target", "rate"), [(15.001e6, RATE), (math.nan, RATE), (1e6, 0.0)])
def test_a_request_past_a_limit_is_never_sent(place, rig, target, rate):
    pump = rig.pumps["confining"]
    assert pump.max_pressure == 20e6
    pump.limit(15e6)
    pump.limit(18e6)  # a limit never rises
    heard = place.heard("confining pump")
    with pytest.raises(LimitError, match="confining pump"):
        pump.set_pressure(target, rate)
    assert (place.heard("confining pump"), place.hands.requests) == (heard, [])


@each("pump")
def test_can_go_to_its_limit_and_to_zero(place, rig):
    pump = rig.pumps["confining"]
    for target, reached in ((20e6, 20e6), (0.0, pump.min_pressure)):
        pump.set_pressure(target, RATE)
        rig.clock.sleep(60)
        assert pump.status().pressure == pytest.approx(reached, abs=1e4)
    assert place.bench.extremes.pressure["confining"] <= 20e6


@each("pump")
def test_stops_without_venting(rig):
    pump = rig.pumps["confining"]
    pump.set_pressure(5e6, RATE)
    rig.clock.sleep(60)
    pump.stop()
    rig.clock.sleep(60)
    assert not pump.status().running
    assert pump.status().pressure == pytest.approx(5e6, abs=1e4)


@each("pump")
def test_connecting_reading_and_closing_disturb_nothing(place, rig):
    rig.pumps["confining"].set_pressure(5e6, RATE)
    rig.pumps["confining"].close()
    before = place.bench.pump("confining")
    with place.connect() as again:
        again.pumps["confining"].limit(10e6)
        again.pumps["confining"].status()
    after = place.bench.pump("confining")
    assert (after.running, after.setpoint, after.limit) == (True, before.setpoint, before.limit)


@each("pulser")
def test_pulses_only_between_start_and_stop(place, rig):
    assert not place.bench.pulsing
    for _ in range(2):
        rig.pulser.start()
        rig.pulser.start()
        assert place.bench.pulsing
        rig.pulser.stop()
        assert not place.bench.pulsing


@each("pulser")
def test_stops_what_an_earlier_run_left_on(place, rig):
    rig.pulser.close()
    with place.connect() as earlier:
        earlier.pulser.start()
    rig.pulser.stop()
    assert not place.bench.pulsing


@each("switch")
def test_connects_the_channel_and_no_other(place, rig):
    assert rig.switch.switches_transmit
    for channel in ("vp0", "vp90", "vp90", "vp0"):
        rig.switch.select(channel)
        assert place.bench.selected == channel
    with pytest.raises(InputError, match="did you mean 'vp90'"):
        rig.switch.select("vp900")


@each("gauge")
def test_reads_in_si(rig):
    assert rig.gauges["temperature"].read() == pytest.approx(295.15, abs=0.1)
