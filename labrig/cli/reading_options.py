"""The options that say how to read a waveform file, common to every command that reads one."""

from typing import Annotated

import typer

from labrig.cli import options
from labrig.formats import ReadOptions
from labrig_instruments.units import unit

WhichTrace = Annotated[str | None, typer.Option(help="Which trace of a file, by name or number.")]
Interval = Annotated[str | None, typer.Option(help="Sample interval, for a file with no time axis: 10ns.")]
Start = Annotated[str | None, typer.Option(help="Time of the first sample, for such a file.")]
TimeUnit = Annotated[str | None, typer.Option(help="The unit of a time column that names none: us.")]


def read_options(
    trace: str | None, interval: str | None, start: str | None, time_unit: str | None
) -> ReadOptions:
    if time_unit is not None:
        with options.option("--time-unit"):
            unit(time_unit, "time")
    return ReadOptions(
        trace=trace,
        interval=None if interval is None else options.quantity("--interval", interval, "time"),
        start=None if start is None else options.quantity("--start", start, "time", positive=False),
        time_unit=time_unit,
    )
