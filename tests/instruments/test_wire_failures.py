"""The ways in which links to instruments are known to fail."""

import sys
import threading
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from labrig_instruments.errors import CommunicationError, InstrumentError
from labrig_instruments.link import Address, LinkSettings
from labrig_instruments.scpi import Scpi
from labrig_instruments.transport import VisaPort
from labrig_sim.wire.scope import Acquisition
from tests.instruments.bench import RATE, lab, shoot, simulated

SERIAL = pytest.param(True, marks=pytest.mark.skipif(sys.platform == "win32", reason="no pseudo-terminals"))


@pytest.mark.parametrize("style", ["usual", "open-ended", "no terminator", "two terminators"])
@pytest.mark.parametrize("in_pieces", [False, True])
def test_a_block_of_every_byte_that_ends_in_a_line_feed_is_decoded(style, in_pieces):
    codes = np.array([*range(256), 0x0A0A, 0x233B, 0x0D0A])
    with lab() as place, place.connect() as rig:
        shoot(rig)
        scope = place.emulators["digitizer"]
        scope.held, scope.block_style = Acquisition(codes / 256, 0.0, 1e-8, 256.0, 2), style
        scope.inject("in pieces", on="CURVE", count=2 * in_pieces)
        connections = place.heard("digitizer").count("*IDN?")
        for _ in range(2):
            assert rig.digitizer.transfer(1).trace.samples.tolist() == codes.tolist()
        assert place.heard("digitizer").count("*IDN?") == connections


@pytest.mark.parametrize("model", ["DPO3014", "DSO-X 3024A", "DS1054Z"])
@pytest.mark.parametrize("mishap", ["text", "truncated", "dropped link"])
def test_a_bad_block_gives_no_trace_and_the_next_is_whole(model, mishap, spoil):
    query = "CURVE?" if model == "DPO3014" else ":WAV:DATA?"
    with lab(digitizer=model) as place, place.connect() as rig:
        scope = place.emulators["digitizer"]
        if mishap == "text":
            scope.block_style = "text"
        else:
            spoil(scope, mishap, on=query)
        with pytest.raises(CommunicationError) as failure:
            shoot(rig)
        assert f"digitizer at {place.description.digitizer.resource}: '{query}'" in str(failure.value)
        scope.block_style = "usual"
        assert shoot(rig).notes == ()


@pytest.mark.parametrize("serial", [False, SERIAL])
def test_a_late_reply_is_never_taken_for_a_later_pressure(serial, spoil):
    with lab(pump="PACE", serial_pump=serial) as place, place.connect() as rig:
        spoil(place.emulators["confining pump"], "late", on=":SENS:PRES?")
        with pytest.raises(CommunicationError):
            rig.pumps["confining"].status()
        place.bench.drive("confining", 7e6)
        rig.clock.sleep(60)
        assert rig.pumps["confining"].status().pressure == pytest.approx(7e6, abs=1e4)


@pytest.mark.parametrize("serial", [False, SERIAL])
@pytest.mark.parametrize(
    "mishap", ["late", "silence", "garbled", "bad checksum", "dropped link", "truncated"]
)
def test_an_isco_pump_is_asked_again_and_stays_in_step(serial, mishap, spoil):
    with lab(serial_pump=serial) as place, place.connect() as rig:
        pump = rig.pumps["confining"]
        pump.set_pressure(9e6, RATE)
        rig.clock.sleep(1)
        # The reading and the setpoint come back under one key, so a slip would swap them unseen.
        spoil(place.emulators["confining pump"], mishap, on="6PRESSA")
        for _ in range(2):
            status = pump.status()
            assert status.pressure == pytest.approx(place.bench.gauge("confining"), abs=1e4)
            assert status.pressure < 3e6 and status.setpoint == pytest.approx(9e6, abs=1e3)


def test_a_late_block_is_never_taken_for_a_later_trace(spoil):
    with lab() as place, place.connect() as rig:
        place.bench.drive("confining", 60e6)  # for strong arrivals
        rig.clock.sleep(3600)
        wanted = shoot(rig, "vp90").trace
        spoil(place.emulators["digitizer"], "late", on="CURVE")
        with pytest.raises(CommunicationError):
            shoot(rig, "vp0")
        difference = shoot(rig, "vp90").trace.samples - wanted.samples
        assert difference[wanted.times > 2e-6].std() < place.bench.simulation.noise


def test_a_garbled_reading_is_not_a_number():
    with lab(simulated(gauges=["confining"])) as place, place.connect() as rig:
        place.emulators["meter"].inject("garbled", on="MEAS")
        with pytest.raises(CommunicationError, match=r"confining gauge at TCPIP.*MEAS.*garbled"):
            rig.gauges["confining"].read()
        assert abs(rig.gauges["confining"].read()) < 1e4


