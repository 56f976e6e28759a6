"""`labrig run`."""

from pathlib import Path
from typing import Annotated

import typer

from labrig.cli.options import option
from labrig.cli.running import conclude, run_at_terminal
from labrig.cli.terminal import printable, warn
from labrig.experiment import Experiment, cautions, check_experiment, load_experiment, problems
from labrig_instruments.errors import InputError
from labrig_protocols import Stage
from labrig_protocols.plan import describe
from labrig_protocols.wording import hours_and_minutes, in_words, time_span


def command(
    experiment: Annotated[Path, typer.Argument(help="The experiment file; `labrig init` writes one.")],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="The folder for the run.")] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Print the steps, the duration and any broken limit, and stop.")
    ] = False,
    resume: Annotated[
        bool, typer.Option("--resume", help="Go on with the run in DIR, or start it if there is none.")
    ] = False,
) -> None:
    """Run an experiment. Ctrl-C stops it in the safe state.

    Exit code: 0 finished, 1 refused or failed, 3 tripped, 4 stopped.
    """
    loaded = load_experiment(experiment)
    if dry_run:
        _print_plan(loaded, experiment)
        return
    if out is None:
        raise InputError("--out: give a folder for the run, as in --out run")
    with option(str(experiment)):
        check_experiment(loaded)
    warn(cautions(loaded))
    session, outcome = run_at_terminal(loaded, out, resume=resume)
    conclude(session, outcome, f"labrig run {quoted(experiment)} --out {quoted(out)} --resume")


def quoted(path: Path) -> str:
    """As it can be typed in any shell."""
    return f'"{path}"' if " " in str(path) else str(path)


def _print_plan(experiment: Experiment, path: Path) -> None:
    plan, found = experiment.plan(), problems(experiment)
    lines = [*in_words(experiment.protocol), "", f"{'step':>5}  cycle  leg   {'done after':28}setpoints"]
    for stage, ends in zip(plan.stages, plan.timetable, strict=True):
        step, cycle = ("-", "-") if stage.step is None else (stage.step, stage.cycle)
        lines.append(f"{step:>5}  {cycle:>5}  {stage.leg:4}  {time_span(ends):27} {_what(stage)}")
    lines += [
        "",
        f"{plan.steps} steps on {', '.join(plan.sweeps)}: {plan.steps * len(plan.sweeps)} traces.",
        f"Expected duration: {time_span(plan.time_left())}.",
        f"After the last step: {experiment.safety.on_finish}. After a stop: {experiment.safety.on_stop}.",
    ]
    if experiment.notify is not None:
        lines.append(f"On {', '.join(experiment.notify.on)} it runs: {' '.join(experiment.notify.command)}")
    lines += [f"Problem: {problem}" for problem in found] or ["No limit is broken."]
    typer.echo(printable("\n".join(lines)))
    if found:
        raise InputError(f"{path}: {'; '.join(found)}")
    warn(cautions(experiment))


def _what(stage: Stage) -> str:
    setpoints = describe(stage.setpoints)
    if stage.step is None:
        return f"{setpoints} (conditioning)"
    if tones := stage.tones:
        return f"{setpoints} ({tones.f1 / 1e3:g} and {tones.f2 / 1e3:g} kHz at {tones.amplitude1:g} V)"
    return setpoints if stage.after is None else f"{setpoints} (held {hours_and_minutes(stage.after)} more)"
