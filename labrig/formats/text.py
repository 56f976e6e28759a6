"""What all text files share: encoding, line ends, separators and cells.

Errors raised in this package name the line; `naming` puts the file's name before them.
"""

import csv
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from labrig_instruments.encoding import decode
from labrig_instruments.errors import InputError

# In order of preference: a comma may be a decimal mark, so it yields to the others.
SEPARATORS = ("\t", ";", "|", ",")
SPACES = " "  # as a separator: any run of white space

_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[,;\t]*$', re.IGNORECASE)
_MAX_LINES_IN_A_CELL = 50  # past this, a stray quotation mark is swallowing the table
_COMMENT = re.compile(r'[" \t]*#(?!N/A|[A-Z/0]+[!?])')
_QUOTED = re.compile(r'"[^"]*"')
_NEEDS_CARE = re.compile("[\"']")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u00ad"))
_PROTECTED = re.compile(r"""="(.*)"|'([-+=@\d].*)""", re.DOTALL)  # how spreadsheets keep a cell as text


@dataclass(frozen=True)
class Row:
    line: int  # counted from 1, as an editor or a spreadsheet does
    cells: list[str]


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put the file's name before any `InputError` raised inside."""
    try:
        yield
    except InputError as error:
        joint = "," if str(error).startswith(("line ", "row ")) else ":"
        raise InputError(f"{source}{joint} {error}") from None


def to_text(data: bytes) -> str:
    """Decoded, with a line feed after each line, and without the padding that old programs leave.

    A Windows line keeps its carriage return, which counts as white space from here on.
    """
    text = decode(data).rstrip("\x00\x1a")
    return text if text.find("\n", 0, len(text) - 1) >= 0 else text.replace("\r", "\n")


def end_of_line(text: str, start: int) -> int:
    end = text.find("\n", start)
    return len(text) if end < 0 else end


def end_of_content(text: str) -> int:
    """Where the white space at the end begins. A long text is not copied to find out."""
    tail = text[-200:]
    return len(text.rstrip()) if tail.isspace() else len(text) - len(tail) + len(tail.rstrip())


def is_comment(line: str) -> bool:
    """Whether a line, or its first cell, begins with `#` and is not a spreadsheet's `#N/A` or `#DIV/0!`."""
    return _COMMENT.match(line) is not None


def declared_separator(first_line: str) -> str | None:
    """The separator named by Excel's `sep=;` line."""
    match = _DECLARED_SEPARATOR.match(first_line.rstrip("\r"))
    return match[1] if match else None


def likely_separator(lines: Sequence[str]) -> str:
    """The separator that most of these lines hold outside quotes.

    >>> likely_separator(["Berea, dry", "load;vp", "7,5;3125"])
    ';'
    """
    bare = [_QUOTED.sub("", line) for line in lines if not is_comment(line)]
    holding = {each: sum(each in line for line in bare) for each in SEPARATORS}
    best = max(SEPARATORS, key=holding.__getitem__)
    return best if holding[best] else SPACES


def clean(cell: str) -> str:
    """A cell without padding, invisible characters or a spreadsheet's protection."""
    cell = cell.strip() if cell.isascii() else cell.translate(_INVISIBLE).strip()
    if cell.startswith(("=", "'")) and (match := _PROTECTED.fullmatch(cell)):
        return match[1] or match[2] or ""
    return cell


def split_cells(line: str, separator: str) -> list[str]:
    """The cells of one line.

    >>> split_cells('"Record Length", 500,,"a, b"', ",")
    ['Record Length', '500', '', 'a, b']
    """
    if line.isascii() and not _NEEDS_CARE.search(line):
        return line.split() if separator == SPACES else [cell.strip() for cell in line.split(separator)]
    if separator == SPACES:
        cells = [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]
    elif '"' in line:
        try:
            cells = next(csv.reader([line.strip("\r")], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            cells = line.split(separator)
    else:
        cells = line.split(separator)
    return [clean(cell) for cell in cells]


def split_rows(lines: Sequence[str], separator: str) -> list[Row]:
    """The rows of a table, in which a quoted cell may run over several lines."""
    rows = []
    numbered = enumerate(lines, start=1)
    for number, line in numbered:
        while not is_comment(line) and _ends_inside_quotes(line, separator):
            following = next(numbered, None)
            if following is None or following[0] - number > _MAX_LINES_IN_A_CELL:
                raise InputError(f"line {number}: a quotation mark opens a cell, and none closes it")
            line = f"{line.rstrip()} {following[1]}"
        rows.append(Row(number, split_cells(line, separator)))
    return rows


def _ends_inside_quotes(line: str, separator: str) -> bool:
    """A quotation mark within a cell, such as that of a 2" plug, opens nothing."""
    if line.count('"') % 2 == 0:
        return False
    before_last = line.replace('""', "").rpartition('"')[0]
    return not before_last.strip() or before_last.rstrip(" ").endswith(separator)
