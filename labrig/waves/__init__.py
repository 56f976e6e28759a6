"""What waveforms show beyond their arrival times: spectra, attenuation, echoes and beam mixing."""

from labrig.waves.comparison import (
    broadening,
    dispersion_curve,
    pulse_pair,
    spectral_ratio_q,
)
from labrig.waves.echo import Polarity, echo_delay
from labrig.waves.mixing import mixing_geometry, velocity_ratio_from_resonance
from labrig.waves.spectrum import amplitude_spectrum, arrival_window
from labrig.waves.sweep import find_resonance, tone_amplitudes

__all__ = [
    "Polarity",
    "amplitude_spectrum",
    "arrival_window",
    "broadening",
    "dispersion_curve",
    "echo_delay",
    "find_resonance",
    "mixing_geometry",
    "pulse_pair",
    "spectral_ratio_q",
    "tone_amplitudes",
    "velocity_ratio_from_resonance",
]
