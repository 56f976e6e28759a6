from types import SimpleNamespace

import pytest

from labrig_instruments.errors import InstrumentError, LabrigError, LimitError
from labrig_instruments.roles import SyringePump
from labrig_sim.settings import Fault
from tests.instruments.bench import RATE, lab, simulated

TWO_LINES = simulated(lines=["confining", "pore"])


def holding(place, **pressures):
    for letter, pressure in pressures.items():
        place.emulators["confining pump"].run_from_panel(letter, pressure)
    place.bench.clock.sleep(60)


def test_connecting_to_an_isco_that_holds_pressure_only_asks():
    with lab() as place:
        holding(place, A=15e6)
        with place.connect() as rig:
            assert rig.pumps["confining"].status().pressure == pytest.approx(15e6, abs=1e4)
        assert "REMOTE" not in place.heard("confining pump") and "=" not in place.heard("confining pump")
        assert place.bench.pump("confining").running


def test_taking_control_keeps_the_other_pump_of_the_rig_at_its_pressure():
    with lab(TWO_LINES) as place:
        holding(place, A=15e6, B=5e6)
        with place.connect() as rig:
            rig.pumps["pore"].set_pressure(6e6, RATE)
            rig.clock.sleep(60)
            found = [pump.status() for pump in rig.pumps.values()]
    assert [status.running for status in found] == [True, True]
    assert [status.pressure for status in found] == pytest.approx([15e6, 6e6], abs=1e4)


def test_control_is_not_taken_from_a_running_pump_outside_the_rig():
    with lab(TWO_LINES) as place:
        holding(place, B=5e6)
        only_a = {"confining": place.description.pumps["confining"]}
        place.description = place.description.model_copy(update={"pumps": only_a})
        with place.connect() as rig, pytest.raises(InstrumentError, match="would stop pump B"):
            rig.pumps["confining"].set_pressure(6e6, RATE)
        assert place.bench.pump("pore").running


def test_a_pump_in_local_mode_can_be_stopped():
    with lab() as place, place.connect() as rig:
        holding(place, A=15e6)
        rig.pumps["confining"].stop()
        assert not place.bench.pump("confining").running


@pytest.mark.parametrize("unit", ["PSI", "BAR", "KPA", "ATM"])
def test_limits_are_set_in_the_isco_in_its_own_units(unit):
    with lab() as place:
        controller = place.emulators["confining pump"]
        controller.pressure_unit, controller.flow_unit = unit, "ML/HR"
        with place.connect(confining={"max_pressure": "18 MPa", "max_flow": "1.2 mL/min"}) as rig:
            rig.pumps["confining"].set_pressure(10e6, RATE)
            rig.clock.sleep(10)
            pump = place.bench.pump("confining")
    assert 17.99e6 < pump.limit <= 18e6
    assert (pump.setpoint, pump.pressure) == pytest.approx((10e6, 1e6), abs=1e4)


def test_a_lower_limit_in_the_isco_is_kept_and_obeyed():
    with lab() as place:
        place.emulators["confining pump"].limit_from_panel("A", 12e6)
        with place.connect() as rig:
            pump = rig.pumps["confining"]
            assert pump.max_pressure == pytest.approx(12e6, abs=2e4)
            place.emulators["confining pump"].limit_from_panel("A", 8e6)
            with pytest.raises(LimitError, match="10 MPa"):
                pump.set_pressure(10e6, RATE)
            pump.set_pressure(7e6, RATE)
        assert place.bench.pump("confining").limit == 8e6


@pytest.mark.parametrize("unit", ["PSI", "BAR", "KPA", "ATM"])
def test_the_limit_that_one_sitting_left_lets_the_next_reach_it(unit):
    with lab() as place:
        place.emulators["confining pump"].pressure_unit = unit
        for _ in range(2):
            with place.connect() as rig:
                rig.pumps["confining"].set_pressure(20e6, RATE)
                assert rig.pumps["confining"].status().setpoint == pytest.approx(20e6, abs=1.1e4)


def test_taking_control_does_not_jolt_a_pump_that_stands_above_the_limit():
    with lab(TWO_LINES) as place:
        holding(place, A=60e6, B=5e6)
        with place.connect() as rig:
            rig.pumps["pore"].stop()
            rig.clock.sleep(60)
        assert place.bench.gauge("confining") == pytest.approx(60e6, abs=1e4)


@pytest.mark.parametrize("model", ["65D", "PACE"])
def test_the_next_increment_of_a_ramp_does_not_undo_the_stop_key(model):
    with lab(pump=model) as place, place.connect() as rig:
        pump = rig.pumps["confining"]
        pump.set_pressure(5e6, RATE)
        assert pump.status().running
        if model == "PACE":
            place.emulators["confining pump"].answer(b":OUTP:STAT 0")
        place.bench.halt("confining")
        pump.set_pressure(6e6, RATE)
        assert not pump.status().running
        pump.set_pressure(6e6, RATE)  # now it is asked for by one who has seen it stopped
        assert pump.status().running


def test_units_that_were_changed_on_the_panel_are_noticed():
    with lab() as place, place.connect() as rig:
        pump, controller = rig.pumps["confining"], place.emulators["confining pump"]
        pump.set_pressure(10e6, RATE)
        rig.clock.sleep(60)
        controller.remote, controller.pressure_unit = False, "BAR"
        assert pump.status().pressure == pytest.approx(10e6, abs=1e4)
        pump.set_pressure(11e6, RATE)
        assert place.bench.pump("confining").setpoint == pytest.approx(11e6, abs=1e4)


