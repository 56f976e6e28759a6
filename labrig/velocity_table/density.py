"""Each row's bulk density: given, in a column, or from grain density and porosity."""

from collections.abc import Mapping

from uncertainties import UFloat

from labrig.formats.tables import UserTable, read_table
from labrig.velocity_table.columns import find_column
from labrig.velocity_table.inputs import SharedInputs, measured_cells
from labrig.velocity_table.options import TableOptions
from labrig_instruments.errors import InputError, suggestion
from labrig_instruments.units import Measured

_BULK = ("bulk_density", "density", "rho", "rhob", "rho_bulk", "rho_b", "dens")
_SAMPLE = ("sample", "sample_id", "sample_name", "specimen", "core", "rock")
_DRY = ("", "dry", "air", "oven_dry", "oven dry", "room dry")


def sample_of(labels: Mapping[str, str]) -> str:
    return next((labels[stem] for stem in _SAMPLE if stem in labels), "")


def state_of(labels: Mapping[str, str]) -> str:
    return labels.get("fluid", labels.get("state", "")).lower()


class _Stated:
    """The densities and porosities in one table."""

    def __init__(self, table: UserTable) -> None:
        self.bulk = measured_cells(table, find_column(table, "density", *_BULK), "density")
        grain = find_column(table, "density", "grain_density", "rho_grain", "matrix_density")
        self.grain = measured_cells(table, grain, "density")
        self.porosity = _porosities(table) if grain else [None] * len(table)


def _porosities(table: UserTable) -> list[Measured | None]:
    column = find_column(table, "fraction", "porosity", "phi", "porosity_frac", "porosity_fraction")
    if column is None or column.unit is not None:
        return measured_cells(table, column, "fraction")
    values = column.numbers().tolist()
    for row, value in enumerate(values):
        if value > 1:
            raise InputError(
                f"{column.place(row)}: a porosity above 1 needs its unit; name it porosity_percent"
            )
    return [Measured(value) if value >= 0 else None for value in values]


class Densities:
    """In order: the option, the table's own columns, the table of samples, the sample's description."""

    def __init__(self, table: UserTable, options: TableOptions, shared: SharedInputs) -> None:
        self._options, self._shared = options, shared
        self._fluids = {state.lower(): density for state, density in options.fluids.items()}
        self._own = None if options.density else _Stated(table)
        self._listed: _Stated | None = None
        self._rows: dict[tuple[str, str], int] = {}
        self.notes: list[str] = []
        if options.density and find_column(table, "density", *_BULK):
            self.notes.append("the density given takes the place of the table's own")
        if options.densities is not None:
            self._read_samples(read_table(options.densities), table)

    def _read_samples(self, samples: UserTable, table: UserTable) -> None:
        for each in (samples, table):
            if not any(column.stem in _SAMPLE for column in each.columns):
                raise InputError(f"{each.path}: needs a 'sample' column, by which densities are looked up")
        self._listed = _Stated(samples)
        if not any(self._listed.bulk) and not (any(self._listed.grain) and any(self._listed.porosity)):
            raise InputError(
                f"{samples.path}: needs a column such as density_kg_m3, or grain_density_kg_m3 "
                "and porosity_percent"
            )
        texts = {column.stem: column.texts() for column in samples.columns}
        for row in range(len(samples)):
            labels = {stem: cells[row] for stem, cells in texts.items()}
            if (key := (sample_of(labels), state_of(labels))) in self._rows:
                raise InputError(f"{samples.place(row)}: sample '{key[0]}' is listed twice")
            self._rows[key] = row

    def check_states(self, states: set[str]) -> None:
        for state in self._fluids.keys() - states:
            advice = suggestion(state, sorted(states)) if any(states) else "the table has no 'state' column"
            raise InputError(f"--fluid-density: no row is in the state '{state}'; {advice}")

    def at(self, row: int, labels: Mapping[str, str]) -> tuple[UFloat | None, str]:
        """A row's density, and any doubt about it."""
        sample, state = sample_of(labels), state_of(labels)
        if self._options.density is not None:
            return self._shared.get(sample, "density", self._options.density), ""
        listed = self._rows.get((sample, state), self._rows.get((sample, "")))
        for stated, index in ((self._own, row), (self._listed, listed)):
            if stated is None or index is None:
                continue
            if stated.bulk[index] is not None:
                return self._shared.get(sample, "density", stated.bulk[index]), ""
            grain = self._shared.get(sample, "grain density", stated.grain[index])
            porosity = self._shared.get(sample, "porosity", stated.porosity[index])
            if grain is not None and porosity is not None:
                return self._saturated(grain * (1 - porosity), porosity, state)
        return self._shared.get(sample, "density", self._options.sample.density), ""

    def _saturated(self, dry: UFloat, porosity: UFloat, state: str) -> tuple[UFloat, str]:
        fluid = self._shared.get("", "fluid density", self._fluids.get(state))
        if fluid is not None:
            return dry + fluid * porosity, ""
        return dry, "" if state in _DRY else f"the density leaves out the {state}; give --fluid-density"
