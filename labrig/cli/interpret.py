"""`labrig interpret`: all that the sample's description allows, and what more it would need."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from labrig.cli import rock_options as given
from labrig.cli.options import bulk_density, quantity
from labrig.cli.terminal import print_csv
from labrig.cli.velocity_source import Channels
from labrig.rockphysics.interpreting.across_plugs import layers_table, regression_table
from labrig.rockphysics.interpreting.comparison import comparison_table, twin_of
from labrig.rockphysics.interpreting.core_and_log import core_and_log_table
from labrig.rockphysics.interpreting.loading import load_specimens
from labrig.rockphysics.interpreting.plugs import plugs_of, with_common_names
from labrig.rockphysics.interpreting.specimen import Specimen
from labrig.rockphysics.interpreting.topics import Topic, interpretation_table
from labrig.rockphysics.sonic_log import read_sonic_log
from labrig_instruments.errors import InputError


def command(
    sources: Annotated[
        list[Path], typer.Argument(metavar="SOURCE...", help="Runs, or tables of velocities.")
    ],
    sample: given.SampleFile = None,
    density: Annotated[str | None, typer.Option(help="Bulk density as measured, such as 2100kg/m3.")] = None,
    porosity: given.Porosity = None,
    mineral: given.Minerals = None,
    mineral_modulus: given.MineralModulus = None,
    lithology: Annotated[
        str | None, typer.Option(help="sandstone, shale, limestone, dolomite, anhydrite or coal.")
    ] = None,
    state: Annotated[str | None, typer.Option(help="dry or saturated.")] = None,
    channel: Channels = None,
    topic: Annotated[list[Topic] | None, typer.Option(help="Only this topic; may be repeated.")] = None,
    blank: Annotated[
        Path | None,
        typer.Option(help="A run on a steel plug, for static compressibility from the pump's volume."),
    ] = None,
    saturated: Annotated[
        Path | None, typer.Option(help="Compare a dry SOURCE with this saturated run or table instead.")
    ] = None,
    log: Annotated[Path | None, typer.Option(help="Set the plugs beside this LAS sonic log instead.")] = None,
    p_curve: Annotated[str | None, typer.Option(help="The log's P curve, if not of a usual name.")] = None,
    s_curve: Annotated[str | None, typer.Option(help="The log's S curve, if not of a usual name.")] = None,
    regression: Annotated[
        bool, typer.Option("--regression", help="Fit velocity against porosity over the plugs instead.")
    ] = False,
    layers: Annotated[
        bool, typer.Option("--layers", help="Give the Backus and ray averages of the plugs instead.")
    ] = False,
    at: Annotated[
        str | None, typer.Option(help="The effective pressure for --regression or --layers, such as 30MPa.")
    ] = None,
) -> None:
    """Porosity, other fluids, trends and compressibility, as CSV with a row for each step.

    It applies what the sample's description allows. Notes say what was assumed and what more it would need.
    """
    if sum(map(bool, (topic or blank, saturated, log, regression, layers))) > 1:
        raise InputError("choose one of --topic (or --blank), --saturated, --log, --regression and --layers")
    if at is not None and not (regression or layers):
        raise InputError("--at goes with --regression or --layers")
    if (p_curve or s_curve) and log is None:
        raise InputError("--p-curve and --s-curve go with --log")
    pressure = None if at is None else quantity("--at", at, "pressure", positive=False)
    changes = given.rock_changes(
        mineral, porosity=porosity, mineral_modulus=mineral_modulus, lithology=lithology, state=state
    )
    described, stated_density = given.sample_file(sample), bulk_density(density)
    specimens = with_common_names(
        [
            _named(specimen, source) if len(sources) > 1 else specimen
            for source in sources
            for specimen in load_specimens(source, described, stated_density, channel or (), **changes)
        ]
    )

    if saturated is not None:
        table = comparison_table(specimens, load_specimens(saturated, twin_of(specimens[0].sample)))
    elif log is not None:
        table = core_and_log_table(plugs_of(specimens), read_sonic_log(log, p_curve, s_curve))
    elif regression or layers:
        table = (regression_table if regression else layers_table)(plugs_of(specimens), pressure)
    else:
        table = interpretation_table(specimens, topic or (), load_specimens(blank) if blank else ())
    print_csv(table)


def _named(specimen: Specimen, source: Path) -> Specimen:
    """Label the steps by their source, which is all that tells two runs apart."""
    own = specimen.step.labels.get("sample")
    labels = {**specimen.step.labels, "sample": f"{source}: {own}" if own else str(source)}
    return replace(specimen, step=replace(specimen.step, labels=labels))
