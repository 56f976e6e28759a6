"""The public Python interface. It is thin, so that all behind it can change while it stays."""

import warnings
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from uncertainties import UFloat

from labrig import formats, picking, store
from labrig.analysis import Analysis
from labrig.analysis.cautions import cautions
from labrig.analysis.tables import own_doubts, result_tables, velocity_table
from labrig.picking import Pick
from labrig_instruments.errors import InputError, LabrigError, one_of, suggestion
from labrig_instruments.trace import Trace

Columns = dict[str, NDArray[Any]]


class Run:
    """A run and its results, from `open_run`. Tables are arrays by heading, as `pandas.DataFrame` takes."""

    def __init__(self, path: str | PathLike[str]) -> None:
        self._analysis = Analysis(store.open_run(Path(path))).finalise()

    @property
    def channels(self) -> list[str]:
        return list(self._analysis.channels)

    @property
    def notes(self) -> list[str]:
        """The assumptions and warnings that go with the numbers."""
        return cautions(self._analysis)

    def traces(self, channel: str) -> Sequence[Trace | None]:
        """In the order of that channel's rows in `picks`, read on demand; None where one is missing."""
        if channel not in self.channels:
            raise InputError(f"there is no channel '{channel}'; {suggestion(channel, self.channels)}")
        return self._analysis.suites[channel]

    def picks(self) -> Columns:
        """The columns of `picks.csv`."""
        return result_tables(self._analysis)["picks"].arrays()

    def velocities(self) -> Columns:
        """A row for each step and a column for each channel, without the flagged picks."""
        return velocity_table(self._analysis.velocities()).arrays()

    def elastic(self) -> Columns:
        """The columns of `elastic.csv`."""
        return result_tables(self._analysis)["elastic"].arrays()

    def results(self, step: int) -> dict[str, UFloat]:
        """One step's density, velocities and constants in SI, with their shared errors still correlated.

        What rests on a flagged pick is absent. A flag on the constants themselves comes as a warning.
        """
        if step not in self._analysis.step_numbers():
            raise InputError(f"there is no step {step}; the steps are in the 'step' column of elastic()")
        result = self._analysis.elastic_at(step)
        for doubt in own_doubts(result):
            warnings.warn(f"step {step}: {doubt}", stacklevel=2)
        density = {} if result.step.density is None else {"density": result.step.density}
        return {**density, **result.step.velocities, **result.values}

    def close(self) -> None:
        """Let go of `run.h5`. Traces cannot be read afterwards."""
        self._analysis.run.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def open_run(path: str | PathLike[str]) -> Run:
    """Open a run, finished or not, by its folder or its `run.h5`. Nothing is written."""
    return Run(path)


def read_trace(
    path: str | PathLike[str],
    *,
    trace: str | None = None,
    interval: float | None = None,
    start: float | None = None,
    time_unit: str | None = None,
) -> Trace:
    """Read a waveform file. Whatever had to be assumed is given as a warning."""
    found = formats.read_trace(Path(path), formats.ReadOptions(trace, interval, start, time_unit))
    for note in found.notes:
        warnings.warn(f"{path}: {note}", stacklevel=2)
    return found.trace


def pick(
    traces: Sequence[Trace | None],
    *,
    wave: Literal["P", "S"] = "P",
    feature: Literal["first-extremum", "first-break"] = "first-extremum",
    pressures: ArrayLike | None = None,
    p_times: ArrayLike | None = None,
    delay: float | None = None,
    hint: tuple[int, float] | None = None,
    window: tuple[float, float] | None = None,
    band: tuple[float, float] | None = None,
) -> list[Pick]:
    """Follow one arrival through a channel's traces, given in the order recorded. All values are SI.

    For an S wave, `p_times` are the P wave's travel times through the same plug, and `delay` is the
    S buffers'. `hint` is the index of a trace and the arrival's time on it.
    """
    if wave not in ("P", "S"):
        raise InputError(f"wave should be 'P' or 'S', not {wave!r}")
    if not all(trace is None or isinstance(trace, Trace) for trace in traces):
        raise InputError("each trace needs its time axis: give it as labrig.Trace(samples, start, interval)")
    if hint is not None and not 0 <= hint[0] < len(traces):
        raise InputError(f"the hint names trace {hint[0]}, but they are counted from 0 to {len(traces) - 1}")
    timed = one_of("feature", feature, picking.Feature)
    settings = picking.PickSettings(timed, wave, hint and picking.Hint(*hint), window, band, delay=delay)
    beside = _one_each("pressures", pressures, len(traces)), _one_each("p_times", p_times, len(traces))
    return picking.pick_suite(traces, settings, *beside)


def _one_each(name: str, values: ArrayLike | None, count: int) -> list[float] | None:
    if values is None:
        return None
    numbers = np.asarray(values, dtype=float)
    if numbers.shape != (count,):
        raise InputError(f"{name} should have one value for each of the {count} traces, not {numbers.shape}")
    return [float(number) for number in numbers]


def run_experiment(experiment: str | PathLike[str], out: str | PathLike[str], *, resume: bool = False) -> Run:
    """Run an experiment file to its end, as `labrig run` does, and open the run.

    Prompts are answered at the terminal or in the notebook. After a trip or an interrupt the rig is
    made safe, all that was recorded is in `out`, and `LabrigError` says why the run ended.
    """
    # Imported here, since opening a run should not wait for the engine and the simulator.
    from labrig.cli.running import run_at_terminal
    from labrig.experiment import load_experiment

    session, outcome = run_at_terminal(load_experiment(Path(experiment)), Path(out), resume=resume)
    if session.analysis is not None:
        session.analysis.run.close()
    if not outcome.finished:
        raise LabrigError(str(outcome))
    return Run(out)
