"""Phase and group velocity against angle in a TI rock."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from uncertainties import UFloat, umath

from labrig.elasticity.arithmetic import Number, column, ratio, root
from labrig.elasticity.inversion import TI
from labrig.elasticity.results import Elastic
from labrig.elasticity.ti import TIStiffness
from labrig.table import Column, Table
from labrig_instruments.errors import InputError

Mode = Literal["p", "sv", "sh"]
MODES: tuple[Mode, ...] = ("p", "sv", "sh")


class PlaneWave(NamedTuple):
    """`walk_off` is how far the beam moves sideways, away from the axis, for each metre of plug."""

    phase_velocity: Number
    group_velocity: Number
    group_angle: Number
    walk_off: Number


def plane_wave(rock: TIStiffness, density: Number, angle: float, mode: Mode = "p") -> PlaneWave:
    """The wave whose fronts are normal to a direction at `angle` (radians) from the symmetry axis.

    With s and c its sine and cosine, and `density` ρ in kg/m³, by `mode`:

        "p", "sv"  2ρV² = C11 s² + C33 c² + C44 ± √(((C11 − C44) s² − (C33 − C44) c²)² + 4 (C13 + C44)² s² c²)
        "sh"       ρV² = C66 s² + C44 c²

    Gives the `phase_velocity` V, `walk_off` w = (dV/da) / V, `group_velocity` V √(1 + w²) and
    `group_angle` a + atan w.

    >>> shale = TIStiffness(c11=55.2e9, c33=40.9e9, c44=17.6e9, c66=21.6e9, c13=8.8e9)
    >>> wave = plane_wave(shale, 2601.0, math.radians(45))
    >>> round(wave.phase_velocity), round(wave.group_velocity), round(math.degrees(wave.group_angle))
    (4228, 4284, 54)
    """
    if mode not in MODES:
        raise InputError(f"mode: should be 'p', 'sv' or 'sh', not '{mode}'")
    if abs(angle) > 2 * math.pi:
        raise InputError(f"angle: {angle:g} is not in radians; use math.radians({angle:g})")
    c11, c33, c44, c66, c13 = rock.c11, rock.c33, rock.c44, rock.c66, rock.c13
    sin2, cos2 = math.sin(angle) ** 2, math.cos(angle) ** 2
    # `modulus` is rho V², and `change` its derivative with respect to sin² of the angle.
    if mode == "sh":
        modulus = c66 * sin2 + c44 * cos2
        change = c66 - c44
    else:
        sign = 1 if mode == "p" else -1
        contrast = (c11 - c44) * sin2 - (c33 - c44) * cos2
        coupling = 4 * (c13 + c44) ** 2
        gap = root(contrast**2 + coupling * sin2 * cos2)
        gap_change = ratio(contrast * (c11 + c33 - 2 * c44) + coupling * (cos2 - sin2) / 2, gap)
        modulus = (c11 * sin2 + c33 * cos2 + c44 + sign * gap) / 2
        change = (c11 - c33 + sign * gap_change) / 2
    phase = root(modulus / density)
    walk_off = ratio(change * math.sin(2 * angle), 2 * modulus)  # (dV/da) / V
    return PlaneWave(phase, phase * root(1 + walk_off**2), angle + _arctan(walk_off), walk_off)


def _arctan(number: Number) -> Number:
    return umath.atan(number) if isinstance(number, UFloat) else np.arctan(number)


def ti_stiffness_of(result: Elastic) -> TIStiffness | None:
    """A step's five constants, if it has them all."""
    if "TI" not in result.symmetries or not all(name in result.values for name in TI):
        return None
    return TIStiffness(*(result.values[name] for name in TI))


def most_loaded(results: Sequence[Elastic]) -> Elastic | None:
    """The step at the highest pressure that has all five TI constants."""
    whole = [result for result in results if ti_stiffness_of(result)]
    return max(whole, key=lambda result: result.step.conditions.confining or 0.0, default=None)


def angle_table(result: Elastic, spacing: float = math.radians(1)) -> Table:
    """From 0 to 90°. A group velocity belongs at its own group angle, not at the row's angle.

    The table is empty for a step without all five TI constants.
    """
    rock = ti_stiffness_of(result)
    if rock is None:
        return Table([])
    count = round(math.pi / 2 / spacing)
    angles = [math.pi / 2 * index / count for index in range(count + 1)]
    columns = [Column("angle", angles, "deg")]
    for mode in MODES:
        waves = [plane_wave(rock, result.step.density, angle, mode) for angle in angles]
        columns += [
            column(f"v{mode}", [wave.phase_velocity for wave in waves], "m/s"),
            column(f"v{mode}_group", [wave.group_velocity for wave in waves], "m/s"),
            column(f"v{mode}_group_angle", [wave.group_angle for wave in waves], "deg"),
        ]
    return Table(columns, result.flags)
