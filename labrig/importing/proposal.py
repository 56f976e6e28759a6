"""A guess at how to read a folder, for the user to confirm. Nothing is analysed on a guess alone."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

from labrig.formats.tables import read_table
from labrig.importing.conditions import names_a_load
from labrig.importing.pattern import NUMBER, from_folder, names_in
from labrig.importing.rows import FILE
from labrig.importing.suite import listed
from labrig.importing.times import read_times
from labrig.table import Column, Table
from labrig_instruments.errors import InputError
from labrig_instruments.units import Unit, find_unit

_DEEPEST = 2  # sub-folders
_TABLES = (".csv", ".tsv", ".txt", ".xlsx")
_NOT_WAVEFORMS = (".png", ".jpg", ".jpeg", ".bmp", ".tif", ".pdf", ".set", ".md", ".toml", ".html", ".docx")
_LOOKALIKES = 3  # a name that this many files share, but for numbers and channels, is no manifest's
_DIMENSIONS = ("pressure", "force", "frequency", "temperature")  # the s or d of a name is no unit
_HIGHEST_MPA = 300  # larger numbers with no unit are likelier to be psi
_PART = re.compile(
    rf"(?P<number>{NUMBER})"
    r"|(?P<channel>v(?:p|s[hv]?)_?(?:0|45|90)(?![0-9.])|(?:p|s[hv]?)(?:0|45|90)(?=[-_ ][0-9])"
    r"|v?(?:pp?|s[hvxy]?)(?:[12](?![0-9]))?(?=wave|[^a-z]|$))"
    r"|(?P<leg>(?:up|down|(?:un)?load(?:ing)?|(?<=[0-9_])[ud](?=\.))(?![a-z]))"
    r"|(?P<text>[mk]pa|psig?|[a-z]+|.)",
    re.IGNORECASE | re.DOTALL,
)
_PORE = re.compile(r"(?<![a-z])(pp|pore)[-_ =]?$", re.IGNORECASE)


@dataclass(frozen=True)
class Proposal:
    """One of: a `manifest` found in the folder, a `pattern`, or the `draft` of a manifest to fill in.

    `reason` tells the user what was found, and what to check.
    """

    reason: str
    manifest: Path | None = None
    pattern: str | None = None
    draft: str | None = None


@dataclass(frozen=True)
class _Slot:
    """One place in a family of names, and what each name has there."""

    kind: str
    texts: Sequence[str]

    @property
    def varies(self) -> bool:
        return len({text.lower() for text in self.texts}) > 1

    @property
    def numbers(self) -> list[float]:
        return sorted({float(re.sub("[p,]", ".", text)) for text in self.texts})


def propose(folder: Path, channel: str | None = None) -> Proposal:
    """`channel` is the user's word, for names that give none."""
    names = [name for depth in range(_DEEPEST + 1) for name in names_in(folder, depth)]
    families: dict[tuple[str, ...], list[str]] = {}
    for name in names:
        if not name.lower().endswith(_NOT_WAVEFORMS):
            outline = tuple(text.lower() if kind == "text" else f"<{kind}>" for kind, text in _parts(name))
            families.setdefault(outline, []).append(name)
    if not families:
        raise InputError(f"{folder}: holds no recordings")
    loners = [name for family in families.values() if len(family) < _LOOKALIKES for name in family]
    loners.sort(key=lambda name: Path(name).stem.lower() != "manifest")
    if manifests := [name for name in loners if _is_manifest(folder / name)]:
        others = f" (so are {listed(manifests[1:])})" if manifests[1:] else ""
        return Proposal(f"{manifests[0]} is a manifest{others}", manifest=folder / manifests[0])

    family = max(families.values(), key=len)
    slots = [
        _Slot(parts[0][0], [text for _, text in parts]) for parts in zip(*map(_parts, family), strict=True)
    ]
    if proposal := _by_pattern(folder, slots, channel):
        rest = [name for group in families.values() if group is not family for name in group]
        left = f"; it leaves out {listed(rest)}" if rest else ""
        return replace(proposal, reason=proposal.reason + left)
    alike = [
        name for group in families.values() if len(group) >= min(len(family), _LOOKALIKES) for name in group
    ]
    return _draft(alike, channel)


def _parts(name: str) -> list[tuple[str, str]]:
    return [(match.lastgroup or "text", match[0]) for match in _PART.finditer(name)]


