"""The public physics: pure functions in SI, which carry the errors of `uncertainties` numbers."""

from labrig.elasticity.angles import plane_wave
from labrig.elasticity.budget import uncertainty_budget
from labrig.elasticity.christoffel import is_stable, phase_velocities
from labrig.elasticity.isotropic import isotropic_moduli
from labrig.elasticity.murnaghan import (
    Murnaghan,
    murnaghan_from_hydrostatic,
    murnaghan_from_slopes,
    velocities_under_stress,
)
from labrig.elasticity.named import elastic_constants
from labrig.elasticity.pressure_law import fit_pressure_law
from labrig.elasticity.ti import TIStiffness, directional_moduli, thomsen, ti_stiffness
from labrig.rockphysics.dispersion import (
    biot_frame,
    biot_frequency,
    biot_limit,
    crack_squirt_frequency,
    geertsma_smit_vp,
    squirt_frequency,
)
from labrig.rockphysics.fluids import Fluid, brine, gas, oil, with_dissolved_gas, wood
from labrig.rockphysics.layered import backus, drain_ti, saturate_ti
from labrig.rockphysics.mechanics import biot_coefficient, sanding_index, uniaxial_compaction
from labrig.rockphysics.medium import Medium
from labrig.rockphysics.minerals import mineral
from labrig.rockphysics.mixing import hashin_shtrikman, hill, kerogen_fraction, ray_average, reuss, voigt
from labrig.rockphysics.pores import klinkenberg, median_grain_diameter, throat_diameter
from labrig.rockphysics.porosity_trends import (
    eberhart_phillips,
    gardner_density,
    han,
    lithology_density,
    monterey,
    raymer_porosity,
    raymer_vp,
    wyllie_porosity,
    wyllie_vp,
)
from labrig.rockphysics.regression import fit_porosity
from labrig.rockphysics.shear_trends import greenberg_castagna, trend_vs
from labrig.rockphysics.substitution import drain, saturate, saturate_across_bedding
from labrig.rockphysics.validity import RangeWarning
from labrig.waves.comparison import dispersion_curve, pulse_pair, spectral_ratio_q
from labrig.waves.echo import echo_delay
from labrig.waves.mixing import mixing_geometry
from labrig.waves.spectrum import amplitude_spectrum

__all__ = [
    "Fluid",
    "Medium",
    "Murnaghan",
    "RangeWarning",
    "TIStiffness",
    "amplitude_spectrum",
    "backus",
    "biot_coefficient",
    "biot_frame",
    "biot_frequency",
    "biot_limit",
    "brine",
    "crack_squirt_frequency",
    "directional_moduli",
    "dispersion_curve",
    "drain",
    "drain_ti",
    "eberhart_phillips",
    "echo_delay",
    "elastic_constants",
    "fit_porosity",
    "fit_pressure_law",
    "gardner_density",
    "gas",
    "geertsma_smit_vp",
    "greenberg_castagna",
    "han",
    "hashin_shtrikman",
    "hill",
    "is_stable",
    "isotropic_moduli",
    "kerogen_fraction",
    "klinkenberg",
    "lithology_density",
    "median_grain_diameter",
    "mineral",
    "mixing_geometry",
    "monterey",
    "murnaghan_from_hydrostatic",
    "murnaghan_from_slopes",
    "oil",
    "phase_velocities",
    "plane_wave",
    "pulse_pair",
    "ray_average",
    "raymer_porosity",
    "raymer_vp",
    "reuss",
    "sanding_index",
    "saturate",
    "saturate_across_bedding",
    "saturate_ti",
    "spectral_ratio_q",
    "squirt_frequency",
    "thomsen",
    "throat_diameter",
    "ti_stiffness",
    "trend_vs",
    "uncertainty_budget",
    "uniaxial_compaction",
    "velocities_under_stress",
    "voigt",
    "with_dissolved_gas",
    "wood",
    "wyllie_porosity",
    "wyllie_vp",
]
