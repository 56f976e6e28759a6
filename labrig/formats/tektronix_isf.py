"""Tektronix ISF: the scope's replies to `WFMPRE?` and `CURVE?`, once for each channel saved."""

import re

import numpy as np

from labrig.formats.binary import Binary
from labrig.formats.limits import check_size
from labrig.formats.numbers import to_number
from labrig.formats.waveform import NamedTrace, ReadOptions, check_is_time, envelope_error, named_trace
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Floats

NAME = "Tektronix ISF"

_OPENING = re.compile(rb"[\s;]*:?(WFMP|WFMO|BYT_N|NR_P)", re.IGNORECASE)
_CURVE = re.compile(rb":?CURVE? +", re.IGNORECASE)
_SETTING = re.compile(r'(\w+) +("[^"]*"|[^;]*)')
_TEXT_CURVE = re.compile(rb"[-+.,0-9Ee ]*")
_LONGEST_PREAMBLE = 10_000
# Each keyword may be cut as far as its capitals.
_KEYWORDS = (
    "BYT_Nr", "BYT_Or", "BN_Fmt", "NR_Pt", "PT_Fmt", "PT_Off", "WFId",
    "XINcr", "XZEro", "XUNit", "YMUlt", "YOFf", "YZEro",
)  # fmt: skip
_SPELLINGS = {
    keyword[:length].upper(): keyword.upper()
    for keyword in _KEYWORDS
    for length in range(len(re.sub("[a-z]", "", keyword)), len(keyword) + 1)
}
_SAMPLE_TYPES = ("i1", "i2", "i4", "u1", "u2", "u4", "f4", "f8")


class _Preamble:
    def __init__(self, text: str) -> None:
        pairs = ((_SPELLINGS.get(key.upper()), value) for key, value in _SETTING.findall(text))
        self._values: dict[str, str] = {key: value.strip('" ') for key, value in pairs if key}

    def word(self, keyword: str) -> str:
        return self._values.get(keyword, "")

    def number(self, keyword: str, default: float | None = None) -> float:
        value = to_number(self._values[keyword]) if keyword in self._values else default
        if value is None:
            raise InputError(f"its header is damaged: it gives no number for {keyword}")
        return value


def matches(data: bytes) -> bool:
    return _OPENING.match(data) is not None


def read(data: bytes, options: ReadOptions) -> list[NamedTrace]:
    traces = []
    position = 0
    while curve := _CURVE.search(data, position, position + _LONGEST_PREAMBLE):
        preamble = _Preamble(data[position : curve.start()].decode("latin-1"))
        is_block = data.startswith(b"#", curve.end())
        codes, position = _block(data, curve.end(), preamble) if is_block else _listed(data, curve.end())
        traces.append(_scaled(codes, preamble))
        check_size(codes.size, len(traces))
    if not traces:
        raise InputError("is cut short or damaged: no :CURVE follows its header")
    return traces


def _block(data: bytes, position: int, preamble: _Preamble) -> tuple[Floats, int]:
    """An IEEE 488.2 block: `#`, the number of digits in its length, the length, the bytes."""
    digits = data[position + 1 : position + 2]
    first = position + 2 + (int(digits) if digits.isdigit() else 0)
    if not data[position + 2 : first].isdigit():
        raise InputError("is damaged: no length follows :CURVE")
    length = int(data[position + 2 : first])
    kind = {"RI": "i", "RP": "u", "FP": "f"}.get(preamble.word("BN_FMT").upper(), "?")
    kind += f"{preamble.number('BYT_NR'):g}"
    order = preamble.word("BYT_OR").upper()
    if kind not in _SAMPLE_TYPES or order not in ("MSB", "LSB", ""):
        raise InputError("its header is damaged: BN_FMT, BYT_NR and BYT_OR name no known type of sample")
    binary = Binary(data, "<" if order == "LSB" else ">")
    return binary.samples(first, length // np.dtype(kind).itemsize, kind), first + length


def _listed(data: bytes, position: int) -> tuple[Floats, int]:
    """The comma-separated codes of `ENCDG ASCII`."""
    match = _TEXT_CURVE.match(data, position)
    listed = match[0] if match else b""
    check_size(listed.count(b","))
    try:
        return np.array([float(code) for code in listed.split(b",")]), position + len(listed)
    except ValueError:
        raise InputError("is damaged: what follows :CURVE is not a list of numbers") from None


def _scaled(codes: Floats, preamble: _Preamble) -> NamedTrace:
    if preamble.word("PT_FMT").upper().startswith("ENV"):
        raise envelope_error()
    check_is_time(preamble.word("XUNIT"))
    declared = preamble.number("NR_PT", codes.size)
    if declared != codes.size:
        raise InputError(f"is damaged: it declares {declared:,.0f} samples, but holds {codes.size:,}")
    volts = (codes - preamble.number("YOFF")) * preamble.number("YMULT") + preamble.number("YZERO")
    interval = preamble.number("XINCR")
    # The oldest scopes give only PT_OFF, the trigger's index; one of the two must be there.
    zero = preamble.number("XZERO", 0.0 if preamble.number("PT_OFF", 0.0) else None)
    start = zero - preamble.number("PT_OFF", 0.0) * interval
    return named_trace(preamble.word("WFID").partition(",")[0], volts, start, interval)
