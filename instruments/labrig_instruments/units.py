"""A short, closed table of units, and quantities as people type them.

Inside labrig every number is in SI (angles in radians, temperatures in kelvin). Units ignore letter
case, so `mpa` is a megapascal; the table holds no pair, such as mHz and MHz, that this would confuse.
"""

import math
import re
from dataclasses import dataclass
from typing import Literal, TypeVar

import numpy as np
from numpy.typing import NDArray

from labrig_instruments.errors import InputError

Dimension = Literal[
    "pressure", "pressure rate", "compressibility", "time", "frequency", "length", "velocity",
    "slowness", "density", "mass", "volume", "flow", "temperature", "voltage", "force", "angle",
    "fraction", "viscosity", "permeability", "drift", "impedance", "velocity gradient",
]  # fmt: skip
Values = TypeVar("Values", float, NDArray[np.float64])

PSI = 6894.757293168361
FOOT = 0.3048
INCH = 0.0254


@dataclass(frozen=True)
class Unit:
    """`si = value * scale + offset`."""

    name: str
    dimension: Dimension
    scale: float
    offset: float = 0.0

    def to_si(self, value: Values) -> Values:
        return value * self.scale + self.offset

    def from_si(self, value: Values) -> Values:
        return (value - self.offset) / self.scale

    @property
    def suffix(self) -> str:
        """The unit as it ends a column's name: `m_s`, `per_MPa`."""
        return self.name.replace("1/", "per_").replace("/", "_").replace("%", "percent")

    @property
    def symbol(self) -> str:
        """The unit as it is printed on an axis: `µs`, `kg/m³`."""
        micro = re.sub(r"^u(?=[sVmL])", "µ", self.name)
        return micro.replace("m3", "m³").replace("m2", "m²").replace("deg", "°")


_PRESSURES = {"MPa": 1e6, "psi": PSI, "GPa": 1e9, "kPa": 1e3, "Pa": 1.0, "bar": 1e5, "kbar": 1e8,
              "mbar": 1e2, "atm": 101325.0, "psig": PSI, "ksi": 1e3 * PSI, "kpsi": 1e3 * PSI}  # fmt: skip
_PER = {"min": 60.0, "s": 1.0, "h": 3600.0}

# The first unit of each dimension is the usual one.
_SCALES: dict[Dimension, dict[str, float]] = {
    "pressure": _PRESSURES,
    "pressure rate": {
        f"{name}/{per}": _PRESSURES[name] / seconds
        for name in ("MPa", "psi", "kPa", "Pa", "bar")
        for per, seconds in _PER.items()
    },
    "compressibility": {f"1/{name}": 1 / _PRESSURES[name] for name in ("GPa", "MPa", "Pa", "psi")},
    "time": {"us": 1e-6, "ns": 1e-9, "ps": 1e-12, "ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0,
             "d": 86400.0},
    "frequency": {"MHz": 1e6, "kHz": 1e3, "Hz": 1.0, "GHz": 1e9},
    "length": {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "km": 1e3, "um": 1e-6, "nm": 1e-9, "in": INCH, "ft": FOOT},
    "velocity": {"m/s": 1.0, "km/s": 1e3, "ft/s": FOOT, "mm/us": 1e3},
    "slowness": {"us/ft": 1e-6 / FOOT, "us/m": 1e-6, "s/km": 1e-3, "s/m": 1.0},
    "density": {"kg/m3": 1.0, "g/cm3": 1e3, "g/cc": 1e3, "g/mL": 1e3},
    "mass": {"g": 1e-3, "kg": 1.0},
    "volume": {"mL": 1e-6, "uL": 1e-9, "L": 1e-3, "cm3": 1e-6, "cc": 1e-6, "m3": 1.0},
    "flow": {"mL/min": 1e-6 / 60, "mL/h": 1e-6 / 3600, "uL/min": 1e-9 / 60, "m3/s": 1.0},
    "voltage": {"V": 1.0, "mV": 1e-3, "uV": 1e-6, "kV": 1e3},
    "force": {"kN": 1e3, "N": 1.0, "lbf": 4.4482216152605},
    "angle": {"deg": math.pi / 180, "rad": 1.0},
    "fraction": {"%": 1e-2, "ppm": 1e-6},
    "viscosity": {"cP": 1e-3, "Pa.s": 1.0},
    "permeability": {"mD": 9.869233e-16, "uD": 9.869233e-19, "nD": 9.869233e-22, "m2": 1.0},
    "drift": {"ns/min": 1e-9 / 60, "us/min": 1e-6 / 60, "ns/h": 1e-9 / 3600, "us/h": 1e-6 / 3600,
              "ns/s": 1e-9},
    "impedance": {"MRayl": 1e6, "Rayl": 1.0},
    "velocity gradient": {"m/s/MPa": 1e-6},
}  # fmt: skip
UNITS = (
    *(Unit(name, dimension, scale) for dimension, row in _SCALES.items() for name, scale in row.items()),
    Unit("degC", "temperature", 1.0, 273.15),
    Unit("degF", "temperature", 5 / 9, 459.67 * 5 / 9),
    Unit("K", "temperature", 1.0),
)

_WORDS = {
    "percent": "%", "pct": "%", "sec": "s", "second": "s", "seconds": "s", "usec": "us", "msec": "ms",
    "nsec": "ns", "microseconds": "us", "minute": "min", "minutes": "min", "hr": "h", "hour": "h",
    "hours": "h", "day": "d", "days": "d", "inch": "in", "volt": "v", "volts": "v", "c": "degc",
    "f": "degf", "degree": "deg", "degrees": "deg", "per": "1",
}  # fmt: skip
_SIGNS = str.maketrans({"µ": "u", "μ": "u", "³": "3", "²": "2", "°": "deg", "º": "deg", "^": None, " ": None})


