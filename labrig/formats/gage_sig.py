"""GaGe SIG. It is recognised but not read, since its layout has not been confirmed on real data."""

from labrig.formats.waveform import NamedTrace, ReadOptions
from labrig_instruments.errors import InputError

NAME = "GaGe SIG"


def matches(data: bytes) -> bool:
    return data.startswith(b"GS V.")


def read(data: bytes, options: ReadOptions) -> list[NamedTrace]:
    raise InputError("is a GaGe SIG file, which labrig cannot read; export it as ASCII from GageScope")
