"""`labrig fluid`: the properties of a pore fluid."""

from typing import Annotated

import typer

from labrig.cli import rock_options as given
from labrig.cli.terminal import print_csv
from labrig.rockphysics.description import PoreFluid
from labrig.rockphysics.interpreting.pore_fluids import Surroundings, fluid_of
from labrig.rockphysics.interpreting.rows import result_column
from labrig.rockphysics.validity import collecting_warnings
from labrig.table import Table


def command(
    kind: Annotated[str, typer.Argument(metavar="FLUID", help="water, brine, oil or gas.")],
    temperature: given.Temperature = None,
    pressure: given.Pressure = None,
    salinity: given.Salinity = None,
    api: given.Api = None,
    gas_gravity: given.GasGravity = None,
    gas_oil_ratio: given.GasOilRatio = None,
    water_saturation: given.WaterSaturation = None,
) -> None:
    """Density, velocity and bulk modulus after Batzle and Wang, as CSV.

    Brine needs --salinity, oil --api, and gas --gas-gravity. Live oil needs --gas-oil-ratio and
    --gas-gravity as well.
    """
    keys = {
        "kind": kind,
        "temperature": temperature,
        "pressure": pressure,
        "salinity": salinity,
        "api": api,
        "gas_gravity": gas_gravity,
        "gas_oil_ratio": gas_oil_ratio,
        "water_saturation": water_saturation,
    }
    description = given.described(PoreFluid, keys, {"kind": "FLUID"})
    with given.naming_options(), collecting_warnings() as warnings:
        fluid = fluid_of(description, Surroundings())
    columns = [
        result_column("density", [fluid.density], "kg/m3"),
        result_column("velocity", [fluid.velocity], "m/s"),
        result_column("bulk_modulus", [fluid.bulk_modulus], "GPa"),
    ]
    print_csv(Table(columns, warnings))