def _key(name: str) -> str:
    parts = re.split(r"[/_]", name.translate(_SIGNS).lower().replace("_per_", "_"))
    return "/".join(_WORDS.get(part, part) for part in parts)


_BY_KEY = {_key(unit.name): unit for unit in UNITS}


def units_of(dimension: Dimension) -> list[Unit]:
    """The known units of a dimension, the usual one first."""
    return [unit for unit in UNITS if unit.dimension == dimension]


def find_unit(name: str) -> Unit | None:
    """The unit of that name, however it is spelled: `µs`, `m_s`, `KG/M^3`."""
    return _BY_KEY.get(_key(name))


def unit(name: str, dimension: Dimension | None = None) -> Unit:
    """As `find_unit`, but refuse a unit that is unknown or measures something else."""
    found = find_unit(name)
    if found is not None and dimension in (None, found.dimension):
        return found
    if dimension is None:
        raise InputError(f"'{name}' is not a known unit")
    known = ", ".join(each.name for each in units_of(dimension))
    raise InputError(f"'{name}' is not a unit of {dimension}; use one of {known}")


@dataclass(frozen=True)
class Measured:
    """A value in SI with its standard uncertainty, which is None where the user stated none."""

    value: float
    error: float | None = None


_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_QUANTITY = re.compile(rf"({_NUMBER})\s*(.*)", re.DOTALL)


def _number_and_unit(part: str, whole: str, dimension: Dimension) -> tuple[float, str]:
    match = _QUANTITY.fullmatch(part.strip())
    if re.search(r"\d,\d", part):
        raise InputError(f"'{whole}' has a comma; write a decimal point, and no thousands separator")
    if match is None or not math.isfinite(float(match[1])):
        raise InputError(f"'{whole}' is not a {dimension}; write it like '5 {units_of(dimension)[0].name}'")
    return float(match[1]), match[2]


def parse_measured(text: str, dimension: Dimension) -> Measured:
    """Read a value with an optional uncertainty. Only a fraction up to 1 may go without a unit.

    >>> parse_measured("2 +/- 0.5 km/s", "velocity")
    Measured(value=2000.0, error=500.0)
    """
    first, *rest = re.split(r"±|\+/-|\+-", text.replace("−", "-"), maxsplit=1)
    value, value_unit = _number_and_unit(first, text, dimension)
    error, error_unit = _number_and_unit(rest[0], text, dimension) if rest else (None, "")
    if error is not None and error < 0:
        raise InputError(f"'{text}' has a negative uncertainty")
    name = value_unit or error_unit
    if not name:
        if dimension == "fraction" and abs(value) <= 1:
            return Measured(value, error)
        raise InputError(f"'{text}' has no unit; write it like '{text} {units_of(dimension)[0].name}'")
    si = unit(name, dimension).to_si(value)
    if error is None:
        return Measured(si)
    if value_unit and error_unit == "%" and dimension != "fraction":
        return Measured(si, abs(si) * error / 100)
    return Measured(si, error * unit(error_unit or name, dimension).scale)


def parse_quantity(text: str, dimension: Dimension) -> float:
    """Read a value that takes no uncertainty, into SI.

    >>> parse_quantity("75 mpa", "pressure")
    75000000.0
    """
    measured = parse_measured(text, dimension)
    if measured.error is not None:
        raise InputError(f"'{text}' has an uncertainty, but a plain {dimension} is needed here")
    return measured.value


def _readable_unit(value: float, dimension: Dimension) -> Unit:
    ladders = {"time": ("h", "min", "s", "ms", "us", "ns"), "frequency": ("MHz", "kHz", "Hz")}
    if dimension == "pressure" and abs(value) >= 1e9:
        return unit("GPa")
    for name in ladders.get(dimension, ()):
        if abs(value) >= unit(name).scale:
            return unit(name)
    return units_of(dimension)[0]


def format_quantity(value: float | Measured, dimension: Dimension, digits: int = 6) -> str:
    """Write an SI value as `parse_measured` reads it.

    >>> format_quantity(Measured(0.02558, 1e-4), "length")
    '25.58 ± 0.1 mm'
    """
    measured = value if isinstance(value, Measured) else Measured(value)
    shown = _readable_unit(measured.value, dimension)
    error = "" if measured.error is None else f" ± {measured.error / shown.scale:.{digits}g}"
    return f"{shown.from_si(measured.value):.{digits}g}{error} {shown.name}"


def split_heading(heading: str) -> tuple[str, Unit | None]:
    """Split a column's name into its lower-case stem and the unit that ends it.

    >>> [(stem, found.name) for stem, found in map(split_heading, ["vp0_km_s", "Pressure (bar)"])]
    [('vp0', 'km/s'), ('pressure', 'bar')]
    """
    bracketed = re.fullmatch(r"(.*?)[\s_]*[(\[]([^()\[\]]*)[)\]]", heading.strip())
    if bracketed and (found := find_unit(bracketed[2])):
        return "_".join(bracketed[1].lower().split()), found
    words = re.split(r"[\s_,]+", heading.strip())
    for cut in range(1, len(words)):
        if found := find_unit("_".join(words[cut:])):
            return "_".join(words[:cut]).lower(), found
    return "_".join(words).lower(), None
