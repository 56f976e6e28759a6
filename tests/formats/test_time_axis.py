import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from labrig.formats import read_trace, read_traces
from labrig_instruments.errors import InputError
from tests.formats.exports import COUNT, INTERVAL, TIMES, VOLTS, lines

HEADING = "time_s,volts\n"


def written(times, volts=None, digits=8):
    return HEADING + lines(
        f"{{t:.{digits}e}},{{v}}", times, np.arange(len(times)) if volts is None else volts
    )


@given(lost=st.sets(st.integers(0, COUNT - 1), max_size=30), run=st.integers(0, 40), at=st.integers(0, COUNT))
def test_whatever_is_lost_the_rest_keep_their_times(saved, lost, run, at):
    kept = np.setdiff1d(np.arange(COUNT), [*lost, *range(at, at + run)])
    named = read_trace(saved(written(TIMES[kept], VOLTS[kept])))
    places = kept - kept[0]
    np.testing.assert_allclose(named.trace.times[places], TIMES[kept], rtol=0, atol=1e-4 * INTERVAL)
    np.testing.assert_allclose(named.trace.samples[places], VOLTS[kept], rtol=0, atol=1e-6)
    assert named.missing == places[-1] + 1 - kept.size
    assert any("gap" in note for note in named.notes) == (named.missing > 0)


def test_a_short_gap_is_bridged_and_a_long_one_left_empty(saved):
    kept = np.setdiff1d(np.arange(COUNT), [4, 5, *range(100, 110)])
    samples = read_trace(saved(written(TIMES[kept], kept))).trace.samples
    np.testing.assert_array_equal(np.flatnonzero(np.isnan(samples)), range(100, 110))
    np.testing.assert_allclose(samples[:100], range(100))


@pytest.mark.parametrize("interval", [1.0e-9 / 3, 8.0008e-10, 2.5e-9, 1.3e-8, 3.2e-8])
@pytest.mark.parametrize("digits", [3, 4])
def test_rounded_times_do_not_make_the_axis_drift(saved, interval, digits):
    times = 1.1e-5 + interval * np.arange(5000)
    named = read_trace(saved(written(times, digits=digits)))
    np.testing.assert_array_equal(named.trace.samples, np.arange(5000))
    assert np.abs(named.trace.times - times).max() < 0.2 * interval


def test_uneven_times_are_resampled_with_a_note(saved):
    times = np.cumsum(np.linspace(1e-8, 1.6e-8, COUNT))
    named = read_trace(saved(written(times, times * 1e6)))
    np.testing.assert_allclose(named.trace.samples[:-1], named.trace.times[:-1] * 1e6, rtol=1e-6)
    assert "resampled" in named.notes[0]


def test_channels_side_by_side_keep_their_own_times(saved):
    rows = [
        f"{t:.6e},{v}," + (f"{2 * t:.6e},{-v}" if t < 0 else ",") for t, v in zip(TIMES, VOLTS, strict=True)
    ]
    first, second = read_traces(saved("time_s,P,time_s,S\n" + "\n".join(rows)))
    assert (first.trace.samples.size, second.trace.samples.size) == (COUNT, np.count_nonzero(TIMES < 0))
    assert second.trace.interval / first.trace.interval == pytest.approx(2)


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        (np.r_[TIMES[:50], TIMES[51], TIMES[50], TIMES[52:]], "backwards at data row 52"),
        (TIMES[::-1], "backwards"),
        (np.r_[TIMES[:-1], 1.0], "jumps after data row 199"),
        (np.r_[TIMES[:50], TIMES[49:]] + 1.234e-9, "data row 51 repeats"),
        (np.zeros(COUNT), "repeats"),
        (np.where(np.arange(COUNT) == 9, np.nan, TIMES), "data row 10 has no time"),
    ],
)
def test_times_that_make_no_axis_are_refused(saved, times, cause):
    with pytest.raises(InputError, match=cause):
        read_trace(saved(written(times)))
