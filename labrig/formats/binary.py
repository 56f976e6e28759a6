"""Fields and samples of a binary file, checked against its length before anything is allocated."""

import struct
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from labrig.formats.limits import check_size
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Floats

ByteOrder = Literal["<", ">"]


@dataclass(frozen=True)
class Binary:
    data: bytes
    order: ByteOrder = "<"

    def require(self, offset: int, size: int) -> None:
        if offset < 0 or size < 0:
            raise InputError("its header is damaged: it gives a negative length")
        if offset + size > len(self.data):
            raise InputError(
                f"is cut short or damaged: its header calls for {offset + size:,} bytes, "
                f"but the file holds {len(self.data):,}"
            )

    def fields(self, offset: int, layout: str) -> tuple[Any, ...]:
        """Values laid out as the `struct` module spells it."""
        self.require(offset, struct.calcsize(self.order + layout))
        return struct.unpack_from(self.order + layout, self.data, offset)

    def label(self, offset: int, size: int) -> str:
        """Text that ends at its first zero byte."""
        self.require(offset, size)
        return self.data[offset : offset + size].partition(b"\0")[0].decode("latin-1").strip()

    def samples(self, offset: int, count: int, kind: str) -> Floats:
        """`kind` is a NumPy type code without its byte order, such as `i2`."""
        sample_type = np.dtype(self.order + kind)
        self.require(offset, count * sample_type.itemsize)
        check_size(count)
        return np.frombuffer(self.data, sample_type, count, offset).astype(np.float64)
