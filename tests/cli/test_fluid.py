import pytest
from pytest import approx

CONDITIONS = ("--temperature", "80degC", "--pressure", "45MPa")


def test_brine_gives_exactly_its_three_properties(labrig, rows):
    result = labrig("fluid", "brine", *CONDITIONS, "--salinity", "3.5%")
    (row,) = rows(result.stdout)
    expected = {"density_kg_m3": 1014.9, "velocity_m_s": 1671.7, "bulk_modulus_GPa": 2.8363}
    assert {name: float(cell) for name, cell in row.items()} == approx(expected, rel=1e-4)
    assert result.stderr == ""


def test_fluids_soften_from_water_through_oil_to_gas(labrig, rows):
    fluids = [
        ("water",),
        ("oil", "--api", 30, "--water-saturation", "50%", "--salinity", "0%"),
        ("oil", "--api", 30),
        ("oil", "--api", 30, "--gas-oil-ratio", 85, "--gas-gravity", 0.6),
        ("gas", "--gas-gravity", 0.6),
    ]
    moduli = [
        float(rows(labrig("fluid", *each, *CONDITIONS).stdout)[0]["bulk_modulus_GPa"]) for each in fluids
    ]
    assert moduli == sorted(set(moduli), reverse=True)


def test_an_uncertain_temperature_gives_errors(labrig, rows):
    (row,) = rows(labrig("fluid", "water", "--temperature", "20+/-1degC", "--pressure", "1atm").stdout)
    assert float(row["velocity_err_m_s"]) == approx(3.1, abs=0.1)


def test_outside_its_range_it_answers_and_names_the_range(labrig, rows):
    result = labrig("fluid", "water", "--temperature", "150degC", "--pressure", "45MPa")
    assert len(rows(result.stdout)) == 1
    assert "temperature is outside the range 0 to 100 degC" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("brine", *CONDITIONS), "needs --salinity"),
        (("brine", *CONDITIONS, "--salinity", "3.5"), "--salinity: '3.5' has no unit"),
        (("water", *CONDITIONS, "--salinity", "3.5%"), "called brine"),
        (("water", "--temperature", "80", "--pressure", "45MPa"), "--temperature: '80' has no unit"),
        (("water", "--pressure", "45MPa"), "needs --temperature"),
        (("oil", *CONDITIONS), "needs --api"),
        (("oil", *CONDITIONS, "--api", "nan"), "--api: "),
        (("oil", *CONDITIONS, "--api", 30, "--gas-oil-ratio", 85), "needs --gas-gravity"),
        (("gas", "--temperature", "80degC", "--pressure", "0MPa", "--gas-gravity", 0.6), "greater than zero"),
        (("milk", *CONDITIONS), "'water', 'brine', 'oil' or 'gas'"),
    ],
)
def test_what_cannot_be_used_is_refused_by_its_option(labrig, arguments, message):
    result = labrig("fluid", *arguments, refused=True)
    assert message in result.stderr
    assert result.stdout == ""
