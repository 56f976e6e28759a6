"""Random stable tensors come back from their velocities."""

import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from labrig.channels import Numbers
from labrig.elasticity.derivation import Method
from labrig.elasticity.inversion import ORTHORHOMBIC, TI, voigt_matrix
from labrig.elasticity.ti import instabilities
from labrig.physics import TIStiffness, is_stable, phase_velocities, plane_wave
from tests.elasticity.rocks import derived, values

DENSITY = 2500.0


@st.composite
def ti_rocks(draw):
    c33 = draw(st.floats(5e9, 100e9))
    c11, c44 = c33 * draw(st.floats(0.7, 2.2)), c33 * draw(st.floats(0.1, 0.55))
    return TIStiffness(c11, c33, c44, c44 * draw(st.floats(0.7, 2.0)), c33 * draw(st.floats(-0.05, 0.8)))


@st.composite
def orthorhombic_rocks(draw):
    size = draw(st.floats(5e9, 100e9))
    ranges = [(0.8, 1.6)] * 3 + [(0.15, 0.5)] * 3 + [(-0.05, 0.6)] * 3
    return {name: size * draw(st.floats(*limits)) for name, limits in zip(ORTHORHOMBIC, ranges, strict=True)}


def ti_speeds(rock, angles):
    """From the eigenvalues of the Christoffel matrix, which the closed formulas do not use."""
    speeds = {}
    for angle in angles:
        sin, cos = math.sin(math.radians(angle)), math.cos(math.radians(angle))
        waves = list(phase_velocities(rock.matrix(), DENSITY, [sin, 0, cos]))
        sh = math.sqrt((rock.c66 * sin**2 + rock.c44 * cos**2) / DENSITY)
        waves.remove(min(waves, key=lambda speed: abs(speed - sh)))
        speeds |= {f"vp{angle}": waves[0], f"vsv{angle}": waves[1], f"vsh{angle}": sh}
    return speeds


@given(ti_rocks(), st.integers(15, 75))
def test_ti_by_both_routes_at_any_angle(rock, angle):
    assume(is_stable(rock.matrix()))
    result = derived(ti_speeds(rock, [0, angle, 90]), density=DENSITY)
    expected = [*(getattr(rock, name) for name in TI), rock.c13]
    assert [values(result)[name] for name in (*TI, "c13_psv")] == pytest.approx(expected, abs=1e-6 * rock.c33)
    assert result.flags == ()


@given(ti_rocks())
def test_ti_by_least_squares_without_a_plug_on_either_axis(rock):
    assume(is_stable(rock.matrix()))
    found = values(derived(ti_speeds(rock, [20, 50, 70]), Method.LEAST_SQUARES, density=DENSITY))
    expected = [getattr(rock, name) for name in TI]
    assert [found[name] for name in TI] == pytest.approx(expected, abs=1e-6 * rock.c33)


@given(ti_rocks())
def test_the_stability_conditions_agree_with_the_eigenvalues(rock):
    assume(abs(np.linalg.eigvalsh(rock.matrix())[0]) > 1e-9 * rock.c33)
    assert (instabilities(rock) == []) == is_stable(rock.matrix())


def orthorhombic_speeds(constants):
    matrix = voigt_matrix(constants)
    moduli = {"vp11": "c11", "vp22": "c22", "vp33": "c33", "vs23": "c44", "vs31": "c55", "vs12": "c66"}
    paths = {"vp12": [1, 1, 0], "vp13": [1, 0, 1], "vp23": [0, 1, 1]}
    speeds = {name: math.sqrt(constants[constant] / DENSITY) for name, constant in moduli.items()}
    return speeds | {name: phase_velocities(matrix, DENSITY, path)[0] for name, path in paths.items()}


@given(orthorhombic_rocks())
def test_orthorhombic_from_nine_velocities(constants):
    matrix = voigt_matrix(constants)
    assume(is_stable(matrix))
    result = derived(orthorhombic_speeds(constants), density=DENSITY, numbers=Numbers.DIRECTIONS)
    found = values(result)
    assert {name: found[name] for name in constants} == pytest.approx(constants, abs=1e-6 * constants["c33"])
    compliance = np.linalg.inv(matrix)
    assert found["E2"] == pytest.approx(1 / compliance[1, 1], rel=1e-4)
    assert found["nu32"] == pytest.approx(-compliance[1, 2] / compliance[2, 2], abs=1e-4)
    assert result.flags == ()


ORTHORHOMBIC_ROCK = dict(zip(ORTHORHOMBIC, 1e9 * np.array([40, 36, 30, 11, 12, 14, 9, 7, 6]), strict=True))


def test_oblique_shear_waves_serve_in_place_of_others():
    speeds = orthorhombic_speeds(ORTHORHOMBIC_ROCK)
    sh = math.sqrt((14e9 + 11e9) / 2 / DENSITY)
    slower = phase_velocities(voigt_matrix(ORTHORHOMBIC_ROCK), DENSITY, [1, 0, 1])[1:]
    sv = max(slower, key=lambda speed: abs(speed - sh))
    speeds |= {"vs23": None, "vp13": None, "vsh13": sh, "vsv13": sv}
    found = values(derived(speeds, density=DENSITY, numbers=Numbers.DIRECTIONS))
    assert {name: found[name] for name in ORTHORHOMBIC} == pytest.approx(ORTHORHOMBIC_ROCK)


def test_a_constant_that_the_directions_leave_free_is_named():
    speeds = orthorhombic_speeds(ORTHORHOMBIC_ROCK) | {"vp23": None}
    result = derived(speeds, density=DENSITY, numbers=Numbers.DIRECTIONS)
    assert result.flags == ("C23 undetermined by these directions",)
    assert "c23" not in result.values
    assert values(result)["c13"] == pytest.approx(7e9)


@pytest.mark.parametrize("mode", ["p", "sv", "sh"])
def test_group_velocity_follows_from_the_slope_of_phase_velocity(mode):
    rock = TIStiffness(55e9, 35e9, 12e9, 20e9, 14e9)
    before, at, after = (ti_speeds(rock, [angle])[f"v{mode}{angle}"] for angle in (29.99, 30, 30.01))
    slope = (after - before) / math.radians(0.02)
    wave = plane_wave(rock, DENSITY, math.radians(30), mode)
    assert wave.phase_velocity == pytest.approx(at)
    assert wave.group_velocity == pytest.approx(math.hypot(at, slope))
    assert wave.group_angle == pytest.approx(math.radians(30) + math.atan(slope / at))
