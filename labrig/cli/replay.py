"""`labrig replay`: analyse recordings, one source or several side by side."""

import multiprocessing
import shlex
import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import Console
from rich.progress import Progress as ProgressBar

from labrig.analysis import Analysis
from labrig.channels import Numbers
from labrig.cli.reading_options import Interval, Start, TimeUnit, WhichTrace, read_options
from labrig.cli.setup_options import SetupOptions
from labrig.cli.summary import print_summary
from labrig.cli.terminal import printable, say, warn
from labrig.formats import ReadOptions
from labrig.importing import Listing, from_folder, from_manifest, propose
from labrig.picking import Feature
from labrig.replay import Progress, check_replay, replay_files, replay_run
from labrig.setup import Setup
from labrig.store import is_run, open_run
from labrig_instruments.errors import InputError, LabrigError


def _text(help_text: str, metavar: str) -> Any:
    return typer.Option(help=help_text, metavar=metavar)


Text = str | None
Texts = list[str] | None


def command(
    sources: Annotated[list[Path], typer.Argument(help="A run, a manifest or a folder; or several.")],
    out: Annotated[Path, typer.Option(help="The new run's folder. Several sources each get one inside it.")],
    pattern: Annotated[Text, _text("How file names read: 'x_{pressure_psi}_{channel}.csv'.", "TEXT")] = None,
    length: Annotated[Texts, _text("50.8mm, '50.8+/-0.1mm', or by plug: vp45=28.27mm.", "LENGTH")] = None,
    density: Annotated[Text, _text("Bulk density, such as 2601kg/m3.", "DENSITY")] = None,
    delay: Annotated[Texts, _text("Buffer delay, one for each channel: P=4.8us.", "CH=TIME")] = None,
    sample: Annotated[Path | None, typer.Option(help="A sample or experiment file.")] = None,
    calibration: Annotated[Path | None, typer.Option(help="A calibration file, in place of --delay.")] = None,
    buffers: Annotated[Texts, _text("A channel's buffer pair in the calibration.", "CH=PAIR")] = None,
    name: Annotated[Text, _text("The sample's name, for the report.", "TEXT")] = None,
    diameter: Annotated[Text, _text("For the check against the wavelength.", "LENGTH")] = None,
    feature: Annotated[Feature | None, typer.Option(help="What to time; first-extremum by default.")] = None,
    hint: Annotated[Texts, _text("Re-anchor a channel: S1=20.5us@8000psi or @step3.", "CH=TIME@AT")] = None,
    window: Annotated[Texts, _text("Search only here: P=10us:30us.", "CH=FROM:TO")] = None,
    band: Annotated[Texts, _text("Band-pass before picking: P=0.2MHz:2MHz.", "CH=FROM:TO")] = None,
    max_error: Annotated[Text, _text("Flag picks that are less certain than this.", "TIME")] = None,
    precursor: Annotated[Texts, _text("Pick a P channel on an S channel's traces: P=S1.", "NEW=CH")] = None,
    wave: Annotated[Texts, _text("For a channel whose name does not say: ch1=P.", "CH=P|S")] = None,
    numbers: Annotated[Numbers | None, typer.Option(help="What 33 in a name such as vp33 means.")] = None,
    channel: Annotated[Text, _text("The channel, where the source names none.", "NAME")] = None,
    trace: WhichTrace = None,
    interval: Interval = None,
    start: Start = None,
    time_unit: TimeUnit = None,
    pressure_log: Annotated[Path | None, typer.Option(help="Conditions to join by time.")] = None,
    jobs: Annotated[int | None, typer.Option(min=1, help="Sources at a time; one a core by default.")] = None,
) -> None:
    """Analyse a run, a manifest or a folder of recordings into a new run."""
    described = SetupOptions(
        sample=sample, calibration=calibration, name=name, length=length, diameter=diameter, density=density,
        numbers=numbers, wave=wave, buffers=buffers, precursor=precursor, delay=delay, feature=feature,
        max_error=max_error, hint=hint, window=window, band=band,
    )  # fmt: skip
    reading = read_options(trace, interval, start, time_unit)
    files = _Files(pattern, channel, reading, pressure_log)
    planned = [_plan(*pair, files, described) for pair in zip(sources, _folders(sources, out), strict=True)]
    if len(planned) == 1:
        _replay_one(planned[0])
    else:
        _replay_several(planned, jobs)


