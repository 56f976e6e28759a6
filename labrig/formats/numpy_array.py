"""NumPy `.npy` and `.npz`: samples alone, or columns as in a text file. Nothing is ever unpickled."""

import io
import math
import warnings
import zipfile
from typing import Any

import numpy as np
from numpy.typing import NDArray

from labrig.formats.binary import Binary
from labrig.formats.columns import Column, traces_in
from labrig.formats.limits import MAX_COLUMNS, MAX_WAVEFORM_BYTES, check_size, check_unpacked_size
from labrig.formats.time_axis import Stated
from labrig.formats.waveform import NamedTrace, ReadOptions
from labrig_instruments.errors import InputError

NAME = "NumPy array"

_MARK = b"\x93NUMPY"
_ZIP = b"PK\x03\x04"


def matches(data: bytes) -> bool:
    if data.startswith(_ZIP):
        name_length = int.from_bytes(data[26:28], "little")
        return data[30 : 30 + name_length].endswith(b".npy")
    return data.startswith(_MARK)


def read(data: bytes, options: ReadOptions) -> list[NamedTrace]:
    members = _unpack(data) if data.startswith(_ZIP) else {"": data}
    columns = [column for name, member in members.items() for column in _columns(name, _array(member))]
    if len({column.values.size for column in columns}) > 1:
        raise InputError("its arrays differ in length; save one time axis and the signals that share it")
    return traces_in(columns, Stated(), options)


def _unpack(data: bytes) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_unpacked_size(archive, MAX_WAVEFORM_BYTES)
            return {name.removesuffix(".npy"): archive.read(name) for name in archive.namelist()}
    except InputError:
        raise
    except Exception:  # zipfile passes on whatever its decompressors raise
        raise InputError("is a damaged NumPy archive") from None


def _array(data: bytes) -> NDArray[Any]:
    """The header is checked against the file before the array is made, which `numpy.load` does not do."""
    stream = io.BytesIO(data)
    try:
        with warnings.catch_warnings(action="ignore"):
            is_first_version = np.lib.format.read_magic(stream) == (1, 0)
            if is_first_version:
                shape, by_column, kind = np.lib.format.read_array_header_1_0(stream)
            else:
                shape, by_column, kind = np.lib.format.read_array_header_2_0(stream)
    except Exception:  # the header is Python source, and its parser raises many things
        raise InputError("is a NumPy file whose header is damaged") from None
    if kind.hasobject:
        raise InputError("holds pickled Python objects, which labrig never loads; save an array of numbers")
    if min(shape, default=1) < 1 or kind.itemsize == 0 or kind.shape or len(shape) > 2:
        raise InputError(f"holds an array of shape {shape}; a waveform is one row, or a few rows or columns")
    Binary(data).require(stream.tell(), math.prod(shape) * kind.itemsize)
    check_size(max(shape, default=1), min(shape) if len(shape) == 2 else 1)
    flat = np.frombuffer(data, kind, math.prod(shape), stream.tell())
    return flat.reshape(shape, order="F" if by_column else "C")


def _columns(name: str, array: NDArray[Any]) -> list[Column]:
    if array.size == 1:  # a setting saved beside the samples
        return []
    if array.dtype.names:
        return [column for field in array.dtype.names for column in _columns(field, array[field])]
    if array.dtype.kind not in "iuf" or array.ndim > 2:
        raise InputError(f"holds an array of {array.dtype.name} and shape {array.shape}, not rows of numbers")
    if array.ndim == 1:
        return [Column(name, array.astype(np.float64))]
    rows = array if array.shape[1] >= array.shape[0] else array.T
    if len(rows) > MAX_COLUMNS:
        raise InputError(f"its {len(rows):,} traces are past the limit of {MAX_COLUMNS:,} for an array")
    return [Column("", row.astype(np.float64)) for row in rows]
