"""A manifest: a table of files, their channels and their conditions, in the order recorded."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from labrig.formats import ReadOptions
from labrig.formats.tables import UserTable, read_table
from labrig.importing import conditions, rows
from labrig.importing.conditions import names_a_load
from labrig.importing.paths import Finder
from labrig.importing.recording import Listing
from labrig.importing.rows import Entry, missing_column, read_entries
from labrig.importing.suite import describe, listed
from labrig.importing.times import DATE, time_columns


def from_manifest(
    path: Path,
    *,
    channel: str | None = None,
    options: ReadOptions | None = None,
    length: float | None = None,
    pressure_log: Path | None = None,
) -> Listing:
    """The recordings that a manifest lists. No waveform is read yet.

    `channel` and `options` stand in for columns that it lacks. `length` turns axial strain into
    shortening. A `pressure_log` gives conditions at the times in its `time` column.
    """
    table = read_table(path)
    entries = read_entries(table, channel, options or ReadOptions())
    if pressure_log is None and not names_a_load(table):
        raise missing_column(table, "pressure")
    suite = describe(table, entries, length, pressure_log)
    finder = Finder(path.parent)
    listing = suite.listing(range(len(entries)), finder.find)
    notes = [*table.notes, *_unknown_columns(table), *listing.notes, *_repeated_files(entries)]
    if finder.moved:
        notes.append(
            "the manifest's absolute paths lead nowhere, so files of those names beside it were read"
        )
    return replace(listing, notes=notes)


def _unknown_columns(table: UserTable) -> list[str]:
    known = (*rows.STEMS, *conditions.STEMS, *DATE)
    clocks = time_columns(table)
    unknown = [f"'{each.heading}'" for each in table.columns if each.stem not in known and each not in clocks]
    return [f"{table.path.name}: columns left alone: {listed(unknown)}"] if unknown else []


def _repeated_files(entries: Sequence[Entry]) -> list[str]:
    counts = Counter((entry.file, entry.channel, entry.options.trace) for entry in entries if entry.file)
    repeated = [file for (file, _, _), count in counts.items() if count > 1]
    return [f"listed more than once for one channel: {listed(repeated)}"] if repeated else []
