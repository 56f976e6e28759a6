"""A cut or corrupted file gives a trace or a clear error: no other exception, and no warning."""

import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labrig.formats import ReadOptions, read_traces
from labrig.formats.tables import read_table
from labrig.importing import from_manifest
from labrig_instruments.errors import InputError
from tests.formats.exports import EXPORTS, INTERVAL, START, VOLTS, xlsx

pytestmark = pytest.mark.filterwarnings("error")

TRIALS = 40
SPLICES = (
    b"\xff\xff\xff\x7f",
    b"\xff" * 8,
    bytes(8),
    b"9" * 12,
    b"e999",
    b"\n",
    b",",
    b'"',
    b"-",
    b"nan",
    b"\t",
)


def corrupted(data, random):
    """A few changes, half of them in the header."""
    damaged = bytearray(data)
    for _ in range(random.integers(1, 4)):
        place = random.integers(min(len(damaged), random.choice([40, 400, 900, len(damaged)])))
        splice = SPLICES[random.integers(len(SPLICES))] if random.random() < 0.6 else random.bytes(1)
        damaged[place : place + random.choice([0, len(splice), len(splice), 30])] = splice
    return bytes(damaged)


@pytest.mark.parametrize("name", EXPORTS)
def test_a_cut_file_gives_its_opening_or_an_error(saved, name):
    data = EXPORTS[name]
    for length in np.random.default_rng(0).integers(len(data), size=TRIALS // 2):
        with contextlib.suppress(InputError):
            trace = read_traces(saved(data[:length]), ReadOptions(start=START))[0].trace
            whole = trace.samples.size - 1  # the last may have lost digits
            np.testing.assert_allclose(trace.samples[:whole], VOLTS[:whole], rtol=0, atol=1e-9)
            assert (trace.start / START, trace.interval / INTERVAL) == pytest.approx((1, 1), rel=1e-5)


@pytest.mark.parametrize("name", EXPORTS)
def test_a_corrupted_file_gives_a_modest_trace_or_an_error(saved, name):
    random = np.random.default_rng(1)
    for _ in range(TRIALS):
        data = corrupted(EXPORTS[name], random)
        with contextlib.suppress(InputError):
            traces = read_traces(saved(data))
            assert 2 <= sum(each.trace.samples.size for each in traces) <= 2 * len(data)


@settings(max_examples=100)
@given(st.text('0123456789.,;\t -+e"#\n\n\nt', max_size=80))
def test_any_text_gives_a_trace_or_an_error(saved, text):
    with contextlib.suppress(InputError):
        assert read_traces(saved(text), ReadOptions(interval=1e-8))[0].trace.samples.size >= 2
    with contextlib.suppress(InputError):
        table = read_table(saved(text))
        assert all(len(column.numbers()) == len(table) for column in table.columns)


MANIFEST = [
    ["file", "channel", "pressure_MPa", "time", "axial_strain", "interval_ns"],
    *([f"{c}{n}.csv", c, 5.5 * n, f"2024-03-25 10:0{n}:00", 0.001, 40] for n in range(1, 5) for c in "PS"),
]


@pytest.mark.parametrize(
    "data",
    ["".join(",".join(map(str, row)) + "\n" for row in MANIFEST).encode(), xlsx(MANIFEST)],
    ids=["csv", "xlsx"],
)
def test_a_damaged_manifest_gives_a_listing_or_an_error(saved, data):
    random = np.random.default_rng(2)
    for _ in range(3 * TRIALS):
        damaged = corrupted(data, random) if random.random() < 0.8 else data[: random.integers(len(data))]
        with contextlib.suppress(InputError):
            assert from_manifest(saved(damaged), length=0.05).recordings
