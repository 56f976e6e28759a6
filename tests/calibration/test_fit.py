import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from labrig_calibration import Calibration, DelayPoint, Timings, compare, fit_curve
from labrig_instruments.errors import InputError
from labrig_instruments.units import FOOT, Measured

PRESSURES = np.arange(5.0, 91.0, 5.0)


def point(time_us, pressure_mpa=None, length_mm=0.0, material="", length_error=None, error=None):
    pressure = None if pressure_mpa is None else pressure_mpa * 1e6
    length = Measured(length_mm * 1e-3, length_error)
    return DelayPoint.of(Measured(time_us * 1e-6, error), pressure, length, material)


def fit(points, degree=None, buffers="12"):
    return fit_curve(Timings(buffers, "P", points), "first-extremum", datetime.date(2025, 1, 1), degree)


def line(pressures=PRESSURES, seed=0, scatter=0.01, shift=0.0):
    return 9.083 - 0.0014 * pressures + shift + np.random.default_rng(seed).normal(0, scatter, len(pressures))


def fit_times(times, pressures=PRESSURES, **options):
    return fit([point(*pair) for pair in zip(times, pressures, strict=True)], **options)


def rejected(curve):
    return [index for index, each in enumerate(curve.points) if each.rejected]


def microseconds(curve, megapascals):
    return curve.delay(megapascals * 1e6) * 1e6


def test_clean_points_give_the_least_squares_line_and_its_covariance():
    curve = fit_times(line())
    coefficients, covariance = np.polyfit(PRESSURES, line(), 1, cov=True)
    assert rejected(curve) == []
    assert curve.coefficients_us == pytest.approx(coefficients[::-1], rel=1e-4)
    assert np.array(curve.covariance_us2) == pytest.approx(covariance[::-1, ::-1], rel=1e-3)


@given(st.sets(st.integers(0, len(PRESSURES) - 1), max_size=5), st.sampled_from([-0.5, 0.2, 1.0, 40.0]))
def test_outliers_anywhere_are_found_and_do_not_pull(wrong, size):
    times = line(scatter=0.004)
    times[list(wrong)] += size
    curve = fit_times(times)
    assert rejected(curve) == sorted(wrong)
    assert microseconds(curve, 50).nominal_value == pytest.approx(9.013, abs=0.005)


def test_two_sigmas_cover_the_true_delay_about_nineteen_times_in_twenty():
    delays = [microseconds(fit_times(line(seed=seed)), 90) for seed in range(40)]
    misses = [abs(delay.nominal_value - 8.957) / delay.std_dev for delay in delays]
    assert np.mean(np.less(misses, 2)) >= 0.85 and np.median(misses) > 0.3


def test_delays_at_different_pressures_share_their_errors():
    curve = fit_times(line())
    step = microseconds(curve, 11) - microseconds(curve, 10)
    assert step.std_dev == pytest.approx(np.sqrt(curve.covariance_us2[1][1]))
    assert {source.tag for source in step.error_components()} == {"delay 12"}


def test_stated_errors_are_a_floor_under_a_perfect_line():
    curve = fit([point(9 - 0.001 * pressure, pressure, error=0.02e-6) for pressure in PRESSURES])
    assert microseconds(curve, PRESSURES.mean()).std_dev == pytest.approx(0.02 / np.sqrt(len(PRESSURES)))


def test_a_bend_narrows_the_range_of_a_line_but_not_of_a_cubic():
    times = line(scatter=0.002) + 0.5 * np.clip(1 - PRESSURES / 16, 0, None) ** 2
    assert not fit_times(times).covers(5e6)
    cubic = 10.05 + 0.005487 * (5 - PRESSURES / 18) ** 3
    curve = fit_times(cubic, degree=3)
    assert rejected(curve) == [] and curve.covers(5e6)
    assert microseconds(curve, 5).nominal_value == pytest.approx(cubic[0], abs=1e-4)


def test_one_bad_shot_at_the_peak_leaves_the_range_whole_but_two_do_not():
    times = line(scatter=0.002)
    times[-1] += 0.5
    assert fit_times(times).covers(90e6)
    times[-2] += 0.5
    assert not fit_times(times).covers(90e6)


def test_the_range_is_that_of_the_points_with_a_small_margin():
    curve = fit_times(line())
    assert [curve.covers(pressure * 1e6) for pressure in (3, 4.5, 90.5, 92)] == [False, True, True, False]


