"""Pieces of HTML. Every text that comes in is escaped here, so a user's words stay words."""

import base64
from collections.abc import Iterable, Mapping
from dataclasses import replace
from html import escape
from importlib.resources import files

from matplotlib.figure import Figure

from labrig.report.style import rendered
from labrig.table import Column, Table

_DPI = 150  # sharp in print, and a page of a few megabytes at most
_MOST_ROWS = 150
_LONGEST_UNBROKEN = 24  # characters


def paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def bullets(texts: Iterable[str], kind: str = "") -> str:
    items = "".join(f"<li>{escape(text)}</li>" for text in texts)
    return f'<ul class="{kind}">{items}</ul>' if items else ""


def facts(values: Mapping[str, str]) -> str:
    """Names with their values; those without one are left out."""
    rows = "".join(f"<dt>{escape(name)}</dt><dd>{escape(text)}</dd>" for name, text in values.items() if text)
    return f"<dl>{rows}</dl>" if rows else ""


def _cell_kind(column: Column) -> str:
    longest = max((len(cell) for cell in column.values if isinstance(cell, str)), default=None)
    return "number" if longest is None else "word" if longest <= _LONGEST_UNBROKEN else "text"


def table(content: Table, caption: str = "") -> str:
    """Values are rounded to their uncertainty, and empty columns are left out."""
    columns = [column for column in content.columns if not column.is_empty]
    kinds = [_cell_kind(column) for column in columns]

    def row(tag: str, cells: Iterable[str]) -> str:
        marked = (
            f'<{tag} class="{kind}">{escape(cell)}</{tag}>' for kind, cell in zip(kinds, cells, strict=True)
        )
        return f"<tr>{''.join(marked)}</tr>"

    head = row("th", (column.label("\n") for column in columns))
    body = "".join(row("td", cells) for cells in zip(*(column.texts() for column in columns), strict=True))
    title = f"<caption>{escape(caption)}</caption>" if caption else ""
    grid = f'<div class="scroll"><table>{title}<thead>{head}</thead><tbody>{body}</tbody></table></div>'
    return grid + bullets(content.notes, "notes")


def results(content: Table, caption: str = "") -> str:
    """A table of numbers, thinned where it would run to dozens of pages."""
    if len(content) > _MOST_ROWS:
        stride = -(-len(content) // _MOST_ROWS)
        note = f"one row in {stride} is shown; labrig export writes them all"
        content = replace(content.rows(range(0, len(content), stride)), notes=[*content.notes, note])
    return table(content.with_footnotes(), caption)


def figure(drawing: Figure | None, caption: str) -> str:
    if drawing is None:
        return ""
    data = base64.b64encode(rendered(drawing, "png", _DPI)).decode()
    text = escape(caption)
    image = f'<img alt="{text}" src="data:image/png;base64,{data}">'
    return f"<figure>{image}<figcaption>{text}</figcaption></figure>"


def section(title: str, *parts: str) -> str:
    """Nothing, where the data give no part of it."""
    return f"<section><h2>{escape(title)}</h2>{''.join(parts)}</section>" if any(parts) else ""


def document(title: str, subtitle: str, *sections: str) -> str:
    style = files("labrig.report").joinpath("report.css").read_text(encoding="utf-8")
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{style}</style>"
    )
    header = f"<header><h1>{escape(title)}</h1>{paragraph(subtitle)}</header>"
    body = "\n".join((header, *sections))
    return f'<!DOCTYPE html>\n<html lang="en"><head>{head}</head>\n<body>{body}</body></html>\n'
