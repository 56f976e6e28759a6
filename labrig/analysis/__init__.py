"""From a run's traces to picks, velocities and stiffnesses. Live runs and replays share it."""

from labrig.analysis.analysis import Analysis
from labrig.analysis.arrivals import Arrival
from labrig.analysis.paths import TravelPath, check_setup

__all__ = ["Analysis", "Arrival", "TravelPath", "check_setup"]
