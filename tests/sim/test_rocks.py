import numpy as np
import pytest

from labrig_instruments.errors import InputError
from labrig_sim.loading import Stress
from labrig_sim.rocks import third_order
from labrig_sim.settings import Simulation
from labrig_sim.truth import buffer_delay, settled_velocities, velocity_now
from tests.sim.benches import DAY, MINUTE, MPA, bench_and_rig, go

SHALE = Simulation()
SANDSTONE = Simulation(rock="sandstone")


def test_the_shale_follows_the_published_cycle(shared, rows):
    table = rows(shared / "reference/hemsing2007/SSA010_velocities.csv")
    pressures = [float(row["pressure_MPa"]) * MPA for row in table]
    for channel in ("vp0", "vp45", "vp90", "vs0", "vsv45", "vsh90"):
        published = [float(row[f"{channel}_m_s"]) for row in table]
        assert settled_velocities(SHALE, channel, pressures) == pytest.approx(published, abs=0.01)


def test_the_buffers_follow_the_published_lines(shared, rows):
    columns = {"P12": "vp0", "P34": "vp45", "P56": "vp90", "S12": "vs0", "S34": "vsv45", "S56": "vsh90"}
    for row in rows(shared / "reference/hemsing2007/buffer_delays.csv"):
        for column, channel in columns.items():
            delay = buffer_delay(channel, float(row["pressure_MPa"]) * MPA)
            assert delay * 1e6 == pytest.approx(float(row[f"{column}_us"]), abs=0.001)


def test_the_shale_is_transversely_isotropic_at_other_angles():
    names = ("vp0", "vp30", "vp45", "vp60", "vp90", "vs0", "vsv90", "vsh0")
    at_peak = {name: settled_velocities(SHALE, name, [75 * MPA])[0] for name in names}
    assert np.all(np.diff([at_peak[name] for name in names[:5]]) > 0)
    assert at_peak["vsv90"] == pytest.approx(2599) == at_peak["vsh0"]


@pytest.mark.parametrize("simulation", [SHALE, SANDSTONE], ids=["shale", "sandstone"])
def test_the_down_leg_is_faster_and_the_second_loop_narrower(simulation):
    pressures = np.array([30, 75, 30, 5, 30]) * MPA
    first_up, _, down, _, second_up = settled_velocities(simulation, "vp0", pressures)
    assert first_up < second_up < down


def test_the_rock_creeps_ever_more_slowly_to_its_settled_velocity():
    bench, rig = bench_and_rig()
    go(rig, wait=4 * MINUTE, confining=20)
    velocities = []
    for wait in (0, MINUTE, MINUTE, DAY * 5):
        rig.clock.sleep(wait)
        velocities.append(velocity_now(bench, "vp0"))
    gains = np.diff(velocities)
    assert gains[0] > gains[1] > 0 and gains[2] > 0
    assert velocities[-1] == pytest.approx(3680)


def test_creep_can_be_turned_off():
    bench, rig = bench_and_rig(creep=0)
    go(rig, wait=4 * MINUTE, confining=20)
    assert velocity_now(bench, "vp0") == pytest.approx(3680)


def test_the_sandstone_follows_effective_pressure():
    with_pore = settled_velocities(SANDSTONE, "P", [Stress(confining=30e6, pore=10e6, axial=30e6)])
    assert with_pore == settled_velocities(SANDSTONE, "P", [20e6])


def test_water_speeds_up_p_and_slows_s_by_its_mass_alone():
    wet = Simulation(rock="sandstone", saturated=True)
    p, s = (
        settled_velocities(wet, name, [5e6])[0] / settled_velocities(SANDSTONE, name, [5e6])[0]
        for name in "PS"
    )
    assert p > 1.02
    assert s == pytest.approx(np.sqrt(2146.5 / 2336.5))


def test_the_third_order_rock_has_the_slopes_of_hughes_and_kelly():
    lam, mu, l, m, n = third_order.LAMBDA, third_order.MU, third_order.L, third_order.M, third_order.N
    t, bulk, young = lam + mu, lam + 2 * mu / 3, third_order.YOUNG
    slopes = {
        "vp_hydro": (2 * l + 4 * m / 3 + (7 * lam + 10 * mu) / 3) / bulk,
        "vs_hydro": (m - n / 6 + lam + 2 * mu) / bulk,
        "vp_par": (2 * mu * l / t + 4 * m + 4 * lam + 10 * mu + lam * mu / t) / young,
        "vs_par": (mu * m / t + lam * n / (4 * t) + 4 * mu) / young,
        "vp_perp": (2 * mu * l / t - 2 * lam * m / t - 2 * lam * (lam + 2 * mu) / t) / young,
        "vs_perp1": (mu * m / t + lam * n / (4 * t) + mu * (lam + 2 * mu) / t) / young,
        "vs_perp2": (mu * m / t - n / 2 - 2 * lam * mu / t) / young,
    }
    for channel, slope in slopes.items():
        load = 4e6 if "hydro" in channel else Stress(axial=4e6)
        free, loaded = settled_velocities(Simulation(rock="third-order"), channel, [0.0, load])
        assert third_order.DENSITY * (loaded**2 - free**2) / -4e6 == pytest.approx(slope), channel


def test_an_axial_load_shortens_the_plug():
    _, rig = bench_and_rig(rock="third-order")
    go(rig, axial=10)
    assert rig.gauges["shortening"].read() == pytest.approx(50.8e-3 * 10e6 / 21.6e9, abs=3e-7)


def test_a_channel_of_unknown_kind_is_refused_until_it_is_named():
    with pytest.raises(InputError, match=r"'top'.*\[simulation.channels\]"):
        bench_and_rig(channels=["top"])


def test_a_channel_can_be_given_a_name_of_ones_own():
    named = Simulation(channels={"top": "vp90"})
    assert settled_velocities(named, "top", [75e6]) == pytest.approx([4607])


def test_a_path_that_the_rock_lacks_is_refused():
    with pytest.raises(InputError, match="along and across"):
        bench_and_rig(channels=["vp45"], rock="third-order")


def test_only_the_sandstone_can_be_saturated():
    with pytest.raises(InputError, match="only the sandstone"):
        bench_and_rig(saturated=True)
