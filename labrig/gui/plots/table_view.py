"""A table of results on a card, with its notes."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QKeySequence
from PySide6.QtWidgets import QApplication, QHeaderView, QTableView

from labrig.gui import dialogs
from labrig.gui.context import Context
from labrig.gui.look.parts import OneLine, button, column, giving_way, growing, icon_button, row, styled
from labrig.gui.look.view import View
from labrig.gui.plots.exporting import export_table
from labrig.gui.sheets.chart import Place
from labrig.table import Column, Table

Index = QModelIndex | QPersistentModelIndex
_TOP = QModelIndex()
_ROW_HEIGHT = 26
_PADDING, _WIDEST = 30, 640  # pixels
_MEASURED_ROWS = 8


def _text(of: Column, at: int) -> str:
    """One cell, so that a long table costs no more to show than a short one."""
    errors = None if of.errors is None else of.errors[at : at + 1]
    return replace(of, values=of.values[at : at + 1], errors=errors).texts()[0]


def _telling_rows(of: Column) -> list[int]:
    """A few rows spread through the table, and the one whose number needs the most digits."""
    rows = list(range(0, len(of.values), 1 + len(of.values) // _MEASURED_ROWS))
    if of.errors is not None and rows:
        errors = np.array(of.errors, dtype=np.float64)
        rows.append(int(np.where(errors > 0, errors, np.inf).argmin()))
    elif rows and isinstance(of.values[0], str):
        rows.append(max(range(len(of.values)), key=lambda row: len(of.values[row] or "")))
    return rows


class _Model(QAbstractTableModel):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.table = Table([])
        self._context = context

    def hold(self, table: Table) -> None:
        self.beginResetModel()
        self.table = table
        self.endResetModel()

    def rowCount(self, parent: Index = _TOP) -> int:
        return len(self.table)

    def columnCount(self, parent: Index = _TOP) -> int:
        return len(self.table.columns)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        if role in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole):
            return _text(self.table.columns[index.column()], index.row())
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return self._alignment(index.column())
        if role == Qt.ItemDataRole.ForegroundRole and self.table.columns[index.column()].name == "flag":
            return QColor(self._context.preferences.theme.warning)
        return None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> object:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.table.columns):
            return None
        if role == Qt.ItemDataRole.DisplayRole:
            return self.table.columns[section].label()
        return self._alignment(section) if role == Qt.ItemDataRole.TextAlignmentRole else None

    def _alignment(self, at: int) -> Qt.AlignmentFlag:
        is_text = any(isinstance(value, str) for value in self.table.columns[at].values[:1])
        return Qt.AlignmentFlag.AlignVCenter | (
            Qt.AlignmentFlag.AlignLeft if is_text else Qt.AlignmentFlag.AlignRight
        )


class TableView(View):
    chosen = Signal(object)  # the Place of a row that was double-clicked

    def __init__(self, context: Context) -> None:
        super().__init__(context.preferences.changed)
        self.table = Table([])
        self.grid = QTableView(showGrid=False, wordWrap=False)
        self._context, self._title = context, OneLine(kind="heading")
        self._model = _Model(context)
        self._note = OneLine(kind="small")
        self._more = button("", self._show_notes, "link")
        self._set_up_grid()
        export = icon_button("export", "Export the table", self.export)
        header = row(self._title, giving_way(self._note), self._more, export, margins=(4, 0))
        styled(self, "card").setLayout(column(header, growing(self.grid), gap=2, margins=(8, 5)))

    def _set_up_grid(self) -> None:
        grid = self.grid
        grid.setModel(self._model)
        grid.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        grid.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        grid.setTabKeyNavigation(False)
        grid.verticalHeader().hide()
        grid.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        grid.verticalHeader().setDefaultSectionSize(_ROW_HEIGHT)
        grid.horizontalHeader().setHighlightSections(False)
        grid.doubleClicked.connect(self._choose)
        copy = grid.addAction("Copy")
        copy.setShortcut(QKeySequence.StandardKey.Copy)
        copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        copy.triggered.connect(self._copy)

    def show_table(self, title: str, table: Table) -> None:
        self._title.setText(title)
        self.table = table
        self.refresh()

    def refresh(self) -> None:
        shown, notes = self.table.in_units(self._context.preferences.units), self.table.notes
        scrolled = self.grid.verticalScrollBar().value()
        self._model.hold(shown)
        for at, each in enumerate(shown.columns):
            self.grid.setColumnHidden(at, each.is_empty)
            longest = max([each.label(), *(_text(each, row) for row in _telling_rows(each))], key=len)
            self.grid.setColumnWidth(
                at, min(self.fontMetrics().horizontalAdvance(longest) + _PADDING, _WIDEST)
            )
        self.grid.verticalScrollBar().setValue(scrolled)
        self._note.setText(dialogs.sentence(notes[0]) if notes else "")
        self._more.setText(f"All {len(notes)} notes")
        self._more.setVisible(len(notes) > 1)

    def export(self) -> None:
        table = self.table
        export_table(self, self._context, self._title.text(), lambda: table)

    def _show_notes(self) -> None:
        dialogs.tell(self, "Notes on these results", "\n\n".join(map(dialogs.sentence, self.table.notes)))

    def _copy(self) -> None:
        columns = self._model.table.columns
        rows = sorted(index.row() for index in self.grid.selectionModel().selectedRows())
        lines = [[each.label() for each in columns], *([_text(each, at) for each in columns] for at in rows)]
        QApplication.clipboard().setText("\n".join("\t".join(line) for line in lines))

    def _choose(self, index: QModelIndex) -> None:
        steps, channels = self.table.column("step"), self.table.column("channel")
        if steps is not None and isinstance(step := steps.values[index.row()], int):
            self.chosen.emit(Place(str(channels.values[index.row()]) if channels else "", step))
