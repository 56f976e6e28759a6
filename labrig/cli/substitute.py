"""`labrig substitute`: velocities with another fluid in the pores."""

from collections.abc import Mapping
from typing import Annotated, Any

import typer

from labrig.cli import rock_options as given
from labrig.cli.options import bulk_density
from labrig.cli.terminal import print_csv
from labrig.cli.velocity_source import Channels, Source
from labrig.rockphysics.description import PoreFluid
from labrig.rockphysics.interpreting.loading import load_specimens
from labrig.rockphysics.interpreting.substituted import Target, substitution_table
from labrig_instruments.errors import InputError


def command(
    source: Source,
    density: Annotated[str | None, typer.Option(help="Bulk density as measured, such as 2100kg/m3.")] = None,
    porosity: given.Porosity = None,
    mineral: given.Minerals = None,
    mineral_modulus: given.MineralModulus = None,
    fluid: Annotated[str | None, typer.Option(help="What to put in: water, brine, oil, gas or dry.")] = None,
    fluid_modulus: Annotated[str | None, typer.Option(help="Its bulk modulus, such as 2.5GPa.")] = None,
    fluid_density: Annotated[str | None, typer.Option(help="Its density, such as 1030kg/m3.")] = None,
    water_saturation: given.WaterSaturation = None,
    from_fluid: Annotated[
        str | None, typer.Option(help="What the pores held, if not dry: water, brine, oil or gas.")
    ] = None,
    from_fluid_modulus: Annotated[str | None, typer.Option(help="Its bulk modulus.")] = None,
    from_fluid_density: Annotated[str | None, typer.Option(help="Its density.")] = None,
    from_water_saturation: Annotated[
        str | None, typer.Option(help="The share of brine mixed with it.")
    ] = None,
    temperature: given.Temperature = None,
    pressure: given.Pressure = None,
    salinity: given.Salinity = None,
    api: given.Api = None,
    gas_gravity: given.GasGravity = None,
    gas_oil_ratio: given.GasOilRatio = None,
    sample: given.SampleFile = None,
    channel: Channels = None,
) -> None:
    """Velocities with another pore fluid, under their own names, as CSV.

    Isotropic rock follows Gassmann, and TI rock Brown and Korringa. What is not given here is taken
    from the table's columns or the sample's description. Values may carry an error: 21+/-0.5%.
    """
    shared = {
        "temperature": temperature,
        "pressure": pressure,
        "salinity": salinity,
        "api": api,
        "gas_gravity": gas_gravity,
        "gas_oil_ratio": gas_oil_ratio,
    }
    target = _fluid("--", fluid, fluid_modulus, fluid_density, water_saturation, shared)
    start = _fluid(
        "--from-", from_fluid, from_fluid_modulus, from_fluid_density, from_water_saturation, shared
    )
    if not any(isinstance(each, PoreFluid) for each in (start, target)):
        for key in (key for key, value in shared.items() if value is not None):
            raise InputError(
                f"--{key.replace('_', '-')} describes a named fluid; give --fluid or --from-fluid"
            )
    changes = given.rock_changes(mineral, porosity=porosity, mineral_modulus=mineral_modulus)
    if start is not None:
        changes |= {"state": "dry"} if start == "dry" else {"state": "saturated", "fluid": start}

    loaded = load_specimens(
        source, given.sample_file(sample), bulk_density(density), channel or (), **changes
    )
    specimens = [each.described(state=each.rock.state or "dry") for each in loaded]
    with given.naming_options():
        print_csv(substitution_table(specimens, target))


def _fluid(
    prefix: str,
    kind: str | None,
    modulus: str | None,
    density: str | None,
    water_saturation: str | None,
    shared: Mapping[str, Any],
) -> Target:
    own = {"modulus": modulus, "density": density, "water_saturation": water_saturation}
    options = {"kind": f"{prefix}fluid", "water_saturation": f"{prefix}water-saturation"}
    options |= {key: f"{prefix}fluid-{key}" for key in ("modulus", "density")}
    kind = kind and kind.lower()
    if kind == "dry":
        for key in (key for key, value in own.items() if value is not None):
            raise InputError(f"{options[key]} cannot go with {options['kind']} dry")
        return "dry"
    if kind is None and not any(own.values()):
        return None
    if kind is None and (modulus is None or density is None):
        raise InputError(f"give {options['kind']}, or both {options['modulus']} and {options['density']}")
    return given.described(PoreFluid, {**shared, **own, "kind": kind}, options)
