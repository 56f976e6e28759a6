"""`labrig compare`: several runs, or the cycles of one, on common plots."""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from labrig.analysis import Analysis
from labrig.cli.export import Formats, Out, UnitNames, checked, list_written, write_all
from labrig.report.comparison import compare
from labrig.store import Run, open_run
from labrig_instruments.durable import write_durably


def _names(runs: Sequence[Run]) -> list[str]:
    """The samples' names; or, where two are alike, the folders'."""
    for names in ([run.name for run in runs], [run.folder.resolve().name for run in runs]):
        if len(set(names)) == len(names):
            return names
    return [f"{place}: {run.name}" for place, run in enumerate(runs, 1)]


def command(
    runs: Annotated[list[Path], typer.Argument(help="The runs' folders. One run compares its cycles.")],
    out: Out,
    formats: Formats = None,
    units: UnitNames = None,
) -> None:
    """Plot several runs together. A dry and a saturated run also get measured against predicted."""
    kinds, shown_in = checked(out, formats, units)
    with ExitStack() as stack:
        opened = [stack.enter_context(open_run(run)) for run in runs]
        analyses = {name: Analysis(run).finalise() for name, run in zip(_names(opened), opened, strict=True)}
        comparison = compare(analyses, shown_in)
    tables = {"saturation": comparison.saturation} if comparison.saturation else {}
    write_all(out, kinds, tables, comparison.figures)
    write_durably(out / "report.html", comparison.html().encode(errors="replace"))
    list_written(out)
