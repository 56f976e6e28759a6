"""The options that `labrig fluid`, `substitute` and `interpret` share."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer
from pydantic import ValidationError

from labrig.cli.options import assignments
from labrig.rockphysics.description import Rock
from labrig.rockphysics.interpreting.needs import MissingError
from labrig.sample import Sample, load_sample
from labrig_instruments.config import Model, explain
from labrig_instruments.errors import InputError

M = TypeVar("M", bound=Model)

Temperature = Annotated[str | None, typer.Option(help="Of the fluid, such as 80degC.")]
Pressure = Annotated[str | None, typer.Option(help="The fluid's absolute pressure, such as 45MPa.")]
Salinity = Annotated[str | None, typer.Option(help="Sodium chloride by weight: 3.5%, or 35000ppm.")]
Api = Annotated[float | None, typer.Option(help="The oil's API gravity.")]
GasGravity = Annotated[float | None, typer.Option(help="The gas's density over air's; 0.56 for methane.")]
GasOilRatio = Annotated[float | None, typer.Option(help="Litres of gas dissolved in a litre of oil.")]
WaterSaturation = Annotated[
    str | None, typer.Option(help="The share of brine mixed with the oil or gas: 30%.")
]

SampleFile = Annotated[
    Path | None, typer.Option("--sample", help="A TOML file whose [sample.rock] table describes the rock.")
]
Porosity = Annotated[str | None, typer.Option(help="Such as 21% or 21+/-0.5%.")]
Minerals = Annotated[
    list[str] | None, typer.Option("--mineral", help="A mineral, or repeated with shares: quartz=85%.")
]
MineralModulus = Annotated[str | None, typer.Option(help="The solid's bulk modulus, such as 37GPa.")]


def described(model: type[M], given: Mapping[str, Any], options: Mapping[str, str] | None = None) -> M:
    """A description from the options that were given. `options` names those not spelled like their key."""
    try:
        return model.model_validate({key: value for key, value in given.items() if value is not None})
    except ValidationError as error:
        problem = error.errors()[0]
        if not problem["loc"]:
            raise InputError(explain(problem)) from None
        key = str(problem["loc"][0])
        name = (options or {}).get(key, "--" + key.replace("_", "-"))
        raise InputError(f"{name}: {explain(problem)}") from None


def rock_changes(minerals: list[str] | None, **given: str | None) -> dict[str, Any]:
    """The keys of a rock's description that these options set."""
    if minerals and len(minerals) == 1 and "=" not in minerals[0]:
        minerals = [f"{minerals[0]}=100%"]
    shares = assignments("--mineral", minerals, "quartz=85%") or None
    rock = described(Rock, {**given, "minerals": shares}, {"minerals": "--mineral"})
    changes = {key: getattr(rock, key) for key in rock.model_fields_set}
    # Minerals named here must not lose to a modulus in the run's own description.
    return {"mineral_modulus": None} | changes if shares else changes


def sample_file(path: Path | None) -> Sample | None:
    return None if path is None else load_sample(path)


@contextmanager
def naming_options() -> Iterator[None]:
    """Say what is missing by the options that give it, where there are any."""
    try:
        yield
    except MissingError as missing:
        wanted = "; ".join(need.option or need.key for need in missing.needs)
        raise InputError(f"this also needs {wanted}") from None
