"""LeCroy TRC: a WAVEDESC block, then one record or a sequence of segments."""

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

NAME = "LeCroy TRC"

_MARK = b"WAVEDESC\0"
_LONGEST_PREFIX = 64  # a block length, and the echo of a command, may come first
_DESCRIPTOR_SIZE = 346
_TIMING_SIZE = 16  # for each segment: its trigger's time, then its first sample's
_ENVELOPES = (6, 9)  # kinds of record: extrema, peak detect
_CHANNELS = 8


def matches(data: bytes) -> bool:
    return _MARK in data[:_LONGEST_PREFIX]


def read(data: bytes, options: ReadOptions) -> list[NamedTrace]:
    data = data[data.index(_MARK) :]
    file = Binary(data, "<" if data[34:35] == b"\x01" else ">")
    _check_record(file)
    (is_word,) = file.fields(32, "H")
    *blocks, size = file.fields(36, "7I")
    (points,) = file.fields(116, "I")
    segments = max(file.fields(144, "I")[0], 1)
    if is_word > 1 or size != points * (1 + is_word) or points % segments or blocks[0] < _DESCRIPTOR_SIZE:
        raise InputError("its header is damaged: its counts of samples, segments and bytes disagree")
    if segments > 1 and blocks[3] < segments * _TIMING_SIZE:
        raise InputError("is a sequence that was saved without the times of its segments")
    file.require(sum(blocks), size)
    check_size(points // segments, segments)

    gain, offset = file.fields(156, "2f")
    interval, start = file.fields(176, "fd")
    (source,) = file.fields(344, "H")
    channel = f"C{source + 1}" if source < _CHANNELS else ""
    traces = []
    for segment in range(segments):
        if segments > 1:
            _, start = file.fields(sum(blocks[:3]) + segment * _TIMING_SIZE, "2d")
        first = sum(blocks) + segment * (size // segments)
        volts = file.samples(first, points // segments, "i2" if is_word else "i1") * gain - offset
        traces.append(named_trace(segment_name(channel, segment, segments), volts, start, interval))
    return traces


def _check_record(file: Binary) -> None:
    """Refuse whatever is not a whole record of samples against time."""
    file.require(0, _DESCRIPTOR_SIZE)
    if file.label(16, 16).startswith("LECROY_1"):
        raise InputError("follows LeCroy's first template, which labrig cannot read; export it as text")
    if file.fields(316, "H")[0] in _ENVELOPES:
        raise envelope_error()
    check_is_time(file.label(244, 48))
    first_point, sparsing = file.fields(132, "2i")
    if first_point > 0 or sparsing > 1:
        raise InputError(
            "holds a thinned or partial transfer, whose times are in doubt; save the whole record"
        )
