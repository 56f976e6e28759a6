import shutil

import pytest

from tests.recordings import arrival_time, velocity, write_manifest

SAMPLE = ("--length", "40mm", "--density", "2300kg/m3", "--delay", "P=5us", "--delay", "S=8us")


@pytest.fixture
def manifest(tmp_path):
    return write_manifest(tmp_path / "traces")


def test_bad_traces_are_flagged_in_their_rows_and_the_rest_is_analysed(labrig, rows, manifest, tmp_path):
    (manifest.parent / "P_2.csv").unlink()
    (manifest.parent / "S_3.csv").write_bytes(b"\x00\x01 not a trace")
    manifest.write_text(manifest.read_text().replace("P_4.csv,P,30.0", "P_4.csv,P,"))
    result = labrig("replay", manifest, *SAMPLE, "--out", tmp_path / "run")

    picks = rows(tmp_path / "run" / "picks.csv")
    flags = {row["file"]: row["flag"] for row in picks if row["flag"]}
    assert flags == {"P_2.csv": "bad trace", "S_3.csv": "bad trace", "P_4.csv": "no pressure"}
    for row in picks:
        assert row["file"] == f"{row['channel']}_{row['step']}.csv"
        if not row["flag"]:
            true = velocity(row["channel"], float(row["pressure_MPa"]) * 1e6)
            assert float(row["velocity_m_s"]) == pytest.approx(true, rel=2e-3)
    elastic = rows(tmp_path / "run" / "elastic.csv")
    assert [bool(row["K_GPa"]) for row in elastic] == [True, False, False, False, True, True, True, True]
    assert "16 traces in 8 steps; 3 flagged" in result.stdout


def test_without_a_length_there_are_still_times(labrig, rows, manifest, tmp_path):
    result = labrig("replay", manifest, "--out", tmp_path / "run")
    first = rows(tmp_path / "run" / "picks.csv")[0]
    assert float(first["time_us"]) == pytest.approx(arrival_time("P", 5e6) * 1e6, abs=0.02)
    assert first["velocity_m_s"] == ""
    assert "no length is given" in result.stderr


def test_a_length_in_the_wrong_unit_is_pointed_out(labrig, manifest, tmp_path):
    result = labrig("replay", manifest, "--length", "40m", "--delay", "P=5us", "--out", tmp_path / "run")
    assert "a length of 40 m is more than a plug's" in result.stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--length", "40"], "--length: '40' has no unit"),
        (["--length", "-4mm"], "--length: '-4mm' must be greater than zero"),
        (["--density", "2300mm"], "--density: 'mm' is not a unit of density"),
        (["--density", "2.3kg/m3"], "--density: no rock has a density of 2.3 kg/m3"),
        (["--delay", "5us"], "--delay: '5us' should look like P=4.8us"),
        (["--delay", "Sx=5us"], "--delay: there is no channel 'Sx'; did you mean 'S'"),
        (["--hint", "S=20us"], "--hint: '20us' should name its trace"),
        (["--hint", "S=20us@step99"], "hint for 'S' is at step 99"),
        (["--window", "P=30us:10us"], "--window: '30us:10us' should be a lower and a higher"),
        (["--calibration", "nowhere.toml"], "nowhere.toml"),
        (["--pattern", "{channel}.csv"], "--pattern is for a folder"),
        (["--trace", "CH9"], "no trace could be read"),
    ],
)
def test_a_bad_option_is_named_and_nothing_is_written(labrig, manifest, tmp_path, options, message):
    result = labrig("replay", manifest, *options, "--out", tmp_path / "run", refused=True)
    assert message in result.stderr
    assert not (tmp_path / "run").exists()


def test_an_existing_run_is_left_as_it_is(labrig, manifest, demo_run):
    before = (demo_run / "run.h5").read_bytes()
    assert "never overwritten" in labrig("replay", manifest, "--out", demo_run, refused=True).stderr
    assert (demo_run / "run.h5").read_bytes() == before


def test_a_folder_with_no_pattern_is_offered_one(labrig, manifest, tmp_path):
    manifest.unlink()
    for path in list(manifest.parent.iterdir()):
        path.rename(path.with_stem(f"{path.stem}MPa"))
    result = labrig("replay", manifest.parent, "--out", tmp_path / "run", refused=True)
    assert "--pattern '{channel}_{pressure_MPa}MPa.csv'" in result.stderr


def test_one_failing_source_does_not_stop_the_others(labrig, rows, manifest, tmp_path):
    broken = tmp_path / "broken" / "manifest.csv"
    broken.parent.mkdir()
    shutil.copy(manifest, broken)
    result = labrig("replay", broken, manifest, *SAMPLE, "--out", tmp_path / "all", refused=True)
    assert "no trace could be read" in result.stderr
    assert [path.name for path in (tmp_path / "all").iterdir()] == ["traces"]
    assert len(rows(tmp_path / "all" / "traces" / "picks.csv")) == 16


def test_an_edit_is_shown_beside_the_automatic_pick_and_survives_a_replay(labrig, rows, manifest, tmp_path):
    labrig("replay", manifest, *SAMPLE, "--out", tmp_path / "run")
    peak = arrival_time("P", 5e6) * 1e6
    labrig("edit", tmp_path / "run", "--channel", "P", "--step", 1, "--time", f"{peak + 0.4}us")
    labrig("replay", tmp_path / "run", "--length", "S=20mm", "--out", tmp_path / "again")
    for folder in ("run", "again"):
        row = rows(tmp_path / folder / "picks.csv")[0]
        assert float(row["time_us"]) == pytest.approx(peak + 0.5, abs=0.02)
        assert float(row["automatic_time_us"]) == pytest.approx(peak, abs=0.02)
        assert "Manual edits" in (tmp_path / folder / "report.html").read_text(encoding="utf-8")
    p, s = rows(tmp_path / "again" / "picks.csv")[2:4]
    assert float(p["velocity_m_s"]) == pytest.approx(velocity("P", 10e6), rel=2e-3)
    assert float(s["velocity_m_s"]) == pytest.approx(velocity("S", 10e6) / 2, rel=2e-3)


def test_berea_has_its_known_velocities_at_peak_pressure(labrig, rows, shared, tmp_path):
    delays = ("--delay", "P=4.8us", "--delay", "Sx=6.4us", "--delay", "Sy=6.1us")
    source = shared / "recordings" / "berea-hydrostatic" / "manifest.csv"
    labrig("replay", source, "--length", "50.8mm", *delays, "--out", tmp_path)
    peak = max(rows(tmp_path / "elastic.csv"), key=lambda row: float(row["pressure_MPa"] or 0))
    assert (float(peak["vp_m_s"]), float(peak["vs_m_s"])) == pytest.approx((4000, 2420), rel=0.01)


def test_auckland_replays_by_pattern(labrig, rows, shared, tmp_path):
    pattern = "NM8A-2087-4B_{pressure_psi}_{channel}_sat500_d2.csv"
    labrig("replay", shared / "recordings" / "auckland-pressure", "--pattern", pattern, "--out", tmp_path)
    picks = rows(tmp_path / "picks.csv")
    assert len({(row["step"], row["channel"]) for row in picks if row["time_us"]}) == 45
