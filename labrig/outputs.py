"""What a run's folder holds at the end: `run.h5`, `picks.csv`, `elastic.csv` and `report.html`."""

from pathlib import Path

from labrig.analysis import Analysis
from labrig.analysis.tables import result_tables
from labrig.store import OUTPUTS, Recorder, Run
from labrig_instruments.durable import write_durably
from labrig_instruments.errors import LabrigError


def _write(path: Path, text: str) -> None:
    try:
        write_durably(path, text.encode(errors="replace"))
    except PermissionError:
        raise LabrigError(
            f"{path} cannot be replaced, perhaps because another program has it open. "
            "No trace is lost: close that program and try again."
        ) from None


def _write_results(analysis: Analysis) -> None:
    from labrig.report.page import report_html  # matplotlib is slow to import

    run = analysis.run
    for name, table in result_tables(analysis).items():
        _write(run.folder / f"{name}.csv", table.csv())
    _write(run.folder / "report.html", report_html(analysis))


def write_outputs(analysis: Analysis, recorder: Recorder, finished: bool = True) -> None:
    """Finalise the analysis and write everything. Pass `finished=False` for a run that can be resumed.

    `run.h5` comes last, so a run is marked finished only once every other output is written.
    """
    try:
        analysis.finalise()
        _write_results(analysis)
    except Exception:
        recorder.assemble(recorder.run.saved_picks(), recorder.run.finished)
        raise
    recorder.assemble(analysis.saved_picks(), finished)


def rewrite_outputs(analysis: Analysis) -> None:
    """Bring the folder up to date with the user's edits."""
    with Recorder.reopen(analysis.run) as recorder:
        write_outputs(analysis, recorder, analysis.run.finished)


def is_complete(run: Run) -> bool:
    """Whether the run has finished and every output is in its folder."""
    return run.finished and all((run.folder / name).exists() for name in OUTPUTS)
