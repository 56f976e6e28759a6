import re

import numpy as np
import pytest

from labrig.waves import Polarity, echo_delay
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Trace

TIMES = np.arange(20_000) * 0.5e-9
WINDOWS = (4.78e-6, 4.92e-6), (5.45e-6, 5.59e-6)


def bursts(*echoes, seed=0):
    """30 MHz bursts at these times and heights, after crosstalk at the trigger."""
    samples = np.random.default_rng(seed).normal(0.1, 0.002, TIMES.size)
    samples += 5 * np.exp(-TIMES / 1e-7) * np.sin(2 * np.pi * 3e7 * TIMES)
    for time, height in echoes:
        samples += height * np.exp(-(((TIMES - time) / 3e-8) ** 2)) * np.sin(2 * np.pi * 3e7 * (TIMES - time))
    return Trace(samples, 0.0, 0.5e-9)


@pytest.mark.parametrize(("height", "polarity"), [(0.2, Polarity.SAME), (-0.2, Polarity.REVERSED)])
def test_two_echoes_are_found_and_timed_between_samples(height, polarity):
    echo = echo_delay(bursts((4.85e-6, 1.0), (5.51917e-6, height)))
    assert echo.time == pytest.approx(0.66917e-6, abs=0.1e-9)
    assert (echo.polarity, echo.doubts) == (polarity, ())


def test_moving_the_second_window_changes_nothing():
    trace = bursts((4.0e-6, 1.0), (4.85e-6, 1.0), (5.519e-6, -0.2))
    moved = [(WINDOWS[0], (5.45e-6 + shift, 5.59e-6 + shift)) for shift in (-20e-9, 0, 10e-9)]
    assert [echo_delay(trace, each, Polarity.REVERSED).time for each in moved] == pytest.approx(
        [0.669e-6] * 3, abs=1e-10
    )


def test_the_wrong_polarity_is_half_a_cycle_off_and_says_so():
    echo = echo_delay(bursts((4.85e-6, 1.0), (5.519e-6, -0.2)), WINDOWS, Polarity.SAME)
    assert abs(echo.time - 0.669e-6) == pytest.approx(0.5 / 3e7, rel=0.1)
    assert echo.doubts


def test_a_third_echo_and_an_empty_window_raise_doubts():
    doubt = echo_delay(bursts((4.0e-6, 1.0), (4.85e-6, 0.9), (6.0e-6, 0.8))).doubts[0]
    assert "third echo" in doubt
    assert [float(each) for each in re.findall(r"\d\.\d+", doubt)] == pytest.approx([4.0, 4.85, 6.0], abs=0.1)
    assert "the two echoes are not alike" in echo_delay(bursts((4.85e-6, 1.0)), WINDOWS).doubts


@pytest.mark.parametrize(
    ("trace", "windows", "message"),
    [
        (bursts((4.85e-6, 1.0)), None, "one echo"),
        (Trace(np.zeros(100), 0.0, 1e-9), None, "no echo"),
        (Trace(np.full(100, np.nan), 0.0, 1e-9), None, "missing samples"),
        (Trace(np.zeros(20_000), 0.0, 0.5e-9), WINDOWS, "flat"),
        (bursts(), WINDOWS[::-1], "must follow"),
        (bursts(), (WINDOWS[0], (1.0, 2.0)), "the trace runs from"),
    ],
)
def test_what_cannot_be_timed_is_refused(trace, windows, message):
    with pytest.raises(InputError, match=message):
        echo_delay(trace, windows)
