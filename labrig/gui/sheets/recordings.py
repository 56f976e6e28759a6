"""How a folder or a manifest would be read: the preview before an import."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from labrig.analysis.tables import condition_columns
from labrig.formats import ReadOptions
from labrig.importing import Listing, from_folder, from_manifest, propose
from labrig.table import Column, Table
from labrig_instruments.config import Duration, Model, Time
from labrig_instruments.errors import InputError


class FileOptions(Model):
    channel: str | None = None
    """Where the names give none."""
    trace: str | None = None
    """Which of a file's traces, by name or number."""
    time_unit: Literal["s", "ms", "us", "ns"] | None = None
    """Of a time column that names none."""
    interval: Duration | None = None
    """For files with no time axis."""
    start: Time | None = None
    """Of the first sample in such files."""


@dataclass(frozen=True)
class Recordings:
    source: Path
    pattern: str | None
    options: FileOptions
    pressure_log: Path | None = None
    length: float | None = None  # turns a strain into a shortening

    def listing(self) -> Listing:
        given, log, length = self.options, self.pressure_log, self.length
        reading = ReadOptions(
            trace=given.trace, interval=given.interval, start=given.start, time_unit=given.time_unit
        )
        if self.pattern and self.source.is_dir():
            return from_folder(
                self.source,
                self.pattern,
                channel=given.channel,
                options=reading,
                length=length,
                pressure_log=log,
            )
        return from_manifest(
            self.source, channel=given.channel, options=reading, length=length, pressure_log=log
        )


@dataclass(frozen=True)
class Preview:
    """`recordings` has the manifest or the pattern that was found. `draft` is a manifest to fill in."""

    remark: str
    recordings: Recordings | None = None
    table: Table = Table([])  # noqa: RUF009  (it is immutable)
    draft: str | None = None

    @property
    def pattern(self) -> str | None:
        return self.recordings.pattern if self.recordings else None

    @property
    def channels(self) -> list[str]:
        return list(dict.fromkeys(self.table["channel"].values)) if len(self.table) else []


def _table(listing: Listing) -> Table:
    shots = [each.shot for each in listing.recordings]
    states = [shot.conditions for shot in shots]
    columns = [
        Column("file", [shot.file for shot in shots]),
        Column("channel", [shot.channel for shot in shots]),
        Column("step", [shot.step for shot in shots]),
        Column("pressure", [each.confining for each in states], "MPa"),
        Column("leg", [shot.leg for shot in shots]),
        *(each for each in condition_columns(states) if not each.is_empty),
    ]
    return Table(columns, listing.notes)


def preview(recordings: Recordings) -> Preview:
    remark = ""
    try:
        if not recordings.source.exists():
            raise InputError(f"{recordings.source} does not exist")
        if recordings.source.is_dir() and not recordings.pattern:
            proposal = propose(recordings.source, recordings.options.channel)
            if proposal.draft is not None:
                return Preview(f"{proposal.reason}; or type a pattern above", draft=proposal.draft)
            source, remark = proposal.manifest or recordings.source, proposal.reason
            recordings = replace(recordings, source=source, pattern=proposal.pattern)
        table = _table(recordings.listing())
    except (InputError, OSError) as error:
        return Preview(str(error))
    return Preview(
        remark or f"{len(table)} traces in {len(set(table['step'].values))} steps", recordings, table
    )
