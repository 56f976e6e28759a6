import locale
import pickle

import numpy as np
import pytest

from labrig.formats import ReadOptions, limits, read_file, read_trace, read_traces
from labrig.formats.reading import BINARY_FORMATS
from labrig_instruments.errors import InputError
from tests.formats import exports
from tests.formats.exports import COUNT, EXPORTS, INTERVAL, START, TEXT_EXPORTS, VOLTS, lines


def assert_is_the_waveform(trace):
    np.testing.assert_allclose(trace.samples, VOLTS, rtol=0, atol=1e-9)
    assert trace.interval == pytest.approx(INTERVAL, rel=1e-6, abs=0)
    assert trace.start == pytest.approx(START, rel=1e-6, abs=0)


@pytest.mark.parametrize("name", EXPORTS)
def test_each_export_is_read_with_no_settings(saved, name):
    file = read_file(saved(EXPORTS[name]))
    assert file.format == name.partition(":")[0]
    assert_is_the_waveform(file.traces[0].trace)
    assert sum(each.matches(EXPORTS[name]) for each in BINARY_FORMATS) <= 1


@pytest.mark.parametrize(
    ("encoding", "line_end"),
    [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-le", "\n"), ("cp1252", "\r"), ("utf-8", "\r\r\n")],
)
def test_encoding_and_line_ends_change_nothing(saved, encoding, line_end):
    for text in TEXT_EXPORTS.values():
        assert_is_the_waveform(read_traces(saved(text.replace("\n", line_end).encode(encoding)))[0].trace)


def test_a_last_line_with_no_line_feed_is_kept(saved):
    for text in TEXT_EXPORTS.values():
        assert_is_the_waveform(read_traces(saved(text.removesuffix("\n")))[0].trace)


@pytest.mark.parametrize("count", range(12))
def test_no_sample_is_taken_for_a_header_however_long_that_is(saved, count):
    header = "".join(f"Setting {number},{number}\n" for number in range(count))
    assert_is_the_waveform(read_trace(saved(header + lines("{t:.6e},{v}"))).trace)


def test_numbers_do_not_depend_on_the_locale(saved, monkeypatch):
    german = {**locale.localeconv(), "decimal_point": ",", "thousands_sep": "."}
    monkeypatch.setattr(locale, "localeconv", lambda: german)
    for name in ("delimited text: bare", "delimited text: PicoScope in German"):
        assert_is_the_waveform(read_trace(saved(EXPORTS[name])).trace)


@pytest.mark.parametrize(
    ("name", "names"),
    [
        ("delimited text: Keysight", ["1", "2"]),
        ("delimited text: Rigol software", ["Voltage (V) 1", "Voltage (V) 2"]),
        ("delimited text: Siglent with settings", ["CH1"]),
        ("Tektronix CSV: settings beside", ["CH1"]),
        ("Tektronix CSV: channels beside", ["signal 1", "signal 2"]),
        ("Tektronix CSV: blocks", ["MATH1"]),
        ("Tektronix CSV: logic lines and a spectrum", ["CH1"]),
        ("Tektronix CSV: settings beside, time last", ["CH1"]),
        ("Tektronix ISF: two channels", ["Ch1", "Ch2"]),
        ("Keysight BIN: channels", ["1", "4"]),
        ("LeCroy text: sequence", ["Ampl segment 1", "Ampl segment 2", "Ampl segment 3"]),
        ("LabVIEW measurement: Multi X columns", ["P", "S"]),
        ("LabVIEW measurement: segments", ["P segment 1", "S segment 1", "P segment 2", "S segment 2"]),
    ],
)
def test_traces_are_named_as_the_file_names_them(saved, name, names):
    assert [each.name for each in read_traces(saved(EXPORTS[name]))] == names


def test_each_segment_has_its_own_samples_and_start(saved):
    frame = read_traces(saved(exports.wfm(frames=3)))[1].trace
    np.testing.assert_array_equal(frame.samples, -VOLTS)
    assert (frame.start - START) / INTERVAL == pytest.approx(0.5)
    assert read_traces(saved(exports.trc(segments=3)))[2].trace.start == START + 2e-9
    segment = read_traces(saved(exports.lecroy_text(segments=3)))[2].trace
    np.testing.assert_array_equal(segment.samples, 3 * VOLTS)
    assert segment.start == START


def test_a_labview_channel_at_another_rate_does_not_use_the_shared_times(saved):
    text = exports.labview("One").replace("4.000000E-08\t\n", "8.000000E-08\t\n")
    assert [each.trace.interval / INTERVAL for each in read_traces(saved(text))] == pytest.approx([1, 2])


@pytest.mark.parametrize(
    "content",
    [
        lines("{v}"),
        "volts\n" + lines("{v}").replace(".", ","),
        "index,volts\n" + lines("{i},{v}"),
        exports.npy(VOLTS),
    ],
    ids=["one column", "decimal commas", "numbered", "array"],
)
def test_samples_without_times_need_an_interval(saved, content):
    with pytest.raises(InputError, match="--interval"):
        read_trace(saved(content))
    assert_is_the_waveform(read_trace(saved(content), ReadOptions(interval=INTERVAL, start=START)).trace)
    assert "no start time" in read_trace(saved(content), ReadOptions(interval=INTERVAL)).notes[0]


@pytest.mark.parametrize(
    "setting", ["# dt = 40 ns", "Sample Rate,25,MS/s", "Sampling Period,4e-8", "Sampling rate (MHz): 25"]
)
def test_an_interval_stated_above_a_lone_column_is_used(saved, setting):
    assert_is_the_waveform(read_trace(saved(f"{setting}\n{lines('{v}')}"), ReadOptions(start=START)).trace)


def test_an_empty_cell_in_a_lone_column_keeps_its_place(saved):
    volts = np.where(np.arange(COUNT) == 20, np.nan, VOLTS)
    named = read_trace(saved(lines("{v}", volts=volts)), ReadOptions(interval=INTERVAL))
    np.testing.assert_array_equal(named.trace.samples[21:], VOLTS[21:])
    blank = read_trace(saved(lines("{v}", volts=volts).replace("nan", "")), ReadOptions(interval=INTERVAL))
    assert "blank lines" in blank.notes[0]


def test_an_inferred_unit_is_said_and_can_be_overruled(saved):
    path = saved(lines("{us:.3f},{v}"))
    assert read_trace(path).notes == ("no time unit is stated, so µs was inferred; see --time-unit",)
    given = read_trace(path, ReadOptions(time_unit="ms"))
    assert (given.trace.interval, given.notes) == (pytest.approx(4e-5), ())


def test_whole_times_are_not_taken_for_a_counter(saved):
    path = saved("time,volts\n" + lines("{i},{v}"))
    with pytest.raises(InputError, match="--time-unit"):
        read_trace(path)
    assert read_trace(path, ReadOptions(time_unit="us")).trace.interval == 1e-6


def test_a_unit_that_cannot_be_inferred_is_asked_for(saved):
    path = saved(lines("{ms:.6f},{v}"))
    with pytest.raises(InputError, match="--time-unit"):
        read_trace(path)
    assert_is_the_waveform(read_trace(path, ReadOptions(time_unit="ms")).trace)


def test_what_the_file_states_outranks_options_with_a_note(saved):
    named = read_trace(saved("time_us,P\n" + lines("{us:.3f},{v}")), ReadOptions(None, 1e-9, 0.0, "ms"))
    assert_is_the_waveform(named.trace)
    assert len(named.notes) == 3


def test_samples_over_range_become_clipped_ones(saved):
    text = "Time,A\n(us),(V)\n" + lines("{us:.3f},{v}", volts=np.where(VOLTS > 0.3, np.inf, VOLTS))
    named = read_trace(saved(text.replace("inf", "∞")))
    np.testing.assert_array_equal(named.trace.samples, np.minimum(VOLTS, VOLTS[VOLTS <= 0.3].max()))
    assert "over range" in named.notes[0]


def test_a_damaged_first_row_is_not_dropped_in_silence(saved):
    named = read_trace(saved(lines("{t:.6e},{v}").replace("-2.000000e-06", "-2.0#0000e-06")))
    assert named.trace.start == pytest.approx(START + INTERVAL)
    assert "line 1 is partly numbers" in named.notes[0]


@pytest.mark.parametrize("start", [-1e-7, 2.00003e-5])
def test_times_that_a_spreadsheet_rounded_take_the_headers_interval(saved, start):
    header = exports.tektronix_above().partition("TIME")[0].replace("4e-08", "1e-09")
    named = read_trace(saved(header + "TIME,CH1\n" + lines("{t:.2E},{v}", start + 1e-9 * np.arange(COUNT))))
    assert named.trace.interval == pytest.approx(1e-9, rel=1e-9, abs=0)
    assert named.trace.start == pytest.approx(start, rel=0, abs=0.5e-9)


def test_a_headers_interval_does_not_outrank_times_that_contradict_it(saved):
    text = exports.tektronix_above().partition("TIME")[0] + "TIME,CH1\n"
    named = read_trace(saved(text + lines("{t:.2E},{v}", 2e-5 + 3e-8 * np.arange(COUNT))))
    assert named.trace.interval == pytest.approx(3e-8, rel=1e-3, abs=0)


def test_units_may_be_in_russian(saved):
    text = "Время;Канал A\n(мс);(мВ)\n\n" + lines("{ms:.8f};{v}", volts=VOLTS * 1e3)
    assert_is_the_waveform(read_trace(saved(text)).trace)


def test_unnamed_times_may_come_last(saved):
    assert_is_the_waveform(read_trace(saved(lines("{v},{t:.6e}"))).trace)


def test_a_trace_may_lie_along_a_line(saved):
    named = read_trace(saved("\n".join("\t".join(map(str, row)) for row in (exports.TIMES, VOLTS))))
    assert_is_the_waveform(named.trace)


def test_unnamed_times_that_mostly_repeat_are_still_times(saved):
    named = read_trace(saved(lines("{t:.2E}  {v}", 2e-6 + 2e-9 * np.arange(COUNT))))
    assert named.trace.interval == pytest.approx(2e-9, rel=1e-3, abs=0)


def test_a_wrong_declared_length_is_noted(saved):
    assert "declares 5,000 samples" in read_traces(saved(exports.tektronix_above(length=5000)))[0].notes[0]


def test_a_number_cut_before_its_exponent_is_left_out(saved):
    named = read_trace(saved("time_s,v\n" + lines("{t:.6e},{v:.6e}", volts=VOLTS / 100)[:-5]))
    assert named.trace.samples.size == COUNT - 1
    assert "cut" in named.notes[0]


def test_a_long_file_is_read_exactly_across_odd_lines(saved):
    volts = np.random.default_rng(1).normal(size=20_000)
    rows = lines("{t:.9e},{v:.17g}", START + INTERVAL * np.arange(volts.size), volts).splitlines()
    rows[7000] += "\n# paused\n"
    rows[14000] = "0" + rows[14000]
    np.testing.assert_array_equal(read_trace(saved("\n".join(rows))).trace.samples, volts)
    rows[15000] = rows[15000].partition(",")[0] + ",true"
    with pytest.raises(InputError, match="line 15003: 'true' is not a number"):
        read_trace(saved("\n".join(rows)))


class Bomb:
    def __reduce__(self):
        return pytest.fail, ("a file was unpickled",)


REFUSALS = {
    "the file is empty": b"",
    "no columns of numbers": b"Dear colleague,\nthe traces follow.\n",
    "no waveform format": bytes(range(256)),
    "export it as ASCII": b"GS V.3.00".ljust(512, b"\0"),
    "a Rigol binary": b"\xa5\xa5\0\0" + bytes(300),
    "a Python pickle": pickle.dumps(Bomb()),
    "pickled Python objects": exports.npy(np.array([Bomb(), Bomb()])),
    "never loads": exports.npz(a=np.array([Bomb(), Bomb()])),
    "envelope": exports.isf(extra="PT_FMT ENV;"),
    "peak detect": exports.tektronix_above(point_format="ENV"),
    "minimum and maximum": exports.wfm(storage=1),
    "cannot be picked": exports.keysight_bin([("1", 0, (3, 2))]),
    "sample or average mode": exports.trc(changes=[(316, "H", 9)]),
    "in 'Hz', not in seconds": exports.isf(extra='XUNIT "Hz";'),
    "not in seconds": exports.tektronix_above(unit="Hz"),
    "commas both between and within": EXPORTS["Tektronix CSV: settings beside"].replace(b".", b","),
    "first column is in kHz": "Frequency,A\n(kHz),(dBu)\n" + lines("{i}.5,{v}"),
    "X values are Frequency": exports.labview().replace("\tTime", "\tFrequency"),
    "thinned": exports.trc(changes=[(136, "i", 4)]),
    "version '004'": exports.wfm().replace(b"#003", b"#004"),
    "declares 9,000 samples": exports.isf(extra="NR_PT 9000;"),
    "header calls for 4,000,000,346 bytes": exports.trc(
        changes=[(60, "I", 4 * 10**9), (116, "I", 2 * 10**9)]
    ),
    "header calls for 8,000,000,128": exports.npy(VOLTS).replace(b"(200,), }       ", b"(1000000000,), }"),
    "declares 4 segments": exports.lecroy_text().replace("Segments,1", "Segments,4"),
    "count of samples": f"{COUNT}\n4e-8\n50\n0\n" + lines("{v}"),
    "line 31: has more numbers": lines("{t:.6e},{v}").replace("-8.000000e-07,", "-8.000000e-07,0,"),
    "line 2: 'x' is not a number": "0,1\n1e-8,x\n" + lines("{t:.6e},{v}", times=exports.TIMES + 1),
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_what_cannot_be_read_is_refused_with_its_cause(saved, cause):
    path = saved(REFUSALS[cause])
    with pytest.raises(InputError, match=cause) as refusal:
        read_traces(path)
    assert str(refusal.value).startswith(str(path))


@pytest.mark.parametrize("name", EXPORTS)
def test_the_limit_on_samples_holds_for_every_format(saved, monkeypatch, name):
    monkeypatch.setattr(limits, "MAX_SAMPLES", COUNT // 2)
    with pytest.raises(InputError, match="past the limit of 100"):
        read_traces(saved(EXPORTS[name]))


def test_an_oversized_file_is_refused_unread(saved):
    with pytest.raises(InputError, match="past the limit"):
        limits.read_bytes(saved(bytes(100)), 99)
