import pytest

from labrig.formats import ReadOptions
from labrig.importing import from_manifest, load
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Conditions
from tests.formats.exports import EXPORTS, xlsx

TRACE = EXPORTS["delimited text: bare"]


@pytest.fixture
def listing(tmp_path):
    def read(content, log=None, **given):
        (tmp_path / "manifest.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        if log is not None:
            given["pressure_log"] = tmp_path / "log.csv"
            given["pressure_log"].write_text(log, encoding="utf-8")
        return from_manifest(tmp_path / "manifest.csv", **given)

    return read


def shots(listing):
    return [recording.shot for recording in listing.recordings]


def places(listing):
    return [f"{shot.file}{shot.step}{shot.leg[0]}{shot.cycle}" for shot in shots(listing)]


def megapascals(listing):
    return [
        shot.conditions.confining and round(shot.conditions.confining / 1e6, 6) for shot in shots(listing)
    ]


def test_conditions_come_in_si(listing):
    read = listing(
        "File,Channel,Pressure (bar),pore_MPa,deviatoric_MPa,temp_degC,strain_percent,time_min,who\n"
        "a,P,100,2,5,20,0.2,1.5,JS\n",
        length=0.05,
    )
    assert shots(read)[0].conditions == Conditions(10e6, 2e6, 15e6, 293.15, pytest.approx(1e-4), 90.0)
    assert read.notes == ["manifest.csv: columns left alone: 'who'"]


def test_strain_without_a_length_is_left_with_a_note(listing):
    read = listing("file,channel,pressure_MPa,axial_strain\na,P,5,0.002\n")
    assert shots(read)[0].conditions.shortening is None
    assert "no single length" in read.notes[0]


def test_an_axial_stress_alone_is_an_unconfined_test_with_its_own_legs(listing):
    read = listing("file,stress_MPa\na,1\nb,8\nc,1\n", channel="vp_par")
    assert [(shot.conditions.confining, shot.conditions.axial) for shot in shots(read)][1] == (0, 8e6)
    assert places(read) == ["a1u1", "b2u1", "c3d1"]
    assert "unconfined" in read.notes[0]


def test_a_missing_row_is_a_gap_and_a_row_with_no_pressure_stays(listing):
    read = listing("file,channel,pressure_MPa\na,P,5\nb,S,5\nc,S,10\nd,p,15\ne,S,15\nf,P,---\ng,S,\n")
    assert places(read) == ["a1u1", "b1u1", "c2u1", "d3u1", "e3u1", "f4u1", "g4u1"]
    assert megapascals(read)[-2:] == [None, None]
    assert read.notes == ["channel P has no trace at step 2"]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("a,P,5,7,,\nb,P,9,3,,\nc,S,5,7,,\n", ["b3d1", "a7d1", "c7d1"]),
        ("a,P,5,0,,\nb,P,9,1,,\n", ["a1u1", "b2u1"]),
        ("a,P,5,1,1,\nb,P,9,2,1,\nc,P,5,1,2,\n", ["a1u1", "b2u1", "c3d2"]),
        ("a,P,5,,,Loading\nb,P,5,,,DOWN\nc,P,5,,,up\n", ["a1u1", "b2d1", "c3u2"]),
    ],
)
def test_the_users_steps_cycles_and_legs_are_kept(listing, rows, expected):
    assert places(listing("file,channel,pressure_MPa,step,cycle,leg\n" + rows)) == expected


def test_reading_options_come_from_the_row_or_else_the_caller(listing):
    read = listing(
        "file,channel,pressure_MPa,trace,interval_ns,start_us,time_unit\na,P,5,CH2,1000,-2,us\nb,S,5,,,,\n",
        options=ReadOptions(trace="1", start=0.0),
    )
    assert [each.options for each in read.recordings] == [
        ReadOptions("CH2", pytest.approx(1e-6), -2e-6, "us"),
        ReadOptions("1", None, 0.0, None),
    ]


