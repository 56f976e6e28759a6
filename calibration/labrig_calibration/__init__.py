"""Buffer delay curves: their fit, their file and their uncertainty."""

from labrig_calibration.curve import DelayCurve, DelayPoint, ReferenceWaveform
from labrig_calibration.drift import Drift, compare
from labrig_calibration.file import Calibration, load_calibration, save_calibration
from labrig_calibration.fit import Timings, fit_curve

__all__ = [
    "Calibration",
    "DelayCurve",
    "DelayPoint",
    "Drift",
    "ReferenceWaveform",
    "Timings",
    "compare",
    "fit_curve",
    "load_calibration",
    "save_calibration",
]
