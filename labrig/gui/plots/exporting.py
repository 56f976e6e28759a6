"""Asking where to save a plot or a table, and saving it off the GUI thread."""

import re
from collections.abc import Callable
from pathlib import Path

from matplotlib.figure import Figure
from PySide6.QtWidgets import QWidget

from labrig.analysis import Analysis
from labrig.gui import dialogs
from labrig.gui.context import Context
from labrig.report.export import FIGURE_KINDS, TABLE_KINDS, save_figure, save_table
from labrig.report.page import report_html
from labrig.report.suite_figure import suite_figure
from labrig.store import open_run
from labrig.table import Table
from labrig_instruments.durable import write_durably


def _target(parent: QWidget, context: Context, title: str, kinds: tuple[str, ...]) -> Path | None:
    stem = re.sub(r"\W+", "-", title.lower()).strip("-")
    return dialogs.choose_target(parent, f"Export {title}", context.folder / f"{stem}.{kinds[0]}", kinds)


def _save(context: Context, path: Path, write: Callable[[], None]) -> None:
    context.chores.submit(write, lambda _: context.said.emit(f"Saved {path}"), doing=f"Saving {path.name}")


def export_figure(parent: QWidget, context: Context, title: str, figure: Callable[[], Figure]) -> None:
    if path := _target(parent, context, title, FIGURE_KINDS):
        _save(context, path, lambda: save_figure(figure(), path))


def export_suite(parent: QWidget, context: Context, folder: Path, channel: str) -> None:
    units = context.preferences.units

    def figure() -> Figure:
        with open_run(folder) as run:
            return suite_figure(Analysis(run).finalise(), [channel], units)

    export_figure(parent, context, f"{channel} suite", figure)


def export_report(parent: QWidget, context: Context, folder: Path) -> None:
    """It analyses the run for itself, so that the user can go on working meanwhile."""
    units = context.preferences.units

    def write(path: Path) -> None:
        with open_run(folder) as run:
            write_durably(path, report_html(Analysis(run).finalise(), units).encode(errors="replace"))

    if path := _target(parent, context, f"{folder.name} report", ("html",)):
        _save(context, path, lambda: write(path))


def export_table(parent: QWidget, context: Context, title: str, table: Callable[[], Table]) -> None:
    """In the units that the window shows."""
    units = context.preferences.units
    if path := _target(parent, context, title, TABLE_KINDS):
        _save(context, path, lambda: save_table(table().in_units(units), path))
