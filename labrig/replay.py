"""Making a new run out of recorded files, or out of an earlier run."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from labrig.analysis import Analysis, check_setup
from labrig.analysis.suites import check_hints
from labrig.importing import Listing, load
from labrig.outputs import write_outputs
from labrig.setup import Setup
from labrig.store import Recorder, Run, SavedPicks, refuse_occupied
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Shot, Trace

Recorded = Iterable[tuple[Shot, Trace | None]]
Progress = Callable[[int, int], None]  # traces read so far, and in all


def replay_files(listing: Listing, setup: Setup, out: Path, progress: Progress | None = None) -> Analysis:
    """Read the listed files into a new run in `out`, and analyse it."""
    shots = [recording.shot for recording in listing.recordings]
    with _new_run(out, setup, shots, {}) as recorder:
        for note in listing.notes:
            recorder.note(0.0, note)
        return _analyse(recorder, _counted(map(load, listing.recordings), len(shots), progress))


def replay_run(source: Run, setup: Setup, out: Path, progress: Progress | None = None) -> Analysis:
    """Pick a run's traces afresh into a new run in `out`. Its manual edits carry over."""
    with _new_run(out, setup, source.shots, source.documents) as recorder:
        recorder.copy_history(source)
        return _analyse(recorder, _counted(source.recorded(), len(source.shots), progress))


def check_replay(shots: Sequence[Shot], setup: Setup, out: Path) -> None:
    """Refuse what can be refused without reading a trace."""
    refuse_occupied(out)
    if not shots:
        raise InputError("there are no traces to replay")
    check_setup(setup, dict.fromkeys(shot.channel for shot in shots))
    check_hints(setup, shots)


@contextmanager
def _new_run(
    out: Path, setup: Setup, shots: Sequence[Shot], documents: Mapping[str, str]
) -> Iterator[Recorder]:
    """A replay holds nothing that its source does not, so one that fails is removed again."""
    check_replay(shots, setup, out)
    made_folder = not out.exists()
    with Recorder.create(out, setup, documents) as recorder:
        try:
            yield recorder
        except BaseException:
            recorder.discard()
            if made_folder:
                with suppress(OSError):
                    out.rmdir()
            raise


def _counted(recorded: Recorded, total: int, progress: Progress | None) -> Recorded:
    problems = []
    for done, (shot, trace) in enumerate(recorded, 1):
        if trace is None:
            problems.append(f"{shot.file}: {shot.problem}")
        yield shot, trace
        if progress is not None:
            progress(done, total)
    if len(problems) == total:
        raise InputError(f"no trace could be read. The first is {problems[0]}")


def _analyse(recorder: Recorder, recorded: Recorded) -> Analysis:
    recorder.assemble(SavedPicks(), finished=False, more=recorded)
    analysis = Analysis(recorder.run)
    write_outputs(analysis, recorder)
    return analysis
