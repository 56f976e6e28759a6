"""Exchanges from the makers' manuals and from users' logs, byte for byte. No emulator takes part."""

import pytest

from labrig_instruments.drivers.dasnet import frame, unframe
from labrig_instruments.drivers.isco_replies import parse_states
from labrig_instruments.errors import CommunicationError, InstrumentError
from labrig_instruments.link import Address, LinkSettings
from labrig_instruments.scpi import Scpi, parse_numbers
from labrig_instruments.transcript import Playback, record, replay
from labrig_instruments.units import PSI
from tests.instruments.bench import lab

AT = {"resource": "ASRL1::INSTR"}


def asked(query, reply):
    return f"> {query}\\n\n< {reply}\\n\n"


def hello(identity):
    return asked("*IDN?", identity) + "> *CLS\\n\n"


def sent(*commands, check=(":SYST:ERR?", '+0,"No error"')):
    return "".join(f"> {command}\\n\n{asked(*check)}" for command in commands)


def adjusted(header, value, reply):
    return sent(f"{header} {value}") + asked(f"{header}?", reply)


def scpi(transcript, identity="MAKER,MODEL,0,1"):
    address = Address("ASRL1::INSTR", LinkSettings())
    return Scpi("instrument", address, Playback(hello(identity) + transcript).at(address))


@pytest.mark.parametrize(
    ("reply", "payload"),
    [
        (r"#14\x00\n\xff\xf6", b"\x00\n\xff\xf6"),
        (r"#9000000003\x7f#\n", bytes([127, 35, 10])),
        ("#10", b""),
        (":CURVE #12ab", b"ab"),
        ("#520000" + "a" * 20000, b"a" * 20000),
    ],
    ids=["line feed", "padded", "empty", "header", "long"],
)
def test_blocks(reply, payload):
    link = scpi(asked("CURVE?", reply) + asked("NEXT?", "1"))
    assert (link.block("CURVE?", len(payload)), link.number("NEXT?")) == (payload, 1)


@pytest.mark.parametrize("reply", ["#14ab", "#13abc\\n", "#14abcde\\n", "#1x"])
def test_a_block_of_the_wrong_length_fails(reply):
    with pytest.raises(CommunicationError, match="CURVE"):
        scpi(f"> CURVE?\\n\n< {reply}").block("CURVE?", 4)


def tektronix(identity, prefix, values, block):
    check = ("*ESR?", "0")
    transcript = (
        hello(identity)
        + sent("HEADER OFF", check=check)
        + asked("HORIZONTAL:RECORDLENGTH?", "10000")
        + sent("DATA:SOURCE CH1;ENCDG RIBINARY;WIDTH 2;START 1;STOP 10000", check=check)
        + asked(f"{prefix}:PT_FMT?;NR_PT?;XINCR?;XZERO?;PT_OFF?;YMULT?;YOFF?;YZERO?", values)
        + asked("CURVE?", block)
    )
    with replay(transcript, "digitizer", {"driver": "tektronix", **AT}) as scope:
        return scope.transfer(1).trace


@pytest.mark.parametrize(
    "values",
    [
        "Y;2;2.0E-10;-9.08E-7;0;7.8125E-5;1.0624E4;0.0E0",
        ":WFMPRE:PT_FMT Y;NR_PT 2;XINCR 2.0E-10;XZERO -9.08E-7;PT_OFF 0;"
        "YMULT 7.8125E-5;YOFF 1.0624E4;YZERO 0.0E0",
    ],
    ids=["plain", "with headers"],
)
def test_tds3000_scaling(values):
    identity = "TEKTRONIX,TDS 3014B,0,CF:91.1CT FV:v3.41 TDS3FFT:v1.00 TDS3TRG:v1.00"
    trace = tektronix(identity, "WFMPRE", values, r"#14\x32\x00\x00\x00")
    assert trace.samples == pytest.approx([0.17, -0.83])
    assert trace.times * 1e9 == pytest.approx([-908.0, -907.8])


