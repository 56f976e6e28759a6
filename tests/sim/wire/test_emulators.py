"""The emulators against published exchanges, with no driver between."""

import pytest

from labrig_instruments.clock import VirtualClock
from labrig_sim.bench import Bench
from labrig_sim.settings import Simulation
from labrig_sim.wire.generator import GeneratorEmulator
from labrig_sim.wire.infiniivision import InfiniiVisionEmulator
from labrig_sim.wire.isco import IscoEmulator
from labrig_sim.wire.pace import PaceEmulator
from labrig_sim.wire.rigol import RigolEmulator
from labrig_sim.wire.switches import LcusEmulator, SwitchUnitEmulator
from labrig_sim.wire.tektronix import TektronixEmulator


@pytest.fixture
def bench():
    return Bench(Simulation(), VirtualClock())


def talk(emulator, *messages):
    """The reply to the last message."""
    return [emulator.answer(message.encode()) for message in messages][-1].decode().strip()


def test_isco_frames(bench):
    isco = IscoEmulator(bench, ["confining"])
    assert talk(isco, "6R 58") == "R 8E"
    assert [talk(isco, bad) for bad in ("6R003RUNF1", "5R003RUNF1", "6R004RUNEF")] == [""] * 3
    assert "PROBLEM=LOCAL MODE" in talk(isco, "6R003RUNF0")
    assert talk(isco, "6R006REMOTE16", "6R00BCONST PRESSA2", "6R00CPRESS=1000.0EC", "6R003RUNF0") == "R 8E"
    bench.clock.sleep(60)
    assert float(talk(isco, "6R006PRESSA14")[11:-2]) == pytest.approx(1000, abs=1)
    assert talk(isco, "6R003FOO01") == "R017PROBLEM=INVALID COMMANDA2"


def test_isco_remote_stops_the_motors_and_an_open_refill_dumps_the_vessel(bench):
    isco = IscoEmulator(bench, ["confining"])
    isco.run_from_panel("A", 10e6)
    bench.clock.sleep(60)
    talk(isco, "6R006REMOTE16")
    assert not bench.pump("confining").running and bench.gauge("confining") > 9e6
    talk(isco, "6R006REFILL24")
    assert bench.gauge("confining") < 1e5


def test_isco_delivers_a_constant_flow(bench):
    isco = IscoEmulator(bench, ["confining"])
    assert talk(isco, "6R006REMOTE16", "6R00ACONST FLOWF8", "6R009FLOW=1.00AB", "6R003RUNF0") == "R 8E"
    before = bench.pump("confining").volume
    bench.clock.sleep(60)
    assert before - bench.pump("confining").volume == pytest.approx(1e-6, rel=0.01)


def test_pace_repeats_the_full_header_and_ignores_the_rate_by_default(bench):
    pace = PaceEmulator(bench, "confining")
    assert talk(pace, "*IDN?") == "*IDN Druck,PACE,1234,01.00.00"
    assert talk(pace, ":SOUR:PRES 0.5", ":SOUR:PRES?") == ":SOUR:PRES:LEV:IMM:AMPL 0.5000000"
    assert talk(pace, ":SOUR:PRES:SLEW:OVER 0", ":SOUR:PRES:SLEW:OVER?") == ":SOUR:PRES:SLEW:OVER:STAT 0"
    assert talk(pace, ":OUTP:STAT?") == ":OUTP:STAT 0"
    complaint = ':SYST:ERR -200,"Execution error;Query or command violation"'
    assert talk(pace, ":SENS:PRES qwer", ":SYST:ERR?") == complaint
    assert talk(pace, ":SOUR:PRES 9999", ":SYST:ERR?").startswith(":SYST:ERR -222")
    talk(pace, ":SOUR:PRES:SLEW 0.01", ":SOUR:PRES 50", ":OUTP:STAT 1")
    bench.clock.sleep(10)
    assert bench.gauge("confining") > 4.9e6


@pytest.mark.parametrize(("model", "code"), [("33220A", "-222"), ("33522B", "-221")])
def test_a_burst_period_that_is_too_short_is_lengthened(bench, model, code):
    generator = GeneratorEmulator(bench, model)
    assert talk(generator, "FREQ 1E5", "BURS:NCYC 3", "BURS:NCYC?") == "+3.000000000000000E+00"
    assert talk(generator, "BURS:INT:PER 12", "SYST:ERR?") == '+0,"No error"'
    assert talk(generator, "burst:ncycles 10", "BURS:INT:PER 5E-5", "SYST:ERR?").startswith(code)
    assert float(talk(generator, "BURS:INT:PER?")) > 100e-6


def test_switch_unit(bench):
    unit = SwitchUnitEmulator(bench, {})
    assert talk(unit, "ROUT:CLOS (@102:104)", "ROUT:CLOS:EXCL (@101,111)") == ""
    assert talk(unit, "ROUT:CLOS? (@101,102,111)") == "1,0,1"
    assert talk(unit, "ROUT:OPEN? (@102)") == "1"
    assert talk(unit, "ROUT:OPEN:ALL", "SYST:ERR?").startswith("-113")


def test_lcus_ignores_a_bad_sum(bench):
    board = LcusEmulator(bench, {}, relays=2)
    board.receive(bytes.fromhex("A00101A2 A00201A4"))
    assert board.answer(b"\xff") == b"CH1: ON\r\nCH2: OFF\r\n"


def test_tektronix_has_headers_and_hides_events_until_the_status_is_read(bench):
    scope = TektronixEmulator(bench, "TDS2024C")
    assert talk(scope, "ACQ:NUMAVG 60", "ACQ:NUMAVG?").startswith(":ACQUIRE:NUMAVG 64")
    assert talk(scope, "HEADER OFF", "CURVE?") == ""
    assert talk(scope, "ALLEV?").startswith("0,")
    assert talk(scope, "*ESR?", "ALLEV?").startswith("2244,")


def test_digitize_without_a_trigger_blocks_an_infiniivision(bench):
    scope = InfiniiVisionEmulator(bench)
    assert talk(scope, ":TRIG:SWE NORM", ":DIG CHAN1", ":STOP", "*OPC?") == ""
    scope.connected()
    assert talk(scope, "*OPC?") == "1"


def test_a_rigol_shows_the_last_stop_just_after_single(bench):
    scope = RigolEmulator(bench)
    assert talk(scope, ":STOP", ":SING", ":TRIG:STAT?") == "STOP"
    assert talk(scope, ":TRIG:STAT?") == "WAIT"