def test_one_shot_gives_a_constant_with_the_usual_error():
    curve = fit([point(4.8)])
    assert curve.covers(50e6)
    assert (microseconds(curve, 50).nominal_value, microseconds(curve, 50).std_dev) == pytest.approx(
        (4.8, 0.02)
    )


def test_readings_of_one_setpoint_give_no_slope():
    points = [point(time, 10 + jitter) for time, jitter in ((9.0, 0.01), (9.01, -0.01), (9.02, 0.02))]
    assert len(fit(points).coefficients_us) == 1
    with pytest.raises(InputError, match="degree 1 needs 2 different pressures, but has 1"):
        fit(points, degree=1)


def test_a_point_with_no_pressure_is_left_out_among_those_with_one():
    curve = fit([point(9.0, 5), point(12.0), point(8.9, 50)])
    assert [each.rejected for each in curve.points] == [None, "no pressure", None]


def test_flagged_points_alone_are_refused_with_their_flags():
    with pytest.raises(InputError, match=r"buffers 12 \(P\): no time can be trusted \(clipped\)"):
        fit([point(9.0, 5).rejected_as("clipped")])


def test_standards_of_two_metals_give_one_delay_and_both_velocities():
    """With the head delay and the velocities of Howarth 1987."""
    velocities = {"steel": 18944 * FOOT, "brass": 14048 * FOOT}
    chance = np.random.default_rng(1)
    points = [
        point(8.661 + 1e3 * length / velocity + chance.normal(0, 0.004), 34.5, length, metal)
        for metal, velocity in velocities.items()
        for length in (12.7, 25.4, 38.1, 50.8, 76.2)
    ]
    points.append(point(points[1].time.value * 1e6 + 0.5, 34.5, 25.4, "steel"))
    curve = fit(points)
    assert rejected(curve) == [10]
    assert microseconds(curve, 34.5).nominal_value == pytest.approx(8.661, abs=0.01)
    assert {metal: v.value for metal, v in curve.velocities.items()} == pytest.approx(velocities, rel=0.001)
    assert curve.buffer_time(points[4]) == pytest.approx(8.661e-6, abs=0.02e-6)


def standards(pressures, length_error=None, wrong_by=(0.0, 0.0, 0.0)):
    return [
        point(9 - 0.001 * pressure + (length + wrong) / 6.32, pressure, length, length_error=length_error)
        for length, wrong in zip((20, 40, 60), wrong_by, strict=True)
        for pressure in pressures
    ]


@pytest.mark.parametrize("doubt", [{"length_error": 0.05e-3}, {"wrong_by": (0.0, 0.06, 0.0)}])
def test_more_shots_do_not_average_out_the_error_in_a_standards_length(doubt):
    curve = fit(standards(PRESSURES, **doubt))
    assert rejected(curve) == []
    assert microseconds(curve, 47.5).std_dev == pytest.approx(0.012, rel=0.1)


def test_among_three_standards_a_single_bad_shot_is_still_found():
    points = standards(PRESSURES)
    points[20] = point(points[20].time.value * 1e6 + 0.5, PRESSURES[2], 40)
    assert rejected(fit(points)) == [20]


def test_one_length_alone_is_refused_unless_there_is_a_face_to_face_shot():
    one_length = [point(13.0, 10, 25.0), point(13.01, 10, 25.0)]
    with pytest.raises(InputError, match="at least two lengths"):
        fit(one_length)
    assert microseconds(fit([*one_length, point(9.0, 10)]), 10).nominal_value == pytest.approx(9.0)


def test_standards_that_get_faster_with_length_are_refused():
    with pytest.raises(InputError, match="check their lengths"):
        fit([point(13.0, 10, 25.0), point(12.0, 10, 50.0)])


def calibration(pressures=PRESSURES, buffers="12", **options):
    return Calibration(curves=[fit_times(line(pressures, **options), pressures, buffers=buffers)])


def test_drift_is_told_from_scatter():
    (same,) = compare(calibration(), calibration(seed=1))
    (moved,) = compare(calibration(), calibration(seed=1, shift=0.05))
    assert not same.significant and moved.significant
    assert moved.change == pytest.approx(0.05e-6, abs=0.015e-6)


@pytest.mark.parametrize("other", [{"buffers": "34"}, {"pressures": PRESSURES + 100}])
def test_calibrations_with_nothing_in_common_are_not_compared(other):
    with pytest.raises(InputError, match="share no buffer pair"):
        compare(calibration(), calibration(**other))
