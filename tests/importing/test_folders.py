import pytest

from labrig.importing import from_folder, from_manifest, load, propose
from labrig_instruments.errors import InputError


@pytest.fixture
def folder(tmp_path):
    def fill(*names):
        for name in names:
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).touch()
        return tmp_path

    return fill


def summary(listing):
    shots = [recording.shot for recording in listing.recordings]
    return [(shot.step, shot.channel, round(shot.conditions.confining / 1e6, 3), shot.leg) for shot in shots]


def test_traces_pair_by_pressure_and_other_files_are_left_alone(folder):
    path = folder(
        "a_100_P.csv",
        "a_100_S1.CSV",
        "a_7p5_P.csv",
        "a_7.5_S1.csv",
        "a_20_S1.csv",
        "notes.txt",
        "._a_5_P.csv",
    )
    listing = from_folder(path, "a_{pressure_bar}_{channel}.csv")
    assert summary(listing) == [
        (1, "P", 0.75, "up"),
        (1, "S1", 0.75, "up"),
        (2, "S1", 2, "up"),
        (3, "P", 10, "up"),
        (3, "S1", 10, "up"),
    ]
    assert listing.notes[0] == "channel P has no trace at step 2"
    assert listing.notes[-1].endswith("pattern: notes.txt")


def test_sub_folders_legs_and_ignored_parts(folder):
    path = folder(
        "up/vp_45_5MPa_mon.txt",
        "up/vp_45_20MPa_tue.txt",
        "down/vp_45_5MPa_thu.txt",
        "down/vp_45_10MPa_wed.txt",
    )
    assert summary(from_folder(path, r"{leg}\{channel}_{pressure_MPa}MPa_*.txt")) == [
        (1, "vp_45", 5, "up"),
        (2, "vp_45", 20, "up"),
        (3, "vp_45", 10, "down"),
        (4, "vp_45", 5, "down"),
    ]


def test_steps_in_names_give_the_order_and_the_legs(folder):
    path = folder("run9_5.csv", "run10_40.csv", "run12_5.csv")
    assert summary(from_folder(path, "*{step}_{pressure_MPa}.csv", channel="P")) == [
        (9, "P", 5, "up"),
        (10, "P", 40, "up"),
        (12, "P", 5, "down"),
    ]


def test_times_in_names_are_looked_up_in_a_log(folder):
    path = folder("P_20240325_100030.csv", "P_20240325_100300.csv")
    log = path / "log.txt"
    log.write_text(
        "time,pressure_MPa\n2024-03-25 10:00,10\n2024-03-25 10:02,30\n2024-03-25 10:04,0\n", "utf-8"
    )
    listing = from_folder(path, "{channel}_{time}.csv", pressure_log=log)
    assert [shot[2] for shot in summary(listing)] == [15, 15]
    assert [each.shot.conditions.time for each in listing.recordings] == [0, 150]


@pytest.mark.parametrize(
    ("pattern", "cause"),
    [
        ("P_{pressure_MPa}_*.csv", "--channel"),
        ("{channel}_{pressure}_*.csv", "end it with a unit"),
        ("{chanel}_{pressure_MPa}_*.csv", "did you mean 'channel'"),
        ("{channel_{pressure_MPa}.csv", "a brace has no partner"),
        ("{channel}_{pressure_mm}_a.csv", "is in mm"),
        ("{channel}_*.csv", "gives no pressure"),
        ("{channel}-{pressure_MPa}.csv", "no file matches .* such as 'P_5_b.csv'"),
        ("{channel}_{pressure_MPa}_*.csv", "P_5_b.csv: has the same channel and conditions as P_5_a.csv"),
    ],
)
def test_a_bad_pattern_is_refused_with_its_cause(folder, pattern, cause):
    with pytest.raises(InputError, match=cause):
        from_folder(folder("P_5_a.csv", "P_5_b.csv"), pattern)


