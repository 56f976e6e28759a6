"""`labrig calibrate`."""

import datetime
from collections.abc import Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Annotated, Any

import typer

from labrig.calibrating import Standard
from labrig.calibrating.sources import Choices, Source, calibrate
from labrig.calibrating.tables import curves_table, drift_table
from labrig.cli import options
from labrig.cli.reading_options import Interval, Start, TimeUnit, WhichTrace, read_options
from labrig.cli.setup_options import SetupOptions
from labrig.cli.terminal import print_csv, say, warn
from labrig.picking import Feature
from labrig_calibration import Calibration, load_calibration, save_calibration
from labrig_calibration.fit import MAX_DEGREE
from labrig_instruments.config import read_toml
from labrig_instruments.durable import write_durably
from labrig_instruments.errors import InputError

_PLOT_KINDS = (".png", ".svg", ".pdf")


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


Texts = list[str] | None


def command(
    sources: Annotated[
        list[Path],
        typer.Argument(
            metavar="SOURCE...",
            help="An experiment file, to measure now; runs, manifests, folders or tables of times, to fit; "
            "or a calibration file, to show.",
        ),
    ],
    out: Annotated[
        Path | None, _option("FILE", "The new calibration; calibration.toml unless given.")
    ] = None,
    feature: Annotated[Feature | None, typer.Option(help="What is timed; first-extremum by default.")] = None,
    degree: Annotated[
        int | None, typer.Option(min=0, max=MAX_DEGREE, help="Of the curve; a straight line by default.")
    ] = None,
    length: Annotated[
        Texts, _option("LENGTH", "Of each metal standard, in order; 0mm is face to face.")
    ] = None,
    material: Annotated[Texts, _option("NAME", "Of all the standards, or of each in order.")] = None,
    pattern: Annotated[str | None, _option("TEXT", "How a folder's file names read, as in replay.")] = None,
    buffers: Annotated[Texts, _option("CH=PAIR", "Name a channel's buffer pair: vp0=12.")] = None,
    wave: Annotated[Texts, _option("CH=P|S", "For a recorded channel whose name does not say.")] = None,
    hint: Annotated[Texts, _option("CH=TIME@AT", "Re-anchor a channel: S1=17us@50MPa.")] = None,
    channel: Annotated[str | None, _option("NAME", "The channel, where recordings name none.")] = None,
    trace: WhichTrace = None,
    interval: Interval = None,
    start: Start = None,
    time_unit: TimeUnit = None,
    date: Annotated[str | None, _option("YYYY-MM-DD", "When it was measured; the run's, or today.")] = None,
    compare: Annotated[Path | None, _option("FILE", "An earlier calibration: print the drift since.")] = None,
    plot: Annotated[Path | None, _option("FILE", "PNG, SVG or PDF; a PNG beside --out by default.")] = None,
    resume: Annotated[
        bool, typer.Option("--resume", help="Go on with a measurement that was cut short.")
    ] = False,
) -> None:
    """Measure or fit buffer delays, and write a calibration file with its plot."""
    standards = _standards(length or [], material or [])
    pairs = options.assignments("--buffers", buffers, "vp0=12")
    reading = read_options(trace, interval, start, time_unit)
    choices = Choices(feature, degree, _date(date), pairs, pattern, channel, reading)
    if hint or wave:
        unset: dict[str, Any] = dict.fromkeys(field.name for field in fields(SetupOptions))
        choices = replace(choices, describe=replace(SetupOptions(**unset), hint=hint, wave=wave).apply)
    earlier = load_calibration(compare) if compare else None
    _check_plot(plot)

    if _is_calibration(sources):
        if out or standards or resume or choices != Choices():
            raise InputError(f"{sources[0]} is a calibration already; it takes only --compare and --plot")
        _show(load_calibration(sources[0]), earlier, plot)
        return
    out = out or Path("calibration.toml")
    _check_out(out, plot)
    if _is_toml(sources[0]):
        from labrig.cli.live_calibration import measure  # fitting a table need not wait for the engine

        if choices != Choices(feature, degree, choices.date):
            raise InputError(
                "an experiment file names its own channels; leave out the options for recordings"
            )
        recorded = measure(sources[0], standards, feature, out, resume)
    elif resume:
        raise InputError("--resume is for a live calibration, from an experiment file")
    else:
        recorded = _paired(sources, standards)
    calibration, notes = calibrate(recorded, choices)
    out.parent.mkdir(parents=True, exist_ok=True)
    save_calibration(calibration, out)
    say(f"Calibration: {out}")
    warn(notes)
    _show(calibration, earlier, plot or out.with_suffix(".png"))


def _standards(lengths: Sequence[str], materials: Sequence[str]) -> list[Standard]:
    if len(materials) not in (0, 1, len(lengths)) or (materials and not lengths):
        raise InputError("--material: give one for all the standards, or one for each --length")
    names = materials if len(materials) > 1 else [materials[0] if materials else ""] * len(lengths)
    measured = [options.measured("--length", text, "length", positive=False) for text in lengths]
    if any(each.value < 0 for each in measured):
        raise InputError("--length: a length cannot be negative")
    return [
        Standard(each, name.lower()) if each.value else Standard()
        for each, name in zip(measured, names, strict=True)
    ]


def _date(text: str | None) -> datetime.date | None:
    try:
        return None if text is None else datetime.date.fromisoformat(text)
    except ValueError:
        raise InputError(f"--date: '{text}' should be year, month and day, like 2025-03-31") from None


def _is_toml(path: Path) -> bool:
    return path.suffix.lower() == ".toml"


def _is_calibration(sources: Sequence[Path]) -> bool:
    if len(sources) > 1 and any(map(_is_toml, sources)):
        raise InputError("give an experiment or a calibration file alone; to compare two, use --compare")
    return _is_toml(sources[0]) and "curves" in read_toml(sources[0])


def _check_plot(plot: Path | None) -> None:
    if plot is not None and plot.suffix.lower() not in _PLOT_KINDS:
        raise InputError(f"--plot: {plot} should end in {', '.join(_PLOT_KINDS)}")


def _check_out(out: Path, plot: Path | None) -> None:
    if not _is_toml(out):
        raise InputError(f"--out: {out} should be a file whose name ends in .toml")
    for path in (out,) if plot else (out, out.with_suffix(".png")):
        if path.exists():
            raise InputError(f"{path} already exists, and is not overwritten; choose another name with --out")


def _paired(paths: Sequence[Path], standards: Sequence[Standard]) -> list[Source]:
    if not standards:
        return [Source(path) for path in paths]
    if len(standards) != len(paths):
        raise InputError(
            f"--length: give one for each source, in order; there are {len(standards)} for {len(paths)}"
        )
    return [Source(*pair) for pair in zip(paths, standards, strict=True)]


def _show(calibration: Calibration, earlier: Calibration | None, plot: Path | None) -> None:
    if plot is not None:
        from labrig.calibrating.figure import calibration_figure  # matplotlib is slow to import
        from labrig.report.style import rendered

        plot.parent.mkdir(parents=True, exist_ok=True)
        write_durably(plot, rendered(calibration_figure(calibration, earlier), plot.suffix.lower()[1:], 200))
        say(f"Plot: {plot}")
    curves = curves_table(calibration)
    if earlier is None:
        print_csv(curves)
    else:
        warn(curves.notes)
        print_csv(drift_table(earlier, calibration))
