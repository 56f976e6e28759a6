"""`labrig fit`: velocity against pressure."""

from typing import Annotated

import typer

from labrig.cli import velocity_source as given
from labrig.cli.terminal import print_csv, warn
from labrig.elasticity.curves import Legs
from labrig.elasticity.cycling import fit_cycles, fit_table
from labrig_instruments.errors import InputError


def command(
    source: given.Source,
    leg: Annotated[Legs, typer.Option(help="Fit one leg, or the mean of the two.")] = Legs.MEAN,
    linear: Annotated[bool, typer.Option("--linear", help="Add a term K P to the law.")] = False,
    sample: given.SampleFile = None,
    length: given.Length = None,
    delay: given.Delay = None,
    time_error: given.TimeError = None,
    velocity_error: given.VelocityErrors = None,
    numbers: given.NumberReading = None,
    where: given.Where = None,
    channel: given.Channels = None,
) -> None:
    """Fit V = A - B exp(-D P), as CSV with a row for each channel and cycle."""
    typed = given.SourceOptions(
        None, None, None, sample, length, delay, time_error, velocity_error, numbers, where
    )
    velocities, _ = given.load(source, typed, channel)
    if all(step.conditions.confining is None and step.conditions.axial is None for step in velocities.steps):
        raise InputError(
            f"{source}: there are no pressures to fit against; add a column such as pressure_MPa"
        )
    warn(velocities.notes)
    reasons = tuple(f"{name}:" for name in velocities.channels)
    if unusable := [flag for step in velocities.steps for flag in step.flags if flag.startswith(reasons)]:
        warn([f"readings left out: {len(unusable)}; the first is of {unusable[0]}"])
    fits = fit_cycles(velocities, leg, linear)
    if not any(fit.law for fit in fits) and any(fit.cycle > 1 for fit in fits):
        warn(["the order of the rows makes several cycles of them; if they are one, sort them by pressure"])
    print_csv(fit_table(fits))
