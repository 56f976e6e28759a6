"""What people write: TOML checked by pydantic, with units in the values.

A field such as `peak: Pressure` takes "75 MPa" and holds SI. A bare number is refused, from Python
too; `units.format_quantity` gives the text. `model_dump(mode="json")` writes the text back.
"""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, TypeVar

import tomli_w
from pydantic import BaseModel, ConfigDict, GetCoreSchemaHandler, ValidationError, model_validator
from pydantic_core import ErrorDetails, core_schema

from labrig_instruments.encoding import decode
from labrig_instruments.errors import InputError, suggestion
from labrig_instruments.units import Dimension, Measured, format_quantity, parse_measured, parse_quantity

_QUOTED_LENGTH = 120  # enough of a line to find it
_STORED_DIGITS = 12  # what a person typed comes back without binary dust


@dataclass(frozen=True)
class Dimensioned:
    """Marks a field as a quantity with a unit. Forms read it to label and check their fields."""

    dimension: Dimension
    measured: bool = False
    positive: bool = False

    def parse(self, given: object) -> float | Measured:
        value: float | Measured
        if self.measured:
            value = given if isinstance(given, Measured) else parse_measured(str(given), self.dimension)
        else:
            value = parse_quantity(str(given), self.dimension)
        if self.positive and (value.value if isinstance(value, Measured) else value) <= 0:
            raise InputError(f"'{given}' must be greater than zero")
        return value

    def write(self, value: float | Measured) -> str:
        return format_quantity(value, self.dimension, _STORED_DIGITS)

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> Any:
        writer = core_schema.plain_serializer_function_ser_schema(self.write)
        return core_schema.no_info_plain_validator_function(self.parse, serialization=writer)


Pressure = Annotated[float, Dimensioned("pressure")]
PositivePressure = Annotated[float, Dimensioned("pressure", positive=True)]
PressureRate = Annotated[float, Dimensioned("pressure rate", positive=True)]
Time = Annotated[float, Dimensioned("time")]
Duration = Annotated[float, Dimensioned("time", positive=True)]
Frequency = Annotated[float, Dimensioned("frequency", positive=True)]
Length = Annotated[float, Dimensioned("length", positive=True)]
Density = Annotated[float, Dimensioned("density", positive=True)]
Voltage = Annotated[float, Dimensioned("voltage", positive=True)]
Angle = Annotated[float, Dimensioned("angle")]
Fraction = Annotated[float, Dimensioned("fraction")]
MeasuredLength = Annotated[Measured, Dimensioned("length", measured=True, positive=True)]
MeasuredDensity = Annotated[Measured, Dimensioned("density", measured=True, positive=True)]
MeasuredTime = Annotated[Measured, Dimensioned("time", measured=True)]


class Model(BaseModel):
    """A table of a TOML file: immutable, and closed to unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True, use_attribute_docstrings=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        if isinstance(given, Mapping) and cls.model_config.get("extra") == "forbid":
            for key in given:
                if key not in cls.model_fields:
                    raise InputError(f"unknown key '{key}'; {suggestion(str(key), cls.model_fields)}")
        return given

    def as_written(self) -> dict[str, Any]:
        """The plain values from which `validate` builds this model again."""
        return self.model_dump(mode="json", exclude_none=True)


M = TypeVar("M", bound=Model)


def explain(problem: ErrorDetails) -> str:
    """One of pydantic's findings, in plain words and without its place."""
    if problem["type"] == "missing":
        return "is required"
    if problem["type"] == "value_error":
        return str(problem["ctx"]["error"])
    if problem["type"] in ("model_type", "dict_type"):
        return f"should be a table, such as {{ key = value }}, not {problem['input']!r}"
    if problem["type"] == "too_short" and not problem["input"]:
        return "is empty"
    return f"{problem['msg'].replace('Input should', 'should')}, not {problem['input']!r}"


def validate(model: type[M], given: Mapping[str, Any], source: object) -> M:
    """Build a model, or refuse with `source`, the key and the cause."""
    try:
        return model.model_validate(given)
    except ValidationError as error:
        found = [(".".join(map(str, problem["loc"])), explain(problem)) for problem in error.errors()]
        causes = "; ".join(f"{key}: {cause}" if key else cause for key, cause in found)
        raise InputError(f"{source}: {causes}") from None


def _offending_line(text: str, error: tomllib.TOMLDecodeError) -> str:
    """The line that the error names, and its likely cause if that is a Windows path or a word processor."""
    found = re.search(r"at line (\d+)", str(error))
    if found is None:
        return ""
    line = text.split("\n")[int(found[1]) - 1].strip(" \t")
    shown = "".join(char if char.isprintable() else " " for char in line[:_QUOTED_LENGTH])
    if re.search("[“”„‘’]", line):
        return f': {shown}\nUse straight quotes ("), not curly ones.'
    if re.search("[\u00a0\u202f]", line):
        return f": {shown}\nIt holds a no-break space; type its spaces again."
    if re.search(r'"[^"]*\\', line):
        return f": {shown}\nWrite a path with / in place of \\, or in single quotes."
    return f": {shown}"


def read_toml(path: Path) -> dict[str, Any]:
    try:
        text = re.sub(r"\r+\n?", "\n", decode(path.read_bytes()))
        return tomllib.loads(text)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: not valid TOML: {error}{_offending_line(text, error)}") from None


def check_format(found: object, known: int, source: object) -> None:
    """Refuse a file whose layout is newer than this release knows."""
    if not isinstance(found, int) or found < 1:
        raise InputError(f"{source}: the format version is {found!r}, but should be a number such as {known}")
    if found > known:
        raise InputError(
            f"{source}: written in format {found} by a newer labrig; this one reads up to format {known}. "
            "Upgrade labrig to open it."
        )


def to_toml(model: Model) -> str:
    return tomli_w.dumps(model.as_written())