@pytest.mark.parametrize("model", ["DPO3014", "MSO54"])
def test_the_time_axis_survives_changed_settings_and_a_partial_transfer(model):
    with lab(digitizer=model) as place, place.connect() as rig:
        first = shoot(rig).trace
        place.emulators["digitizer"].answer(b"DATA:START 300;STOP 400;:HOR:SCALE 1E-3;:HOR:DELAY:TIME 0")
        second = shoot(rig, sweep=replace(rig.sweeps["vp0"], start=5e-6, duration=35e-6, interval=5e-9)).trace
    assert second.interval != first.interval
    late = [np.where(trace.times > 5e-6, trace.samples, 0) for trace in (first, second)]
    assert second.times[late[1].argmax()] == pytest.approx(first.times[late[0].argmax()], abs=8e-8)


@pytest.mark.skipif(sys.platform == "win32", reason="no pseudo-terminals")
def test_a_pump_at_another_address_is_given_up_and_named_in_full():
    with lab(serial_pump=True) as place:
        keys = {"unit_id": 3, "timeout": "0.1 s", "baud_rate": 19200}
        named = r"confining pump at ASRL/dev/.*::INSTR, 19200 baud, unit 3: 'G&': no complete reply"
        with pytest.raises(CommunicationError, match=named), place.connect(confining=keys):
            pass
        with place.connect():  # by now the emulator has read all that came before
            assert 1 <= place.heard("confining pump").count("3R008IDENTIFY") <= 3


@pytest.mark.skipif(sys.platform == "win32", reason="no pseudo-terminals")
def test_a_serial_port_that_a_run_is_using_is_not_shared():
    with lab(serial_pump=True) as place, place.connect():
        heard = place.heard("confining pump")
        with pytest.raises(CommunicationError, match=r"ASRL.*in use"), place.connect():
            pass
        assert place.heard("confining pump") == heard


def test_a_late_identity_does_not_put_the_replies_out_of_step(spoil):
    with lab(pump="PACE") as place, place.connect() as rig:
        pump = rig.pumps["confining"]
        pump.close()
        spoil(place.emulators["confining pump"], "late", on="*IDN?")
        with pytest.raises(CommunicationError):
            pump.status()
        assert pump.status().setpoint == 0


def test_an_instrument_that_chatters_for_ever_is_given_up():
    chatter = SimpleNamespace(open=lambda: None, write=len, read_line=lambda timeout: b"12.5 g\r\n")
    link = Scpi("gauge", Address("ASRL1::INSTR", LinkSettings(timeout="10 ms")), chatter)
    with pytest.raises(CommunicationError, match="keeps sending"):
        link.number("READ?")


@pytest.mark.parametrize("model", ["65D", "PACE"])
def test_a_pump_that_cannot_be_heard_is_still_told_to_stop(model, monkeypatch):
    def deaf(port, timeout):
        raise TimeoutError

    with lab(pump=model) as place, place.connect() as rig:
        rig.pumps["confining"].set_pressure(10e6, RATE)
        halted, halt = threading.Event(), place.bench.halt
        monkeypatch.setattr(place.bench, "halt", lambda line: (halt(line), halted.set()))
        monkeypatch.setattr(VisaPort, "read_line", deaf)
        with pytest.raises(CommunicationError):
            rig.pumps["confining"].status()
        with pytest.raises(CommunicationError):
            rig.pumps["confining"].stop()
        assert halted.wait(60) and not place.bench.pump("confining").running


@pytest.mark.parametrize(("model", "setting"), [("65D", b"PRESS=1"), ("PACE", b":SOUR:PRES 1")])
def test_a_setpoint_that_did_not_take_is_refused_before_the_pump_runs(model, setting, monkeypatch):
    with lab(pump=model) as place, place.connect() as rig:
        emulator = place.emulators["confining pump"]
        answer, nod = emulator.answer, b"R 8E\r" if model == "65D" else b""
        deaf_to = lambda message: setting in message and b"MAX" not in message  # noqa: E731
        monkeypatch.setattr(emulator, "answer", lambda message: nod if deaf_to(message) else answer(message))
        with pytest.raises(InstrumentError, match="reads back as"):
            rig.pumps["confining"].set_pressure(10e6, RATE)
        assert not place.bench.pump("confining").running


def test_a_pulser_that_falls_silent_is_named_with_its_command(spoil):
    with lab() as place, place.connect() as rig:
        spoil(place.emulators["pulser"], "silence", on="SYST:ERR")
        with pytest.raises(CommunicationError, match=r"pulser at TCPIP::127.0.0.1::\d+::SOCKET: 'OUTP 0'"):
            rig.pulser.stop()
