"""What is particular to one pulser, switch, digitizer or gauge."""

from dataclasses import replace

import pytest

from labrig_instruments.errors import CommunicationError, InstrumentError, LimitError
from labrig_instruments.roles import Sweep, ToneSource
from labrig_instruments.trace import Tones
from tests.instruments.bench import lab, shoot, simulated


@pytest.mark.parametrize(
    ("sweep", "note"),
    [
        (Sweep(3e-6, 4e-6, 10e-9, 16), "no arrival stands out"),
        (Sweep(0.0, 2000e-6, 10e-9, 16), "not every 10 ns as asked"),
        (Sweep(0.0, 1000e-6, 400e-9, 16), "sampled coarsely"),
    ],
)
def test_a_poor_window_is_pointed_out(sweep, note):
    with lab(digitizer="TDS2024C") as place, place.connect() as rig:
        assert any(note in found for found in shoot(rig, sweep=sweep).notes)


def test_an_arrival_at_either_edge_is_pointed_out():
    with lab() as place, place.connect() as rig:
        trace = shoot(rig).trace
        peak = trace.times[(abs(trace.samples) * (trace.times > 3e-6)).argmax()]
        assert "leave the end" in shoot(rig, sweep=Sweep(0.0, peak, 10e-9, 16)).notes[0]
        assert "has begun" in shoot(rig, sweep=Sweep(peak, 20e-6, 10e-9, 16)).notes[0]


def test_clipping_at_a_fixed_scale_is_pointed_out():
    with lab() as place, place.connect(digitizer={"volts_per_division": "2 mV"}) as rig:
        assert "clipped at 0.002 V/div" in shoot(rig).notes[-1]


def test_more_averages_than_the_scope_offers_are_made_up_on_the_computer():
    with lab(digitizer="TDS2024C") as place, place.connect(digitizer={"volts_per_division": "0.2 V"}) as rig:
        shoot(rig, sweep=replace(rig.sweeps["vp0"], averages=300))
        assert place.heard("digitizer").count("ACQUIRE:NUMAVG 128") == 3


@pytest.mark.parametrize(("model", "where"), [("DSO-X 3024A", "scope"), ("DSO-X 2024A", "computer")])
def test_a_scope_that_shortens_its_averages_is_not_used_for_them(model, where):
    with lab(digitizer=model) as place, place.connect() as rig:
        assert shoot(rig, sweep=Sweep(0.0, 50e-6, 10e-9, 4)).trace.interval == pytest.approx(10e-9)
        assert rig.digitizer.settings()["averaging"] == f"on the {where}"


def test_a_deep_rigol_record_is_read_in_chunks():
    with lab(digitizer="DS1054Z") as place, place.connect(digitizer={"volts_per_division": "0.2 V"}) as rig:
        trace = shoot(rig, sweep=Sweep(0.0, 1200e-6, 2e-9)).trace
        ranges = [
            line.split()[1] for line in place.heard("digitizer").split("\n") if line.startswith(":WAV:ST")
        ]
    assert ranges == ["1", "250000", "250001", "500000", "500001", "600000"]
    assert trace.samples.size == 600_000


@pytest.mark.parametrize("model", ["DPO3014", "TDS2024C", "DSO-X 3024A", "DS1054Z"])
def test_the_wrong_trigger_input_gives_no_trace(model):
    keys = {"trigger_input": 3, "trigger_level": "1.5 V"}
    with lab(digitizer=model) as place, place.connect(digitizer=keys) as rig:
        with pytest.raises(CommunicationError, match="no trigger"):
            shoot(rig)
        assert not place.emulators["digitizer"].errors


def test_a_command_that_the_scope_rejects_is_quoted():
    rejected = r"'HORIZONTAL:DELAY:MODE ON': the instrument answered 113"
    with lab(digitizer="TDS2024C") as place, place.connect(digitizer={"dialect": "dpo"}) as rig:
        with pytest.raises(InstrumentError, match=rejected):
            shoot(rig)
        assert place.emulators["digitizer"].held is None


