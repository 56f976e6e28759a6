import pytest

from labrig_instruments.config import validate
from labrig_instruments.errors import InputError
from labrig_protocols import Protocol
from labrig_protocols.wording import in_words
from tests.protocols.trial import CYCLE, MPA, Trial, make_plan

EVEN = {"start": "5 MPa", "step": "5 MPa", "peak": "15 MPa"}


def loads(plan, line="confining"):
    return [round(stage.setpoints[line] / MPA, 3) for stage in plan.stages]


def test_even_steps_go_up_and_come_back():
    plan = make_plan(EVEN)
    assert loads(plan) == [5, 10, 15, 10, 5]
    assert [stage.leg for stage in plan.stages] == ["up"] * 3 + ["down"] * 2


def test_steps_in_psi_end_on_the_peak_with_no_sliver():
    assert len(make_plan({"step": "500 psi", "peak": "3500 psi", "unload": False}).stages) == 8


def test_the_peak_comes_from_depth_and_density():
    plan = make_plan({"step": "20 MPa", "depth": "2 km", "overburden_density": "2.4 g/cm3", "unload": False})
    assert loads(plan) == [0, 20, 40, 47.072]


def test_a_list_that_falls_is_the_whole_cycle():
    assert loads(make_plan({"pressures": ["1 MPa", "9 MPa", "4 MPa"]})) == [1, 9, 4]


def test_cycles_share_their_lowest_step_and_follow_conditioning():
    plan = make_plan({"pressures": ["1 MPa", "9 MPa"], "cycles": 2, "conditioning_cycles": 1})
    assert loads(plan) == [9, 1, 1, 9, 1, 9, 1]
    assert [stage.step for stage in plan.stages] == [None, None, 1, 2, 3, 4, 5]
    assert [stage.cycle for stage in plan.stages[2:]] == [1, 1, 1, 2, 2]


def test_a_hold_repeats_its_step_on_one_leg():
    plan = make_plan({**EVEN, "holds": [{"at": "10 MPa", "duration": "150 min", "every": "1 h"}]})
    assert loads(plan) == [5, 10, 10, 10, 10, 15, 10, 5]
    assert [stage.after for stage in plan.stages[1:5]] == [None, 3600, 3600, 1800]


def test_a_sweep_has_one_step_for_each_pair_of_tones():
    mixing = {
        "f1": ["1 MHz"],
        "lowest_ratio": 0.5,
        "highest_ratio": 0.7,
        "points": 3,
        "amplitudes": ["1 V", "2 V"],
    }
    trial = Trial({"pressures": ["5 MPa"], "settling": {"wait": "1 min"}, "mixing": mixing})
    assert trial.run().finished
    tones = [shot.tones for shot in trial.record.shots if shot.channel == "P"]
    assert [(round(each.f2), each.amplitude2) for each in tones] == [
        (f2, volts) for volts in (1, 2) for f2 in (500_000, 600_000, 700_000)
    ]


def test_the_ram_follows_confining_pressure_in_a_hydrostatic_protocol():
    plan = make_plan(EVEN, lines=("confining", "axial"))
    assert loads(plan, "axial") == loads(plan)


def test_the_expected_duration_is_that_of_the_run():
    trial = Trial()
    trial.run()
    least, greatest = trial.plan.time_left()
    assert least == greatest == pytest.approx(trial.bench.clock.now(), rel=0.06)


def test_every_broken_limit_is_named():
    protocol = {
        **EVEN,
        "peak": "60 MPa",
        "pore": "4.5 MPa",
        "ramp_rate": "1 MPa/s",
        "settling": {"channel": "Q"},
    }
    no_pump, no_channel, too_fast, too_high, pore = make_plan(protocol).problems
    assert "[rig.pumps.pore]" in no_pump
    assert "'Q'" in no_channel
    assert "60 MPa/min is above the rig's max_ramp_rate" in too_fast
    assert "above the sample's max_pressure of 50 MPa, at steps 11 to 13" in too_high
    assert "steps 1, 23" in pore


def test_confining_above_axial_is_refused_only_on_request():
    protocol, lines = {**EVEN, "kind": "triaxial", "confining": "8 MPa"}, ("confining", "axial")
    assert not make_plan(protocol, lines=lines).problems
    assert "steps 1, 5" in make_plan(protocol, {"confining_below_axial": True}, lines).problems[0]


def test_the_engine_refuses_a_broken_plan_whatever_the_front_end():
    with pytest.raises(InputError, match="the sample's max_pressure"):
        Trial(limit=12 * MPA)


def test_a_pump_too_weak_for_the_plan_is_refused_before_it_moves():
    trial = Trial()
    trial.rig.pumps["confining"].limit(12 * MPA)
    with pytest.raises(InputError, match="the confining pump's max_pressure of 12 MPa"):
        trial.run()
    assert not trial.running()


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ({}, "give 'step' with either"),
        ({**EVEN, "peak": 15}, "peak: '15' has no unit"),
        ({**EVEN, "peek": "1 MPa"}, "did you mean 'peak'"),
        ({**EVEN, "step": "1 Pa"}, "check its unit"),
        ({**EVEN, "start": "20 MPa"}, "above the peak"),
        ({**EVEN, "start": "-5 MPa"}, "negative"),
        ({**EVEN, "depth": "1 km"}, "go together"),
        ({**EVEN, **CYCLE}, "leave out start"),
        ({**EVEN, "kind": "triaxial"}, "needs its constant 'confining'"),
        ({**EVEN, "confining": "5 MPa"}, "change 'kind'"),
        ({**EVEN, "settling": {"least": "1 h"}}, "longer than 'greatest'"),
        ({**EVEN, "holds": [{"at": "7 MPa", "duration": "1 h"}]}, "no step at 7 MPa"),
        ({**EVEN, "holds": [{"at": "5 MPa", "duration": "1 h", "every": "1 us"}]}, "unit of 'every'"),
    ],
)
def test_a_bad_protocol_is_refused_with_its_cause(written, cause):
    with pytest.raises(InputError, match=cause):
        validate(Protocol, written, "file")


def test_a_protocol_is_put_in_words():
    words = " ".join(in_words(make_plan({**CYCLE, "pore": "2 MPa", "cycles": 2}).protocol))
    assert "from 5 MPa to 15 MPa and back to 5 MPa, 2 times" in words
    assert "Pore pressure is held at 2 MPa" in words
