"""Text as people's programs save it."""

import codecs

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OPENING_BYTES = 512
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}


def _unmarked_utf16(data: bytes) -> str | None:
    """Latin letters and digits in UTF-16 have a zero in every other byte, and never in the rest."""
    even, odd = data[0:_OPENING_BYTES:2], data[1:_OPENING_BYTES:2]
    for encoding, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high.count(0) > len(high) / 2 and low.count(0) == 0:
            return encoding
    return None


def decode(data: bytes) -> str:
    """Decode by byte-order mark, else as unmarked UTF-16, else as UTF-8, else as Windows-1252.

    >>> {decode("5 µs".encode(name)) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")}
    {'5 µs'}
    >>> decode("5 µs, 20 ".encode() + "°C".encode("cp1252"))
    '5 µs, 20 °C'
    """
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            # A program that does not know the mark keeps it as text, and adds its own.
            return data.decode(encoding, errors="replace").lstrip("\ufeff")
    if wide := _unmarked_utf16(data):
        return data.decode(wide, errors="replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        # Byte by byte, so that one stray byte in a UTF-8 file does not spoil its other letters.
        return data.decode("utf-8", errors="surrogateescape").translate(_WINDOWS_1252)
