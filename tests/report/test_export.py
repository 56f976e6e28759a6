import re

import openpyxl
import pytest

from labrig.analysis import Analysis
from labrig.report.export import save_table
from labrig.report.page import report_html
from labrig.store import Edit
from labrig.table import Column, Table
from tests.recordings import SETUP, record, setup


@pytest.fixture(scope="module")
def small_run(tmp_path_factory):
    with record(tmp_path_factory.mktemp("run")) as recorder:
        return recorder.run.folder


def test_the_report_stands_alone_and_has_every_part(demo_run):
    page = (demo_run / "report.html").read_text(encoding="utf-8")
    assert not re.search(r'(src|href)="(?!data:)|<script', page)
    assert re.findall("<h2>(.*?)</h2>", page) == [
        "Summary", "Sample", "Velocities", "Elastic constants", "Third-order constants", "Uncertainty budget",
        "Waveforms and picks", "Calibration", "Apparatus", "Protocol and events",
    ]  # fmt: skip


def test_a_users_text_stays_text_and_every_flag_is_listed(tmp_path):
    name = "<script>alert(1)</script> $\\frac{$"
    with record(tmp_path, setup(sample=SETUP["sample"] | {"name": name})) as recorder:
        analysis = Analysis(recorder.run).finalise()
    analysis.edit(Edit("S", 3, "exclude"))
    page = report_html(analysis)
    assert "<script>" not in page
    assert "&lt;script&gt;alert(1)" in page
    assert ">excluded</td>" in page


def test_a_spreadsheet_gets_no_formula_from_a_name(tmp_path):
    save_table(Table([Column("sample", ["=SUM(A1)\x07"]), Column("x", [2e6], "MPa")]), tmp_path / "t.xlsx")
    name, number = openpyxl.load_workbook(tmp_path / "t.xlsx").active[2]
    assert (name.data_type, name.value, number.value) == ("s", "=SUM(A1)?", 2)


def test_an_export_is_in_the_chosen_units_and_its_traces_replay_alike(labrig, rows, small_run, tmp_path):
    out = tmp_path / "out"
    labrig(
        "export",
        small_run,
        "--out",
        out,
        "--format",
        "csv,xlsx,svg,pdf,png",
        "--unit",
        "psi,km/s",
        "--traces",
    )
    exported = rows(out / "picks.csv")
    assert float(exported[0]["pressure_psi"]) == pytest.approx(725.19, abs=0.01)
    assert float(exported[0]["velocity_km_s"]) == pytest.approx(3.83, abs=0.01)
    assert "picks" in openpyxl.load_workbook(out / "tables.xlsx").sheetnames
    starts = {"png": b"\x89PNG", "pdf": b"%PDF", "svg": b"<?xml"}
    assert all((out / f"velocities.{kind}").read_bytes().startswith(start) for kind, start in starts.items())

    delays = ("--delay", "P=5us", "--delay", "S=8us")
    labrig("replay", out / "traces" / "manifest.csv", *delays, "--out", tmp_path / "again")
    same = ("step", "channel", "leg", "time_us", "time_err_us", "flag")
    again = rows(tmp_path / "again" / "picks.csv")
    assert [[row[key] for key in same] for row in again] == [[row[key] for key in same] for row in exported]


def test_an_export_overwrites_nothing(labrig, small_run):
    assert "not empty" in labrig("export", small_run, "--out", small_run, refused=True).stderr


def test_a_dry_and_a_saturated_run_are_compared_with_gassmann(labrig, rows, small_run, tmp_path):
    rock = {"state": "saturated", "porosity": "15 %", "mineral_modulus": "37 GPa"}
    rock["fluid"] = {"modulus": "2.25 GPa", "density": "1000 kg/m3"}
    record(tmp_path / "wet", setup(sample={"length": "40 mm", "density": "2450 kg/m3", "rock": rock})).close()
    labrig("compare", small_run, tmp_path / "wet", "--out", tmp_path / "both")
    shear = next(row for row in rows(tmp_path / "both" / "saturation.csv") if row["channel"] == "S")
    assert float(shear["predicted_m_s"]) == pytest.approx(float(shear["dry_m_s"]) * (2300 / 2450) ** 0.5)
    assert "Dry and saturated" in (tmp_path / "both" / "report.html").read_text(encoding="utf-8")
