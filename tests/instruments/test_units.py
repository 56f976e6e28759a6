import pytest
from hypothesis import given
from hypothesis import strategies as st

from labrig_instruments.errors import InputError
from labrig_instruments.units import (
    UNITS,
    Measured,
    find_unit,
    format_quantity,
    parse_measured,
    parse_quantity,
    split_heading,
)


@pytest.mark.parametrize(
    ("text", "dimension", "si"),
    [
        ("75 mpa", "pressure", 75e6),
        ("1000psig", "pressure", 6.894757e6),
        ("4.8µs", "time", 4.8e-6),
        ("4.8 μs", "time", 4.8e-6),
        ("2.6 g/cm³", "density", 2600),
        ("80°C", "temperature", 353.15),
        ("212 degF", "temperature", 373.15),
        ("100 us/ft", "slowness", 328.084e-6),
        ("6 MPa/min", "pressure rate", 1e5),
        ("21%", "fraction", 0.21),
        ("0.21", "fraction", 0.21),
    ],
)
def test_quantities_are_read_into_si(text, dimension, si):
    assert parse_quantity(text, dimension) == pytest.approx(si, rel=1e-6)


@pytest.mark.parametrize(
    "text", ["20 ± 0.1 mm", "20+/-0.1mm", "2 cm ± 0.1 mm", "20 mm ± 0.1", "20 mm ± 0.5 %"]
)
def test_uncertainties_are_read_however_they_are_written(text):
    found = parse_measured(text, "length")
    assert (found.value, found.error) == pytest.approx((0.02, 1e-4))


@pytest.mark.parametrize(
    ("text", "dimension", "cause"),
    [
        ("75", "pressure", "has no unit"),
        ("21", "fraction", "has no unit"),
        ("75 mm", "pressure", "not a unit of pressure"),
        ("1,000 psi", "pressure", "has a comma"),
        ("nan MPa", "pressure", "is not a pressure"),
        ("1e999 MPa", "pressure", "is not a pressure"),
        ("5 ± 1 MPa", "pressure", "has an uncertainty"),
    ],
)
def test_a_bad_quantity_is_refused_with_its_cause(text, dimension, cause):
    with pytest.raises(InputError, match=cause):
        parse_quantity(text, dimension)


def test_every_unit_is_found_by_its_name_symbol_and_suffix():
    for unit in UNITS:
        assert find_unit(unit.name.upper()) is find_unit(unit.symbol) is find_unit(unit.suffix) is unit


@given(st.sampled_from(UNITS), st.floats(1e-3, 1e4))
def test_what_is_written_reads_back(unit, number):
    value = Measured(unit.to_si(number), number * unit.scale / 10)
    back = parse_measured(format_quantity(value, unit.dimension, 12), unit.dimension)
    assert (back.value, back.error) == pytest.approx((value.value, value.error), rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("heading", "stem", "unit"),
    [("vp_45_m_s", "vp_45", "m/s"), ("Pore pressure [psi]", "pore_pressure", "psi"), ("vs", "vs", None)],
)
def test_the_unit_ends_a_heading(heading, stem, unit):
    assert split_heading(heading) == (stem, unit and find_unit(unit))
