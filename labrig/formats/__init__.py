"""Reading the waveform files and tables that labs have.

Each waveform format is one module with `NAME`, `matches` and `read`, listed in `reading`. The text
formats share `text`, `numbers` and `grid`; users' tables are read by `tables`.
"""

from labrig.formats.reading import WaveformFile, read_file, read_trace, read_traces
from labrig.formats.waveform import NamedTrace, ReadOptions

__all__ = ["NamedTrace", "ReadOptions", "WaveformFile", "read_file", "read_trace", "read_traces"]