def test_mso5_counts_time_from_the_trigger_point():
    identity = "TEKTRONIX,MSO54,C014153,CF:91.1CT FV:1.12.5.5575"
    trace = tektronix(identity, "WFMOUTPRE", "Y;1;1e-8;2e-9;1250;1e-3;0;0.25", r"#12\x00\x0a")
    assert (trace.start * 1e6, trace.samples[0]) == pytest.approx((-12.498, 0.26))


def test_an_envelope_is_not_taken_for_samples():
    with pytest.raises(CommunicationError, match="envelope"):
        tektronix("TEKTRONIX,MSO54,0,1", "WFMOUTPRE", "ENV;1;1e-8;0;0;1e-3;0;0", "")


def infiniivision(points, block):
    preamble = (
        f"+1,+2,+{points},+16,+1.00000000E-08,-1.00000000E-06,+0,+1.00000000E-04,+5.00000000E-01,+32768"
    )
    transcript = (
        hello("KEYSIGHT TECHNOLOGIES,DSO-X 3024A,0,1")
        + sent(":WAV:SOUR CHAN1", ":WAV:FORM WORD", ":WAV:UNS 1", ":WAV:BYT MSBF")
        + sent(":WAV:POIN:MODE MAX", ":WAV:POIN 1000")
        + asked(":WAV:PRE?", preamble)
        + asked(":WAV:DATA?", block)
    )
    with replay(transcript, "digitizer", {"driver": "keysight-scope", **AT}) as scope:
        return scope.transfer(1).trace


def test_infiniivision_scaling():
    trace = infiniivision(2, r"#800000004\x80\x00\x83\xe8")
    assert trace.samples == pytest.approx([0.5, 0.6])
    assert trace.times * 1e6 == pytest.approx([-1.0, -0.99])


def test_infiniivision_slots_without_data_are_never_volts():
    assert infiniivision(2, r"#800000004\x00\x00\x83\xe8").times * 1e6 == pytest.approx([-0.99])
    with pytest.raises(CommunicationError, match="gaps"):
        infiniivision(3, r"#800000006\x80\x00\x00\x00\x83\xe8")


@pytest.mark.parametrize("increment", ["2.000000e-05", "0.000000"])
def test_rigol_scaling(increment):
    transcript = (
        hello("RIGOL TECHNOLOGIES,DS1054Z,0,00.04.02.SP4")
        + sent(":WAV:SOUR CHAN1", ":WAV:FORM BYTE", ":WAV:MODE RAW")
        + asked(":WAV:PRE?", f"0,0,1200,1,{increment},-1.456000e-02,0,4.000000e-02,-75,127")
        + asked(":ACQ:MDEP?", "2")
        + asked(":ACQ:SRAT?", "5.000000e+04")
        + sent(":WAV:STAR 1", ":WAV:STOP 2")
        + asked(":WAV:DATA?", r"#9000000002\x34\x4d")
    )
    with replay(transcript, "digitizer", {"driver": "rigol", "trigger_input": 2, **AT}) as scope:
        trace = scope.transfer(1).trace
    assert trace.samples == pytest.approx([0.0, 1.0])
    assert trace.times == pytest.approx([-1.456e-2, -1.454e-2])


ISCO_STATE = (
    "R0B5= 37510,-00128, 01017, 06981, 05743, 00421, 00442, 00449,11111000,-0000005921,0010696698,R,R,-,"
    " 0027500000,0057744222,R,R,-, 0052500000,0016778750,R,R,-,-0000005921, 37500,00000000,24"
)


@pytest.mark.parametrize(
    "framed",
    ["6R008IDENTIFY84", "6R006REMOTE16", "6R00ACONST FLOWF8", "6R009FLOW=1.00AB", "6R003RUNF0",
     "6R00BCONST PRESSA2", "6R00CPRESS=1000.0EC", "6R004STOP9E", "6R006PRESSA14", "6R002G&79"],
)  # fmt: skip
def test_dasnet_frames(framed):
    assert frame(6, framed[5:-2]) == f"{framed}\r".encode()


