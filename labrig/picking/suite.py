"""Pick each trace on its own, at the first large swing after the trigger's crosstalk."""

import math
from collections.abc import Sequence

import numpy as np

from labrig.picking.pick import Feature, Pick, PickSettings, no_pick
from labrig_instruments.trace import Trace


def pick_near(trace: Trace, time: float, settings: PickSettings) -> Pick:
    samples = trace.samples - np.median(trace.samples)
    index = int(np.clip(round((time - trace.start) / trace.interval), 1, samples.size - 2))
    if settings.feature is Feature.FIRST_BREAK:
        return Pick(time, trace.interval)
    height = samples * np.sign(samples[index])
    while 1 < index < samples.size - 2 and max(height[index - 1], height[index + 1]) > height[index]:
        index += 1 if height[index + 1] > height[index - 1] else -1
    before, top, after = height[index - 1 : index + 2]
    bend = before - 2 * top + after
    offset = 0.5 * (before - after) / bend if bend < 0 else 0.0
    time = float(trace.start + (index + offset) * trace.interval)
    return Pick(time, trace.interval, amplitude=float(samples[index]))


def _pick(trace: Trace | None, settings: PickSettings, p_travel: float) -> Pick:
    if trace is None or trace.samples.size < 16 or not np.isfinite(trace.samples).all():
        return no_pick("there is no usable trace")
    earliest = max(0.03 * trace.end, settings.delay or 0.0)
    if math.isfinite(p_travel):
        earliest = (settings.delay or 0.0) + 1.3 * p_travel
    height = np.abs(trace.samples - np.median(trace.samples)) * (trace.times > earliest)
    if height.max() <= 8 * np.median(np.abs(np.diff(trace.samples))):
        return no_pick("nothing stands above the noise")
    return pick_near(trace, float(trace.times[np.argmax(height > 0.25 * height.max())]), settings)


def pick_suite(
    traces: Sequence[Trace | None],
    settings: PickSettings,
    pressures: Sequence[float] | None = None,
    p_travel: Sequence[float] | None = None,
) -> list[Pick]:
    return [
        _pick(trace, settings, math.nan if p_travel is None else p_travel[i])
        for i, trace in enumerate(traces)
    ]


class LivePicker:
    def __init__(self, settings: PickSettings, traces: Sequence[Trace | None]) -> None:
        self._settings = settings
        self._traces = traces
        self._seen = 0

    def add(self, pressure: float = math.nan, p_travel: float = math.nan) -> dict[int, Pick]:
        index = self._seen
        self._seen += 1
        return {index: _pick(self._traces[index], self._settings, p_travel)}


def arrival_shift(earlier: Trace, later: Trace) -> tuple[float, float] | None:
    first = _pick(earlier, PickSettings(), math.nan)
    if first.flags:
        return None
    second = pick_near(later, first.time, PickSettings())
    return second.time - first.time, math.hypot(first.error, second.error)
