"""`labrig waves`: what the waveforms show beyond their arrival times."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer
from uncertainties import UFloat

from labrig.analysis import Analysis
from labrig.analysis.arrivals import Arrival
from labrig.analysis.spectra import arrival_spectrum, peak_table, q_table, run_dispersion_table
from labrig.analysis.sweeps import resonance_table, sweep_points, sweep_table
from labrig.cli.options import measured, option, quantity
from labrig.cli.reading_options import Interval, Start, TimeUnit, WhichTrace, read_options
from labrig.cli.terminal import print_csv, warn
from labrig.formats import ReadOptions, read_trace
from labrig.store import is_run, open_run
from labrig.velocities import raw_input
from labrig.waves import Polarity, amplitude_spectrum, echo_delay, mixing_geometry, pulse_pair
from labrig.waves.tables import dispersion_table, echo_table, geometry_table, spectrum_table
from labrig_instruments.errors import InputError, suggestion
from labrig_instruments.trace import Trace
from labrig_instruments.units import Dimension

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    help="Spectra, attenuation, pulse-echo and beam mixing, as CSV.",
)

RunFolder = Annotated[Path, typer.Argument(metavar="RUN", help="The run's folder.")]
ChannelName = Annotated[str | None, typer.Option("--channel", help="Only this channel.")]
StepNumber = Annotated[int | None, typer.Option("--step", help="Only this step.")]
BandText = Annotated[str | None, typer.Option("--band", help="In place of the clear band: 0.5MHz:1.2MHz.")]


@app.command()
def spectrum(
    source: Annotated[Path, typer.Argument(help="A run, or a waveform file.")],
    channel: ChannelName = None,
    step: StepNumber = None,
    window: Annotated[
        str | None, typer.Option(help="In place of the arrival, or whole file: 14us:20us.")
    ] = None,
    trace: WhichTrace = None,
    interval: Interval = None,
    start: Start = None,
    time_unit: TimeUnit = None,
) -> None:
    """The amplitude spectrum of one arrival; for several, their peak frequencies."""
    times = _span("--window", window, "time")
    if not (is_run(source) or source.is_dir()):
        recorded = _read(source, read_options(trace, interval, start, time_unit))
        with option(str(source)):
            print_csv(spectrum_table(amplitude_spectrum(recorded, times)))
        return
    with _arrivals(source, channel, step) as (analysis, arrivals):
        if len(arrivals) > 1 and times is None:
            print_csv(peak_table(analysis, arrivals))
            return
        with _only_one(arrivals) as arrival:
            print_csv(spectrum_table(arrival_spectrum(analysis, arrival, times)))


@app.command()
def q(run: RunFolder, channel: ChannelName = None, step: StepNumber = None, band: BandText = None) -> None:
    """Q by spectral ratio against the calibration's reference waveform."""
    frequencies = _span("--band", band, "frequency")
    with _arrivals(run, channel, step) as (analysis, arrivals):
        print_csv(q_table(analysis, arrivals, frequencies))


@app.command()
def dispersion(
    run: RunFolder, channel: ChannelName = None, step: StepNumber = None, band: BandText = None
) -> None:
    """Phase velocity against frequency, for one arrival."""
    frequencies = _span("--band", band, "frequency")
    with _arrivals(run, channel, step) as (analysis, arrivals), _only_one(arrivals) as arrival:
        print_csv(run_dispersion_table(analysis, arrival, frequencies))


@app.command()
def echo(
    file: Annotated[Path, typer.Argument(help="A waveform file.")],
    first: Annotated[str | None, typer.Option(help="The near face's echo: 4.79us:4.91us.")] = None,
    second: Annotated[str | None, typer.Option(help="The far face's echo: 5.46us:5.58us.")] = None,
    polarity: Annotated[Polarity | None, typer.Option(help="Of the second echo against the first.")] = None,
    length: Annotated[str | None, typer.Option(help="Of the plug, for its velocity.")] = None,
    dispersion: Annotated[
        bool, typer.Option("--dispersion", help="Print phase velocity against frequency instead.")
    ] = False,
    trace: WhichTrace = None,
    interval: Interval = None,
    start: Start = None,
    time_unit: TimeUnit = None,
) -> None:
    """The time between two echoes, and the velocity 2 L / time."""
    near, far = _span("--first", first, "time"), _span("--second", second, "time")
    if (near is None) != (far is None):
        raise InputError("--first and --second go together; give both, or neither")
    plug = _uncertain("--length", length, "length")
    if dispersion and plug is None:
        raise InputError("--dispersion needs the plug's --length")
    recorded = _read(file, read_options(trace, interval, start, time_unit))
    with option(str(file)):
        found = echo_delay(recorded, (near, far) if near and far else None, polarity)
        table = echo_table(found, plug)
        if dispersion and plug is not None:
            near_time, turned = found.first[0], found.polarity == Polarity.REVERSED
            pair = pulse_pair(
                recorded, near_time + found.time, recorded, near_time, found.second, None, turned
            )
            table = dispersion_table(pair, 2 * plug, found.time, [*table.notes, *found.doubts])
    print_csv(table)


