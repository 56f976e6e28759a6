"""Buffer delay curves: their fit, their file and their uncertainty."""

from labrig_calibration.curve import DelayCurve, DelayPoint, ReferenceWaveform
from labrig_calibration.file import Calibration, load_calibration, save_calibration

__all__ = [
    "Calibration",
    "DelayCurve",
    "DelayPoint",
    "ReferenceWaveform",
    "load_calibration",
    "save_calibration",
]