@pytest.mark.parametrize(
    "written", ["dry/Pé.csv", r".\dry\Pé.csv", "DRY/pe\u0301.CSV", r"C:\Users\JS\dry\Pé.csv"]
)
def test_paths_from_another_computer_are_found(listing, tmp_path, written):
    (tmp_path / "dry").mkdir()
    (tmp_path / "dry" / "Pé.csv").write_bytes(TRACE)
    read = listing(xlsx([["file", "channel", "pressure_MPa"], [written, "P", 5]]))
    assert load(read.recordings[0])[1].samples.size == 200


def test_a_bad_file_is_a_problem_of_its_own_shot(listing, tmp_path):
    (tmp_path / "good").write_bytes(TRACE)
    (tmp_path / "bad").write_bytes(b"")
    names = ["good", "gone", "bad", "", "x" * 500]
    read = listing("file,channel,pressure_MPa\n" + "".join(f"{name},P,5\n" for name in names))
    loaded = [load(each) for each in read.recordings]
    assert [trace is None for _, trace in loaded] == [False, True, True, True, True]
    assert [shot.problem for shot, _ in loaded[:3]] == ["", "missing file", "unreadable: the file is empty"]
    assert "inferred" in loaded[0][0].notes[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("name,channel,pressure_MPa\na,P,5\n", r"no 'file' column \(found 'name'"),
        ("file,pressure_MPa\na,5\n", "no 'channel' column"),
        ("file,channel,presure_MPa\na,P,5\n", "no pressure column"),
        ("file,channel,pressure\na,P,5\n", "column 'pressure': has no unit"),
        ("file,channel,pressure_MPa\na,P,5\nb,,5\n", "line 3: names no channel"),
        ("file,channel,pressure_MPa,step\na,P,5,1\nb,P,6,1\n", "line 3: its step already has"),
        ("file,channel,pressure_MPa,step\na,P,5,1.5\n", "line 2, column 'step': needs a whole number"),
        ("file,channel,pressure_MPa,leg\na,P,5,left\n", "'left' is not a leg"),
        ("file,channel,pressure_MPa,time_unit\na,P,5,mm\n", "line 2: 'mm' is not a unit of time"),
        ("file,channel,pressure_MPa,interval_ns\na,P,5,0\n", "greater than zero"),
        ("file,channel,pressure_MPa,strain\na,P,5,1200\n", "strain_ppm"),
    ],
)
def test_a_bad_manifest_is_refused_with_its_place_and_cause(listing, content, cause):
    with pytest.raises(InputError, match=cause):
        listing(content, length=0.05)


@pytest.mark.parametrize(
    ("heading", "shot", "log"),
    [
        ("time_s", "30", "Time (min),pressure_MPa\n0,10\n2,30\n"),
        ("time", "00:00:00", "time,pressure_MPa\n11:59:30 PM,10\n12:01:30 AM,30\n"),
        ("time", "2024-03-04T10:00:30", "date,time,pressure_MPa\n03/04/2024,10:00,10\n03/04/2024,10:02,30\n"),
        ("time", "25.03.2024 10:00:30", "time;pressure_MPa\n3/25/24 10:00;10\n3/25/24 10:02;30\n"),
        (
            "time",
            "2024-03-25T11:00:30+01:00",
            "time,pressure_MPa\n2024-03-25T10:00Z,10\n2024-03-25T10:02Z,30\n",
        ),
    ],
)
def test_a_log_is_joined_by_time(listing, heading, shot, log):
    assert megapascals(listing(f"file,channel,{heading}\na,P,{shot}\n", log)) == [15]


@pytest.mark.parametrize(
    ("shot", "headings", "row"),
    [
        ("time\na,P,14:01:30", "Timestamp", "2024-03-25 14:0{0}:00"),
        ("time\na,P,2024-03-25 14:01:30", "Time (hh:mm:ss)", "14:0{0}:00"),
        ("time\na,P,2024-03-05 14:01:30", "Date", "05-Mar-2024 14:0{0}:00"),
        ("time\na,P,2024-03-25 14:01:30", "Elapsed (min),Timestamp", "{0},2024-03-25 14:0{0}:00"),
        ("time_s\na,P,90", "Timestamp,t (min)", "2024-03-25 14:0{0}:00,{0}"),
    ],
)
def test_a_log_is_joined_by_whichever_clock_the_two_share(listing, shot, headings, row):
    log = f"{headings},Pconf (MPa)\n" + "".join(f"{row.format(n)},{10 * n}\n" for n in range(4))
    assert megapascals(listing(f"file,channel,{shot}\n", log)) == [15]


