import pytest

from labrig.importing import assign_legs


@pytest.mark.parametrize(
    ("loads", "expected"),
    [
        ([], ""),
        ([None, None], "1u 1u"),
        ([20, 20, 20], "1u 1u 1u"),
        ([5, 40, 75, 75, 40, 5], "1u 1u 1u 1u 1d 1d"),
        ([75, 40, 5, 40], "1d 1d 1d 2u"),
        ([5, 30, 27, 50, 100, 60, 63, 5], "1u 1u 1u 1u 1u 1d 1d 1d"),  # loops stay within their legs
        ([5.02, 5, 50, 100, 99.8], "1u 1u 1u 1u 1u"),  # so does jitter
        ([0, 5, 0, 100, 0], "1u 1u 1d 2u 2d"),  # a small cycle that sheds all its load is one
        ([5, 50, 100, 95], "1u 1u 1u 1d"),
        ([None, 5, 75, float("nan"), 5, None], "1u 1u 1u 1u 1d 1d"),
    ],
)
def test_cycles_and_legs_follow_the_load(loads, expected):
    assert " ".join(f"{cycle}{leg[0]}" for cycle, leg in assign_legs(loads)) == expected
