"""Building a table row by row, so that what is wrong with one row flags that row and stops no other."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from labrig.elasticity.arithmetic import Number, column
from labrig.elasticity.results import step_columns
from labrig.rockphysics.interpreting.needs import MissingError, Need
from labrig.rockphysics.interpreting.specimen import Specimen
from labrig.rockphysics.validity import ImpossibleError, collecting_warnings
from labrig.table import Column, Table
from labrig.velocities import effective_pressure

_MOST_WARNINGS = 12  # repeated on the terminal; the rest are only in their rows


class Result(NamedTuple):
    """One cell: a number in SI with the unit to show it in, a word, or None."""

    name: str
    value: Number
    unit: str = ""


Relation = Callable[[Specimen], Iterable[Result]]


@dataclass
class Row:
    specimen: Specimen
    results: dict[str, Result] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)
    lacking: dict[str, tuple[Need, ...]] = field(default_factory=dict)  # by the relation's title

    def apply(self, relations: Mapping[str, Relation]) -> "Row":
        """Keep what each relation gives, up to where it finds something missing or impossible."""
        with collecting_warnings() as warnings:
            for title, relation in relations.items():
                try:
                    for result in relation(self.specimen):
                        self.results[result.name] = result
                except MissingError as missing:
                    self.lacking[title] = missing.needs
                except ImpossibleError as impossible:
                    self.refusals.append(str(impossible))
        self.warnings += warnings
        return self

    @property
    def flag(self) -> str:
        return "; ".join(dict.fromkeys([*self.refusals, *self.specimen.step.flags, *self.warnings]))


def require_some(rows: Sequence[Row], title: str) -> None:
    """Refuse if no row has what a table's main relation needs; otherwise flag those that lack it."""
    lacking = [need for row in rows for need in row.lacking.get(title, ())]
    if lacking and all(title in row.lacking or row.refusals for row in rows):
        raise MissingError(*lacking)
    for row in rows:
        row.refusals += [
            f"needs {need.key}" + (f" ({need.option})" if need.option else "")
            for need in row.lacking.pop(title, ())
        ]


def result_column(name: str, values: Sequence[Number], unit: str = "") -> Column:
    """With a column of errors only if some value has one."""
    made = column(name, values, unit)
    return made if any(made.errors or ()) else replace(made, errors=None)


def condition_columns(rows: Sequence[Row]) -> list[Column]:
    """The labels, position and conditions of the rows' steps."""
    specimens = [row.specimen for row in rows]
    columns = step_columns([specimen.step for specimen in specimens])
    effective = [
        effective_pressure(each.step.conditions, each.sample.effective_pressure_coefficient)
        for each in specimens
    ]
    return [
        replace(each, values=effective) if each.name == "effective_pressure" else each for each in columns
    ]


def table_of(rows: Sequence[Row], leading: Sequence[Column], always: Iterable[Result] = ()) -> Table:
    """`leading` columns, the results, then the flag. The columns of `always` stand even if they are empty."""
    units = {result.name: result.unit for result in always}
    # The fullest rows first, so that a gap in the first row does not change the columns' order.
    for row in sorted(rows, key=lambda row: -len(row.results)):
        units |= {result.name: result.unit for result in row.results.values()}
    results = [
        result_column(name, [row.results[name].value if name in row.results else None for row in rows], unit)
        for name, unit in units.items()
    ]
    flags = Column("flag", [row.flag for row in rows])
    kept = [each for each in leading if each.name not in (*units, "flag")]
    return Table([*kept, *results, flags], _notes(rows))


def _notes(rows: Sequence[Row]) -> list[str]:
    notes = list(dict.fromkeys(assumption for row in rows for assumption in row.specimen.assumptions))
    notes += list(dict.fromkeys(warning for row in rows for warning in row.warnings))[:_MOST_WARNINGS]
    if refused := [row for row in rows if row.refusals]:
        notes.append(
            f"{len(refused)} of {len(rows)} rows lack results, and their flags say why; "
            f"at step {refused[0].specimen.step.number}: {refused[0].refusals[0]}"
        )
    titles: dict[tuple[Need, ...], dict[str, None]] = {}
    for row in rows:
        for title, lacking in row.lacking.items():
            titles.setdefault(lacking, {})[title] = None
    for lacking, wanted in titles.items():
        notes.append(f"{', '.join(wanted)}: would need {'; '.join(need.key for need in lacking)}")
    return notes