def test_dasnet_replies():
    assert [unframe(reply) for reply in (b"R 8E\r", b"R304STOPD1\r")] == ["", "STOP"]
    pump = parse_states(unframe(ISCO_STATE.encode()))["A"]
    assert (pump.nominal_pressure / PSI, pump.volume * 1e6) == pytest.approx((7502, 10.696698))
    assert (pump.running, pump.remote, pump.fault) == (True, True, None)


def told(message, reply):
    """An exchange for which there is no published frame."""
    body = f"R0{len(reply):02X}{reply}"
    return f"> {frame(6, message).decode().strip()}\\r\n< {body}{-sum(body.encode()) % 256:02X}\\r\n"


STATE = f"> 6R002G&79\\r\n< {ISCO_STATE}\\r\n"
IDENTIFY = told("IDENTIFY", "SERIES=1240-021, Model 260D PUMP, REV F").replace("> ", "> \\r")
READS_1000 = "> 6R006PRESSA14\\r\n< R00DPRESSA=1000.0E0\\r\n"
READS_7502 = told("PRESSA", "PRESSA= 7502") + told("MAXPRESSA", "MAXPRESSA=7500")
ISCO = {"driver": "isco", **AT}
CONNECT = (
    IDENTIFY + STATE + told("RANGEA", "P=7500 PSI, F=107, R=107, V=266,") + told("UNITSA", "P=PSI,F=ML/MIN")
)


def test_isco_status_a_busy_controller_and_a_refusal():
    transcript = (
        CONNECT + READS_7502
        + STATE + READS_1000 + told("SETPRESSA", "PRESSA=1200 PSI,")
        + STATE + "> 6R004STOP9E\\r\n< B 9E\\r\n"
        + IDENTIFY + "> 6R004STOP9E\\r\n< R017PROBLEM=INVALID COMMANDA2\\r\n"
    )  # fmt: skip
    with replay(transcript, "confining pump", ISCO) as pump:
        status = pump.status()
        with pytest.raises(InstrumentError, match="'STOP': the pump answered 'PROBLEM=INVALID COMMAND'"):
            pump.stop()
    assert (status.pressure / PSI, status.setpoint / PSI, pump.max_pressure / PSI) == pytest.approx(
        (1000, 1200, 7500)
    )


def test_a_silent_isco_is_tried_three_times():
    silence = IDENTIFY.splitlines(keepends=True)[0]
    with (
        replay(CONNECT + READS_7502 + "> 6R002G&79\\r\n" + 2 * silence, "pore pump", ISCO) as pump,
        pytest.raises(CommunicationError, match="no complete reply"),
    ):
        pump.status()


def test_isco_readings_that_disagree_are_refused():
    opened = replay(CONNECT + READS_1000, "confining pump", ISCO)
    with pytest.raises(InstrumentError, match="disagree"), opened:
        pass


PACE = "*IDN Druck,PACE,1234,01.00.00"


def test_pace_status():
    unit = asked(":UNIT:PRES?", ":UNIT:PRES MBAR")
    transcript = (
        hello(PACE) + asked(":INST:SENS:FULL?", ":INST:SENS:FULL 3.5000000") + unit
        + unit + asked(":OUTP:STAT?", ":OUTP:STAT 0") + asked(":SENS:PRES?", ":SENS:PRES 0.4")
        + asked(":SOUR:PRES?", ":SOUR:PRES:LEV:IMM:AMPL 0.5000000")
    )  # fmt: skip
    with replay(transcript, "pore pump", {"driver": "pace", **AT}) as pump:
        status = pump.status()
        assert pump.identify() == "Druck,PACE,1234,01.00.00"
    assert (pump.max_pressure, status.pressure, status.setpoint, status.running) == (350, 40, 50, False)


