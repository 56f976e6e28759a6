"""A folder whose file names hold the conditions, read by a pattern such as `{channel}_{pressure_MPa}.csv`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from labrig.formats import ReadOptions
from labrig.formats.tables import table_of
from labrig.importing import conditions
from labrig.importing.conditions import names_a_load
from labrig.importing.recording import Listing
from labrig.importing.rows import LEG_WORDS, read_entries
from labrig.importing.suite import Suite, describe, listed
from labrig.importing.times import STAMP_IN_A_NAME
from labrig_instruments.errors import InputError, suggestion
from labrig_instruments.units import split_heading

NUMBER = r"[0-9]+(?:(?-i:[.,p])[0-9]+)?"  # 7p5 is how 7.5 is often written in a name
LEG = "|".join(sorted(LEG_WORDS, key=len, reverse=True))
_FIELDS = {"channel": r"[^\W_]\w*?", "step": "[0-9]+", "cycle": "[0-9]+", "leg": LEG, "time": STAMP_IN_A_NAME}
_EXAMPLES = ("pressure_MPa", "pore_MPa", "axial_MPa", "temperature_degC", "time_s", *_FIELDS)


@dataclass(frozen=True)
class _Pattern:
    fields: list[str]
    expression: re.Pattern[str]
    depth: int

    def cells(self, name: str) -> list[str] | None:
        """What a file's name gives for each field, if it matches."""
        match = self.expression.fullmatch(name)
        if match is None:
            return None
        pairs = zip(self.fields, match.groups(), strict=True)
        return [cell if field in _FIELDS else cell.replace("p", ".") for field, cell in pairs]


def from_folder(
    folder: Path,
    pattern: str,
    *,
    channel: str | None = None,
    options: ReadOptions | None = None,
    length: float | None = None,
    pressure_log: Path | None = None,
) -> Listing:
    """The recordings whose names match; the other arguments are as for `from_manifest`.

    In the pattern, `*` stands for any part of a name, and `/` leads into a sub-folder.
    """
    parsed = _parse(pattern)
    if "channel" not in parsed.fields and not channel:
        raise InputError(
            f"pattern '{pattern}': has no {{channel}}; add it, or name the channel with --channel"
        )
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder")
    names = names_in(folder, parsed.depth)
    rows = {name: [name, *cells] for name in names if (cells := parsed.cells(name)) is not None}
    if not rows:
        seen = (
            f"its files have names such as '{names[len(names) // 2]}'" if names else "it has no files there"
        )
        raise InputError(f"{folder}: no file matches the pattern '{pattern}'; {seen}")

    table = table_of(folder, ["file", *parsed.fields], rows)
    has_load = names_a_load(table) or pressure_log is not None
    if not has_load and "step" not in parsed.fields:
        raise InputError(f"pattern '{pattern}': gives no pressure; add a field such as {{pressure_MPa}}")
    suite = describe(table, read_entries(table, channel, options or ReadOptions()), length, pressure_log)
    listing = suite.listing(_order(suite), folder.joinpath)
    notes = list(listing.notes)
    if not has_load:
        notes.append("the pattern gives no pressure; list the files in a manifest to give them one")
    elif suite.entries[0].step is None and suite.entries[0].leg is None and np.isnan(suite.times).all():
        notes.append(
            "the names give no order, so the steps are taken as one rising leg; see {step} and {leg}"
        )
    if others := [name for name in names if name not in rows]:
        notes.append(f"left alone, since they do not match the pattern: {listed(others)}")
    return replace(listing, notes=notes)


def names_in(folder: Path, depth: int) -> list[str]:
    """The files that many sub-folders down, but for hidden ones, as paths from `folder`; 2 before 10."""
    found = (path.relative_to(folder) for path in folder.glob("*/" * depth + "*") if path.is_file())
    names = (path.as_posix() for path in found if not any(part[0] == "." for part in path.parts))
    return sorted(names, key=lambda name: re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name))


def _parse(pattern: str) -> _Pattern:
    plain = pattern.replace("\\", "/").removeprefix("./")
    fields: list[str] = []
    expression = ""
    for part in re.split(r"(\{[^{}]*\}|\*+)", plain):
        if part.startswith("*"):
            expression += "[^/]*?"
        elif part.startswith("{") and part.endswith("}"):
            field = part[1:-1].strip().lower()
            if field in fields:
                expression += f"(?P=field{fields.index(field)})"
            else:
                expression += f"(?P<field{len(fields)}>{_expression_for(field, pattern)})"
                fields.append(field)
        elif "{" in part or "}" in part:
            raise InputError(f"pattern '{pattern}': a brace has no partner")
        else:
            expression += re.escape(part)
    return _Pattern(fields, re.compile(expression, re.IGNORECASE), plain.count("/"))


def _expression_for(field: str, pattern: str) -> str:
    # A number takes all its digits: in "run12", * must not swallow the 1.
    if field in _FIELDS:
        return ("(?<![0-9])" if field in ("step", "cycle") else "") + f"(?:{_FIELDS[field]})"
    stem, unit = split_heading(field)
    if stem in (*conditions.STEMS, "time") and unit is not None:
        return f"(?<![0-9]){NUMBER}(?![0-9])"
    hint = (
        "end it with a unit, as in {pressure_MPa}"
        if stem in conditions.STEMS
        else suggestion(field, _EXAMPLES)
    )
    raise InputError(f"pattern '{pattern}': cannot use the field {{{field}}}; {hint}")


def _order(suite: Suite) -> Sequence[int]:
    """The likeliest order of recording: by time, else by cycle and leg, and then by step or load."""
    rows = range(len(suite.entries))
    if np.isfinite(suite.times).all():
        return sorted(rows, key=lambda row: suite.times[row])
    states = suite.states
    levels = np.nan_to_num([states.confining, states.total_axial, states.pore, states.temperature]).T

    def place(row: int) -> tuple[str, int, bool, int, list[float]]:
        entry = suite.entries[row]
        is_down = entry.leg == "down"
        level = (-levels[row] if is_down else levels[row]).tolist()
        return "" if entry.step else entry.channel, entry.cycle or 0, is_down, entry.step or 0, level

    order = sorted(rows, key=place)
    for earlier, later in pairwise(order):
        if suite.entries[earlier].step is None and place(earlier) == place(later):
            raise InputError(
                f"{suite.table.place(later)}: has the same channel and conditions as "
                f"{suite.entries[earlier].file}; tell them apart with {{step}}, {{leg}} or {{cycle}}"
            )
    return order
