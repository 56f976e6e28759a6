"""Spectra, Q, dispersion and broadening of a run's arrivals, against its calibration's waveforms."""

import math
from collections.abc import Sequence
from statistics import median

from labrig.analysis.analysis import Analysis
from labrig.analysis.arrivals import Arrival
from labrig.analysis.paths import buffer_pressure
from labrig.elasticity.arithmetic import column, nominal
from labrig.picking import PickSettings, pick_near
from labrig.table import Column, Table
from labrig.velocities import raw_input
from labrig.waves.comparison import Attenuation, Band, PulsePair, broadening, pulse_pair, spectral_ratio_q
from labrig.waves.spectrum import Spectrum, Window, amplitude_spectrum, arrival_window
from labrig.waves.tables import dispersion_table
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Trace

_SAMPLED_STEPS = 9  # of each channel: broadening changes slowly with pressure, and a run may be long
_NO_REFERENCE = "no reference waveform; use a calibration that `labrig calibrate` made from traces"


def _travel_time(arrival: Arrival) -> float:
    return math.inf if arrival.delay is None else arrival.time - nominal(arrival.delay)


def _windowed(analysis: Analysis, arrival: Arrival) -> tuple[Trace, Window]:
    trace = analysis.run.trace(arrival.index)
    if trace is None or not math.isfinite(arrival.time):
        raise InputError(f"no pick: {arrival.reason or arrival.flag}")
    if analysis.channels[arrival.channel].echo:
        raise InputError("a pulse-echo channel has no single arrival")
    period = arrival.automatic.period
    if arrival.edit is not None or not period > 0:
        period = pick_near(trace, arrival.time, PickSettings()).period
    if not period > 0:
        raise InputError("no arrival stands above the noise at the pick")
    return trace, arrival_window(arrival.time, period, _travel_time(arrival))


def arrival_spectrum(analysis: Analysis, arrival: Arrival, window: Window | None = None) -> Spectrum:
    trace = analysis.run.trace(arrival.index)
    if window is None or trace is None:
        trace, window = _windowed(analysis, arrival)
    return amplitude_spectrum(trace, window)


def against_reference(analysis: Analysis, arrival: Arrival, band: Band | None = None) -> PulsePair:
    """The arrival, paired with the calibration's waveform from the nearest pressure."""
    path, pressure = analysis.paths[arrival.channel], buffer_pressure(arrival.shot.conditions)
    if path.curve is None or not path.curve.references:
        raise InputError(_NO_REFERENCE)
    if pressure is None or not _travel_time(arrival) > 0:
        raise InputError(arrival.flag or "no travel time")
    trace, window = _windowed(analysis, arrival)
    kept = min(path.curve.references, key=lambda each: abs(each.pressure - pressure))
    settings = PickSettings(feature=path.feature, wave=path.channel.wave)
    reference = kept.trace
    like = pick_near(reference, nominal(path.curve.delay(kept.pressure)), settings)
    if not math.isfinite(like.time):
        raise InputError("the reference waveform has no arrival at the buffer delay")
    rewired = like.amplitude * pick_near(trace, arrival.time, settings).amplitude < 0
    return pulse_pair(trace, arrival.time, reference, like.time, window, band, rewired)


def run_dispersion_table(analysis: Analysis, arrival: Arrival, band: Band | None = None) -> Table:
    """The pick only places the window here, so its error drops out; the delay's and length's stay."""
    pair = against_reference(analysis, arrival, band)
    distance = analysis.paths[arrival.channel].distance(arrival.shot.conditions.shortening)
    if distance is None or arrival.delay is None:
        raise InputError("a velocity needs the plug's length; give it with `labrig replay --length`")
    notes = [] if arrival.trusted else [f"this pick is flagged: {arrival.flag}"]
    return dispersion_table(pair, distance, arrival.time - arrival.delay, notes)


