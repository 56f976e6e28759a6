"""From velocities to rock properties, one module to a topic.

The functions take SI floats or numbers of the `uncertainties` package, whose errors they carry
through. Outside its range a relation gives a `validity.RangeWarning`; for what no rock can be it
raises `validity.ImpossibleError`.
"""

from importlib import import_module
from types import ModuleType

__all__ = [
    "dispersion",
    "fluids",
    "layered",
    "mechanics",
    "medium",
    "minerals",
    "mixing",
    "pores",
    "porosity_trends",
    "regression",
    "shear_trends",
    "substitution",
    "validity",
]


def __getattr__(name: str) -> ModuleType:
    # Every command reads a sample's description from this package, and should not pay for the rest.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(f"{__name__}.{name}")