@dataclass(frozen=True)
class _Files:
    """The options that say how to find and read recorded files."""

    pattern: str | None = None
    channel: str | None = None
    reading: ReadOptions = field(default_factory=ReadOptions)
    pressure_log: Path | None = None

    def listing(self, source: Path, length: float | None) -> Listing:
        given: dict[str, Any] = {
            "channel": self.channel,
            "options": self.reading,
            "length": length,
            "pressure_log": self.pressure_log,
        }
        if source.is_dir() and self.pattern is not None:
            return from_folder(source, self.pattern, **given)
        if source.is_dir():
            return self._proposed(source, length)
        if self.pattern is not None:
            raise InputError(f"--pattern is for a folder, and {source} is a file")
        return from_manifest(source, **given)

    def _proposed(self, folder: Path, length: float | None) -> Listing:
        proposal = propose(folder, self.channel)
        if proposal.manifest is not None:
            say(f"Reading {proposal.manifest}: {proposal.reason}")
            return self.listing(proposal.manifest, length)
        if proposal.pattern is None:
            typer.echo(printable(proposal.draft or ""), nl=False)
            raise InputError(
                f"{folder}: {proposal.reason}. Save the draft above there as manifest.csv, fill it in, "
                "and replay that; or give --pattern"
            )
        offer = printable(f"{folder}: {proposal.reason}: --pattern {shlex.quote(proposal.pattern)}")
        if not (sys.stdin.isatty() and typer.confirm(f"{offer}\nUse it?", err=True)):
            raise InputError(f"{offer}. If that is right, add it to the command")
        return replace(self, pattern=proposal.pattern).listing(folder, length)


@dataclass(frozen=True)
class _Replay:
    source: Path
    listing: Listing | None  # None for a run
    setup: Setup
    out: Path

    def run(self, progress: Progress | None = None) -> Analysis:
        if self.listing is not None:
            return replay_files(self.listing, self.setup, self.out, progress)
        with open_run(self.source) as source:
            return replay_run(source, self.setup, self.out, progress)

    def run_apart(self) -> str:
        """In a process of its own; return what went wrong, if anything did."""
        try:
            self.run().run.close()
        except (LabrigError, OSError) as error:
            return f"{self.source}: {error}"
        return ""


def _folders(sources: Sequence[Path], out: Path) -> list[Path]:
    """A manifest or a `run.h5` lends its own name or, where those are alike, that of its folder."""
    if len(sources) == 1:
        return [out]
    paths = [source.resolve() for source in sources]
    own = [path.name if path.is_dir() else path.stem for path in paths]
    names = [path.parent.name if own.count(name) > 1 else name for path, name in zip(paths, own, strict=True)]
    if len(set(names)) < len(names):
        names = [f"{place}-{name}" for place, name in enumerate(names, 1)]
    return [out / name for name in names]


def _plan(source: Path, out: Path, files: _Files, described: SetupOptions) -> _Replay:
    """Everything that can be refused is refused here, before any source is replayed."""
    if not source.exists():
        raise InputError(f"{source} does not exist")
    listing = None
    if is_run(source) and files.pattern is None:
        if files != _Files():
            raise InputError(f"{source} is a run, so the options for reading files do not apply to it")
        with open_run(source) as run:
            base, shots = run.setup, run.shots
    else:
        listing = files.listing(source, described.one_length())
        base, shots = Setup(), [recording.shot for recording in listing.recordings]
    setup = described.apply(base, dict.fromkeys(shot.channel for shot in shots))
    check_replay(shots, setup, out)
    return _Replay(source, listing, setup, out)


def _replay_one(replay: _Replay) -> None:
    console = Console(stderr=True)
    with ProgressBar(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Reading traces", total=None)

        def progress(done: int, total: int) -> None:
            bar.update(task, completed=done, total=total)
            if done == total:
                bar.console.print(f"Read {total} traces; picking and writing the report")

        analysis = replay.run(progress)
    _summarise(replay, analysis)


def _summarise(replay: _Replay, analysis: Analysis) -> None:
    with analysis.run:
        print_summary(analysis)
    warn(replay.listing.notes if replay.listing else ())


def _replay_several(planned: Sequence[_Replay], jobs: int | None) -> None:
    say(f"Replaying {len(planned)} sources")
    workers = min(jobs or multiprocessing.cpu_count(), len(planned))
    failures = []
    with ProcessPoolExecutor(workers, mp_context=multiprocessing.get_context("spawn")) as pool:
        for replay, failure in zip(planned, pool.map(_Replay.run_apart, planned), strict=True):
            if failure:
                failures.append(failure)
            else:
                typer.echo(printable(f"\n{replay.source}"))
                _summarise(replay, Analysis(open_run(replay.out)).finalise())
    if failures:
        raise InputError("; ".join(failures))
