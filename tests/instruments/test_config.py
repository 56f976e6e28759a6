import pytest

from labrig_instruments.config import read_toml, validate
from labrig_instruments.description import RigDescription
from labrig_instruments.errors import InputError


@pytest.mark.parametrize(
    ("line", "hint"),
    [(r'file = "C:\Users\me"', "in single quotes"), ("peak = “5 MPa”", "curly"), ("peak = 5 MPa", "line 2")],
)
def test_a_line_that_is_not_toml_is_quoted_with_its_likely_cause(tmp_path, line, hint):
    (tmp_path / "a.toml").write_text(f"format = 1\n{line}\n", encoding="utf-8")
    with pytest.raises(InputError, match=hint) as refusal:
        read_toml(tmp_path / "a.toml")
    assert line in str(refusal.value)


def test_a_no_break_space_is_named(tmp_path):
    (tmp_path / "a.toml").write_text("format\u00a0= 1\n", encoding="utf-8")
    with pytest.raises(InputError, match="no-break space"):
        read_toml(tmp_path / "a.toml")


def test_a_missing_table_and_an_empty_one_are_named_in_plain_words():
    with pytest.raises(InputError, match=r"pulser: should be a table.*pumps: is empty"):
        validate(RigDescription, {"pulser": "simulated", "pumps": {}}, "rig")
