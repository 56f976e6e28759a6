import pickle
from dataclasses import replace

import pytest

from labrig.analysis import Analysis, check_setup
from labrig.analysis.cautions import cautions
from labrig.setup import UserHint
from labrig.store import Edit, Recorder, open_run
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Conditions
from tests.recordings import LENGTH, PRESSURES, SETUP, arrival_time, record, recorded, setup, velocity


def analysed(folder, given=None, shots=None):
    with record(folder, given, shots) as recorder:
        return Analysis(recorder.run).finalise()


def changed(index, **fields):
    shots = list(recorded())
    shots[index] = (replace(shots[index][0], **fields), shots[index][1])
    return shots


def test_velocities_are_length_over_time_less_delay(tmp_path):
    for arrival in analysed(tmp_path).arrivals():
        assert arrival.flag == ""
        true = velocity(arrival.channel, arrival.shot.conditions.confining)
        assert arrival.velocity.nominal_value == pytest.approx(true, rel=2e-3)


def test_a_shared_length_cancels_in_the_velocity_ratio(tmp_path):
    step = analysed(tmp_path).step(3)
    shares = (step.velocities["P"] / step.velocities["S"]).error_components()
    assert {each.tag for each, share in shares.items() if share > 1e-12} == {
        "pick P", "pick S", "delay P", "delay S"
    }  # fmt: skip


def test_a_live_run_has_results_after_each_step_and_ends_as_its_replay(tmp_path):
    with Recorder.create(tmp_path, setup()) as recorder:
        live = Analysis(recorder.run)
        for shot, trace in recorded():
            recorder.add(shot, trace)
            assert shot.step in live.update()
            assert ("G" in live.elastic_at(shot.step).values) == (shot.channel == "S")
    replayed = Analysis(open_run(tmp_path)).finalise()
    assert [each.automatic for each in live.finalise().arrivals()] == [
        each.automatic for each in replayed.arrivals()
    ]


def test_a_trace_with_no_pressure_keeps_its_time_and_stays_out_of_the_step(tmp_path):
    analysis = analysed(tmp_path, shots=changed(4, conditions=Conditions()))
    assert analysis.arrival("P", 3).flag == "no pressure"
    assert analysis.arrival("P", 3).time == pytest.approx(arrival_time("P", PRESSURES[2]), abs=2e-8)
    assert list(analysis.step(3).velocities) == ["S"]
    assert analysis.step(3).conditions.confining == PRESSURES[2]


def test_measured_shortening_shortens_the_path(tmp_path):
    shots = changed(4, conditions=Conditions(confining=PRESSURES[2], shortening=0.02 * LENGTH))
    found = analysed(tmp_path, shots=shots).arrival("P", 3).velocity
    assert found.nominal_value == pytest.approx(0.98 * velocity("P", PRESSURES[2]), rel=2e-3)


def test_a_length_in_the_wrong_unit_is_flagged(tmp_path):
    analysis = analysed(tmp_path, setup(sample={"length": "40 cm"}))
    assert {each.flag for each in analysis.arrivals()} == {"not physical"}


def test_a_missing_delay_is_never_taken_as_zero(tmp_path):
    analysis = analysed(tmp_path, setup(delays={"P": "5 us"}))
    assert all(each.velocity is None for each in analysis.arrivals("S"))
    said = " ".join(cautions(analysis))
    assert "no buffer delay is given for S" in said
    assert "leave out delay P" in said


def test_edits_survive_reopening_and_can_be_taken_back(tmp_path):
    analysis = analysed(tmp_path)
    automatic = analysis.arrival("P", 2).time
    analysis.elastic()
    analysis.edit(analysis.manual_pick("P", 2, automatic + 0.45e-6))
    analysis.edit(Edit("S", 4, "exclude"))
    assert "G" not in analysis.elastic_at(4).values

    again = Analysis(open_run(tmp_path)).finalise()
    assert again.arrival("P", 2).time == pytest.approx(automatic + 0.5e-6, abs=2e-8)
    assert again.arrival("P", 2).automatic.time == automatic
    assert again.arrival("S", 4).flag == "excluded"
    again.edit(Edit("P", 2, "restore"))
    assert again.arrival("P", 2).time == automatic


def test_a_manual_pick_of_another_feature_is_not_trusted(tmp_path):
    analysis = analysed(tmp_path)
    analysis.edit(analysis.manual_pick("P", 2, analysis.arrival("P", 2).time))
    analysis.change_setup(setup(picking={"feature": "first-break"}))
    assert analysis.arrival("P", 2).flag == "other feature"


def test_a_new_length_is_saved_and_followed(tmp_path):
    analysis = analysed(tmp_path)
    before = analysis.step(1).velocities["P"].nominal_value
    analysis.change_setup(setup(sample=SETUP["sample"] | {"length": "20 mm"}))
    for each in (analysis, Analysis(open_run(tmp_path)).finalise()):
        assert each.step(1).velocities["P"].nominal_value == pytest.approx(before / 2)


def test_a_hint_moves_the_whole_channel(tmp_path):
    analysis = analysed(tmp_path)
    hint = UserHint(time=f"{arrival_time('P', 40e6) + 0.5e-6} s", pressure="40 MPa")
    analysis.change_setup(setup().with_hint("P", hint))
    expected = [arrival_time("P", pressure) + 0.5e-6 for pressure in PRESSURES]
    assert [each.time for each in analysis.arrivals("P")] == pytest.approx(expected, abs=3e-8)


def test_a_hint_at_a_pressure_that_was_never_reached_is_refused(tmp_path):
    with pytest.raises(InputError, match="hint for 'P' is at 400 MPa"):
        analysed(tmp_path).change_setup(setup().with_hint("P", UserHint(time="15 us", pressure="400 MPa")))


def test_a_delay_for_an_unknown_channel_is_refused():
    with pytest.raises(InputError, match="'S', which is no channel here; did you mean 'Sx'"):
        check_setup(setup(), ["P", "Sx"])


def test_reading_an_arrivals_errors_changes_nothing_so_threads_may_share_it(demo_run):
    with open_run(demo_run) as run:
        arrival = Analysis(run).finalise().arrival("vp0", 1)
    before = pickle.dumps((arrival.velocity, arrival.delay))
    assert arrival.velocity.std_dev > 0 and arrival.delay.std_dev > 0
    assert pickle.dumps((arrival.velocity, arrival.delay)) == before
