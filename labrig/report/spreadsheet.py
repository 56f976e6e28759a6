"""Tables as one XLSX workbook, in which text is always text and never a formula."""

import io
from collections.abc import Mapping
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from labrig.table import Cell, Table

_LONGEST_SHEET_NAME = 31  # Excel's limit
_NARROWEST_COLUMN = 12  # characters


def _cell(sheet: Any, value: Cell, bold: bool = False) -> Any:
    if not isinstance(value, str):
        return value
    cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("?", value))
    cell.data_type = "s"
    if bold:
        cell.font = Font(bold=True)
    return cell


def workbook(tables: Mapping[str, Table]) -> bytes:
    """A sheet for each table, and a last one for their notes."""
    book = Workbook(write_only=True)
    for name, table in tables.items():
        sheet = book.create_sheet(name[:_LONGEST_SHEET_NAME])
        shown = table.shown()
        sheet.freeze_panes = "A2"
        for place, heading in enumerate(shown, 1):
            sheet.column_dimensions[get_column_letter(place)].width = max(len(heading) + 3, _NARROWEST_COLUMN)
        sheet.append([_cell(sheet, heading, bold=True) for heading in shown])
        for row in zip(*shown.values(), strict=True):
            sheet.append([_cell(sheet, value) for value in row])
    if notes := [(name, note) for name, table in tables.items() for note in table.notes]:
        sheet = book.create_sheet("notes")
        for row in notes:
            sheet.append([_cell(sheet, text) for text in row])
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()
