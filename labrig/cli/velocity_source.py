"""The options that `labrig elastic`, `fit` and `toe` share: where the velocities come from."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from labrig.channels import Numbers, names_a_wave, parse_channel
from labrig.cli.options import assignments, bulk_density, measured, option, quantity
from labrig.sample import Plug, Sample, load_sample
from labrig.sources import is_table, load_source
from labrig.velocities import Velocities
from labrig.velocity_table import TableOptions, VelocityError
from labrig.velocity_table.options import EVERY
from labrig_instruments.errors import InputError, suggestion
from labrig_instruments.units import Measured

Texts = list[str] | None

Source = Annotated[Path, typer.Argument(metavar="TABLE", help="A table (CSV, TSV or XLSX), or a run.")]
Density = Annotated[str | None, typer.Option(help="Bulk density, such as 2601kg/m3 or 2601+/-40kg/m3.")]
Densities = Annotated[
    Path | None,
    typer.Option(help="A table of each sample's density, or of its grain density and porosity."),
]
FluidDensity = Annotated[
    Texts, typer.Option(help="Added to a density from grains and porosity, by state: brine=1030kg/m3.")
]
SampleFile = Annotated[
    Path | None, typer.Option("--sample", help="A TOML description with lengths, density and channels.")
]
Length = Annotated[Texts, typer.Option(help="Of every plug, or of one: 25.4+/-0.1mm, vp45=28.27+/-0.1mm.")]
Delay = Annotated[Texts, typer.Option(help="Buffer delay to take off raw times: P=8.66us, vs0=17.0us.")]
TimeError = Annotated[Texts, typer.Option(help="Standard error of each time: 0.02us, S=0.05us.")]
VelocityErrors = Annotated[
    Texts, typer.Option("--velocity-error", help="Standard error of each velocity: 1%, S=2%, 20m/s.")
]
NumberReading = Annotated[
    Numbers | None, typer.Option("--numbers", help="Whether 33 in vp33 is an angle or a direction.")
]
Where = Annotated[Texts, typer.Option(help="Only the rows with this cell: sample=4696.")]
Channels = Annotated[Texts, typer.Option("--channel", help="Only this channel; may be repeated.")]


@dataclass(frozen=True)
class SourceOptions:
    """The options as typed."""

    density: str | None = None
    densities: Path | None = None
    fluid_density: Texts = None
    sample: Path | None = None
    length: Texts = None
    delay: Texts = None
    time_error: Texts = None
    velocity_error: Texts = None
    numbers: Numbers | None = None
    where: Texts = None


def load(source: Path, typed: SourceOptions, channels: Texts) -> tuple[Velocities, Sample]:
    """The velocities of a table or a run, and what is known of the sample."""
    options = _table_options(typed, channels)
    if not is_table(source):
        for name in (name for name, value in vars(typed).items() if value and name != "density"):
            raise InputError(
                f"--{name.replace('_', '-')} is for tables; a run holds its own set-up, which "
                "`labrig replay` can change"
            )
    loaded = load_source(source, options)
    plugs = {channel.plug for channel in loaded.velocities.channels.values()}
    for name in _lengths(typed.length, loaded.sample).keys() - plugs - {EVERY}:
        advice = suggestion(name, sorted(plugs)) if any(plugs) else "give it without a name"
        raise InputError(f"--length: there is no plug '{name}'; {advice}")
    return loaded.velocities, loaded.sample


def _by_name(name: str, texts: Texts, example: str) -> dict[str, str]:
    """As `assignments`, but one value may go without a name."""
    unnamed = [text for text in texts or () if "=" not in text]
    if len(unnamed) > 1:
        raise InputError(f"{name}: is given twice; name what each is for, like {example}")
    named = assignments(name, [text for text in texts or () if "=" in text], example)
    return named | dict.fromkeys([EVERY], unnamed[0]) if unnamed else named


def _table_options(typed: SourceOptions, channels: Texts) -> TableOptions:
    fluids = assignments("--fluid-density", typed.fluid_density, "brine=1030kg/m3")
    delays = _by_name("--delay", typed.delay, "P=8.66us")
    time_errors = _by_name("--time-error", typed.time_error, "S=0.05us")
    velocity_errors = _by_name("--velocity-error", typed.velocity_error, "S=2%")
    return TableOptions(
        density=bulk_density(typed.density),
        sample=_sample(typed),
        densities=typed.densities,
        fluids={state: measured("--fluid-density", text, "density") for state, text in fluids.items()},
        delays={name: measured("--delay", text, "time", positive=False) for name, text in delays.items()},
        time_errors={name: quantity("--time-error", text, "time") for name, text in time_errors.items()},
        velocity_errors={name: _velocity_error(text) for name, text in velocity_errors.items()},
        where=assignments("--where", typed.where, "sample=4696"),
        channels=channels or (),
    )


def _velocity_error(text: str) -> VelocityError:
    relative = text.strip().endswith("%")
    return VelocityError(quantity("--velocity-error", text, "fraction" if relative else "velocity"), relative)


def _sample(typed: SourceOptions) -> Sample:
    sample = Sample() if typed.sample is None else load_sample(typed.sample)
    numbers = typed.numbers or sample.numbers
    lengths = _lengths(typed.length, sample.model_copy(update={"numbers": numbers}))
    changes = {
        "length": lengths.pop(EVERY, sample.length),
        "plugs": _with_lengths(sample.plugs, lengths),
        "numbers": numbers,
    }
    return sample.model_copy(update=changes)


def _lengths(texts: Texts, sample: Sample) -> dict[str, Measured]:
    """By plug, each named as itself or by one of its channels."""
    lengths: dict[str, Measured] = {}
    for name, text in _by_name("--length", texts, "vp45=28.27mm").items():
        plug = name
        if name in sample.channels or names_a_wave(name):
            with option("--length"):
                plug = parse_channel(name, sample.channels.get(name), sample.numbers).plug
        length = measured("--length", text, "length")
        if lengths.setdefault(plug, length) != length:
            raise InputError(f"--length: '{name}' is on a plug that has been given another length")
    return lengths


def _with_lengths(plugs: Mapping[str, Plug], lengths: Mapping[str, Measured]) -> dict[str, Plug]:
    changed = {
        name: plugs.get(name, Plug()).model_copy(update={"length": each}) for name, each in lengths.items()
    }
    return {**plugs, **changed}
