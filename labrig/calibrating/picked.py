"""A run's picks as points for a delay curve, and a few of its traces as reference waveforms."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from labrig.analysis import Analysis, Arrival
from labrig.analysis.paths import buffer_pressure
from labrig.channels import ChannelDescription
from labrig_calibration import DelayPoint, ReferenceWaveform, Timings
from labrig_instruments.trace import Trace
from labrig_instruments.units import Measured

REFERENCES = 3  # at the least, the middle and the greatest pressure
# A reference keeps this many periods before the pick, to show the noise, and after it, for the ringing.
PERIODS_BEFORE, PERIODS_AFTER = 6, 12


@dataclass(frozen=True)
class Standard:
    """What was between the buffers. The default is nothing: they were face to face."""

    length: Measured | None = None
    material: str = ""


FACE_TO_FACE = Standard()


def _point(arrival: Arrival, standard: Standard) -> DelayPoint:
    time = Measured(arrival.time, arrival.error if math.isfinite(arrival.error) else None)
    point = DelayPoint.of(time, buffer_pressure(arrival.shot.conditions), standard.length, standard.material)
    # The fit decides about missing pressures: a bench-top calibration has none at all.
    flags = dict.fromkeys(doubt.flag for doubt in arrival.doubts if doubt.flag != "no pressure")
    return point.rejected_as("; ".join(flags)) if flags else point


def _around(trace: Trace, arrival: Arrival) -> Trace:
    period = arrival.automatic.period
    if not math.isfinite(period):
        return trace
    limits = arrival.time - PERIODS_BEFORE * period, arrival.time + PERIODS_AFTER * period
    first, last = np.searchsorted(trace.times, limits)
    return Trace(trace.samples[first:last], trace.start + first * trace.interval, trace.interval)


def _references(analysis: Analysis, trusted: Sequence[Arrival]) -> list[ReferenceWaveform]:
    if not trusted:
        return []
    pressures = np.array([buffer_pressure(each.shot.conditions) or 0.0 for each in trusted])
    wanted = np.linspace(pressures.min(), pressures.max(), REFERENCES)
    references = []
    for nearest in dict.fromkeys(int(np.argmin(np.abs(pressures - pressure))) for pressure in wanted):
        trace = analysis.run.trace(trusted[nearest].index)
        if trace is not None and np.isfinite(trace.samples).all():
            references.append(ReferenceWaveform.of(_around(trace, trusted[nearest]), pressures[nearest]))
    return references


def timings_of(analysis: Analysis, standard: Standard = FACE_TO_FACE) -> list[Timings]:
    """One set for each channel, under the name of its buffers. Flagged picks are kept, as rejected.

    Pulse-echo and two-tone channels need no delay, and are left out.
    """
    described = analysis.run.setup.sample.channels
    timings = []
    for name, channel in analysis.channels.items():
        pulses = [each for each in analysis.arrivals(name) if each.shot.tones is None]
        if channel.echo or not pulses:
            continue
        arrivals = [each for each in pulses if math.isfinite(each.time)]
        points = [_point(each, standard) for each in arrivals]
        trusted = [each for each, point in zip(arrivals, points, strict=True) if not point.rejected]
        buffers = described.get(name, ChannelDescription()).buffers or name
        timings.append(Timings(buffers, channel.wave, points, _references(analysis, trusted)))
    return timings
