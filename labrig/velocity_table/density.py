"""Each row's bulk density: given, in a column, or from grain density and porosity."""

from collections.abc import Mapping

from uncertainties import UFloat

from labrig.formats.tables import UserTable, read_table
from labrig.rockphysics.validity import ImpossibleError, require_porosity
from labrig.velocity_table.columns import find_column
from labrig.velocity_table.inputs import SharedInputs, fraction_cells, measured_cells
from labrig.velocity_table.labels import is_dry, sample_label, sample_of, state_of
from labrig.velocity_table.options import TableOptions
from labrig_instruments.errors import InputError, suggestion
from labrig_instruments.units import Measured

_BULK = ("bulk_density", "density", "rho", "rhob", "rho_bulk", "rho_b", "dens", "ρ")
GRAIN_DENSITY = ("grain_density", "rho_grain", "matrix_density")
POROSITY = ("porosity", "phi")
_DRY_INPUTS = ("dry density", "grain density")


def is_of_dry_rock(density: UFloat) -> bool:
    """Whether a table's density was made of a dry one, or of grains and porosity, with no fluid added."""
    tags = {source.tag for source in density.derivatives}
    return "fluid density" not in tags and not tags.isdisjoint(_DRY_INPUTS)


class _Stated:
    """The densities and porosities in one table."""

    def __init__(self, table: UserTable) -> None:
        def cells(*stems: str) -> list[Measured | None]:
            return measured_cells(table, find_column(table, "density", *stems), "density")

        def in_state(*words: str) -> list[Measured | None]:
            return cells(
                *(each for word in words for stem in _BULK for each in (f"{word}_{stem}", f"{stem}_{word}"))
            )

        self.bulk, self.grain = cells(*_BULK), cells(*GRAIN_DENSITY)
        self.dry, self.wet = in_state("dry"), in_state("saturated", "sat", "wet")
        needed = any(self.grain) or any(self.dry)
        self.porosity = fraction_cells(table, *POROSITY) if needed else [None] * len(table)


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
            if sample_label([column.stem for column in each.columns]) is None:
                raise InputError(f"{each.path}: needs a 'sample' column, by which densities are looked up")
        self._listed = listed = _Stated(samples)
        if not any(listed.bulk + listed.dry + listed.wet) and not (
            any(listed.grain) and any(listed.porosity)
        ):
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
            if stated is not None and index is not None:
                density, doubt = self._of_row(stated, index, sample, state)
                if density is not None or doubt:
                    return density, doubt
        return self._shared.get(sample, "density", self._options.sample.density), ""

    def _of_row(self, stated: _Stated, row: int, sample: str, state: str) -> tuple[UFloat | None, str]:
        saturated = bool(state) and not is_dry(state)
        if bulk := stated.bulk[row] or (stated.wet[row] if saturated else None):
            return self._shared.get(sample, "density", bulk), ""
        porosity = self._shared.get(sample, "porosity", stated.porosity[row])
        doubt = ""
        # A porosity from two densities can be below zero by its error.
        if porosity is not None and not -2 * porosity.std_dev <= porosity.nominal_value <= 0:
            try:
                require_porosity(porosity)
            except ImpossibleError as impossible:
                porosity, doubt = None, str(impossible)
        dry = self._shared.get(sample, "dry density", stated.dry[row])
        if dry is None and stated.grain[row] and porosity is not None:
            dry = self._shared.get(sample, "grain density", stated.grain[row]) * (1 - porosity)
        if dry is None:
            return self._shared.get(sample, "density", None if state else stated.wet[row]), doubt
        fluid = self._shared.get("", "fluid density", self._fluids.get(state))
        if fluid is not None and porosity is not None:
            return dry + fluid * porosity, ""
        if saturated:
            wanted = "--fluid-density" if porosity is not None else "a porosity and --fluid-density"
            missing = "pore fluid" if state in ("sat", "saturated", "wet") else state
            return dry, f"the density leaves out the {missing}; give {wanted}"
        return dry, "the dry density is used, since no state is given" if not state and stated.wet[
            row
        ] else ""
