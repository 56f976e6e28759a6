"""`labrig elastic`: elastic constants from a velocity table or a run."""

from collections.abc import Sequence
from typing import Annotated

import typer

from labrig.cli import velocity_source as given
from labrig.cli.options import quantity
from labrig.cli.terminal import print_csv, warn
from labrig.elasticity import Elastic, at_common_pressure, derive, elastic_table
from labrig.elasticity.angles import angle_table, most_loaded
from labrig.elasticity.budget import budget_table
from labrig.elasticity.derivation import Method
from labrig.elasticity.geometry import geometry_warnings
from labrig.elasticity.monte_carlo import with_monte_carlo_errors
from labrig.table import Table
from labrig_instruments.errors import InputError
from labrig_instruments.units import format_quantity


def command(
    source: given.Source,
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
    method: Annotated[Method, typer.Option(help="How the TI constants are found.")] = Method.DIRECT,
    monte_carlo: Annotated[
        bool, typer.Option("--monte-carlo", help="Errors by Monte Carlo, with a check of first-order ones.")
    ] = False,
    budget: Annotated[
        bool, typer.Option("--budget", help="Print which input dominates each error instead.")
    ] = False,
    angles: Annotated[
        bool, typer.Option("--angles", help="Print phase and group velocity against angle instead.")
    ] = False,
    step: Annotated[int | None, typer.Option(help="Only this step.")] = None,
    frequency: Annotated[
        str | None, typer.Option(help="Of the arrivals, to check the plug's width against the wavelength.")
    ] = None,
    grain_size: Annotated[
        str | None, typer.Option(help="With --frequency, to check the grains against the wavelength.")
    ] = None,
) -> None:
    """Stiffnesses and Thomsen's parameters, or isotropic moduli, as CSV with a row for each step."""
    typed = given.SourceOptions(
        density, densities, fluid_density, sample, length, delay, time_error, velocity_error, numbers, where
    )
    if monte_carlo + budget + angles > 1:
        raise InputError("choose one of --monte-carlo, --budget and --angles")
    if monte_carlo and method != Method.DIRECT:
        raise InputError("--monte-carlo draws on the closed formulas, so it cannot go with least squares")
    hertz = None if frequency is None else quantity("--frequency", frequency, "frequency")
    grains = None if grain_size is None else quantity("--grain-size", grain_size, "length")
    if grains and not hertz:
        raise InputError("--grain-size is set against the wavelength, so it needs --frequency too")
    velocities, described = given.load(source, typed, channel)
    channels = velocities.channels
    steps = [each for each in at_common_pressure(velocities).steps if step in (None, each.number)]
    if not steps:
        raise InputError(f"{source} has no steps" if step is None else f"--step: {source} has no step {step}")
    results = [derive(each, channels, method) for each in steps]
    if monte_carlo:
        results = [with_monte_carlo_errors(result, channels) for result in results]
    if angles:
        table = _against_angle(results)
    else:
        coefficient = velocities.effective_pressure_coefficient
        table = budget_table(results) if budget else elastic_table(results, coefficient)

    warn(velocities.notes)
    frequencies = dict.fromkeys(channels, hertz) if hertz else None
    warn(geometry_warnings(results, channels, described, frequencies, grains))
    if all(each.density is None for each in steps):
        warn(["without a density there are only ratios; give it like --density 2601kg/m3"])
    print_csv(table)


def _against_angle(results: Sequence[Elastic]) -> Table:
    if len({tuple(result.step.series.values()) for result in results}) > 1:
        raise InputError("--angles: the table holds several samples; choose one like --where sample=4696")
    chosen = most_loaded(results)
    if chosen is None:
        reasons = "; ".join(results[-1].flags) or "these channels do not give them"
        raise InputError(f"--angles needs a step with all five TI stiffnesses: {reasons}")
    pressure = chosen.step.conditions.confining
    place = "" if pressure is None else f", at {format_quantity(pressure, 'pressure', 4)}"
    table = angle_table(chosen)
    return Table(table.columns, [f"this is step {chosen.step.number}{place}", *table.notes])