def _is_manifest(path: Path) -> bool:
    if path.suffix.lower() not in _TABLES:
        return False
    try:
        table = read_table(path)
        return bool(
            table.column(*FILE) and table.column("channel") and (names_a_load(table) or read_times(table))
        )
    except InputError:
        return False


def _by_pattern(folder: Path, slots: Sequence[_Slot], channel: str | None) -> Proposal | None:
    numbers = [index for index, slot in enumerate(slots) if slot.kind == "number" and slot.varies]
    named = {index: found for index in numbers if (found := _unit_after(slots, index))}
    units = {index: found for index, found in named.items() if found.dimension == "pressure"}
    pores = [index for index in units if len(units) > 1 and _follows_pore(slots, index)][:1]
    counters = [index for index in numbers if index not in units and _counts(slots[index].numbers)]
    pressures = [index for index in units if index not in pores]
    pressures = pressures or [index for index in numbers if index not in (*counters, *named)]
    if not pressures:
        return None
    values = slots[pressures[0]].numbers
    unit = units[pressures[0]].suffix if units else "psi" if values[-1] > _HIGHEST_MPA else "MPa"
    channels = [index for index, slot in enumerate(slots) if slot.kind == "channel"]
    fields = {index: "*" for index, slot in enumerate(slots) if slot.varies}
    fields |= {index: "{leg}" for index, slot in enumerate(slots) if slot.kind == "leg"}
    fields |= {index: f"{{pore_{units[index].suffix}}}" for index in pores}
    fields[pressures[0]] = f"{{pressure_{unit}}}"
    if channels and (not channel or any(slots[index].varies for index in channels)):
        fields[max(channels, key=lambda index: slots[index].varies)] = "{channel}"
    # A counter of steps repeats for each channel; one of files does not, and says nothing of steps.
    is_single = not any(slots[index].varies for index in channels)
    steps = [index for index in counters if is_single or len(slots[index].numbers) < len(slots[index].texts)]
    for candidate in [fields | {index: "{step}"} for index in steps] + [fields]:
        pattern = "".join(candidate.get(index, slot.texts[0]) for index, slot in enumerate(slots))
        try:
            shots = [each.shot for each in from_folder(folder, pattern, channel=channel).recordings]
        except InputError:
            continue
        if len(shots) != len(slots[0].texts):  # P_2_5MPa would pass for channel P_2 at 5 MPa
            continue
        channel_names = listed(list(dict.fromkeys(shot.channel for shot in shots)))
        reason = (
            f"{len(shots)} files match, as {channel_names} at {len({shot.step for shot in shots})} steps "
        )
        reason += f"from {values[0]:g} to {values[-1]:g} {unit}"
        return Proposal(reason + ("" if units else "; the unit is a guess, so check it"), pattern=pattern)
    return None


def _unit_after(slots: Sequence[_Slot], index: int) -> Unit | None:
    following = [slot.texts[0] for slot in slots[index + 1 : index + 3] if slot.texts[0] not in "_- "]
    unit = find_unit(following[0]) if following else None
    return unit if unit is not None and unit.dimension in _DIMENSIONS else None


def _follows_pore(slots: Sequence[_Slot], index: int) -> bool:
    return _PORE.search("".join(slot.texts[0] for slot in slots[:index])) is not None


def _counts(numbers: Sequence[float]) -> bool:
    """Whether numbers look like a counter's: whole, and mostly in steps of 1, or in equal steps from 1."""
    strides = [later - earlier for earlier, later in pairwise(numbers)]
    is_regular = strides.count(1) > 0.75 * len(strides) or (numbers[0] == 1 and len(set(strides)) == 1)
    return is_regular and all(number.is_integer() for number in numbers)


def _draft(names: Sequence[str], channel: str | None) -> Proposal:
    found = [[text for kind, text in _parts(name) if kind == "channel"] for name in names]
    channels = [channel or (texts[-1] if texts else "") for texts in found]
    columns = [
        Column("file", names),
        Column("channel", channels),
        Column("pressure", [None] * len(names), "MPa"),
    ]
    needed = "pressure" if all(channels) else "channel and pressure"
    reason = f"the names of its {len(names)} files do not give each one's {needed}, so a manifest must"
    return Proposal(reason, draft=Table(columns).csv())
