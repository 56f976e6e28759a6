import io

import numpy as np
import pytest
from openpyxl import load_workbook

from labrig.formats.tables import read_table
from labrig_instruments.errors import InputError
from tests.formats.exports import xlsx

CLEAN = "pressure_MPa,vp_m_s,delay_µs\n5,4383,9.076\n7.5,,9.07\n10,4425.5,9.062\n"
ROWS = [[5, 4383, 9.076], [7.5, None, 9.07], [10, 4425.5, 9.062]]
SAVED = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "Macintosh": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "declared separator": "sep=;\r\n" + CLEAN.replace(",", ";"),
    "aligned": CLEAN.replace(",,", ",---,").replace(",", "   "),
    "titles": "Berea, dry,,\nOperator,JS\nLength,50.8\n\n" + CLEAN,
    "comments and blank rows": "# from, the, thesis\n" + CLEAN.replace("\n", "\n,,\n\n"),
    "commented headings": "# " + CLEAN,
    "units row": CLEAN.replace("pressure_MPa,vp_m_s,delay_µs", "Pressure,Vp,Delay\n(MPa),m/s,[us]"),
    "brackets and capitals": CLEAN.replace("pressure_MPa,vp_m_s", " PRESSURE (mpa) ,Vp [m/s]"),
    "dashes": CLEAN.replace(",,", ",---,"),
    "Excel's missing value": CLEAN.replace(",,", ",#N/A,"),
    "thousands": CLEAN.replace("4383", '"4,383"').replace("4425.5", '"4,425.5"'),
    "German thousands": "pressure_MPa;vp_m_s;delay_us\n5;4.383;9,076\n7,5;;9,07\n10;4.425,5;9,062\n",
    "units in cells": CLEAN.replace("7.5", "7.5 MPa"),
    "empty margins": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "headings repeated": CLEAN.replace("10,", "pressure_MPa,vp_m_s,delay_µs\n10,"),
    "titles with numbers": "Length,50.8,mm\nMass,61.2,g\n" + CLEAN,
    "fenced": f"```csv\n{CLEAN}```\n",
    "total and remark below": CLEAN + "Mean,4404,9.069\n\nThe jacket leaked at 10 MPa.\n",
    "unit after a slash": CLEAN.replace("pressure_MPa", "Pressure / MPa"),
    "unit after a word": CLEAN.replace("pressure_MPa", "Pressure in MPa"),
    "workbook": xlsx([["Berea"], [], ["pressure", "vp", "delay"], ["MPa", "m/s", "µs"], *ROWS]),
}


@pytest.mark.parametrize("name", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(saved, name):
    table = read_table(saved(SAVED[name]))
    assert [(column.stem, column.unit.name) for column in table.columns] == [
        ("pressure", "MPa"),
        ("vp", "m/s"),
        ("delay", "us"),
    ]
    np.testing.assert_array_equal([column.numbers() for column in table.columns], np.array(ROWS, float).T)


def test_text_cells_keep_their_separators_quotes_and_lines(saved):
    table = read_table(saved('file,note\n"a,1.csv","two\nlines"\nb.csv,2" plug\n\'-c.csv,---\n'))
    assert table.column("file").texts() == ["a,1.csv", "b.csv", "-c.csv"]
    assert table.column("note").texts() == ["two lines", '2" plug', ""]
    assert table.place(1).endswith("line 4")


def test_a_footer_is_noted_and_no_row_of_files_is_taken_for_one_or_for_units(saved):
    table = read_table(saved("file,channel,pressure_MPa\na.csv,S,\nshot 2.csv,,\nTotal,,5\n"))
    assert table.column("file").texts() == ["a.csv", "shot 2.csv"]
    assert table.notes == ["file.dat: 'Total 5' follows the table, and was left out"]


def test_slowness_comes_in_si(saved):
    assert read_table(saved("depth_m,dt (µs/ft)\n1,304.8\n")).column("dt").si("slowness") == pytest.approx(
        1e-3
    )


def test_a_percent_cell_of_a_workbook_is_read_as_shown(saved):
    book = load_workbook(io.BytesIO(xlsx([["plug", "porosity (%)"], ["A", 0.125]])))
    book.active["B2"].number_format = "0.0%"
    book.save(path := saved(""))
    assert read_table(path).column("porosity").si("fraction") == pytest.approx(0.125)


def test_other_sheets_and_doubtful_points_are_noted(saved):
    sheet = [["pressure_MPa", "vp_km_s"], [5, 4.383]]
    assert "left 'Sheet1' alone" in read_table(saved(xlsx(sheet, sheet))).notes[0]
    assert "decimal point" in read_table(saved("pressure_MPa;vp_km_s\n5;4.383\n")).notes[0]


REFUSALS = {
    "line 3, column 'vp_m_s': '43x3' is not a number": CLEAN.replace(",,", ",43x3,"),
    "'4,383' could have a decimal mark or a thousands separator": "pressure_MPa\tvp_m_s\n5\t4,383\n",
    "'4.383' could have": "pressure_MPa;vp_km_s\n5;4.383\n10;4,4\n",
    "line 3: has 4 cells under 3 headings": CLEAN.replace("7.5", "7,5"),
    "write --- for a missing value": CLEAN.replace(",", " "),
    "'7.5 psi' is not a number": CLEAN.replace("7.5", "7.5 psi"),
    "'#DIV/0!' is not a number": CLEAN.replace("7.5", "#DIV/0!"),
    "no row of headings": "5,4383\n10,4425\n",
    "no rows below": "pressure_MPa,vp_m_s\n",
    "make the two agree": "pressure_MPa,vp\npsi,m/s\n5,4383\n",
    "none closes it": CLEAN.replace("7.5", '"7.5'),
    "row 2, column 'vp_m_s': '=1/A2' has no value yet": xlsx([["pressure_MPa", "vp_m_s"], [5, "=1/A2"]]),
    "old .* workbook": b"\xd0\xcf\x11\xe0" + bytes(100),
    "is not a table": bytes(range(256)),
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_a_doubtful_table_is_refused_with_its_place_and_cause(saved, cause):
    with pytest.raises(InputError, match=cause):
        [column.numbers() for column in read_table(saved(REFUSALS[cause])).columns]


def test_two_columns_for_one_thing_and_a_missing_unit_are_refused(saved):
    table = read_table(saved("pressure_MPa,pressure_psi,vp\n1,145,3000\n"))
    with pytest.raises(InputError, match="give the same thing"):
        table.column("pressure")
    with pytest.raises(InputError, match="'vp_m_s'"):
        table.column("vp").si("velocity")
