"""Keysight (Agilent) BIN: any number of waveforms, each a header and its buffers."""

from labrig.formats.binary import Binary
from labrig.formats.limits import check_size
from labrig.formats.waveform import NamedTrace, ReadOptions, envelope_error, named_trace
from labrig_instruments.errors import InputError

NAME = "Keysight BIN"

_SHORTEST_HEADER = 128  # up to the end of the label; the oldest scopes give no segment number
_HEADER_WITH_SEGMENT = 140
_BUFFER_HEADER = 12
_NORMAL, _MAXIMUM, _MINIMUM = 1, 2, 3  # kinds of buffer; the others are digital or histograms
_TIME_UNITS = (0, 2)  # unstated, seconds


def matches(data: bytes) -> bool:
    return data[:2] == b"AG" and data[2:4].isdigit() and b"\0" in data[4:16]


def read(data: bytes, options: ReadOptions) -> list[NamedTrace]:
    file = Binary(data)
    size_type = "Q" if data[2:4] == b"03" else "I"  # version 3 widened the sizes
    position = 16 if size_type == "Q" else 12
    (count,) = file.fields(position - 4, "I")
    file.require(position, count * _SHORTEST_HEADER)
    check_size(0, count)

    traces = []
    kinds = set()
    for _ in range(count):
        header = position
        header_size, _, buffers, points = file.fields(header, "4I")
        if header_size < _SHORTEST_HEADER:
            raise InputError(f"is damaged: the waveform header at byte {header:,} is too short")
        position += header_size
        for _ in range(buffers):
            skip, kind, width, size = file.fields(position, "IHH" + size_type)
            file.require(position + skip, size)
            if skip < _BUFFER_HEADER or (kind == _NORMAL and (width, size) != (4, 4 * points)):
                raise InputError(f"is damaged: the buffer at byte {position:,} does not fit its header")
            if kind == _NORMAL and file.fields(header + 48, "I")[0] in _TIME_UNITS:
                traces.append(_trace(file, header, position + skip))
            kinds.add(kind)
            position += skip + size
    if not traces and kinds & {_MAXIMUM, _MINIMUM}:
        raise envelope_error()
    return traces


def _trace(file: Binary, header: int, first_sample: int) -> NamedTrace:
    header_size, _, _, points = file.fields(header, "4I")
    interval, start = file.fields(header + 32, "2d")
    segment = file.fields(header + 136, "I")[0] if header_size >= _HEADER_WITH_SEGMENT else 0
    name = file.label(header + 112, 16) + (f" segment {segment}" if segment else "")
    return named_trace(name, file.samples(first_sample, points, "f4"), start, interval)
