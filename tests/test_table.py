import math

import pytest

from labrig.table import Column, Table, rounded


def test_values_and_errors_are_written_in_the_columns_unit():
    table = Table([Column("time", [2e-6, math.nan], "us", [1e-8, None]), Column("step", [1, 2])])
    assert table.csv() == "time_us,time_err_us,step\n2,0.01,1\n,,2\n"


def test_an_error_in_temperature_takes_no_offset():
    shown = Table([Column("t", [373.15], "degC", [1.0])]).in_units({"degC": "degF"}).shown()
    assert shown == {"t_degF": [pytest.approx(212)], "t_err_degF": [pytest.approx(1.8)]}


def test_a_name_never_becomes_a_formula_but_a_negative_number_stays_a_number():
    assert Table([Column("name", ["=1+1"]), Column("x", [-1.5])]).csv() == "name,x\n'=1+1,-1.5\n"


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [(0.17432, 0.026, "0.174 ± 0.026"), (1.234, 0.0996, "1.23 ± 0.10"), (-1e-5, 0.08, "0.000 ± 0.080")],
)
def test_a_value_is_rounded_to_its_uncertainty(value, error, text):
    assert rounded(value, error) == text
