"""Making a calibration: from a live run, from recorded traces, or from a table of times."""

from labrig.calibrating.fitting import calibration_from, fit_calibration
from labrig.calibrating.picked import Standard, timings_of

__all__ = ["Standard", "calibration_from", "fit_calibration", "timings_of"]
