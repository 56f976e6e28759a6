"""From the simulated rig's traces to Q, dispersion, echoes and beam mixing."""

import math

import numpy as np
import pytest

from labrig.analysis import Analysis
from labrig.analysis.spectra import broadening_warnings
from labrig.experiment import example
from labrig.store import open_run
from labrig_sim.truth import settled_velocities
from labrig_sim.wavelet import pulse
from tests import recordings
from tests.elasticity import simulated

# This rig has no displacement gauge, so the plug's shortening at 40 MPa goes into its velocities.
SHORTENING = 0.002
ONE_CYCLE = {"pressures": ["10 MPa", "40 MPa"], "unload": False, "cycles": 1, "conditioning_cycles": 0}


@pytest.fixture(scope="module")
def sandstone(tmp_path_factory):
    """The experiment, and its run at each Q."""
    folder = tmp_path_factory.mktemp("sandstone")
    experiment = simulated.calibrated(folder, "cycles", protocol=ONE_CYCLE, simulation={"creep": 0})
    return experiment, {
        q: simulated.run(experiment, folder / str(q), simulation={"q": q}) for q in (20, 50, 100)
    }


@pytest.mark.parametrize("q", [20, 50, 100])
def test_a_simulated_q_is_recovered(labrig, rows, sandstone, q):
    found = rows(labrig("waves", "q", sandstone[1][q]).stdout)
    assert [float(row["q"]) for row in found] == pytest.approx([q] * 4, rel=0.1)
    assert all(abs(float(row["q"]) - q) < 3 * float(row["q_err"]) for row in found)


def test_phase_velocity_follows_the_constant_q_law(labrig, rows, sandstone):
    experiment, runs = sandstone
    found = rows(labrig("waves", "dispersion", runs[20], "--channel", "P", "--step", 2).stdout)
    at_centre = settled_velocities(experiment.simulation, "P", [10e6, 40e6])[-1]
    expected = [at_centre * float(row["frequency_MHz"]) ** (math.atan(1 / 20) / math.pi) for row in found]
    ratios = np.array([float(row["phase_velocity_m_s"]) for row in found]) / expected
    assert ratios == pytest.approx(1, abs=SHORTENING)
    assert np.ptp(ratios) < 0.001
    assert expected[-1] > 1.01 * expected[0]


@pytest.mark.parametrize(("q", "warned"), [(20, ["P", "S1"]), (100, [])])
def test_only_a_much_broadened_pulse_is_warned_of(sandstone, q, warned):
    with open_run(sandstone[1][q]) as run:
        assert [each.split(":")[0] for each in broadening_warnings(Analysis(run).finalise())] == warned


def test_attenuation_lowers_the_peak_of_the_spectrum(labrig, rows, sandstone):
    lossy, clear = (
        rows(labrig("waves", "spectrum", sandstone[1][q], "--step", 2).stdout)[0] for q in (20, 100)
    )
    assert 0.85 < float(lossy["peak_frequency_MHz"]) < float(clear["peak_frequency_MHz"]) < 1.0
    curve = rows(labrig("waves", "spectrum", sandstone[1][100], "--step", 2, "--channel", "P").stdout)
    top = max(curve, key=lambda row: float(row["amplitude"]))
    assert float(top["frequency_MHz"]) == pytest.approx(float(clear["peak_frequency_MHz"]), abs=0.02)


def test_a_pulse_echo_channel_gives_the_rocks_velocity(sandstone, tmp_path):
    experiment = sandstone[0]
    run = simulated.run(experiment, tmp_path / "run", rig={"channels": {"vp_echo": {"duration": "50 us"}}})
    with open_run(run) as opened:
        found = [
            step.velocities["vp_echo"].nominal_value
            for step in Analysis(opened).finalise().velocities().steps
        ]
    assert found == pytest.approx(
        settled_velocities(experiment.simulation, "P", [10e6, 40e6]), rel=SHORTENING + 0.001
    )


def test_pulse_echo_from_a_file(labrig, rows, tmp_path):
    periods = np.arange(3000) / 100
    file = tmp_path / "echo.csv"
    samples = pulse(periods - 5) - 0.8 * pulse(periods - 5, 10, 100)
    np.savetxt(file, np.c_[periods, samples], delimiter=",", header="time_us,volts")
    (row,) = rows(labrig("waves", "echo", file, "--length", "20mm").stdout)
    assert (float(row["velocity_m_s"]), row["polarity"]) == (pytest.approx(4000, rel=1e-3), "reversed")
    windows = "--first", "3.5us:10us", "--second", "13.5us:20us"
    curve = rows(labrig("waves", "echo", file, *windows, "--length", "20mm", "--dispersion").stdout)
    expected = [4000 * float(row["frequency_MHz"]) ** (0.01 / math.pi) for row in curve]
    assert [float(row["phase_velocity_m_s"]) for row in curve] == pytest.approx(expected, rel=3e-4)


def test_a_simulated_sweep_gives_the_rocks_velocity_ratio_and_the_amplitude_law(labrig, rows, tmp_path):
    experiment = example("mixing")
    run = simulated.run(experiment, tmp_path / "run")
    vp, vs = (settled_velocities(experiment.simulation, wave, [10e6])[0] for wave in "PS")
    (planned,) = rows(
        labrig("waves", "geometry", "--vp", f"{vp}m/s", "--vs", f"{vs}m/s", "--angle", "30deg").stdout
    )
    (row,) = rows(labrig("waves", "mixing", run, "--angle", "30deg").stdout)
    assert float(row["resonant_ratio"]) == pytest.approx(float(planned["frequency_ratio"]), abs=0.002)
    assert float(row["vp_vs"]) == pytest.approx(vp / vs, rel=0.005)
    assert float(row["amplitude_exponent"]) == pytest.approx(1, abs=0.05)
    assert row["flag"] == ""
    assert len(rows(labrig("waves", "mixing", run, "--points").stdout)) == len(
        experiment.protocol.mixing.tones
    )


def test_refusals(labrig, sandstone, tmp_path):
    def refusal(*arguments):
        return labrig("waves", *arguments, refused=True).stderr

    run = sandstone[1][50]
    assert "choose one trace" in refusal("dispersion", run)
    assert "did you mean 'S1'" in refusal("q", run, "--channel", "S")
    assert "--band" in refusal("q", run, "--band", "1MHz")
    assert "no two-tone sweep" in refusal("mixing", run)
    recordings.record(tmp_path / "plain").close()
    assert "no reference waveform" in refusal("q", tmp_path / "plain")
