"""The cells of an Excel workbook, as text."""

import io
import warnings
import zipfile
from datetime import date, time, timedelta
from typing import Any

from labrig.formats.limits import MAX_TABLE_BYTES, MAX_TABLE_CELLS, MAX_TABLE_ROWS, check_unpacked_size
from labrig.formats.text import Row, clean
from labrig_instruments.errors import InputError

_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def read_sheets(data: bytes) -> dict[str, list[Row]]:
    """The rows of each visible sheet that has any, by its name."""
    if data.startswith(_OLD_EXCEL):
        raise InputError("is an old (.xls) or password-protected workbook; save it as .xlsx or CSV")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_unpacked_size(archive, MAX_TABLE_BYTES)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            return _sheets(data)
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever zipfile, zlib or the XML parser raises
        raise InputError("is damaged, or is not an .xlsx workbook; save it as .xlsx or CSV") from None


def as_text(data: bytes) -> str:
    """A workbook of one sheet as tab-separated text, each row on the line of its number."""
    sheets = read_sheets(data)
    if len(sheets) != 1:
        raise InputError(f"has {len(sheets)} filled sheets; save the one that holds the waveform as CSV")
    lines = {row.line: "\t".join(row.cells) for rows in sheets.values() for row in rows}
    return "".join(lines.get(number, "") + "\n" for number in range(1, max(lines) + 1))


def _sheets(data: bytes) -> dict[str, list[Row]]:
    from openpyxl import load_workbook

    values = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    formulas = load_workbook(io.BytesIO(data), read_only=True)
    visible = [sheet for sheet in values.worksheets if sheet.sheet_state == "visible"]
    sheets = {sheet.title: _rows(sheet, formulas[sheet.title]) for sheet in visible}
    return {name: rows for name, rows in sheets.items() if rows}


def _rows(values: Any, formulas: Any) -> list[Row]:
    # The size that a sheet declares is often wrong, and would cut the table short.
    values.reset_dimensions()
    formulas.reset_dimensions()
    rows = []
    count = 0
    for number, (shown, typed) in enumerate(zip(values.rows, formulas.rows, strict=True), start=1):
        count += len(shown)
        if count > MAX_TABLE_CELLS or number > MAX_TABLE_ROWS:
            raise InputError(f"sheet '{values.title}' is past the limit of rows or cells in a table")
        cells = [_text(cell, source) for cell, source in zip(shown, typed, strict=True)]
        if any(cells):
            rows.append(Row(number, cells))
    return rows


def _text(cell: Any, source: Any) -> str:
    value = cell.value
    if value is None:
        # A formula that no spreadsheet has calculated must not pass for an empty cell.
        return str(source.value) if source.data_type == "f" and cell.data_type == "n" else ""
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if cell.data_type == "n":
        return f"{value * 100:.15g}%" if "%" in cell.number_format else f"{value:.15g}"
    return clean(" ".join(str(value).splitlines()))
