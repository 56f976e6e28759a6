"""`labrig toe`: third-order elastic constants."""

from typing import Annotated

import typer

from labrig.cli import velocity_source as given
from labrig.cli.options import quantity
from labrig.cli.terminal import print_csv, warn
from labrig.elasticity.third_order import Route, third_order_constants
from labrig.elasticity.third_order_tables import prediction_table, third_order_table
from labrig_instruments.errors import InputError


def command(
    source: given.Source,
    max_stress: Annotated[
        str | None,
        typer.Option(
            help="The top of the stress window. Without it: 4MPa under uniaxial load, and for a "
            "pressure cycle a row for each pressure."
        ),
    ] = None,
    method: Annotated[
        Route | None, typer.Option(help="Three-slope where its channels exist, unless you say otherwise.")
    ] = None,
    predict: Annotated[
        list[str] | None,
        typer.Option(help="Print instead the velocities under three principal stresses: 1MPa,1MPa,3MPa."),
    ] = None,
    density: given.Density = None,
    densities: given.Densities = None,
    fluid_density: given.FluidDensity = None,
    sample: given.SampleFile = None,
    length: given.Length = None,
    delay: given.Delay = None,
    time_error: given.TimeError = None,
    velocity_error: given.VelocityErrors = None,
    numbers: given.NumberReading = None,
    where: given.Where = None,
    channel: given.Channels = None,
) -> None:
    """Murnaghan's l, m, n and Landau's A, B, C, with their stress window and misfits, as CSV."""
    typed = given.SourceOptions(
        density, densities, fluid_density, sample, length, delay, time_error, velocity_error, numbers, where
    )
    window = None if max_stress is None else quantity("--max-stress", max_stress, "pressure")
    stresses = [_principal_stresses(text) for text in predict or ()]
    velocities, _ = given.load(source, typed, channel)
    results = third_order_constants(velocities, method, window)
    if not any(result.constants for result in results):
        reasons = dict.fromkeys(flag for result in results for flag in result.flags)
        raise InputError(f"{source} gives no third-order constants: {'; '.join(reasons)}")
    table = prediction_table(results, stresses) if stresses else third_order_table(results)
    warn(velocities.notes)
    print_csv(table)


def _principal_stresses(text: str) -> list[float]:
    parts = text.split(",")
    if len(parts) != 3:
        raise InputError(f"--predict: '{text}' should be three stresses, like 1MPa,1MPa,3MPa")
    return [quantity("--predict", part, "pressure", positive=False) for part in parts]
