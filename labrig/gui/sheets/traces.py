"""One trace, and its spectrum."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from labrig.analysis import Arrival
from labrig.experiment.record import EXPERIMENT
from labrig.gui.sheets.chart import Axis, Chart, Place, Series, Span
from labrig.gui.state.desk import Snapshot
from labrig.store import Run
from labrig.table import rounded
from labrig.waves import amplitude_spectrum, arrival_window
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Trace
from labrig_instruments.units import format_quantity

PERIODS_BEFORE, PERIODS_AFTER = 4, 8  # shown about a pick: the quiet before it, and the whole pulse
_FAINTEST = 0.02  # of the peak: the spectrum is shown as far as it stands above this
VOLTS = Axis("Amplitude", "V")


def amplitude_axis(run: Run) -> Axis:
    """Imported files may hold counts, or volts after an unknown gain."""
    return VOLTS if EXPERIMENT in run.documents else Axis("Amplitude (raw)")


def _rounded_up(height: float) -> float:
    """To a few fixed sizes, so that the axis of a live trace stands still."""
    decade = 10.0 ** math.floor(math.log10(height))
    return decade * next(
        size for size in (1.2, 1.6, 2.4, 3.2, 4.8, 6.4, 8, 12) if size * decade > 1.05 * height
    )


def overlap(recorded: Span, wanted: Span | None) -> Span:
    """All that was recorded, where that has nothing in common with what is wanted."""
    first, last = wanted or recorded
    first, last = max(first, recorded[0]), min(last, recorded[1])
    return (first, last) if first < last else recorded


def within(trace: Trace, span: Span) -> slice:
    first, last = ((limit - trace.start) / trace.interval for limit in span)
    return slice(max(int(first), 0), max(int(last) + 2, 0))


def _height(trace: Trace, span: Span) -> Span | None:
    shown = trace.samples[within(trace, span)]
    shown = shown[np.isfinite(shown)]
    if not shown.size or not np.ptp(shown):
        return None
    straddles_zero = shown.min() < 0 < shown.max()
    middle = 0.0 if straddles_zero else float(np.median(shown))
    reach = _rounded_up(float(np.abs(shown - middle).max()))
    return middle - reach, middle + reach


def trace_chart(title: str, trace: Trace, colour: int, y: Axis = VOLTS, span: Span | None = None) -> Chart:
    span = overlap((trace.start, trace.end), span)
    series = [Series("", trace.times, trace.samples, colour, "line")]
    return Chart(title, Axis("Time", "us", span), replace(y, span=_height(trace, span)), series)


def waiting_chart(title: str, why: str = "No trace yet") -> Chart:
    return Chart(title, Axis(""), Axis(""), blank=why)


def scope_chart(title: str, trace: Trace, colour: int, notes: Sequence[str] = ()) -> Chart:
    swing = f"{np.ptp(trace.samples):.3g} V from peak to peak"
    return replace(trace_chart(title, trace, colour), remark="; ".join([swing, *notes]), warning=bool(notes))


def about(arrival: Arrival) -> Span | None:
    period = arrival.automatic.period
    if not math.isfinite(arrival.time + period):
        return None
    return arrival.time - PERIODS_BEFORE * period, arrival.time + PERIODS_AFTER * period


def picked_time(arrival: Arrival) -> str:
    return f"{rounded(arrival.time * 1e6, arrival.error * 1e6)} µs" if math.isfinite(arrival.time) else ""


def arrival_chart(snapshot: Snapshot, arrival: Arrival, span: Span | None) -> Chart:
    """A saved trace with its pick. This reads the disk."""
    trace, y = snapshot.run.trace(arrival.index), amplitude_axis(snapshot.run)
    on_axis = snapshot.is_on_axis(arrival.channel)
    if trace is None or trace.samples.size < 2:
        chart = Chart(arrival.channel, Axis("Time", "us"), y, blank=arrival.shot.problem or "No trace")
    else:
        chart = trace_chart(
            arrival.channel, trace, snapshot.colour(arrival.channel), y, span if on_axis else None
        )
    return replace(
        chart,
        mark=arrival.time if on_axis and math.isfinite(arrival.time) else None,
        remark=arrival.flag or picked_time(arrival),
        warning=not arrival.trusted,
        place=Place(arrival.channel, arrival.shot.step),
    )


def spectrum_chart(snapshot: Snapshot, arrival: Arrival) -> Chart:
    """Of the arrival, or of the whole trace where there is no pick."""
    empty = Chart("Spectrum", Axis("Frequency", "MHz"), Axis("Relative amplitude"), blank="No trace")
    trace, period = snapshot.run.trace(arrival.index), arrival.automatic.period
    if trace is None:
        return empty
    window = arrival_window(arrival.time, period) if math.isfinite(arrival.time + period) else None
    try:
        spectrum = amplitude_spectrum(trace, window)
    except InputError as error:
        return replace(empty, blank=str(error))
    relative = spectrum.amplitudes / spectrum.amplitudes.max()
    highest = min(1.2 * spectrum.frequencies[relative > _FAINTEST][-1], 5 * spectrum.peak_frequency)
    return replace(
        empty,
        x=Axis("Frequency", "MHz", (0.0, highest) if highest else None),
        series=[Series("", spectrum.frequencies, relative, snapshot.colour(arrival.channel), "line")],
        remark=f"peak at {format_quantity(spectrum.peak_frequency, 'frequency', 3)}",
    )
