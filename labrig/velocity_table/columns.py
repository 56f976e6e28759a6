"""Which column of a table is which."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from labrig.channels import Channel, names_a_wave, parse_channel
from labrig.formats.tables import TableColumn, UserTable
from labrig.sample import Sample
from labrig.velocity_table.options import (
    TableOptions,
    channel_key,
    check_channels,
    chosen_channels,
    for_channel,
)
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Floats
from labrig_instruments.units import Dimension, split_heading

Kind = Literal["velocity", "slowness", "time"]

_ERROR = r"err|error|std|st_?dev|std_dev|std_err|stderr|sd|se|sem|sigma|σ|unc|uncertainty|±|\+/?-"
_ERROR_OF = re.compile(rf"(?P<before>.+?)_(?:{_ERROR})|(?:{_ERROR})(?:_(?:in_|of_)?(?P<after>.+))?")
_KIND_WORDS: dict[Kind, str] = {
    "velocity": r"^(velocity|vel|speed)_|_(velocity|vel|speed)$",
    "slowness": r"^slowness_|_slowness$|^dt_?|^s(?=[ps]$)",
    "time": r"^((travel_?|arrival_?)?time|pick)_|^tt?_?|_((travel_?|arrival_?)?time|pick)$",
}
_LOG_MNEMONICS = {"dt": "p", "dtc": "p", "dtco": "p", "dtsm": "s"}
# Without a unit, `vsh` is a log analyst's volume of shale.
_RATIOS = re.compile(r"vsh|vp[_/]?(over_|to_)?vs.*|.*_(ratio|misfit|flag|note|quality|file)")


@dataclass(frozen=True)
class ChannelColumns:
    """Where one channel's readings are."""

    channel: Channel
    kind: Kind
    readings: TableColumn
    errors: TableColumn | None
    delays: TableColumn | None


def is_error(column: TableColumn) -> bool:
    return _ERROR_OF.fullmatch(column.stem) is not None


def errors_of(table: UserTable, column: TableColumn) -> TableColumn | None:
    """`vp_err_m_s`, `sd_vp_m_s`, `vp_m_s_err`, or a bare `± (m/s)` just after the column."""
    found = []
    for previous, each in zip((None, *table.columns), table.columns, strict=False):
        if not (match := _ERROR_OF.fullmatch(each.stem)):
            continue
        subject = match["before"] or match["after"]
        if subject is None:
            if previous is column and each.unit and column.unit:
                found += [each] if each.unit.dimension in (column.unit.dimension, "fraction") else []
        elif subject == column.stem:
            found.append(each)
        elif each.unit is None and split_heading(subject) == (column.stem, column.unit):
            found.append(replace(each, unit=column.unit))
    return next((each for each in found if each.unit == column.unit), found[0] if found else None)


def error_values(errors: TableColumn | None, values: Floats, dimension: Dimension) -> Floats:
    """Standard uncertainties in SI, from a column in a unit of `dimension` or in per cent."""
    if errors is None:
        return np.full(values.shape, np.nan)
    relative = errors.unit is not None and errors.unit.dimension == "fraction" and dimension != "fraction"
    found = errors.si("fraction") * np.abs(values) if relative else errors.si(dimension)
    for row in np.flatnonzero(found < 0):
        raise InputError(f"{errors.place(int(row))}: an uncertainty cannot be negative")
    return found


def find_column(table: UserTable, dimension: Dimension, *stems: str) -> TableColumn | None:
    """The first of `stems` that a column of this dimension, or with no unit, has."""
    for stem in stems:
        found = [
            column
            for column in table.columns
            if column.stem == stem and (column.unit is None or column.unit.dimension == dimension)
        ]
        if found:
            return found[0]
    return None