def test_swapped_resources_are_found_from_the_identity():
    with lab() as place:
        rig = place.description
        swapped = {
            "digitizer": {"resource": rig.switch.resource},
            "switch": {"resource": rig.digitizer.resource},
        }
        with pytest.raises(InstrumentError, match=r"not a Tektronix.*34970A"), place.connect(**swapped):
            pass


def test_two_tones_go_out_on_two_channels_within_the_stated_voltage(monkeypatch):
    driven = []
    with lab() as place, place.connect() as rig:
        monkeypatch.setattr(place.bench, "set_tones", driven.append)
        rig.pulser.set_tones(Tones(1e6, 0.68e6, 10, 4))
        assert not place.bench.pulsing
        rig.pulser.start()
        assert driven[-1] == Tones(1e6, 0.68e6, 10, 4) and place.bench.pulsing
        with pytest.raises(LimitError, match="22 V"):
            rig.pulser.set_tones(Tones(1e6, 0.68e6, 11, 4))
        rig.pulser.stop()
        assert place.emulators["pulser"].answer(b"OUTP?;OUTP2?") == b"0;0\n"


def test_a_33220a_has_one_output_and_refuses_a_fast_burst():
    with lab(pulser="33220A") as place, place.connect(pulser={"frequency": "10 MHz"}) as rig:
        assert not isinstance(rig.pulser, ToneSource)
        with pytest.raises(InstrumentError, match=r"'BURS:STAT 1'.*-221"):
            rig.pulser.start()
        assert not place.bench.pulsing


def test_a_manual_pulser_has_its_panel_checked_once_and_keeps_it():
    panel = {"driver": "manual", "model": "5077PR", "voltage": "100 V", "gain": "20 dB"}
    with lab() as place, place.connect(pulser=panel) as rig:
        for action in (rig.pulser.start, rig.pulser.start, rig.pulser.stop, rig.pulser.start):
            action()
        assert rig.pulser.settings() == {"model": "5077PR", "voltage": "100 V", "gain": "20 dB"}
    assert place.hands.requests == [
        "Set the pulser to voltage 100 V, gain 20 dB, and switch it on.",
        "Switch the pulser off.",
        "Switch the pulser on.",
    ]


def test_a_relay_left_closed_by_someone_else_is_opened():
    with lab() as place, place.connect() as rig:
        place.emulators["switch"].closed = {102, 117}
        rig.switch.select("vp0")
        assert place.emulators["switch"].closed == {101, 201}


def test_an_rf_multiplexer_is_switched_by_closing_only():
    with lab(simulated(transmit=False)) as place:
        place.emulators["switch"].modules[1] = "34905A"
        with place.connect(pulser={"driver": "manual", "voltage": "400 V"}) as rig:
            rig.switch.select("vp0")
            rig.switch.select("vp90")
            assert (place.bench.selected, rig.switch.switches_transmit) == ("vp90", False)


@pytest.mark.parametrize(("module", "limit"), [("34941A", "30 V"), ("34925A", "10 V")])
def test_the_module_that_is_really_there_limits_the_voltage(module, limit):
    with lab(switch="34980A") as place:
        place.emulators["switch"].modules[2] = module
        amplified = {"voltage": "50 V", "amplifier_gain": 10}
        with pytest.raises(LimitError, match=f"{module}.*at most {limit}"), place.connect(pulser=amplified):
            pass


def test_a_load_cell_reads_stress():
    keys = {"unit": "N", "scale": 1e3, "offset": 3000, "stress_per_kN": "2 MPa"}
    with lab(simulated(gauges=["axial"])) as place, place.connect(gauges=keys) as rig:
        assert rig.gauges["axial"].read() == pytest.approx(6e6, rel=1e-4)


def test_an_overloaded_input_is_no_reading():
    with (
        lab(simulated(gauges=["pore"])) as place,
        place.connect(gauges={"query": "MEAS:VOLT? (@319)"}) as rig,
    ):
        with pytest.raises(CommunicationError, match="overloaded"):
            rig.gauges["pore"].read()
        assert "(@319)" in place.heard("meter")
