import math

import pytest


def test_every_sample_and_channel_gets_a_law_or_a_reason(labrig, rows, tmp_path):
    lines = [f"A,{p},{p + 10},10,{4800 - 2000 * math.exp(-0.05 * p)}," for p in range(5, 60, 5)]
    text = "\n".join(
        ["sample,nominal,pressure_MPa,pore_pressure_MPa,vp_m_s,vs_m_s", *lines, "B,5,5,0,4000,2000"]
    )
    (tmp_path / "table.csv").write_text(text, encoding="utf-8")
    fitted, *others = rows(labrig("fit", tmp_path / "table.csv").stdout)
    assert [float(fitted[name]) for name in ("A_m_s", "B_m_s", "D_per_MPa", "r2")] == pytest.approx(
        [4800, 2000, 0.05, 1]
    )
    assert [(row["sample"], row["channel"], row["A_m_s"]) for row in others] == [
        ("A", "vs", ""),
        ("B", "vp", ""),
        ("B", "vs", ""),
    ]
    assert all("needs velocities at 3 pressures" in row["flag"] for row in others)


def test_a_run_shows_its_hysteresis(labrig, rows, demo_run):
    found = rows(labrig("fit", demo_run).stdout)
    assert len(found) == 6
    assert all(float(row["hysteresis_percent"]) > 3 * float(row["hysteresis_err_percent"]) for row in found)


def test_a_table_without_pressures_is_refused(labrig, tmp_path):
    (tmp_path / "table.csv").write_text("vp_m_s,vs_m_s\n4000,2000\n", encoding="utf-8")
    assert "pressure_MPa" in labrig("fit", tmp_path / "table.csv", refused=True).stderr
