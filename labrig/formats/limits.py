"""How much a file may hold. Each limit is far above real use, and is checked before allocating."""

import stat
from pathlib import Path
from zipfile import ZipFile

from labrig_instruments.errors import InputError

MAX_SAMPLES = 50_000_000  # in one trace
MAX_TRACES = 100_000  # in one file
MAX_VALUES = 250_000_000  # in all the traces of one file
MAX_WAVEFORM_BYTES = 2_000_000_000
MAX_TABLE_BYTES = 200_000_000  # for a workbook, once unpacked
MAX_TABLE_ROWS = 2_000_000
MAX_TABLE_CELLS = 20_000_000
MAX_COLUMNS = 16_384  # as many as a spreadsheet has
MAX_HEADING = 200  # characters; the rest of a longer one is not read

NO_SUCH_FILE = "no such file"


def check_size(samples: int, traces: int = 1) -> None:
    if samples > MAX_SAMPLES:
        raise InputError(
            f"a trace of {samples:,} samples is past the limit of {MAX_SAMPLES:,}; "
            "export only the part around the arrival"
        )
    if traces > MAX_TRACES:
        raise InputError(f"{traces:,} traces in one file are past the limit of {MAX_TRACES:,}")
    if samples * traces > MAX_VALUES:
        raise InputError(f"{samples * traces:,} samples in one file are past the limit of {MAX_VALUES:,}")


def check_unpacked_size(archive: ZipFile, limit: int) -> None:
    if sum(member.file_size for member in archive.infolist()) > limit:
        raise InputError(f"unpacks to more than the limit of {limit / 1e6:,.0f} MB")


def read_bytes(path: Path, limit: int) -> bytes:
    """The content of an ordinary file that is neither empty nor larger than `limit`."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise InputError("is a folder, not a file" if path.is_dir() else "is not an ordinary file")
        if status.st_size > limit:
            raise InputError(
                f"its {status.st_size / 1e6:,.0f} MB are past the limit of {limit / 1e6:,.0f} MB"
            )
        if status.st_size == 0:
            raise InputError("the file is empty")
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(NO_SUCH_FILE) from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
