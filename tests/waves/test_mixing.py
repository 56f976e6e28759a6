import math

import numpy as np
import pytest

from labrig.waves import find_resonance, mixing_geometry, tone_amplitudes, velocity_ratio_from_resonance
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Tones, Trace

TIMES = np.arange(4000) * 1e-7


@pytest.mark.parametrize("ratio", [0.3, 0.64, 0.9])
def test_the_resonance_closes_the_triangle_of_wave_vectors(ratio):
    vp, vs = 2220, 1460
    _, phi, gamma = mixing_geometry(vp, vs, frequency_ratio=ratio)
    assert 1 / vp - ratio / vp * np.exp(1j * phi) == pytest.approx((1 - ratio) / vs * np.exp(1j * gamma))
    assert mixing_geometry(vp, vs, crossing_angle=phi).frequency_ratio == pytest.approx(ratio)
    assert velocity_ratio_from_resonance(ratio, phi) == pytest.approx(vs / vp)


def test_a_ratio_at_which_the_rock_cannot_resonate_is_refused():
    with pytest.raises(InputError, match=r"between 0\.207 and 1"):
        mixing_geometry(2220, 1460, frequency_ratio=0.1)


def reading(ratio, drive, mixed):
    tones = Tones(5e5, ratio * 5e5, drive, drive)
    waves = [(tones.f1, drive), (tones.f2, drive), (tones.f1 - tones.f2, mixed)]
    samples = sum(height * np.sin(2 * np.pi * frequency * TIMES + 1) for frequency, height in waves)
    noise = np.random.default_rng(round(1000 * ratio * drive)).normal(0.3, 1e-4, TIMES.size)
    return tone_amplitudes(Trace(samples + noise, 0.0, 1e-7), tones)


def sweep(ratios, power=2):
    def mixed(a, drive):
        return 1e-3 * drive**power * a * (1 + a) * math.exp(-(((a - 0.66) / 0.08) ** 2))

    return find_resonance([reading(a, drive, mixed(a, drive)) for drive in (1, 2) for a in ratios])


def test_a_tone_sixty_decibels_down_is_read_beside_the_primaries():
    assert reading(0.6123, 1.0, 1e-3).difference.nominal_value == pytest.approx(1e-3, rel=0.01)
    with pytest.raises(InputError, match="too short"):
        reading(0.5, 1.0, 1e-3)


def test_the_peak_is_found_between_the_points_of_a_coarse_sweep():
    found = sweep([0.55, 0.65, 0.75])
    assert found.frequency_ratio.nominal_value == pytest.approx(0.66, abs=0.002)
    assert found.doubts == ()


def test_doubtful_sweeps_say_why():
    assert "both sides" in sweep([0.55, 0.58, 0.61]).doubts[0]
    assert "does not grow as the product" in sweep([0.55, 0.65, 0.75], power=1).doubts[0]
    assert "no mixed wave" in find_resonance([reading(a, 1, 0.0) for a in (0.6, 0.65, 0.7)]).doubts[0]
