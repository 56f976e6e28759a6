"""The tables of `labrig waves` that need no run."""

from collections.abc import Sequence

from labrig.elasticity.arithmetic import Number, column
from labrig.table import Column, Table
from labrig.velocities import raw_input
from labrig.waves.comparison import PulsePair, dispersion_curve
from labrig.waves.echo import EchoDelay
from labrig.waves.mixing import MixingGeometry
from labrig.waves.spectrum import Spectrum, span_text
from labrig_instruments.units import format_quantity

_SHOWN_PEAKS = 5  # the spectrum is printed up to this many times its peak frequency; beyond is noise


def spectrum_table(spectrum: Spectrum) -> Table:
    """Amplitudes are in the trace's unit times seconds, and relative to the peak."""
    peak = spectrum.peak_frequency
    shown = spectrum.frequencies <= _SHOWN_PEAKS * peak
    amplitudes = spectrum.amplitudes[shown]
    columns = [
        Column("frequency", spectrum.frequencies[shown].tolist(), "MHz"),
        Column("amplitude", amplitudes.tolist()),
        Column("relative_amplitude", (amplitudes / amplitudes.max()).tolist()),
    ]
    note = (
        f"the peak is at {format_quantity(peak, 'frequency', 4)}, in the window {span_text(spectrum.window)}"
    )
    return Table(columns, [note])


def dispersion_table(
    pair: PulsePair, distance: Number, travel_time: Number, notes: Sequence[str] = ()
) -> Table:
    velocities = dispersion_curve(pair, distance, travel_time)
    columns = [
        Column("frequency", pair.frequencies.tolist(), "MHz"),
        column("phase_velocity", velocities, "m/s"),
    ]
    return Table(columns, notes)


def echo_table(echo: EchoDelay, length: Number | None) -> Table:
    time = raw_input(echo.time, echo.error, "echo")
    columns = [
        column("time", [time], "us"),
        column("velocity", [None if length is None else 2 * length / time], "m/s"),
        Column("polarity", [str(echo.polarity)]),
        Column("correlation", [echo.correlation]),
        Column("flag", ["; ".join(echo.doubts)]),
    ]
    return Table(columns, [f"the echoes are at {span_text(echo.first)} and {span_text(echo.second)}"])


def geometry_table(geometry: MixingGeometry, f1: float | None) -> Table:
    ratio = geometry.frequency_ratio
    columns = [
        column("frequency_ratio", [ratio]),
        column("crossing_angle", [geometry.crossing_angle], "deg"),
        column("scattering_angle", [geometry.scattering_angle], "deg"),
    ]
    if f1 is not None:
        columns += [column("f2", [ratio * f1], "kHz"), column("difference", [(1 - ratio) * f1], "kHz")]
    return Table(columns, ["the scattering angle is from beam 1; a negative one turns away from beam 2"])
