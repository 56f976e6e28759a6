"""Tektronix WFM, versions 001 to 003, in either byte order, with any number of FastFrame frames."""

from dataclasses import dataclass

import numpy as np

from labrig.formats.binary import Binary
from labrig.formats.limits import check_size
from labrig.formats.waveform import (
    NamedTrace,
    ReadOptions,
    check_is_time,
    envelope_error,
    named_trace,
    segment_name,
)
from labrig_instruments.errors import InputError

NAME = "Tektronix WFM"


@dataclass(frozen=True)
class _Layout:
    """Where the blocks of the header begin."""

    vertical: int
    horizontal: int
    first_frame: int


_LAYOUTS = {b"001": _Layout(166, 478, 766), b"002": _Layout(168, 480, 768), b"003": _Layout(168, 488, 784)}
# A frame has a timing block and a curve block. The first frame's two are followed by all other timings.
_TIMING_SIZE = 24
_CURVE_SIZE = 30
_SAMPLE_TYPES = {0: "i2", 1: "i4", 2: "u4", 3: "u8", 4: "f4", 5: "f8", 6: "u1", 7: "i1"}
_VOLTS_AGAINST_TIME = 2
_MINIMUM_AND_MAXIMUM = 1


def matches(data: bytes) -> bool:
    return data[:2] in (b"\x0f\x0f", b"\xf0\xf0") and data[2:7] == b":WFM#"


def read(data: bytes, options: ReadOptions) -> list[NamedTrace]:
    file = Binary(data, "<" if data[0] == 0x0F else ">")
    layout = _LAYOUTS.get(data[7:10])
    if layout is None:
        raise InputError(f"is WFM version '{file.label(7, 3)}', which labrig cannot read; export it as CSV")
    kind = _sample_type(file, layout)
    (buffer,) = file.fields(16, "i")
    frames = file.fields(72, "I")[0] + 1
    # Around the record lie samples that the scope keeps only for interpolation.
    first, after_last, frame_size = file.fields(layout.first_frame + _TIMING_SIZE + 14, "3I")
    if not first <= after_last <= frame_size:
        raise InputError("its header is damaged: the record lies outside its buffer")
    count = (after_last - first) // np.dtype(kind).itemsize
    file.require(buffer, (frames - 1) * frame_size + after_last)
    check_size(count, frames)

    gain, offset = file.fields(layout.vertical, "2d")
    interval, origin = file.fields(layout.horizontal, "2d")
    traces = []
    for frame in range(frames):
        timing = layout.first_frame + (_CURVE_SIZE + frame * _TIMING_SIZE if frame else 0)
        (trigger_fraction,) = file.fields(timing + 4, "d")
        volts = file.samples(buffer + frame * frame_size + first, count, kind) * gain + offset
        name = segment_name(file.label(40, 32), frame, frames)
        traces.append(named_trace(name, volts, origin + trigger_fraction * interval, interval))
    return traces


def _sample_type(file: Binary, layout: _Layout) -> str:
    """Refuses whatever is not plain samples against time."""
    code, storage = file.fields(layout.vertical + 72, "2i")
    if storage == _MINIMUM_AND_MAXIMUM:
        raise envelope_error()
    if file.fields(122, "i")[0] != _VOLTS_AGAINST_TIME or storage:
        raise InputError("holds a digital, histogram or pixel record, not an analogue waveform")
    check_is_time(file.label(layout.horizontal + 20, 20))
    kind = _SAMPLE_TYPES.get(code)
    if kind is None or np.dtype(kind).itemsize != file.fields(15, "B")[0]:
        raise InputError("its header names no known type of sample; export the waveform as CSV")
    return kind