def test_a_busy_controller_is_asked_again():
    with lab() as place, place.connect() as rig:
        place.emulators["confining pump"].busy = 1
        assert rig.pumps["confining"].status().volume == pytest.approx(61.2e-6)


def test_a_leak_shows_in_the_volume_and_ends_in_an_empty_cylinder():
    with lab() as place, place.connect() as rig:
        pump = rig.pumps["confining"]
        pump.set_pressure(10e6, RATE)
        rig.clock.sleep(60)
        before = pump.status().volume
        place.bench.inject(Fault(kind="leak", flow="20 mL/min"))
        rig.clock.sleep(60)
        assert before - pump.status().volume == pytest.approx(20e-6, rel=0.02)
        rig.clock.sleep(200)
        assert (pump.status().fault, pump.status().running) == ("empty", False)


def test_a_refill_keeps_the_pressure_of_the_vessel():
    with lab() as place, place.connect() as rig:
        pump = rig.pumps["confining"]
        pump.set_pressure(15e6, RATE)
        rig.clock.sleep(60)
        place.bench.inject(Fault(kind="empty cylinder"))
        pump.refill(place.hands)
        status = pump.status()
        assert status.volume > 60e-6 and status.fault is None
        assert place.bench.gauge("confining") == pytest.approx(15e6, abs=2e4)
        assert "isolated" in place.hands.requests[0]


def test_no_refill_without_the_operator():
    with lab() as place, place.connect() as rig:
        holding(place, A=15e6)
        place.hands.declines = True
        with pytest.raises(LabrigError, match="declined"):
            rig.pumps["confining"].refill(place.hands)
        assert "REFILL" not in place.heard("confining pump") and place.bench.pump("confining").running


def test_a_valve_that_was_left_open_costs_the_vessel_one_megapascal():
    def careless(request):
        if request.startswith("To test the valve") and place.bench.gauge("confining") < 14.5e6:
            raise LabrigError("the vessel fell too")

    with lab() as place, place.connect() as rig:
        holding(place, A=15e6)
        with pytest.raises(LabrigError, match="fell too"):
            rig.pumps["confining"].refill(SimpleNamespace(confirm=careless))
        rig.clock.sleep(60)
        assert place.bench.gauge("confining") == pytest.approx(14e6, abs=2e4)


def test_an_interrupted_refill_stops_the_pump(monkeypatch):
    def interrupt(seconds):
        raise KeyboardInterrupt

    with lab() as place, place.connect() as rig:
        holding(place, A=15e6)
        monkeypatch.setattr(place.bench.clock, "sleep", interrupt)
        with pytest.raises(KeyboardInterrupt):
            rig.pumps["confining"].refill(place.hands)
        assert not place.bench.pump("confining").running


def test_a_refill_that_cannot_finish_stops_the_pump_and_leaves_it_isolated():
    with lab() as place, place.connect() as rig:
        holding(place, A=15e6)
        place.bench.inject(Fault(kind="stuck pump"))
        with pytest.raises(InstrumentError, match="not finished after 10 min"):
            rig.pumps["confining"].refill(place.hands)
        assert len(place.hands.requests) == 1 and not place.bench.pump("confining").running


def test_the_axial_pump_works_in_stress():
    with (
        lab(simulated(lines=["confining", "axial"])) as place,
        place.connect(axial={"stress_ratio": 3}) as rig,
    ):
        ram = rig.pumps["axial"]
        ram.set_pressure(20e6, RATE)
        rig.clock.sleep(60)
        assert place.bench.pump("axial").setpoint == pytest.approx(20e6 / 3, abs=1e3)
        assert place.bench.pump("axial").limit <= 20e6 / 3
        assert ram.status().pressure == pytest.approx(20e6, abs=2e4)
        assert isinstance(ram, SyringePump)
        with pytest.raises(LimitError, match="stress of 21 MPa"):
            ram.set_pressure(21e6, RATE)


@pytest.mark.parametrize("setup", [b":UNIT:PRES MPA", b":UNIT:PRES MBAR", b":UNIT:PRES PSI;:SYST:ECHO 0"])
def test_a_pace_keeps_to_the_rate_in_any_unit(setup):
    with lab(pump="PACE") as place:
        place.emulators["confining pump"].answer(setup)
        with place.connect() as rig:
            rig.pumps["confining"].set_pressure(10e6, 0.1e6)
            rig.clock.sleep(30)
            assert rig.pumps["confining"].status().pressure == pytest.approx(3e6, abs=1e4)


def test_a_pace_cannot_rise_above_its_supply_but_can_come_down():
    with lab(pump="PACE") as place, place.connect() as rig:
        pump = rig.pumps["confining"]
        pump.set_pressure(10e6, RATE)
        rig.clock.sleep(60)
        place.emulators["confining pump"].supply = 5e6
        with pytest.raises(LimitError, match="gas supply of 5 MPa"):
            pump.set_pressure(11e6, RATE)
        pump.set_pressure(9e6, RATE)
        assert pump.status().setpoint == pytest.approx(9e6)


def test_a_hand_pump_is_asked_in_the_unit_of_its_dial_and_its_reading_is_what_counts(monkeypatch):
    asked = []
    with lab() as place, place.connect(confining={"driver": "manual", "unit": "bar"}) as rig:
        monkeypatch.setattr(place.hands, "read", lambda request, _: asked.append(request) or 9.8e6)
        pump = rig.pumps["confining"]
        pump.set_pressure(10e6, 1e6 / 60)
        assert (pump.status().pressure, pump.status().setpoint) == (9.8e6, 10e6)
    assert asked == [
        "Bring the confining pump to 100 bar, no faster than 10 bar a minute. What does it read then?"
    ]
