"""Writing one table or one figure to a file, in the kind that the file's name asks for."""

from collections.abc import Iterable
from pathlib import Path

from matplotlib.figure import Figure

from labrig.report.style import Units, rendered
from labrig.table import Table
from labrig_instruments.durable import write_durably
from labrig_instruments.errors import InputError
from labrig_instruments.units import unit

FIGURE_KINDS = ("png", "svg", "pdf")
TABLE_KINDS = ("csv", "xlsx")

# The unit that a chosen one replaces. Moduli stay in GPa, whatever the unit of pressure.
_USUAL = {
    "pressure": "MPa",
    "velocity": "m/s",
    "time": "us",
    "length": "mm",
    "density": "kg/m3",
    "temperature": "degC",
}


def chosen_units(names: Iterable[str]) -> Units:
    """The replacements that a list of units stands for.

    >>> chosen_units(["psi", "KM/S"])
    {'MPa': 'psi', 'm/s': 'km/s'}
    """
    replacements = {}
    for chosen in map(unit, names):
        if chosen.dimension not in _USUAL:
            raise InputError(f"'{chosen.name}' cannot be chosen; give a unit of {', '.join(_USUAL)}")
        replacements[_USUAL[chosen.dimension]] = chosen.name
    return replacements


def _kind(path: Path, kinds: tuple[str, ...]) -> str:
    kind = path.suffix.lower().removeprefix(".")
    if kind not in kinds:
        raise InputError(f"{path}: the name should end in one of " + ", ".join(f".{each}" for each in kinds))
    return kind


def save_table(table: Table, path: Path) -> None:
    if _kind(path, TABLE_KINDS) == "csv":
        write_durably(path, table.csv().encode(errors="replace"))
    else:
        from labrig.report.spreadsheet import workbook  # openpyxl is slow to import

        write_durably(path, workbook({"results": table}))


def save_figure(figure: Figure, path: Path) -> None:
    write_durably(path, rendered(figure, _kind(path, FIGURE_KINDS)))
