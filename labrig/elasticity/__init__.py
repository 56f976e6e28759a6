"""Elastic constants from velocities.

The functions named here take floats, arrays or numbers of the `uncertainties` package, in SI.
"""

from labrig.elasticity.christoffel import is_stable, phase_velocities
from labrig.elasticity.common_pressure import at_common_pressure, step_at_common_pressure
from labrig.elasticity.derivation import derive
from labrig.elasticity.isotropic import IsotropicModuli, isotropic_moduli
from labrig.elasticity.results import Elastic, elastic_table
from labrig.elasticity.ti import (
    TIStiffness,
    c13_from_p,
    c13_from_p_and_sv,
    directional_moduli,
    thomsen,
    ti_stiffness,
)

__all__ = [
    "Elastic",
    "IsotropicModuli",
    "TIStiffness",
    "at_common_pressure",
    "c13_from_p",
    "c13_from_p_and_sv",
    "derive",
    "directional_moduli",
    "elastic_table",
    "is_stable",
    "isotropic_moduli",
    "phase_velocities",
    "step_at_common_pressure",
    "thomsen",
    "ti_stiffness",
]
