from dataclasses import replace

import numpy as np
import pytest

from labrig_instruments.errors import InstrumentError
from labrig_instruments.roles import Sweep
from labrig_instruments.trace import Tones
from labrig_sim.truth import buffer_delay, velocity_now
from labrig_sim.wavelet import pulse
from tests.sim.benches import MPA, bench_and_rig, first_extremum, go, shoot

LENGTHS = {"vp0": 21.4, "vs0": 21.4, "vp45": 28.27, "vsv45": 28.27, "vp90": 25.58, "vsh90": 25.58}


def between(trace, start_us, end_us):
    return trace.samples[(trace.times > start_us * 1e-6) & (trace.times < end_us * 1e-6)]


@pytest.mark.parametrize("pressure", [5, 75])
def test_first_extrema_less_face_to_face_times_give_the_phase_velocities(pressure):
    (bench, rock), (_, buffers) = bench_and_rig(LENGTHS), bench_and_rig(LENGTHS, rock="face-to-face")
    go(rock, confining=pressure)
    go(buffers, confining=pressure)
    for channel, length in LENGTHS.items():
        delay = first_extremum(shoot(buffers, channel))
        assert delay == pytest.approx(buffer_delay(channel, pressure * MPA), abs=0.015e-6)
        velocity = length * 1e-3 / (first_extremum(shoot(rock, channel)) - delay)
        assert velocity == pytest.approx(velocity_now(bench, channel), rel=0.005)


@pytest.mark.parametrize("q", [20, 100])
def test_loss_has_the_spectral_slope_of_its_q_and_the_phase_of_its_velocity(q):
    times = np.arange(4096) / 64
    frequencies = np.fft.rfftfreq(times.size, 1 / 64)
    band = (frequencies >= 0.5) & (frequencies <= 1.5)
    ratio = np.fft.rfft(pulse(times, 8.0, q))[band] / np.fft.rfft(pulse(times))[band]
    slope = np.polyfit(frequencies[band], np.log(np.abs(ratio)), 1)[0]
    assert -np.pi * 8.0 / slope == pytest.approx(q, rel=0.03)
    assert np.angle(ratio[frequencies[band] == 1.0]) == pytest.approx(0.0, abs=0.01)


def test_a_lossy_pulse_has_no_forerunner():
    assert np.abs(pulse(np.linspace(4.0, 7.4, 200), 8.0, 20)).max() < 1e-4


def test_the_arrival_grows_with_pressure_and_starts_below_the_crosstalk():
    _, rig = bench_and_rig()
    unloaded = shoot(rig, "vp0")
    go(rig, confining=75)
    assert np.ptp(between(shoot(rig, "vp0"), 10, 20)) > 8 * np.ptp(between(unloaded, 10, 20))
    assert np.ptp(between(unloaded, 0, 2)) > 5 * np.ptp(between(unloaded, 10, 20))


def test_an_s_channel_has_a_p_precursor():
    _, rig = bench_and_rig(["vp0", "vs0"])
    go(rig, confining=75)
    shear = shoot(rig, "vs0")
    p_time = first_extremum(shoot(rig, "vp0")) * 1e6
    precursor = np.ptp(between(shear, p_time - 1, p_time + 2))
    assert 5 * np.ptp(between(shear, 6, p_time - 1)) < precursor < 0.15 * np.ptp(between(shear, 20, 30))


def test_noise_falls_with_averaging_and_samples_are_quantised():
    _, rig = bench_and_rig()
    shoot(rig, "vp0")
    single, averaged = (rig.digitizer.acquire("vp0", replace(rig.sweeps["vp0"], averages=n)) for n in (1, 64))
    assert between(single.trace, 35, 50).std() / between(averaged.trace, 35, 50).std() == pytest.approx(
        8, 0.1
    )
    assert len(set(single.trace.samples)) <= 256


def test_a_seed_fixes_the_traces():
    first, again, other = (shoot(bench_and_rig(seed=seed)[1], "vp0").samples for seed in (1, 1, 2))
    assert np.array_equal(first, again) and not np.array_equal(first, other)


def test_the_digitizer_records_what_the_switch_has_selected():
    _, rig = bench_and_rig(["vp0", "vs0"])
    go(rig, confining=50)
    shoot(rig, "vs0")
    assert first_extremum(rig.digitizer.acquire("vp0", rig.sweeps["vp0"]).trace) > 24e-6


def test_there_is_no_trigger_with_the_pulser_off():
    _, rig = bench_and_rig()
    with pytest.raises(InstrumentError, match="no trigger"):
        rig.digitizer.acquire("vp0", rig.sweeps["vp0"])


def test_a_share_of_face_to_face_steps_are_outliers_that_hold_still():
    _, rig = bench_and_rig(rock="face-to-face", outliers="30 %")
    misfits = []
    for pressure in range(5, 65):
        go(rig, wait=120, confining=pressure)
        first, second = (first_extremum(shoot(rig, "vp0")) for _ in range(2))
        assert first == pytest.approx(second, abs=0.01e-6)
        misfits.append(first - buffer_delay("vp0", pressure * MPA))
    assert 10 <= np.sum(np.abs(misfits) > 0.05e-6) <= 26


def test_a_metal_standard_adds_its_length_over_its_velocity():
    _, rig = bench_and_rig(rock="aluminium", length="50 mm")
    go(rig, confining=30)
    expected = buffer_delay("vp0", 30e6) + 0.05 / 6320
    assert first_extremum(shoot(rig, "vp0")) == pytest.approx(expected, abs=2e-9)


def test_a_pulse_echo_channel_has_two_echoes_of_opposite_sign():
    bench, rig = bench_and_rig(["vp_echo"], rock="sandstone")
    go(rig, confining=40)
    trace = shoot(rig, "vp_echo")
    near, far = first_extremum(trace), first_extremum(trace, after=20e-6)
    assert 2 * 38.1e-3 / (far - near) == pytest.approx(velocity_now(bench, "P"), rel=0.005)
    assert np.prod(np.interp([near, far], trace.times, trace.samples - np.median(trace.samples))) < 0


def mixed_and_primary(rig, ratio, volts=10.0):
    rig.pulser.set_tones(Tones(1e6, ratio * 1e6, volts, volts))
    trace = rig.digitizer.acquire("mixing", Sweep(0.0, 99.99e-6, 10e-9, 1024)).trace
    spectrum = np.abs(np.fft.rfft(trace.samples))
    return spectrum[round(100 * (1 - ratio))], spectrum[100]


def test_mixed_beams_resonate_at_the_ratio_that_the_velocities_set():
    bench, rig = bench_and_rig(["mixing"], rock="sandstone")
    shoot(rig, "mixing")
    ratios = np.arange(55, 85) / 100
    a = ratios[np.argmax([mixed_and_primary(rig, ratio)[0] for ratio in ratios])]
    c = np.sqrt((1 - a) ** 2 / (1 + a**2 - 2 * a * np.cos(np.radians(30))))
    assert c == pytest.approx(velocity_now(bench, "S") / velocity_now(bench, "P"), rel=0.03)
    mixed, primary = mixed_and_primary(rig, a)
    assert 40 < 20 * np.log10(primary / mixed) < 50
    assert mixed / mixed_and_primary(rig, a, volts=5.0)[0] == pytest.approx(4, rel=0.05)