@pytest.mark.parametrize(
    ("template", "pattern"),
    [
        ("B2_{load}MPa_{channel}.csv", "B2_{pressure_MPa}MPa_{channel}.csv"),
        ("{channel}/{load}00_sat500.txt", "{channel}/{pressure_psi}_sat500.txt"),
        ("{step}_{channel}_{load} bar.isf", "{step}_{channel}_{pressure_bar} bar.isf"),
        ("tek{shot:04d}_{channel}_up_{load}kPa.csv", "tek*_{channel}_{leg}_{pressure_kPa}kPa.csv"),
    ],
)
def test_a_pattern_is_proposed_from_the_names(folder, template, pattern):
    names = [
        template.format(load=load, channel=channel, step=step, shot=2 * step + place)
        for step, load in enumerate([5, 10, 20, 40], start=1)
        for place, channel in enumerate(["P", "S1"])
    ]
    proposal = propose(folder(*names, "photo.png", "readme.txt"))
    assert proposal.pattern == pattern
    assert ("guess" in proposal.reason) == ("psi" in pattern)


def test_counted_files_get_a_draft_that_is_found_once_filled_in(folder):
    path = folder(
        "P/scope_1.csv", "P/scope_2.csv", "P/scope_10.csv", *(f"S/scope_{n}.csv" for n in range(1, 11))
    )
    draft = propose(path).draft
    assert draft.startswith(
        "file,channel,pressure_MPa\nP/scope_1.csv,P,\nP/scope_2.csv,P,\nP/scope_10.csv,P,\n"
    )
    (path / "shots.csv").write_text(draft.replace(",\n", ",5\n"), encoding="utf-8")
    assert len(from_manifest(propose(path).manifest).recordings) == 13
    for name in ("manifest-2.csv", "manifest.csv"):
        (path / name).write_text(draft, encoding="utf-8")
    assert propose(path).manifest.name == "manifest.csv"


def test_an_empty_folder_gets_no_proposal(folder):
    with pytest.raises(InputError, match="holds no recordings"):
        propose(folder())


@pytest.mark.parametrize(
    ("names", "pattern"),
    [
        ("5MPaP 5MPaS 20MPaP 20MPaS", "{pressure_MPa}MPa{channel}.csv"),
        ("Pwave_5bar Swave_5bar Pwave_20bar Swave_20bar", "{channel}wave_{pressure_bar}bar.csv"),
        ("P0_5MPa SH90_5MPa P0_20MPa SH90_20MPa", "{channel}_{pressure_MPa}MPa.csv"),
        ("P_5MPa_load P_20MPa_load P_5MPa_unload", "{channel}_{pressure_MPa}MPa_{leg}.csv"),
        ("P_Pp2MPa_Pc6MPa P_Pp8MPa_Pc24MPa", "{channel}_Pp{pore_MPa}MPa_Pc{pressure_MPa}MPa.csv"),
        ("P_100kHz P_250kHz P_1000kHz", None),
        ("P_2_5MPa P_5MPa P_10MPa P_20MPa", None),
    ],
)
def test_a_proposal_takes_only_a_confining_pressure_for_one(folder, names, pattern):
    assert propose(folder(*(f"{name}.csv" for name in names.split()))).pattern == pattern


def test_a_proposal_names_the_files_that_it_leaves_out(folder):
    path = folder("P_5MPa.csv", "P_10MPa.csv", "P_20MPa.csv", "P_10MPa_back.csv")
    assert propose(path).reason.endswith("it leaves out P_10MPa_back.csv")


def test_auckland_is_proposed_and_read(shared):
    path = shared / "recordings/auckland-pressure"
    pattern = propose(path).pattern
    assert pattern == "NM8A-2087-4B_{pressure_psi}_{channel}_sat500_d2.csv"
    listing = from_folder(path, pattern)
    assert [each.shot.step for each in listing.recordings] == [row // 3 + 1 for row in range(45)]
    assert [load(each)[1].interval * 1e9 for each in listing.recordings[:2]] == pytest.approx(
        [0.8, 4], rel=2e-4
    )


def test_the_bender_elements_give_their_receivers(shared):
    listing = from_folder(shared / "recordings/regolith-bender", "ONDAS {channel}/scope_{step}.csv")
    assert len(listing.recordings) == 38
    for shot, trace in map(load, listing.recordings):
        assert abs(trace.samples).max() < 1  # the drive is over 100 V
        assert "looks like the drive" in shot.notes[-1]