def _attenuation(analysis: Analysis, arrival: Arrival, band: Band | None) -> Attenuation:
    try:
        pair = against_reference(analysis, arrival, band)
    except InputError as error:
        return Attenuation(math.nan, math.nan, (math.nan, math.nan), (str(error),))
    error_of_pick = arrival.error if math.isfinite(arrival.error) else None
    return spectral_ratio_q(pair, raw_input(arrival.time, error_of_pick, "pick") - arrival.delay)


def _peak_frequency(analysis: Analysis, arrival: Arrival) -> float:
    try:
        return arrival_spectrum(analysis, arrival).peak_frequency
    except InputError:
        return math.nan


def _place_columns(arrivals: Sequence[Arrival]) -> list[Column]:
    return [
        Column("step", [each.shot.step for each in arrivals]),
        Column("channel", [each.channel for each in arrivals]),
        Column("leg", [each.shot.leg for each in arrivals]),
        Column("pressure", [buffer_pressure(each.shot.conditions) for each in arrivals], "MPa"),
    ]


def peak_table(analysis: Analysis, arrivals: Sequence[Arrival]) -> Table:
    peaks = Column("peak_frequency", [_peak_frequency(analysis, each) for each in arrivals], "MHz")
    return Table([*_place_columns(arrivals), peaks, Column("flag", [each.flag for each in arrivals])])


def q_table(analysis: Analysis, arrivals: Sequence[Arrival], band: Band | None = None) -> Table:
    """A row for each arrival, with Q or the reason for none."""
    curves = [analysis.paths[channel].curve for channel in {each.channel for each in arrivals}]
    if not any(curve and curve.references for curve in curves):
        raise InputError(f"this run has {_NO_REFERENCE}")
    found = [_attenuation(analysis, arrival, band) for arrival in arrivals]
    flags = [dict.fromkeys(filter(None, (a.flag, *q.doubts))) for a, q in zip(arrivals, found, strict=True)]
    columns = [
        *_place_columns(arrivals),
        column("q", [each.q for each in found]),
        column("inverse_q", [each.inverse_q for each in found]),
        Column("min_frequency", [each.band[0] for each in found], "MHz"),
        Column("max_frequency", [each.band[1] for each in found], "MHz"),
        Column("flag", ["; ".join(row) for row in flags]),
    ]
    return Table(columns, ["Q is not corrected for diffraction, or for coupling that depends on frequency"])


def _sampled(analysis: Analysis, channel: str) -> list[Arrival]:
    trusted = [each for each in analysis.arrivals(channel) if each.trusted]
    return trusted[:: math.ceil(len(trusted) / _SAMPLED_STEPS) or 1]


def broadening_warnings(analysis: Analysis) -> list[str]:
    """One for each channel whose pulse has broadened enough to bias its velocity, at a few of its steps."""
    warnings = []
    for channel in analysis.channels:
        found = []
        for arrival in _sampled(analysis, channel):
            try:
                found.append(broadening(against_reference(analysis, arrival), _travel_time(arrival)))
            except InputError:
                continue  # nothing to compare with, so nothing to say
        if worst := max(
            (each for each in found if each.matters), key=lambda each: abs(each.bias), default=None
        ):
            side = "above" if worst.bias > 0 else "below"
            warnings.append(
                f"{channel}: the pulse is {100 * (worst.ratio - 1):.0f} % broader than its reference, and "
                f"the picked velocity is up to {100 * abs(worst.bias):.1f} % {side} the phase velocity, "
                "which no pick error includes; see `labrig waves dispersion`"
            )
    return warnings


def arrival_frequencies(analysis: Analysis) -> dict[str, float]:
    """Each channel's usual frequency, for `geometry_warnings`."""
    periods = {
        channel: [each.automatic.period for each in _sampled(analysis, channel) if each.automatic.period > 0]
        for channel in analysis.channels
    }
    return {channel: 1 / median(found) for channel, found in periods.items() if found}
