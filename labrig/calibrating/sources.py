"""A calibration from what is on disk: runs, manifests, folders of recordings and tables of times."""

import datetime
import tempfile
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from labrig.analysis import Analysis, check_setup
from labrig.analysis.suites import check_hints
from labrig.calibrating.fitting import fit_calibration, recorded_on
from labrig.calibrating.picked import FACE_TO_FACE, Standard, timings_of
from labrig.calibrating.times import holds_times, read_times
from labrig.formats import ReadOptions
from labrig.formats.tables import read_table
from labrig.importing import Listing, from_folder, from_manifest, load, propose
from labrig.picking import Feature
from labrig.sample import Sample
from labrig.setup import Picking, Setup
from labrig.store import Edit, Recorder, SavedPicks, is_run, open_run
from labrig_calibration import Calibration, Timings
from labrig_instruments.errors import InputError, suggestion
from labrig_instruments.trace import Shot, Trace


@dataclass(frozen=True)
class Source:
    """`standard` is None where the user has not said what was between the buffers."""

    path: Path
    standard: Standard | None = None


@dataclass(frozen=True)
class Choices:
    """What is left as None comes from the source, or else is the usual."""

    feature: Feature | None = None
    degree: int | None = None
    date: datetime.date | None = None
    buffers: Mapping[str, str] = field(default_factory=dict)  # new names, by channel or pair
    pattern: str | None = None
    channel: str | None = None
    reading: ReadOptions = field(default_factory=ReadOptions)
    describe: Callable[[Setup, Collection[str]], Setup] | None = None  # adds hints, given the channels


@dataclass(frozen=True)
class _Evidence:
    timings: Sequence[Timings]
    feature: Feature
    date: datetime.date | None = None
    notes: Sequence[str] = ()


def calibrate(sources: Sequence[Source], choices: Choices) -> tuple[Calibration, list[str]]:
    """One calibration from all the sources together, and notes on how they were read."""
    found = [_read(source, choices) for source in sources]
    if len({each.feature for each in found}) > 1:
        raise InputError("the sources were picked on different features; choose one with --feature")
    timings = _renamed([timings for each in found for timings in each.timings], choices.buffers)
    date = choices.date or max((each.date for each in found if each.date), default=datetime.date.today())
    names = ", ".join(source.path.resolve().name for source in sources)
    calibration = fit_calibration(timings, found[0].feature, date, names, choices.degree)
    return calibration, list(dict.fromkeys(note for each in found for note in each.notes))


def _renamed(timings: Sequence[Timings], names: Mapping[str, str]) -> list[Timings]:
    known = dict.fromkeys(each.buffers for each in timings)
    for name in names:
        if name not in known:
            raise InputError(f"--buffers: there is no channel or pair '{name}'; {suggestion(name, known)}")
    return [replace(each, buffers=names.get(each.buffers, each.buffers)) for each in timings]


def _read(source: Source, choices: Choices) -> _Evidence:
    path = source.path
    if not path.exists():
        raise InputError(f"{path} does not exist")
    if choices.pattern is not None and not path.is_dir():
        raise InputError(f"--pattern is for a folder, and {path} is a file")
    if is_run(path) and choices.pattern is None:
        return _from_run(source, choices)
    if path.is_dir():
        return _from_listing(source, _listing(path, choices), choices)
    table = read_table(path)
    if not holds_times(table):
        return _from_listing(source, _listing(path, choices), choices)
    if choices.describe or choices.channel or choices.reading != ReadOptions():
        raise InputError(f"{path} holds times, not traces; leave out the options for recordings")
    timings, notes = read_times(table, source.standard)
    if choices.feature is None:
        notes.append("the times are taken as first extrema; for first breaks, give --feature first-break")
    return _Evidence(timings, choices.feature or Feature.FIRST_EXTREMUM, notes=notes)


def _listing(path: Path, choices: Choices) -> Listing:
    if choices.pattern is not None:
        return from_folder(path, choices.pattern, channel=choices.channel, options=choices.reading)
    if path.is_dir():
        proposal = propose(path, choices.channel)
        if proposal.manifest is None:
            advice = f"try --pattern '{proposal.pattern}'" if proposal.pattern else "give it a manifest"
            raise InputError(f"{path} is not a run, and has no manifest; {advice}")
        path = proposal.manifest
    return from_manifest(path, channel=choices.channel, options=choices.reading)


def _from_run(source: Source, choices: Choices) -> _Evidence:
    with open_run(source.path) as run:
        sample, picking = run.setup.sample, run.setup.picking
        if source.standard is None and (sample.length or any(plug.length for plug in sample.plugs.values())):
            raise InputError(
                f"{source.path} was recorded with a sample between the buffers. If that was a metal "
                "standard, give its --length; if they were face to face after all, give --length 0mm"
            )
        feature = choices.feature or picking.feature
        bare = Setup(
            sample=Sample(numbers=sample.numbers, channels=sample.channels),
            picking=picking.model_copy(update={"feature": feature}),
        )
        setup = _described(bare, choices, run.shots)
        timings = _pick(run.recorded(), setup, source.standard, run.edits.values())
        notes = [] if run.finished else [f"{source.path} is not a finished run"]
        return _Evidence(timings, feature, recorded_on(run), notes)


def _from_listing(source: Source, listing: Listing, choices: Choices) -> _Evidence:
    feature = choices.feature or Feature.FIRST_EXTREMUM
    shots = [recording.shot for recording in listing.recordings]
    setup = _described(Setup(picking=Picking(feature=feature)), choices, shots)
    problems: list[str] = []

    def loaded() -> Iterable[tuple[Shot, Trace | None]]:
        for shot, trace in map(load, listing.recordings):
            if shot.problem:
                problems.append(f"{shot.file}: {shot.problem}")
            yield shot, trace

    timings = _pick(loaded(), setup, source.standard)
    if len(problems) == len(shots):
        raise InputError(f"{source.path}: no trace could be read. The first: {problems[0]}")
    return _Evidence(timings, feature, notes=[*listing.notes, *problems])


def _described(setup: Setup, choices: Choices, shots: Sequence[Shot]) -> Setup:
    channels = dict.fromkeys(shot.channel for shot in shots)
    if choices.describe is not None:
        setup = choices.describe(setup, channels)
    check_setup(setup, channels)
    check_hints(setup, shots)
    return setup


def _pick(
    recorded: Iterable[tuple[Shot, Trace | None]],
    setup: Setup,
    standard: Standard | None,
    edits: Iterable[Edit] = (),
) -> list[Timings]:
    """Through a scratch run, so that buffers are picked exactly as samples are."""
    with (
        tempfile.TemporaryDirectory(prefix="labrig-") as scratch,
        Recorder.create(Path(scratch), setup) as recorder,
    ):
        for edit in edits:
            recorder.run.journal.add(edit)
        recorder.assemble(SavedPicks(), finished=False, more=recorded)
        return timings_of(Analysis(recorder.run).finalise(), standard or FACE_TO_FACE)
