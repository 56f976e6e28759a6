"""The table that `demo`, `run` and `replay` print at the end."""

from collections.abc import Iterator, Sequence

import typer
from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from labrig.analysis import Analysis
from labrig.analysis.cautions import cautions
from labrig.analysis.tables import filled_rows, headline_tables, peak_row, tally
from labrig.cli.terminal import printable, say, warn
from labrig.table import Column, Table

_MOST_ROWS = 12  # the rest is in the files
_WIDTH_IN_A_PIPE = 200
_GAP = 2  # between columns


def _spread(table: Table, loads: Sequence[float | None]) -> list[int]:
    """A few evenly spread rows that hold a result, with the first, the last and the peak among them."""
    filled, peak = filled_rows(table), peak_row(table, loads)
    if peak is None:
        return []
    stride = -(-len(filled) // _MOST_ROWS)
    return sorted({*filled[filled.index(peak) % stride :: stride], filled[0], filled[-1]})


def _width(column: Column) -> int:
    return max(map(len, (*column.label("\n").splitlines(), *column.texts()))) + _GAP


def _parts_that_fit(table: Table, width: int) -> Iterator[Table]:
    """A wide table in several, each of which begins with the columns that say which step a row is."""
    place = [column for column in table.columns if column.errors is None and not column.is_empty]
    part: list[Column] = []
    for column in (each for each in table.columns if each.errors is not None):
        if part and sum(map(_width, (*place, *part, column))) + _GAP > width:
            yield Table([*place, *part])
            part = []
        part.append(column)
    yield Table([*place, *part])


def _rich_table(title: str, table: Table) -> RichTable:
    shown = RichTable(title=title, title_justify="left", box=box.SIMPLE_HEAD, collapse_padding=True)
    for column in table.columns:
        shown.add_column(Text(printable(column.label(separator="\n"))), justify="right", overflow="fold")
    for row in zip(*(column.texts() for column in table.columns), strict=True):
        shown.add_row(*(Text(printable(cell)) for cell in row))
    return shown


def print_summary(analysis: Analysis) -> None:
    if not analysis.suites:
        say("No trace was recorded.")
        return
    console = Console(highlight=False)
    if not console.is_terminal:
        console.width = _WIDTH_IN_A_PIPE
    steps = analysis.velocities().steps
    loads = [step.conditions.load for step in steps]
    for title, table in headline_tables(analysis).items():
        if rows := _spread(table, loads):
            shown = table.rows(rows).with_footnotes()
            for part in _parts_that_fit(shown, console.width):
                console.print(_rich_table(title, part))
            for note in shown.notes:
                typer.echo(printable(note))
    typer.echo(printable(f"{tally(analysis)}\nReport: {analysis.run.folder / 'report.html'}"))
    warn(cautions(analysis))
