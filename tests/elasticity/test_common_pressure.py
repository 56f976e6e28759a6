from dataclasses import replace

import pytest

from labrig.elasticity.common_pressure import at_common_pressure
from labrig_instruments.trace import Conditions
from tests.elasticity.rocks import series, step


def vs(pressure, leg):
    return 2000 + 5e-6 * pressure + (100 if leg == "down" else 0)


def ramp(pressures, leg, lag):
    """S is shot `lag` away from P, whose pressure is the step's."""
    return [
        step({"P": 4000, "S": vs(p + lag, leg)}, pressure=p, leg=leg, shot_at={"S": Conditions(p + lag)})
        for p in pressures
    ]


def shear(steps):
    return [each.velocities["S"].nominal_value for each in at_common_pressure(series(steps)).steps]


def test_each_leg_is_interpolated_from_itself_alone():
    steps = ramp([10e6, 20e6, 30e6], "up", 2e6) + ramp([25e6, 15e6, 5e6], "down", -2e6)
    assert shear(steps) == pytest.approx([vs(each.conditions.confining, each.leg) for each in steps])


def test_a_missing_neighbour_is_bridged():
    first, second, third = ramp([10e6, 20e6, 30e6], "up", 2e6)
    moved = at_common_pressure(series([first, replace(second, velocities={}), third])).steps
    assert moved[2].velocities["S"].nominal_value == pytest.approx(vs(30e6, "up"))
    assert "S" not in moved[1].velocities


def test_a_gauges_noise_moves_nothing():
    steps = ramp([10e6, 20e6], "up", 0.01e6)
    assert shear(steps) == [each.velocities["S"].nominal_value for each in steps]


def test_a_lone_step_keeps_its_velocity_and_is_flagged():
    (moved,) = at_common_pressure(series(ramp([10e6], "up", 2e6))).steps
    assert moved.velocities["S"].nominal_value == vs(12e6, "up")
    assert moved.flags[0].startswith("S was shot at 12 MPa")


def test_a_ramp_of_axial_stress_is_followed_too():
    steps = [
        replace(each, conditions=Conditions(5e6, axial=p), shot_at={"S": Conditions(5e6, axial=p + 2e6)})
        for each, p in zip(ramp([10e6, 20e6], "up", 2e6), [10e6, 20e6], strict=True)
    ]
    assert shear(steps) == pytest.approx([vs(10e6, "up"), vs(20e6, "up")])
