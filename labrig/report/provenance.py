"""Where the numbers came from: the sample, the apparatus, the protocol and the user's edits."""

import tomllib
from collections.abc import Mapping
from typing import Any

from labrig.analysis import Analysis
from labrig.elasticity.arithmetic import column
from labrig.store import Run
from labrig.table import Column, Table


def in_words(written: Mapping[str, Any], above: str = "") -> dict[str, str]:
    """A TOML table as names and texts.

    >>> in_words({"ramp_rate": "1 MPa/min", "settling": {"wait": "25 min"}, "unload": True})
    {'ramp rate': '1 MPa/min', 'settling, wait': '25 min', 'unload': 'yes'}
    """
    words: dict[str, str] = {}
    for key, value in written.items():
        name = above + key.replace("_", " ")
        words |= in_words(value, f"{name}, ") if isinstance(value, Mapping) else {name: _text(value)}
    return words


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Mapping):
        return ", ".join(f"{name} {text}" for name, text in in_words(value).items())
    return "; ".join(map(_text, value)) if isinstance(value, list) else str(value)


def _document(run: Run, name: str) -> dict[str, Any]:
    return tomllib.loads(run.documents.get(name, ""))


def sample_facts(run: Run) -> dict[str, str]:
    """The plugs and channels have a table of their own."""
    sample = run.setup.sample
    return in_words(sample.model_dump(mode="json", exclude_defaults=True, exclude={"plugs", "channels"}))


def path_table(analysis: Analysis) -> Table:
    paths = list(analysis.paths.values())
    return Table(
        [
            Column("channel", [path.channel.name for path in paths]),
            Column("wave", [path.channel.wave for path in paths]),
            Column("angle", [path.channel.angle for path in paths], "deg"),
            column("length", [path.length for path in paths], "mm"),
            Column("diameter", [path.diameter for path in paths], "mm"),
            Column("buffers", [path.curve.buffers if path.curve else "" for path in paths]),
            column("stated_delay", [path.fixed_delay for path in paths], "us"),
        ]
    )


def apparatus_facts(run: Run) -> dict[str, str]:
    rig = _document(run, "experiment.toml").get("rig", {})
    limits = in_words({key: value for key, value in rig.items() if not isinstance(value, Mapping)})
    instruments = _document(run, "instruments.toml")
    return limits | {
        name: _text(settings).removeprefix("identity ") for name, settings in instruments.items()
    }


def protocol_facts(run: Run) -> dict[str, str]:
    return in_words(_document(run, "experiment.toml").get("protocol", {}))


def event_table(run: Run) -> Table:
    """What was noted during a live run, or on reading the files of a replay."""
    hours = [note.time or None for note in run.notes]
    return Table([Column("elapsed", hours, "h"), Column("note", [note.text for note in run.notes])])


def flag_table(analysis: Analysis) -> Table:
    flagged = [each for each in analysis.arrivals() if not each.trusted]
    return Table(
        [
            Column("step", [each.shot.step for each in flagged]),
            Column("channel", [each.channel for each in flagged]),
            Column("file", [each.shot.file for each in flagged]),
            Column("pressure", [each.shot.conditions.confining for each in flagged], "MPa"),
            Column("flag", [each.flag for each in flagged]),
            Column("reason", [each.reason for each in flagged]),
        ]
    )


def edit_table(analysis: Analysis) -> Table:
    edited = [(each, each.edit) for each in analysis.arrivals() if each.edit is not None]
    return Table(
        [
            Column("step", [edit.step for _, edit in edited]),
            Column("channel", [edit.channel for _, edit in edited]),
            Column("edit", [edit.action for _, edit in edited]),
            Column("time", [edit.time for _, edit in edited], "us", [edit.error for _, edit in edited]),
            Column("automatic_time", [each.automatic.time for each, _ in edited], "us"),
            Column("when", [edit.when for _, edit in edited]),
        ]
    )
