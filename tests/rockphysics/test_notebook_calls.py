"""The public functions, called as someone in a notebook would."""

import math

import numpy as np
import pytest
from pytest import approx

from labrig import LabrigError, physics

DRY = physics.Medium.from_velocities(3600, 2300, 2100)
WATER = physics.Fluid(2.25e9, 1000)
SHALE = physics.TIStiffness(55e9, 41e9, 18e9, 22e9, 9e9)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: physics.gardner_density(np.array([3000, 4000])), "single number"),
        (lambda: physics.saturate(DRY, physics.mineral("quartz"), WATER, 0.2), "single number, not Mineral"),
        (lambda: physics.squirt_frequency(16e9, 33e9, WATER, 0.04, 1e-20, 1e-4), "viscosity"),
        (lambda: physics.plane_wave(SHALE, 2600, 45), "radians"),
        (lambda: physics.plane_wave(SHALE, 2600, 0.5, "P"), "mode"),
        (lambda: physics.murnaghan_from_slopes(1e9, 4e9, {"vs_perp": 400}), "vs_perp"),
        (lambda: physics.fit_porosity([3000, 3500, 4000], [0.2, 0.1]), "length"),
    ],
)
def test_a_slip_is_refused_with_its_cause(call, message):
    with pytest.raises(LabrigError, match=message):
        call()


def test_infinite_tortuosity_gives_gassmanns_velocities():
    wet = physics.saturate(DRY, 37e9, WATER, 0.2)
    assert physics.biot_limit(DRY, 37e9, WATER, 0.2, math.inf) == approx((wet.vp, wet.vs))


def test_the_regression_takes_arrays():
    porosity, clay = np.array([0.25, 0.2, 0.1, 0.07]), np.array([0.1, 0.2, 0.1, 0.3])
    fit = physics.fit_porosity(5500 - 7000 * porosity - 2000 * clay, porosity, clay)
    assert fit.clay_slope.nominal_value == approx(-2000)


def test_a_lithology_may_be_in_any_letter_case():
    assert physics.trend_vs(4000, "Sandstone") == physics.trend_vs(4000, "sandstone")
    assert physics.lithology_density(4000, "Shale") == physics.lithology_density(4000, "shale")