def test_pace_headers_and_errors():
    complaint = ':SYST:ERR -200,"Execution error;Query or command violation"'
    link = scpi(
        asked(":SENS:PRES:INL?", ":SENS:PRES:INL 990.0527344, 1")
        + asked(":SOUR:PRES:SLEW:OVER?", ":SOUR:PRES:SLEW:OVER:STAT 0")
        + sent(":SENS:PRES qwer", check=(":SYST:ERR?", complaint))
        + asked(":SYST:ERR?", ":SYST:ERR 0, No error"),
        PACE,
    )
    assert link.ask(":SENS:PRES:INL?", parse_numbers) == [990.0527344, 1]
    assert link.number(":SOUR:PRES:SLEW:OVER?") == 0
    with pytest.raises(InstrumentError, match="Query or command violation"):
        link.send(":SENS:PRES qwer")


def test_generator_burst():
    transcript = (
        hello("Agilent Technologies,33220A,0,1") + adjusted("OUTP", 0, "0")
        + sent("BURS:STAT 0", "OUTP:LOAD INF", "FUNC SIN")
        + adjusted("FREQ", 1000000, "+1.000000000000000E+06")
        + sent("VOLT:UNIT VPP", "VOLT:OFFS 0") + adjusted("VOLT", 0.3, "+3.000000000000000E-01")
        + sent("BURS:MODE TRIG", "BURS:PHAS 0", "TRIG:SOUR IMM", "BURS:NCYC 1")
        + adjusted("BURS:INT:PER", 0.01, "+1.000000000000000E-02")
        + adjusted("BURS:NCYC", 3, "+3.000000000000000E+00")
        + adjusted("BURS:STAT", 1, "1") + sent("OUTP:SYNC ON") + adjusted("OUTP", 1, "1")
    )  # fmt: skip
    table = {"driver": "keysight-generator", "voltage": "0.3 V", "cycles": 3, **AT}
    with replay(transcript, "pulser", table) as pulser:
        pulser.start()


def test_switch_unit_route():
    transcript = (
        hello("HEWLETT-PACKARD,34970A,0,13-2-2") + asked("SYST:CTYP? 100", r"HEWLETT-PACKARD,34901A,0,2.3\r")
        + sent("ROUT:OPEN (@102)", "ROUT:CLOS:EXCL (@101,111)") + asked("*OPC?", "1")
        + asked("ROUT:CLOS? (@101,111,102)", "1,1,0")
    )  # fmt: skip
    channels = {"P": {"transmit": 101, "receive": 111}, "S": {"transmit": 102, "receive": 111}}
    with replay(
        transcript, "switch", {"driver": "keysight-switch", "rating": "300 V", **AT}, channels
    ) as switch:
        switch.select("P")


def test_lcus_breaks_before_it_makes():
    transcript = r"""
        > \xa0\x02\x00\xa2
        > \xa0\x01\x01\xa2
        > \xa0\x01\x00\xa1
        > \xa0\x02\x01\xa3
    """
    channels = {"P": {"receive": 1}, "S": {"receive": 2}}
    with replay(transcript, "switch", {"driver": "lcus", "rating": "30 V", **AT}, channels) as switch:
        switch.select("P")
        switch.select("S")


def test_a_recorded_exchange_plays_back_and_any_difference_fails(tmp_path):
    with lab() as place:
        table = place.description.pumps["confining"].as_written()
        with record(tmp_path / "isco.txt", "confining pump", table) as pump:
            pump.set_pressure(5e6, 1e5)
            recorded = pump.status()
    transcript = (tmp_path / "isco.txt").read_text(encoding="ascii")
    with replay(transcript, "confining pump", table) as pump:
        pump.set_pressure(5e6, 1e5)
        assert pump.status() == recorded
    with (
        pytest.raises(AssertionError, match="the driver sent"),
        replay(transcript, "confining pump", table) as pump,
    ):
        pump.set_pressure(6e6, 1e5)
    with (
        pytest.raises(AssertionError, match="stopped before"),
        replay(transcript, "confining pump", table) as pump,
    ):
        pump.set_pressure(5e6, 1e5)
