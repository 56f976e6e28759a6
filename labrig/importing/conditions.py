"""The sample's state, from the columns of a manifest or a log."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields

import numpy as np

from labrig.formats.tables import TableColumn, UserTable
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Conditions, Floats
from labrig_instruments.units import Dimension

CONFINING = ("pressure", "confining", "confining_pressure", "confining_stress", "cell_pressure", "pc",
             "p_c", "pconf", "p_conf", "conf_pressure", "conf._pressure", "confiningpressure")  # fmt: skip
PORE = ("pore", "pore_pressure", "pp", "p_p", "ppore", "p_pore", "porepressure")
AXIAL = ("axial", "axial_stress", "stress")
DEVIATORIC = ("deviatoric", "deviatoric_stress", "differential_stress")
TEMPERATURE = ("temperature", "temp")
SHORTENING = ("shortening",)
STRAIN = ("axial_strain", "strain")
STEMS = (*CONFINING, *PORE, *AXIAL, *DEVIATORIC, *TEMPERATURE, *SHORTENING, *STRAIN)

_NO_READING = (-999, -999.25, -9999, -99999, 9.9e37, 9.91e37)  # as loggers and SCPI write it
_LARGEST_STRAIN = 0.5  # more than this is a percentage without its sign, or microstrain


@dataclass(frozen=True)
class States:
    """`Conditions` for every row, as arrays in SI with NaN where unknown."""

    confining: Floats
    pore: Floats
    axial: Floats
    deviatoric: Floats
    temperature: Floats
    shortening: Floats

    def combined(self, other: "States", combine: Callable[[Floats, Floats], Floats]) -> "States":
        return States(
            *(combine(getattr(self, each.name), getattr(other, each.name)) for each in fields(self))
        )

    @property
    def total_axial(self) -> Floats:
        return np.where(np.isnan(self.axial), self.confining + self.deviatoric, self.axial)

    @property
    def loads(self) -> Floats:
        """What the experiment steps: the confining pressure, unless the axial stress moves much further."""
        axial = self.total_axial
        return axial if _span(axial) > 2 * _span(self.confining) else self.confining

    def conditions(self, times: Floats) -> list[Conditions]:
        columns = (self.confining, self.pore, self.total_axial, self.temperature, self.shortening, times)
        rows = zip(*(column.tolist() for column in columns), strict=True)
        return [Conditions(*(None if math.isnan(value) else value for value in row)) for row in rows]


def _span(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(np.ptp(known)) if known.size else 0.0


def read_states(table: UserTable, length: float | None) -> tuple[States, list[str]]:
    """The conditions that a table gives, and notes. `length` turns axial strain into shortening."""
    notes = []

    def quantity(stems: tuple[str, ...], dimension: Dimension) -> Floats:
        column = table.column(*stems)
        if column is None:
            return np.full(len(table), np.nan)
        if dimension == "temperature" and column.unit is None:
            notes.append(f"'{column.heading}' was not used, since it has no unit such as degC")
            return np.full(len(table), np.nan)
        values = column.si(dimension)
        absent = np.isin(values, column.unit.to_si(np.array(_NO_READING)) if column.unit else ())
        if absent.any():
            first = int(absent.argmax())
            notes.append(f"{column.place(first)}: {column.texts()[first]} was taken to mean no reading")
        return np.where(absent, np.nan, values)

    shortening = quantity(SHORTENING, "length")
    strain = table.column(*STRAIN)
    if strain is not None and table.column(*SHORTENING) is None:
        if length is None:
            notes.append(f"'{strain.heading}' was not used, since no single length is given")
        else:
            shortening = _strain(strain) * length
    if np.count_nonzero(shortening < 0) > np.count_nonzero(shortening > 0):
        notes.append("the plug mostly lengthens; labrig counts shortening and compressive strain as positive")
    stresses = (quantity(stems, "pressure") for stems in (CONFINING, PORE, AXIAL, DEVIATORIC))
    confining, pore, axial, deviatoric = stresses
    return States(confining, pore, axial, deviatoric, quantity(TEMPERATURE, "temperature"), shortening), notes


def _strain(column: TableColumn) -> Floats:
    strain = column.numbers() if column.unit is None else column.si("fraction")
    too_large = np.flatnonzero(np.abs(strain) > _LARGEST_STRAIN)
    if too_large.size:
        raise InputError(
            f"{column.place(int(too_large[0]))}: a strain of {strain[too_large[0]]:g} is too large; "
            f"name the column '{column.stem}_percent' or '{column.stem}_ppm' if it is not a plain fraction"
        )
    return strain


def names_a_load(table: UserTable) -> bool:
    return any(column.stem in (*CONFINING, *AXIAL, *DEVIATORIC) for column in table.columns)
