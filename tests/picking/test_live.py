import numpy as np
import pytest

from labrig.picking import Hint, LivePicker, PickSettings
from labrig.picking.live import REVISED
from tests.picking.scoring import misses, pick, times, trusted
from tests.picking.synthetic import make_suite


class Growing(list):
    reads = 0

    def __getitem__(self, index):
        self.reads += 1
        return super().__getitem__(index)


def run_live(suite, **settings):
    """The picks as they stand at the end, what each call returned, and how many traces it read."""
    traces, picks, answers, reads = Growing(), {}, [], []
    picker = LivePicker(PickSettings(wave=suite.recipe.wave, **settings), traces)
    for trace, pressure in zip(suite.traces, suite.pressures, strict=True):
        traces.append(trace)
        traces.reads = 0
        answers.append(picker.add(pressure))
        reads.append(traces.reads)
        picks.update(answers[-1])
    return [picks[index] for index in range(len(traces))], answers, reads


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"order": "down"},
        {"jump": 3},
        {"wave": "S", "precursor": 0.1},
        {"travel": 2.5, "delay": 0, "pretrigger": 0, "crosstalk": 1, "rise": 0.2, "crest": 1.5, "coda": 1},
    ],
    ids=str,
)
def test_live_picks_are_those_of_the_whole_suite(changes):
    suite = make_suite(**changes)
    picks, answers, _ = run_live(suite)
    assert all(index in answer for index, answer in enumerate(answers))
    assert trusted(picks).all()
    assert times(picks) == pytest.approx(times(pick(suite)), abs=1e-8)


def test_early_picks_are_revised_when_clearer_traces_show_the_first_cycle():
    suite = make_suite(count=30, fading=30, noise=0.06, rise=2.8, crest=1.1)
    picks, answers, _ = run_live(suite)
    first_answers = [answer[index] for index, answer in enumerate(answers)]
    assert not (misses(first_answers, suite)[:4] < 0.25).all()
    assert misses(picks, suite)[trusted(picks)].max() < 0.25
    assert trusted(picks)[suite.signal_to_noise > 5].all()


def test_a_hint_takes_over_when_its_trace_arrives():
    suite = make_suite()
    picks, answers, _ = run_live(suite, hint=Hint(7, suite.extrema[7] + 0.45e-6))
    assert answers[6][6].amplitude > 0
    assert all(each.amplitude < 0 for each in picks)


def test_a_run_may_begin_with_dead_traces():
    suite = make_suite()
    suite.traces[:3] = [None] * 3
    assert list(trusted(run_live(suite)[0])) == [False] * 3 + [True] * 9


@pytest.mark.parametrize("precursor", [0.1, 1.2])
def test_the_work_of_a_call_does_not_grow_with_the_run(precursor):
    suite = make_suite(count=120, points=15, wave="S", precursor=precursor, ringing=1.2, travel=30)
    reads = run_live(suite)[2]
    assert max(reads) <= REVISED + 3
    assert np.mean(reads[-60:]) < 6
