"""Ultrasonic rock physics: pressure cycles, travel-time picks and elastic constants.

The names here, and those in `labrig.physics`, are the public Python interface. All else is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from labrig.version import __version__
from labrig_instruments.errors import LabrigError

__all__ = [
    "LabrigError",
    "Pick",
    "Run",
    "Trace",
    "__version__",
    "open_run",
    "pick",
    "read_trace",
    "run_experiment",
]

if TYPE_CHECKING:
    from labrig.notebook import Run, open_run, pick, read_trace, run_experiment
    from labrig.picking import Pick
    from labrig_instruments.trace import Trace
else:

    def __getattr__(name: str) -> object:
        # Loaded on first use: the command line passes through here, and `--help` should be quick.
        if name not in __all__:
            raise AttributeError(f"module 'labrig' has no attribute {name!r}")
        return getattr(import_module("labrig.notebook"), name)

    def __dir__() -> list[str]:
        return __all__
