"""`labrig export`: a run's tables, figures and traces as files to hand in."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import typer
from matplotlib.figure import Figure

from labrig.analysis import Analysis
from labrig.cli import options
from labrig.cli.terminal import printable
from labrig.report.contents import Contents
from labrig.report.export import FIGURE_KINDS, TABLE_KINDS, chosen_units, save_figure, save_table
from labrig.report.page import page_html
from labrig.report.spreadsheet import workbook
from labrig.report.style import Units
from labrig.report.traces import export_traces
from labrig.store import open_run
from labrig.table import Table
from labrig_instruments.durable import write_durably
from labrig_instruments.errors import InputError, suggestion

Out = Annotated[Path, typer.Option(help="A new or empty folder.")]
Formats = Annotated[
    list[str] | None,
    typer.Option(
        "--format", help="csv or xlsx for tables; png, svg or pdf for figures. Several may be given."
    ),
]
UnitNames = Annotated[list[str] | None, typer.Option("--unit", help="A unit to use, such as psi or km/s.")]


def checked(out: Path, formats: list[str] | None, units: list[str] | None) -> tuple[set[str], Units]:
    """The kinds of file and the units that were asked for, once `out` is known to be free."""
    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        raise InputError(f"--out: {out} is not empty, and nothing is overwritten; choose a new folder")
    kinds = {kind.strip().lower() for text in formats or ["csv,png"] for kind in text.split(",")}
    for kind in kinds - {*TABLE_KINDS, *FIGURE_KINDS}:
        raise InputError(f"--format: '{kind}' is not known; {suggestion(kind, TABLE_KINDS + FIGURE_KINDS)}")
    with options.option("--unit"):
        return kinds, chosen_units(name for text in units or () for name in text.split(","))


def write_all(out: Path, kinds: set[str], tables: Mapping[str, Table], figures: Mapping[str, Figure]) -> None:
    out.mkdir(parents=True, exist_ok=True)
    if "xlsx" in kinds and tables:
        write_durably(out / "tables.xlsx", workbook(tables))
    if "csv" in kinds:
        for name, table in tables.items():
            save_table(table, out / f"{name}.csv")
    for kind in kinds.intersection(FIGURE_KINDS):
        for name, figure in figures.items():
            save_figure(figure, out / f"{name}.{kind}")


def list_written(out: Path) -> None:
    for path in sorted(out.iterdir()):
        typer.echo(printable(str(path)))


def command(
    run: Annotated[Path, typer.Argument(help="The run's folder.")],
    out: Out,
    formats: Formats = None,
    units: UnitNames = None,
    traces: Annotated[
        bool, typer.Option("--traces", help="Also each trace as CSV, with a manifest.")
    ] = False,
) -> None:
    """Write a run's report, tables and figures (CSV and PNG by default), in the units of your choice."""
    kinds, shown_in = checked(out, formats, units)
    with open_run(run) as opened:
        contents = Contents(Analysis(opened).finalise(), shown_in)
        write_all(out, kinds, contents.tables(), contents.figures)
        write_durably(out / "report.html", page_html(contents).encode(errors="replace"))
        if traces:
            export_traces(opened, out / "traces")
    list_written(out)
