"""`labrig inspect`: what a waveform file or a run holds."""

import json
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from labrig.cli import reading_options as given
from labrig.cli.terminal import printable, warn
from labrig.formats import NamedTrace, ReadOptions, read_file
from labrig.formats.choice import choose
from labrig.formats.text import naming
from labrig_instruments.trace import Shot
from labrig_instruments.units import format_quantity


def command(
    file: Annotated[Path, typer.Argument(help="A waveform file, a run's folder or its run.h5.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, in SI units.")] = False,
    trace: given.WhichTrace = None,
    interval: given.Interval = None,
    start: given.Start = None,
    time_unit: given.TimeUnit = None,
) -> None:
    """Describe a waveform file or a run. What was assumed in reading it goes to standard error."""
    options = given.read_options(trace, interval, start, time_unit)
    is_run = file.is_dir() or file.suffix.lower() == ".h5"
    facts, lines = _run(file) if is_run else _waveforms(file, options)
    typer.echo(json.dumps(facts, indent=2) if as_json else printable("\n".join(lines)))


def _waveforms(path: Path, options: ReadOptions) -> tuple[dict[str, Any], list[str]]:
    file = read_file(path, options)
    with naming(path):
        traces = file.traces if options.trace is None else [choose(file.traces, options.trace, None)]
    warn(dict.fromkeys(note for each in traces for note in each.notes))
    lines = [f"{path.name}: {file.format}", *map(_trace_line, traces)]
    return {"format": file.format, "traces": [_trace_facts(each) for each in traces]}, lines


def _trace_facts(named: NamedTrace) -> dict[str, Any]:
    trace = named.trace
    return {
        "name": named.name,
        "samples": trace.samples.size - named.missing,
        "interval_s": _tidy(trace.interval),
        "start_s": _tidy(trace.start),
        "first_value": _tidy(trace.samples[0]),
        "missing_samples": named.missing,
        "notes": list(named.notes),
    }


def _tidy(value: float) -> float | None:
    """Without the binary dust of a unit's conversion. JSON has no NaN."""
    return float(f"{value:.12g}") if math.isfinite(value) else None


def _trace_line(named: NamedTrace) -> str:
    trace = named.trace
    interval, start, end = (
        format_quantity(time, "time") for time in (trace.interval, trace.start, trace.end)
    )
    return (
        f"  {named.name}: {trace.samples.size - named.missing:,} samples, {interval} apart, "
        f"from {start} to {end}; values from {np.nanmin(trace.samples):.4g} to {np.nanmax(trace.samples):.4g}"
    )


def _run(path: Path) -> tuple[dict[str, Any], list[str]]:
    from labrig.store import open_run

    with open_run(path) as run:
        names = dict.fromkeys(shot.channel for shot in run.shots)
        channels = {name: [shot for shot in run.shots if shot.channel == name] for name in names}
        steps = len({shot.step for shot in run.shots})
        facts = {
            "format": "labrig run",
            "sample": run.setup.sample.name,
            "created": run.contents.created,
            "finished": run.finished,
            "steps": steps,
            "cycles": len({shot.cycle for shot in run.shots}),
            "manual_edits": len(run.edits),
            "channels": [_channel_facts(name, shots) for name, shots in channels.items()],
        }
        state = "finished" if run.finished else "unfinished"
        lines = [
            f"{run.name}: {state} run, begun {run.contents.created}",
            f"  steps: {steps}; cycles: {facts['cycles']}; manual edits: {len(run.edits)}",
            *(_channel_line(name, shots) for name, shots in channels.items()),
        ]
    return facts, lines


def _pressures(shots: Sequence[Shot]) -> list[float]:
    return [shot.conditions.confining for shot in shots if shot.conditions.confining is not None]


def _channel_facts(name: str, shots: Sequence[Shot]) -> dict[str, Any]:
    return {
        "name": name,
        "traces": len(shots),
        "unusable": sum(bool(shot.problem) for shot in shots),
        "min_pressure_Pa": min(_pressures(shots), default=None),
        "max_pressure_Pa": max(_pressures(shots), default=None),
    }


def _channel_line(name: str, shots: Sequence[Shot]) -> str:
    line = f"  {name}: {len(shots)} traces"
    if pressures := _pressures(shots):
        low, high = (format_quantity(end, "pressure", digits=4) for end in (min(pressures), max(pressures)))
        line += f", from {low} to {high}"
    unusable = sum(bool(shot.problem) for shot in shots)
    return f"{line}; {unusable} missing or unusable" if unusable else line