@app.command()
def geometry(
    vp: Annotated[str, typer.Option(help="The rock's P velocity: 2220m/s.")],
    vs: Annotated[str, typer.Option(help="Its S velocity.")],
    ratio: Annotated[float | None, typer.Option(help="f2 / f1, to find the angle for.")] = None,
    angle: Annotated[
        str | None, typer.Option(help="Between the beams, to find the ratio for: 30deg.")
    ] = None,
    f1: Annotated[
        str | None, typer.Option("--f1", help="The higher frequency, to give the other two.")
    ] = None,
) -> None:
    """How two P beams must cross in a rock to radiate an S wave."""
    if (ratio is None) == (angle is None):
        raise InputError("give either --ratio or --angle; the other is then worked out")
    speeds = _uncertain("--vp", vp, "velocity"), _uncertain("--vs", vs, "velocity")
    found = mixing_geometry(
        *speeds, frequency_ratio=ratio, crossing_angle=_uncertain("--angle", angle, "angle")
    )
    print_csv(geometry_table(found, None if f1 is None else quantity("--f1", f1, "frequency")))


@app.command()
def mixing(
    run: RunFolder,
    angle: Annotated[str | None, typer.Option(help="Between the beams, to give Vp/Vs: 30+/-0.5deg.")] = None,
    points: Annotated[bool, typer.Option("--points", help="Print every trace's amplitudes instead.")] = False,
) -> None:
    """The resonant ratio, velocity ratio and amplitude law of each two-tone sweep."""
    crossing = _uncertain("--angle", angle, "angle")
    with open_run(run) as opened:
        found = sweep_points(opened)
    print_csv(sweep_table(found) if points else resonance_table(found, crossing))


def _span(name: str, text: str | None, dimension: Dimension) -> tuple[float, float] | None:
    if text is None:
        return None
    parts = text.replace(",", ":").split(":")
    if len(parts) != 2:
        raise InputError(f"{name}: '{text}' should be two values with a colon between, each with its unit")
    low, high = (quantity(name, part, dimension, positive=False) for part in parts)
    if low >= high:
        raise InputError(f"{name}: '{text}' should go from the lower value to the higher")
    return low, high


def _uncertain(name: str, text: str | None, dimension: Dimension) -> UFloat | None:
    stated = None if text is None else measured(name, text, dimension)
    return None if stated is None else raw_input(stated.value, stated.error, name.lstrip("-"))


def _read(path: Path, options: ReadOptions) -> Trace:
    named = read_trace(path, options)
    warn(named.notes)
    return named.trace


@contextmanager
def _arrivals(path: Path, channel: str | None, step: int | None) -> Iterator[tuple[Analysis, list[Arrival]]]:
    with open_run(path) as run:
        analysis = Analysis(run).finalise()
        if channel is not None and channel not in analysis.channels:
            raise InputError(
                f"--channel: the run has no '{channel}'; {suggestion(channel, analysis.channels)}"
            )
        arrivals = [each for each in analysis.arrivals(channel) if step in (None, each.shot.step)]
        if not arrivals:
            raise InputError(f"{path} has no traces" if step is None else f"--step: there is no step {step}")
        yield analysis, arrivals


@contextmanager
def _only_one(arrivals: list[Arrival]) -> Iterator[Arrival]:
    last = arrivals[-1]
    if len(arrivals) > 1:
        raise InputError(f"choose one trace, like --channel {last.channel} --step {last.shot.step}")
    with option(f"{last.channel} at step {last.shot.step}"):
        yield last
