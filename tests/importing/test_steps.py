import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from labrig.importing.steps import group_steps

CYCLE = [1, 2, 3, 5, 10, 20, 30, 45, 60, 75, 60, 45, 30, 20, 10, 5, 3, 2, 1]


def grouped(shots):
    """Shots are (true step, channel, load); the result is the true steps within each step found."""
    _, channels, loads = zip(*shots, strict=True)
    steps = group_steps(channels, np.array(loads, dtype=float), [None] * len(shots))
    assert sorted(row for step in steps for row in step) == list(range(len(shots)))
    return [{shots[row][0] for row in step} for step in steps]


def as_recorded(shots):
    return [{step} for step in sorted({step for step, _, _ in shots})]


@pytest.mark.parametrize("by_channel", [False, True])
@pytest.mark.parametrize("jitter", [0, 0.03])
@given(lost=st.sets(st.integers(0, 3 * len(CYCLE) - 1), max_size=3))
def test_missing_traces_leave_gaps_and_shift_nothing(by_channel, jitter, lost):
    random = np.random.default_rng(0)
    shots = [
        (step, name, load + random.normal(0, jitter)) for step, load in enumerate(CYCLE) for name in "PXY"
    ]
    shots = [shot for row, shot in enumerate(shots) if row not in lost]
    if by_channel:
        # Without its peak, nothing says on which side of it a channel's lone 60 MPa was shot.
        assume(not lost & {27, 28, 29})
        shots.sort(key=lambda shot: shot[1])
    assert grouped(shots) == as_recorded(shots)


@pytest.mark.parametrize("lost", [None, *range(1, 30)])
def test_a_rig_that_ramps_between_channels_keeps_its_steps(lost):
    shots = [(row // 3, "PXY"[row % 3], 5.0 + row) for row in range(30) if row != lost]
    assert grouped(shots) == as_recorded(shots)


def test_the_nth_traces_pair_where_channels_are_listed_apart():
    shots = [(step, name, 10 * step + lag) for name, lag in (("P", 0), ("S", 7)) for step in range(8)]
    assert grouped(shots) == as_recorded(shots)


@pytest.mark.parametrize("load", [20.0, np.nan])
def test_the_order_of_rows_shows_a_gap_where_the_load_cannot(load):
    shots = [(row // 3, "PXY"[row % 3], load) for row in range(18) if row not in (7, 12)]
    assert grouped(shots) == as_recorded(shots)


def test_lone_traces_of_neighbouring_steps_are_not_joined():
    shots = [(step, name, 10.0 * step) for step in range(8) for name in "PS"]
    shots = [shot for shot in shots if shot[:2] not in ((3, "P"), (4, "S"))]
    assert grouped(shots) == as_recorded(shots)
