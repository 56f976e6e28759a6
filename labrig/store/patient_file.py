"""A file for HDF5 to write through, which keeps a failure to itself until HDF5 has let go.

HDF5 can crash the whole process if a write fails under it, as on a full disk, or if it does not read
back what it wrote. So from the first failure on, what it writes is kept in memory.
"""

import io
from pathlib import Path
from typing import Any


class PatientFile(io.FileIO):
    """A new file. Call `check` between batches; leaving its `with` block checks too."""

    def __init__(self, path: Path) -> None:
        super().__init__(path, "w+")
        self._failure: OSError | None = None
        self._unwritten: list[tuple[int, bytes]] = []

    def write(self, data: Any, /) -> int:
        start, whole = self.tell(), memoryview(data).cast("B")
        rest = whole
        try:
            while rest and self._failure is None:  # an unbuffered write may take only a part
                rest = rest[super().write(rest) :]
        except OSError as error:
            self._failure = error
        if rest:
            self._unwritten.append((start, bytes(whole)))
        return len(whole)

    def readinto(self, buffer: Any, /) -> int:
        start, wanted = self.tell(), memoryview(buffer).cast("B")
        count = super().readinto(wanted) or 0
        wanted[count:] = bytes(len(wanted) - count)
        for offset, data in self._unwritten:
            first, last = max(start, offset), min(start + len(wanted), offset + len(data))
            if first < last:
                wanted[first - start : last - start] = data[first - offset : last - offset]
        return len(wanted)

    def truncate(self, size: int | None = None, /) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self._failure = self._failure or error
            return size or 0

    def check(self) -> None:
        if self._failure is not None:
            raise OSError(self._failure.errno, self._failure.strerror, str(self.name))

    def __exit__(self, *_: object) -> None:
        self.close()
        self.check()