def test_a_time_of_day_is_not_looked_up_in_a_log_of_several_days(listing):
    log = "time,pressure_MPa\n2024-03-25 10:00,5\n2024-03-26 18:00,50\n"
    with pytest.raises(InputError, match="write both alike"):
        listing("file,channel,time\na,P,14:00\n", log)


def test_a_loggers_mark_for_no_reading_is_no_pressure(listing):
    log = "time_s,pressure_MPa,temperature\n0,10,20\n1,-9999,20\n2,20,20\n"
    read = listing("file,channel,time_s\na,P,1\n", log)
    assert megapascals(read) == [15]
    assert "-9999 was taken to mean no reading" in read.notes[0]
    assert "'temperature' was not used" in read.notes[1]


def test_a_wave_column_and_names_without_extensions_serve(listing, tmp_path):
    for name in ("tek1.CSV", "tek1.png", "tek2.csv", "tek2.isf"):
        (tmp_path / name).touch()
    read = listing("File name,Wave type,Pc (MPa)\ntek1,P,5\ntek2,S,5\n")
    assert [(each.shot.channel, each.path.name) for each in read.recordings] == [
        ("P", "tek1.CSV"),
        ("S", "tek2"),
    ]


def test_a_log_is_not_stretched_past_its_end_or_across_a_blind_pause(listing):
    log = "time_s,pressure_MPa\n0,5\n1,5\n2,5\n100,5\n101,5\n200,50\n201,50\n"
    read = listing("file,channel,time_s\na,P,50\nb,P,150\nc,P,200\nd,P,300\n", log)
    assert megapascals(read) == [5, None, 50, None]
    assert read.notes == ["log.csv does not cover the time of 2 of the traces"]


@pytest.mark.parametrize(
    ("times", "log", "cause"),
    [
        ("time_s\na,P,9", "time_s,pressure_MPa\n0,5\n1,6\n", "covers the time of no trace"),
        (
            "time_s\na,P,1",
            "time_s,pressure_MPa\n0,5\n2,6\n1,7\n",
            "line 4, column 'time_s': time runs backwards",
        ),
        ("time_s\na,P,1", "time,pressure_MPa\n10:00,5\n10:01,6\n", "write both alike"),
        ("time_s\na,P,1", "time_s,volume_mL\n0,5\n2,6\n", "needs a time and a pressure"),
        ("step\na,P,1", "time_s,pressure_MPa\n0,5\n2,6\n", "gives no time"),
        (
            "time\na,P,1/2/2024 23:00\nb,P,1/3/2024 01:00",
            "time_s,pressure_MPa\n0,5\n",
            "the day or the month",
        ),
        ("time\na,P,noon: or so", "time_s,pressure_MPa\n0,5\n", "is not a time"),
    ],
)
def test_a_log_that_cannot_be_joined_is_refused(listing, times, log, cause):
    with pytest.raises(InputError, match=cause):
        listing(f"file,channel,{times}\n", log)


def test_berea_is_one_cycle_whichever_row_is_lost(shared, listing):
    rows = (shared / "recordings/berea-hydrostatic/manifest.csv").read_text(encoding="utf-8").splitlines()
    whole = shots(listing("\n".join(rows)))
    assert [shot.step for shot in whole] == [row // 3 + 1 for row in range(225)]
    assert [(shot.cycle, shot.leg) for shot in whole[::3]] == [(1, "up")] * 60 + [(1, "down")] * 15
    for lost in range(1, len(rows), 11):
        steps = [shot.step for shot in shots(listing("\n".join(rows[:lost] + rows[lost + 1 :])))]
        assert steps == [row // 3 + 1 for row in range(225) if row != lost - 1], rows[lost]