def channel_columns(table: UserTable, options: TableOptions) -> tuple[list[ChannelColumns], list[str]]:
    """One source for each channel, in the table's order, and notes on what was passed over."""
    offers: dict[str, list[ChannelColumns]] = {}
    notes = []
    for column in table.columns:
        kind = _kind(column)
        name = _channel_name(column, kind, options.sample) if kind else None
        if kind and name:
            channel = _parse(name, column, options.sample)
            delays = _delay_column(table, channel) if kind == "time" else None
            found = ChannelColumns(channel, kind, column, errors_of(table, column), delays)
            offers.setdefault(channel_key(name), []).append(found)
        elif kind in ("velocity", "slowness"):
            notes.append(f"column '{column.heading}' is left out: it is not named like vp, vs1 or vp45")
    for column in _without_unit(table):
        column.si("velocity")  # refuses, and says how to name the unit
    if not offers:
        raise InputError(
            f"{table.path}: no column holds velocities; give each channel a column named like vp_m_s, "
            f"vs_km_s or vp45_m_s (found {', '.join(column.heading for column in table.columns)})"
        )
    every = {each[0].channel.name: each[0].channel for each in offers.values()}
    check_channels("--delay", options.delays, every)
    check_channels("--time-error", options.time_errors, every)
    check_channels("--velocity-error", options.velocity_errors, every)
    names = chosen_channels(options.channels, every)
    offers = {channel_key(name): offers[channel_key(name)] for name in names}
    chosen = [_choose(each, options) for each in offers.values()]
    notes += [
        f"{each.channel.name} is taken from column '{each.readings.heading}'"
        for each, rivals in zip(chosen, offers.values(), strict=True)
        if len(rivals) > 1
    ]
    return chosen, notes


def _kind(column: TableColumn) -> Kind | None:
    dimension = column.unit.dimension if column.unit and not is_error(column) else None
    return next((kind for kind in _KIND_WORDS if kind == dimension), None)


def _channel_name(column: TableColumn, kind: Kind, sample: Sample) -> str | None:
    if "delay" in column.stem:
        return None
    for name in sample.channels:
        if name.lower() == column.stem:
            return name
    bare = _LOG_MNEMONICS.get(column.stem) or re.sub(_KIND_WORDS[kind], "", column.stem)
    bare = re.sub(r"_?\(([\d.]+)(°|_?deg)?\)", r"\1", bare)  # Vp(45°)
    if not names_a_wave(bare):
        return None
    return bare if bare.startswith("v") or bare == column.stem else f"v{bare}"


def _parse(name: str, column: TableColumn, sample: Sample) -> Channel:
    given = {channel_key(key): description for key, description in sample.channels.items()}
    try:
        return parse_channel(name, given.get(channel_key(name)), sample.numbers)
    except InputError as error:
        raise InputError(f"{column.place()}: {error}") from None


def _without_unit(table: UserTable) -> Iterator[TableColumn]:
    """Columns that are named like velocities, but whose unit would have to be guessed."""
    for column in table.columns:
        named = column.stem.startswith("v") and names_a_wave(re.sub(r"_?[(\[].*", "", column.stem))
        if named and column.unit is None and not is_error(column) and not _RATIOS.fullmatch(column.stem):
            yield column


def _delay_column(table: UserTable, channel: Channel) -> TableColumn | None:
    by_channel = {
        re.sub(r"(buffer_)?delay", "", column.stem): column
        for column in table.columns
        if "delay" in column.stem and column.unit is not None and not is_error(column)
    }
    return for_channel(by_channel, channel)


def _choose(offers: list[ChannelColumns], options: TableOptions) -> ChannelColumns:
    """Raw times come first once their delay is known, since the user then means them to be used."""
    channel = offers[0].channel
    has_delay = channel.echo or for_channel(options.delays, channel) is not None
    usable = [each for each in offers if each.kind != "time" or has_delay or each.delays]
    if not usable:
        raise InputError(
            f"{offers[0].readings.place()}: times need their buffer delay; give it like "
            f"--delay {channel.wave}=8.66us (0us if it is off already), or in a column "
            f"delay_{channel.wave.lower()}_us"
        )
    first, *others = sorted(usable, key=lambda each: ("time", "velocity", "slowness").index(each.kind))
    for other in others:
        if (other.kind, other.readings.unit) == (first.kind, first.readings.unit):
            raise InputError(
                f"{first.readings.place()} and column '{other.readings.heading}' name the same channel; "
                "rename one, as in vs_a_m_s and vs_b_m_s"
            )
    return first
