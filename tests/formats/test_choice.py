import numpy as np
import pytest

from labrig.formats import ReadOptions, read_trace
from labrig_instruments.errors import InputError

TIMES = np.arange(-100, 1900) * 1e-6


def burst(start, amplitude, length=1e-4):
    return amplitude * np.sin(2e4 * np.pi * (TIMES - start)) * ((start < TIMES) & (start + length > TIMES))


def export(heading, *signals):
    return heading + "".join(",".join(map(str, row)) + "\n" for row in zip(TIMES, *signals, strict=True))


ARRIVALS = (burst(4e-4, 1), burst(7e-4, 0.01))
DRIVE, RECEIVER = burst(0, 120), burst(0, 0.002) + burst(6e-4, 0.01, 5e-4)


def test_an_unclear_choice_lists_the_candidates(saved):
    with pytest.raises(InputError, match="holds 2 traces; choose one of 'CH2', 'CH4' with --trace"):
        read_trace(saved(export("TIME,CH2,CH4\n", *ARRIVALS)))


@pytest.mark.parametrize(
    ("heading", "wanted", "name"),
    [
        ("TIME,CH2,CH4\n", "ch4", "CH4"),
        ("TIME,CH2,CH4\n", "2", "CH2"),
        ("time_s,Channel A,Channel B\n", "B", "Channel B"),
        ("time_s,near,far\n", "2", "far"),
        ("", "2", "signal 2"),
    ],
)
def test_a_trace_is_chosen_by_name_or_number(saved, heading, wanted, name):
    assert read_trace(saved(export(heading, *ARRIVALS)), ReadOptions(wanted)).name == name


def test_a_channel_that_was_not_saved_is_not_replaced_by_another(saved):
    with pytest.raises(InputError, match="no single trace '1'"):
        read_trace(saved(export("TIME,CH2,CH4\n", *ARRIVALS)), ReadOptions("1"))


def test_a_trace_named_as_the_channel_is_taken(saved):
    path = saved(export("time_s,P (V),S1 (V)\n", *ARRIVALS))
    assert read_trace(path, channel="S1").name == "S1 (V)"
    with pytest.raises(InputError, match="holds 2 traces"):
        read_trace(path, channel="S")


@pytest.mark.parametrize("signals", [(DRIVE, RECEIVER), (RECEIVER, DRIVE)])
def test_the_receiver_is_taken_beside_its_drive_with_a_note(saved, signals):
    named = read_trace(saved(export("", *signals)))
    np.testing.assert_array_equal(named.trace.samples, RECEIVER)
    assert "looks like the drive" in named.notes[-1]


def test_asking_for_the_drive_gets_a_note(saved):
    assert read_trace(saved(export("", DRIVE, RECEIVER)), ReadOptions("1")).notes[-1] == (
        "trace 'signal 1' looks like the drive"
    )
