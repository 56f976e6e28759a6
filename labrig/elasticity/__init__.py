"""Elastic constants from velocities.

`derive`, `at_common_pressure` and `elastic_table` work on the steps of a run or a table. The rest take
plain numbers in SI; all but the two on a 6 × 6 matrix also carry the errors of `uncertainties` numbers.
"""

from labrig.elasticity.angles import plane_wave
from labrig.elasticity.budget import uncertainty_budget
from labrig.elasticity.christoffel import is_stable, phase_velocities
from labrig.elasticity.common_pressure import at_common_pressure
from labrig.elasticity.derivation import derive
from labrig.elasticity.isotropic import isotropic_moduli
from labrig.elasticity.murnaghan import (
    Murnaghan,
    murnaghan_from_hydrostatic,
    murnaghan_from_slopes,
    velocities_under_stress,
)
from labrig.elasticity.pressure_law import fit_pressure_law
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
    "Murnaghan",
    "TIStiffness",
    "at_common_pressure",
    "c13_from_p",
    "c13_from_p_and_sv",
    "derive",
    "directional_moduli",
    "elastic_table",
    "fit_pressure_law",
    "is_stable",
    "isotropic_moduli",
    "murnaghan_from_hydrostatic",
    "murnaghan_from_slopes",
    "phase_velocities",
    "plane_wave",
    "thomsen",
    "ti_stiffness",
    "uncertainty_budget",
    "velocities_under_stress",
]
