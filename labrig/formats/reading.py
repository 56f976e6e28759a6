"""Reading a waveform file of any known format, which is told from its content and never from its name."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Protocol, TypeVar

import numpy as np

from labrig.formats import (
    delimited,
    gage_sig,
    keysight_bin,
    keysight_csv,
    labview,
    lecroy_text,
    lecroy_trc,
    numpy_array,
    rigol_csv,
    tektronix_csv,
    tektronix_isf,
    tektronix_wfm,
    terratek,
    workbook,
)
from labrig.formats.choice import choose
from labrig.formats.limits import MAX_WAVEFORM_BYTES, read_bytes
from labrig.formats.text import naming, to_text
from labrig.formats.waveform import NamedTrace, ReadOptions
from labrig_instruments.errors import InputError

Content_contra = TypeVar("Content_contra", contravariant=True)


class Format(Protocol[Content_contra]):
    """What each format's module offers. A text format matches the text's opening, in lower case."""

    NAME: str

    def matches(self, content: Content_contra, /) -> bool: ...

    def read(self, content: Content_contra, options: ReadOptions, /) -> list[NamedTrace]: ...


BINARY_FORMATS: Sequence[Format[bytes]] = (
    tektronix_isf, tektronix_wfm, keysight_bin, lecroy_trc, gage_sig, numpy_array,
)  # fmt: skip
# The last takes any text that the others do not.
TEXT_FORMATS: Sequence[Format[str]] = (
    labview, terratek, lecroy_text, rigol_csv, keysight_csv, tektronix_csv, delimited,
)  # fmt: skip

_OPENING = 1500  # characters
_UNREADABLE = {
    (b"\xa5\xa5", b"\xa1\xa5", b"\x01\xff\xff\xff", b"RG01", b"RG03"): "a Rigol binary file",
    (b"LLWFM", b":LLWFM"): "an early Tektronix WFM file",
    (b"\x89HDF",): "an HDF5 file",
    (b"MATLAB ",): "a MATLAB file",
    (b"TDSm",): "a TDMS file",
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF8"): "a picture",
    (b"\x1f\x8b",): "a compressed file",
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): "a Python pickle",
}
_NO_OPTIONS = ReadOptions()


@dataclass(frozen=True)
class WaveformFile:
    format: str
    traces: list[NamedTrace]


def read_file(path: Path, options: ReadOptions = _NO_OPTIONS) -> WaveformFile:
    """A file's format and all its analogue traces; `options.trace` is not used."""
    # Damaged figures may overflow on the way to being refused.
    with naming(path), np.errstate(all="ignore"):
        name, traces = _read(read_bytes(path, MAX_WAVEFORM_BYTES), options)
        if not traces:
            raise InputError("holds no analogue waveform")
        return WaveformFile(name, [_with_overruled(each, options) for each in _uniquely_named(traces)])


def read_traces(path: Path, options: ReadOptions = _NO_OPTIONS) -> list[NamedTrace]:
    """All the analogue traces of a file, in its order."""
    return read_file(path, options).traces


def read_trace(path: Path, options: ReadOptions = _NO_OPTIONS, channel: str | None = None) -> NamedTrace:
    """The one trace that is meant. Without `options.trace`, a trace named as `channel` is taken."""
    traces = read_traces(path, options)
    with naming(path):
        return choose(traces, options.trace, channel)


def _read(data: bytes, options: ReadOptions) -> tuple[str, list[NamedTrace]]:
    for binary_format in BINARY_FORMATS:
        if binary_format.matches(data):
            return binary_format.NAME, binary_format.read(data, options)
    for marks, kind in _UNREADABLE.items():
        if data.startswith(marks):
            raise InputError(f"is {kind}, which labrig does not read; export the waveform as CSV")
    text = workbook.as_text(data) if workbook.is_workbook(data) else to_text(data)
    opening = text[:_OPENING].lower()
    for text_format in TEXT_FORMATS:
        if text_format.matches(opening):
            return text_format.NAME, text_format.read(text, options)
    raise InputError("is in no waveform format that labrig knows; export the waveform as CSV")


def _uniquely_named(traces: Sequence[NamedTrace]) -> list[NamedTrace]:
    counts = Counter(each.name for each in traces)
    return [
        each
        if each.name and counts[each.name] == 1
        else replace(each, name=f"{each.name or 'signal'} {place}")
        for place, each in enumerate(traces, start=1)
    ]


def _with_overruled(named: NamedTrace, options: ReadOptions) -> NamedTrace:
    """Say so where the user gave a figure, and the file's own was used in its place."""
    trace = named.trace
    notes = []
    if options.interval is not None and not math.isclose(options.interval, trace.interval, rel_tol=1e-4):
        notes.append("the file's own sample interval was used, not the one given")
    if options.start is not None and not math.isclose(options.start, trace.start, abs_tol=trace.interval):
        notes.append("the file's own first time was used, not the start given")
    return replace(named, notes=(*named.notes, *notes)) if notes else named
