"""Compressibility, compaction and sanding. Equation numbers are those of Howarth (1987)."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from labrig.elasticity.arithmetic import Number, nominal
from labrig.rockphysics.medium import Medium
from labrig.rockphysics.validity import in_gpa, require, require_positive
from labrig_instruments.trace import Floats
from labrig_instruments.units import PSI

Sanding = Literal["safe", "marginal", "needs control"]

# The field limits on shear modulus over bulk compressibility (section 6.3.2), in 10¹² psi².
_SAFE_ABOVE = 0.8
_CONTROL_BELOW = 0.7


def bulk_compressibility(rock: Medium) -> Number:
    """1/K. For saturated rock this is undrained; `substitution.drain` gives the frame."""
    require_positive(bulk_modulus=rock.bulk_modulus)
    return 1 / rock.bulk_modulus


def static_compressibility(pressures: Sequence[float], volume_strains: Sequence[float]) -> Floats:
    """The tangent −(1/V) dV/dP at each reading of one leg (eq. 2-10). Strain is positive in compression."""
    require(len(pressures) >= 2, "a static compressibility needs two pressures on a leg")
    steps = np.diff(pressures)
    require(bool(np.all(steps > 0) or np.all(steps < 0)), "the pressure does not change steadily on this leg")
    require(
        all(abs(strain) < 1 for strain in volume_strains), "a strain of 1 or more needs its unit: % or ppm"
    )
    log_volume = np.log1p(-np.asarray(volume_strains, dtype=np.float64))
    return np.asarray(-np.gradient(log_volume, pressures), dtype=np.float64)


def biot_coefficient(frame_modulus: Number, mineral_modulus: Number) -> Number:
    """α = 1 − K_frame / K_mineral."""
    require(
        nominal(frame_modulus) <= nominal(mineral_modulus),
        f"the frame ({in_gpa(frame_modulus)}) is stiffer than its mineral ({in_gpa(mineral_modulus)})",
    )
    return 1 - frame_modulus / mineral_modulus


def uniaxial_compaction(frame: Medium, mineral_modulus: Number) -> Number:
    """Vertical strain for each pascal of depletion, with no lateral strain (Howarth 1987, eq. 2-11).

    Cm = α (1 + ν) / (3 K (1 − ν)), with K and ν of the dry `frame`, and α its `biot_coefficient`.
    """
    alpha = biot_coefficient(frame.bulk_modulus, mineral_modulus)
    return alpha * bulk_compressibility(frame) * (1 + frame.poisson) / (3 * (1 - frame.poisson))


def sanding_index(rock: Medium) -> Number:
    """G K, or shear modulus over bulk compressibility, in 10¹² psi², not in SI (Howarth 1987).

    Above 0.8 a well is taken as safe, and below 0.7 it needs sand control.
    """
    return rock.shear_modulus / bulk_compressibility(rock) / (1e12 * PSI**2)


def sanding(index: Number) -> Sanding:
    """Whether a well in this rock is likely to produce sand."""
    if nominal(index) > _SAFE_ABOVE:
        return "safe"
    return "needs control" if nominal(index) < _CONTROL_BELOW else "marginal"
