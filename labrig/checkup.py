"""The connection check, for any front end: identities, limits and one test trace. It moves no pressure."""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, get_args

import numpy as np

from labrig.experiment import Experiment, cautions, problems
from labrig.experiment.rigs import check_rig, open_rig
from labrig_instruments.clock import Clock, SystemClock
from labrig_instruments.connect import Connector
from labrig_instruments.errors import InputError, LabrigError, suggestion
from labrig_instruments.roles import Digitizer, Gauge, Instrument, Operator, Pulser, Pump, Sweep, Switch
from labrig_instruments.trace import Line, Trace
from labrig_instruments.units import Dimension, format_quantity

Verdict = Literal["ok", "warning", "failed"]
_GAUGE_DIMENSIONS: dict[str, Dimension] = {"temperature": "temperature", "shortening": "length"}


@dataclass(frozen=True)
class Finding:
    subject: str  # "confining pump", "test trace", "experiment"
    verdict: Verdict
    summary: str
    details: tuple[str, ...] = ()
    trace: Trace | None = None


def check_up(
    experiment: Experiment, operator: Operator, channel: str | None = None, clock: Clock | None = None
) -> Iterator[Finding]:
    """Yield each finding as it is made. An instrument that fails does not hide the others.

    The test trace is of `channel`, or else of the first. A bad rig description raises `InputError`.
    """
    check_rig(experiment)
    channels = experiment.rig.channels
    channel = channel or next(iter(channels))
    if channel not in channels:
        raise InputError(f"the rig has no channel '{channel}'; {suggestion(channel, channels)}")
    refusals = problems(experiment)
    yield from (Finding("experiment", "failed", refusal) for refusal in refusals)
    if not refusals:
        yield from (Finding("experiment", "warning", caution) for caution in cautions(experiment))

    if experiment.rig.simulated:
        with open_rig(experiment, operator) as opened:
            ready = opened.rig.instruments()
            yield from _examine(experiment, {name: partial(ready.get, name) for name in ready}, channel)
    else:
        with closing(Connector(experiment.rig, clock or SystemClock(), operator)) as connector:
            openers = {slot.place.name: partial(connector.open, slot) for slot in connector.slots}
            yield from _examine(experiment, dict(openers), channel)


def _examine(
    experiment: Experiment, openers: dict[str, Callable[[], Any]], channel: str
) -> Iterator[Finding]:
    sound = {}
    for name, open_it in openers.items():
        try:
            instrument = open_it()
            finding = _describe(experiment, name, instrument)
            sound[name] = instrument
        except LabrigError as error:
            finding = Finding(name, "failed", str(error))
        yield finding

    missing = [name for name in ("pulser", "digitizer", "switch") if name in openers and name not in sound]
    if missing:
        yield Finding("test trace", "failed", f"not taken, for want of the {' and the '.join(missing)}")
        return
    sweep = experiment.rig.channels[channel].sweep
    try:
        finding = _test_trace(sound["pulser"], sound["digitizer"], sound.get("switch"), channel, sweep)
    except LabrigError as error:
        finding = Finding("test trace", "failed", str(error))
    finally:
        left_on = _switch_off(sound["pulser"])
    yield finding
    yield from left_on


def _switch_off(pulser: Pulser) -> list[Finding]:
    try:
        pulser.stop()
    except LabrigError as error:
        return [Finding("pulser", "failed", f"it may still be on; switch it off by hand. {error}")]
    return []


def _describe(experiment: Experiment, name: str, instrument: Any) -> Finding:
    serves, _, role = name.rpartition(" ")
    for line in get_args(Line):
        if (serves, role) == (line, "pump"):
            return _describe_pump(experiment, line, instrument)
    reading = [_reading(serves, instrument)] if role == "gauge" else []
    return Finding(name, "ok", instrument.identify(), (*reading, *_settings(instrument)))


def _settings(instrument: Instrument) -> list[str]:
    return [f"{key}: {value}" for key, value in instrument.settings().items()]


def _reading(quantity: str, gauge: Gauge) -> str:
    return f"reads {format_quantity(gauge.read(), _GAUGE_DIMENSIONS.get(quantity, 'pressure'), 5)}"


def _pressure(pascals: float) -> str:
    return f"{round(pascals / 1e6, 2) + 0.0:g} MPa"


def _describe_pump(experiment: Experiment, line: Line, pump: Pump) -> Finding:
    details = [f"may be set from {_pressure(pump.min_pressure)} to {_pressure(pump.max_pressure)}"]
    verdict: Verdict = "ok"
    if not pump.manual:
        status = pump.status()
        details.append(f"reads {_pressure(status.pressure)}, {'running' if status.running else 'stopped'}")
        if status.volume is not None:
            details.append(f"{format_quantity(status.volume, 'volume', 4)} in the cylinder")
        if status.fault not in (None, "full"):
            verdict = "warning"
            details.append(f"reports a fault: {status.fault}")
    peak = max((stage.setpoints.get(line, 0.0) for stage in experiment.plan().stages), default=0.0)
    if peak > pump.max_pressure:
        verdict = "failed"
        details.append(f"cannot reach the protocol's {_pressure(peak)}")
        details.append("lower the peak; or see to the limit set on the pump's panel, and its max_pressure")
    return Finding(f"{line} pump", verdict, pump.identify(), (*details, *_settings(pump)))


def _test_trace(
    pulser: Pulser, digitizer: Digitizer, switch: Switch | None, channel: str, sweep: Sweep
) -> Finding:
    if switch is not None:
        if switch.switches_transmit:
            pulser.stop()
        switch.select(channel)
    pulser.start()
    capture = digitizer.acquire(channel, sweep)
    trace = capture.trace
    start, end, interval = (format_quantity(t, "time", 4) for t in (trace.start, trace.end, trace.interval))
    summary = (
        f"{channel}: {trace.samples.size} samples from {start} to {end}, every {interval}; "
        f"{np.ptp(trace.samples):.3g} V from peak to peak"
    )
    return Finding("test trace", "warning" if capture.notes else "ok", summary, capture.notes, trace)
