"""Choosing one of a file's traces. Where the choice is not clear, the user makes it."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from labrig.formats.waveform import NamedTrace
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Trace

_LISTED = 8
# A drive is far stronger than what it sends through a rock, and is over before much of that arrives.
_DRIVE_GAIN = 20.0
_ENERGY_AFTER_DRIVE = 0.25
_BURST_LEVEL = 0.1  # of the peak


def choose(traces: Sequence[NamedTrace], wanted: str | None, channel: str | None) -> NamedTrace:
    """The trace asked for; else the only one, the one named as the channel, or a drive's receiver."""
    if wanted is None and len(traces) == 1:
        return traces[0]
    drive = _drive(traces)
    found = _named(traces, wanted or channel or "") or (_numbered(traces, wanted) if wanted else [])
    if len(found) == 1:
        return (
            _noted(found[0], f"trace '{drive.name}' looks like the drive") if found[0] is drive else found[0]
        )
    if wanted is None and drive is not None:
        receiver = traces[1] if drive is traces[0] else traces[0]
        return _noted(
            receiver, f"read '{receiver.name}', since '{drive.name}' looks like the drive; see --trace"
        )
    names = ", ".join(f"'{each.name}'" for each in traces[:_LISTED]) + (
        ", ..." if len(traces) > _LISTED else ""
    )
    cause = f"holds {len(traces):,} traces" if wanted is None else f"has no single trace '{wanted}'"
    raise InputError(f"{cause}; choose one of {names} with --trace, or in a 'trace' column of the manifest")


def _noted(trace: NamedTrace, note: str) -> NamedTrace:
    return replace(trace, notes=(*trace.notes, note))


def _named(traces: Sequence[NamedTrace], wanted: str) -> list[NamedTrace]:
    """Those of that name, or else those whose name has these words, as "CH1 (V)" has "ch1"."""
    words = wanted.casefold().split()
    exact = [each for each in traces if each.name.casefold().split() == words]
    if exact or not words or wanted.strip().isdecimal():
        return exact
    phrase = re.compile(r"(?<![^\W_])" + r"\s*".join(map(re.escape, words)) + r"(?![^\W_])")
    return [each for each in traces if phrase.search(each.name.casefold())]


def _numbered(traces: Sequence[NamedTrace], wanted: str) -> list[NamedTrace]:
    """A number means the one in the name, so that 2 is CH2 wherever it stands; else the place in the file."""
    numbers = [re.findall(r"[0-9]+", each.name)[-1:] for each in traces]
    if not any(numbers):
        numbers = [[str(place)] for place in range(1, len(traces) + 1)]
    return [each for each, number in zip(traces, numbers, strict=True) if number == [wanted.strip()]]


def _drive(traces: Sequence[NamedTrace]) -> NamedTrace | None:
    if len(traces) != 2:
        return None
    first, second = traces
    return (
        first
        if _drives(first.trace, second.trace)
        else second
        if _drives(second.trace, first.trace)
        else None
    )


def _drives(source: Trace, receiver: Trace) -> bool:
    """Whether `source` is one strong burst that begins at the trigger, and `receiver` rings on after it."""
    sent, received = (np.abs(each.samples - np.median(each.samples)) for each in (source, receiver))
    if not sent.max() > _DRIVE_GAIN * received.max() > 0:
        return False
    burst = source.times[sent > _BURST_LEVEL * sent.max()]
    duration = burst[-1] - burst[0] + source.interval
    energy = received**2
    rings_on = energy[receiver.times > burst[-1]].sum() > _ENERGY_AFTER_DRIVE * energy.sum()
    is_brief = duration < (source.end - source.start) / 4
    return bool(abs(burst[0]) < duration / 2 and is_brief and rings_on)
