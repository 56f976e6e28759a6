"""A table of minerals.

Moduli follow from the single-mineral velocities in Table 1 of Castagna, Batzle and Kan (1993), and
clay's from the mixed clays of their Table 2. Illite, pyrite and kerogen are from Table 2.5 of Omovie
(2019). Feldspar is the commonly tabulated average feldspar.
"""

from dataclasses import dataclass
from typing import Literal

from labrig.rockphysics.medium import Medium
from labrig_instruments.errors import InputError, suggestion

Family = Literal["quartz", "clay", "calcite", "dolomite", "kerogen", "other"]


@dataclass(frozen=True)
class Mineral(Medium):
    """`family` says which mineral of the empirical trends stands for it."""

    family: Family


def _from_velocities(density: float, vp: float, vs: float, family: Family) -> Mineral:
    medium = Medium.from_velocities(vp, vs, density)
    return Mineral(medium.bulk_modulus, medium.shear_modulus, density, family)


MINERALS = {
    "quartz": _from_velocities(2650, 6050, 4090, "quartz"),
    "feldspar": Mineral(37.5e9, 15.0e9, 2620, "quartz"),
    "calcite": _from_velocities(2710, 6530, 3360, "calcite"),
    "dolomite": _from_velocities(2870, 7050, 4160, "dolomite"),
    "anhydrite": _from_velocities(2960, 6010, 3370, "other"),
    "halite": _from_velocities(2160, 4500, 2590, "other"),
    "muscovite": _from_velocities(2790, 5780, 3330, "clay"),
    "clay": _from_velocities(2600, 3410, 1630, "clay"),
    "illite": Mineral(52.6e9, 31.5e9, 2660, "clay"),
    "pyrite": Mineral(147.63e9, 129.04e9, 5011, "other"),
    "kerogen": Mineral(5.53e9, 3.2e9, 1250, "kerogen"),
}


def mineral(name: str) -> Mineral:
    """The `Medium` of a mineral, by its name.

    There are quartz, feldspar, calcite, dolomite, anhydrite, halite, muscovite, clay, illite, pyrite and
    kerogen.

    >>> round(mineral("Quartz").bulk_modulus / 1e9, 1)
    37.9
    """
    found = MINERALS.get(name.strip().lower())
    if found is None:
        raise InputError(f"'{name}' is not in the table of minerals; {suggestion(name, MINERALS)}")
    return found
