"""The commands reproduce published tables."""

import csv

import pytest

HEMSING_DENSITIES = {"SSA010": 2601.2, "SSA019": 2247.7, "SSA034": 2478.2, "SSA037": 2337.7}


@pytest.fixture
def reference(shared):
    return shared / "reference"


@pytest.fixture
def hemsing(labrig, rows, reference):
    def elastic(sample):
        table = reference / "hemsing2007" / f"{sample}_velocities.csv"
        return rows(labrig("elastic", table, "--density", f"{HEMSING_DENSITIES[sample]}kg/m3").stdout)

    return elastic


@pytest.mark.parametrize("sample", HEMSING_DENSITIES)
def test_hemsings_stiffnesses(hemsing, rows, reference, sample):
    printed = rows(reference / "hemsing2007" / f"{sample}_stiffness.csv")
    for found, expected in zip(hemsing(sample), printed, strict=True):
        for name, text in expected.items():
            tolerance = 0.12 if name == "c13_GPa" else 0.06 if name.endswith("GPa") else 0.003
            if text:
                assert float(found[name]) == pytest.approx(float(text), abs=tolerance), (name, expected)
            elif (sample, name) != ("SSA037", "c11_GPa"):
                assert found[name] == ""
                assert found["flag"]


def test_hemsings_c13_from_p_and_sv(hemsing, rows, reference):
    found = {
        (sample, row["pressure_MPa"]): row["c13_psv_GPa"]
        for sample in HEMSING_DENSITIES
        for row in hemsing(sample)
        if row["leg"] == "up"
    }
    for row in rows(reference / "hemsing2007" / "c13_from_p_and_sv.csv"):
        assert float(found[row["sample"], row["pressure_MPa"]]) == pytest.approx(
            float(row["c13_GPa"]), abs=0.1
        )


def test_hemsings_pressure_laws(labrig, rows, reference):
    found = rows(labrig("fit", reference / "hemsing2007" / "SSA019_velocities.csv").stdout)
    for row, expected in zip(found, rows(reference / "hemsing2007" / "SSA019_pressure_fit.csv"), strict=True):
        assert row["channel"] == expected.pop("channel")
        for name, text in expected.items():
            assert float(row[name]) == pytest.approx(float(text), rel=0.005)


def test_lius_third_order_constants(labrig, rows, reference):
    for expected in rows(reference / "liu1994" / "toe_recomputed.csv"):
        table = reference / "liu1994" / f"stress_{expected.pop('sample')}.csv"
        density = f"{expected.pop('density_kg_m3')}kg/m3"
        (row,) = rows(labrig("toe", table, "--density", density, "--max-stress", "4MPa").stdout)
        for name, text in expected.items():
            assert float(row[name]) == pytest.approx(float(text), rel=0.01)
        assert row["max_stress_MPa"] == "4"
        assert "fits poorly" in row["flag"]


def test_every_one_of_lius_shales_gives_a_result_or_a_reason(labrig, rows, reference):
    folder = reference / "liu1994"
    options = "--densities", folder / "shale_samples.csv", "--fluid-density", "brine=1.03g/cm3"
    found = rows(labrig("elastic", folder / "shale_velocities.csv", *options).stdout)
    for row, expected in zip(found, rows(folder / "shale_ti_computed.csv"), strict=True):
        assert all(row[name] for name in ("c11_GPa", "c66_GPa", "c13_GPa", "delta")) or row["flag"]
        for name in ("c11", "c33", "c44", "c66", "c13", "E1", "E3"):
            text = expected[f"{name.lower()}_gpa"]
            assert float(row[f"{name}_GPa"] or "nan") == pytest.approx(
                float(text or "nan"), abs=1e-3, nan_ok=True
            )
    impossible = [
        (row["sample"], row["state"], row["pressure_MPa"]) for row in found if "no real C13:" in row["flag"]
    ]
    assert impossible == [("4696", "dry", "2")]


def test_lius_five_plugs_give_the_axes_and_leave_c23_open(labrig, rows, reference):
    folder = reference / "liu1994"
    table, options = folder / "shale_velocities_five_plug.csv", ("--densities", folder / "shale_samples.csv")
    assert "--numbers" in labrig("elastic", table, *options, refused=True).stderr
    found = rows(labrig("elastic", table, *options, "--numbers", "directions").stdout)
    for row, given in zip(found, rows(table), strict=True):
        for axis in ("11", "22", "33"):
            modulus = float(row["density_kg_m3"]) * float(given[f"vp{axis}_km_s"]) ** 2 / 1e3
            assert float(row[f"c{axis}_GPa"]) == pytest.approx(modulus)
        assert row["c23_GPa"] == ""
        assert "C23 undetermined" in row["flag"]


def howarths_delays(row):
    """In µs, for P and S, from Howarth 1987, appendix A."""
    x = (5 - float(row["pressure_psig"]) / 1000) ** 3
    sands = 10.05 + 0.005487 * x, 8.41 + 0.0021968 * x
    return {"howarth": (8.661, 15.840), "mont_rock": (5.888, 3.638), "mont_sand": sands}[row["delay_set"]]


def test_howarths_moduli_from_raw_times(labrig, rows, reference, tmp_path):
    raw = rows(reference / "howarth1987" / "dynamic_raw.csv")
    with (tmp_path / "times.csv").open("w", newline="", encoding="utf-8") as file:
        heading = [*raw[0], "delay_p_us", "delay_s_us"]
        csv.writer(file).writerows([heading, *([*row.values(), *howarths_delays(row)] for row in raw)])
    found = rows(labrig("elastic", tmp_path / "times.csv").stdout)
    for row, expected in zip(found, rows(reference / "howarth1987" / "dynamic_recomputed.csv"), strict=True):
        for name in ("vp_m_s", "vs_m_s", "G_GPa", "M_GPa", "K_GPa", "E_GPa", "poisson"):
            assert float(row[name] or "nan") == pytest.approx(
                float(expected[name] or "nan"), rel=1e-4, nan_ok=True
            )
        assert ("negative bulk modulus" in row["flag"]) == (expected["flag"] == "negative_K")
        assert bool(row["flag"]) == bool(expected["flag"])


def test_the_pulse_echo_recording(labrig, rows, shared):
    (file,) = (shared / "recordings" / "pulse-echo").glob("*.csv")
    for second in ("5.4576us:5.5776us", "5.4676us:5.5876us", "5.4476us:5.5676us"):
        options = "--first", "4.7883us:4.9083us", "--second", second, "--polarity", "reversed"
        (row,) = rows(labrig("waves", "echo", file, *options).stdout)
        assert float(row["time_us"]) == pytest.approx(0.669, abs=0.003)
        assert row["flag"] == ""
