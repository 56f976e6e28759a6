"""The table that `demo`, `run` and `replay` print at the end."""

from collections.abc import Sequence

import typer
from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from labrig.analysis import Analysis
from labrig.analysis.cautions import cautions
from labrig.analysis.tables import headline_tables, tally
from labrig.cli.terminal import printable, say, warn
from labrig.table import Table

_MOST_ROWS = 12  # the rest is in the files
_WIDTH_IN_A_PIPE = 200


def _spread(count: int, peak: int) -> Sequence[int]:
    """A few evenly spread rows, with the first, the last and the peak among them."""
    stride = -(-count // _MOST_ROWS)
    return sorted({*range(peak % stride, count, stride), 0, count - 1})


def _rich_table(title: str, table: Table, rows: Sequence[int]) -> RichTable:
    shown = RichTable(title=title, title_justify="left", box=box.SIMPLE_HEAD, collapse_padding=True)
    for column in table.columns:
        shown.add_column(Text(printable(column.label(separator="\n"))), justify="right", overflow="fold")
    cells = [column.texts() for column in table.columns]
    for row in rows:
        shown.add_row(*(Text(printable(column[row])) for column in cells))
    return shown


def print_summary(analysis: Analysis) -> None:
    if not analysis.suites:
        say("No trace was recorded.")
        return
    console = Console(highlight=False)
    if not console.is_terminal:
        console.width = _WIDTH_IN_A_PIPE
    steps = analysis.velocities().steps
    peak = max(range(len(steps)), key=lambda row: steps[row].conditions.load or 0.0)
    for title, table in headline_tables(analysis).items():
        console.print(_rich_table(title, table, _spread(len(steps), peak)))
    typer.echo(printable(f"{tally(analysis)}\nReport: {analysis.run.folder / 'report.html'}"))
    warn(cautions(analysis))
