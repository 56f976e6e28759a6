"""Several runs on common plots: dry and saturated, or one cycle and the next."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from matplotlib.figure import Figure

from labrig.analysis import Analysis
from labrig.analysis.cautions import cautions
from labrig.report import markup
from labrig.report.curves import Curve, curves_figure, elastic_panels, velocity_panels
from labrig.report.page import LEGS
from labrig.report.plots import crossplot_figure
from labrig.report.style import Units
from labrig.rockphysics.interpreting.comparison import compare_saturation
from labrig.table import Table
from labrig.version import __version__
from labrig_instruments.errors import InputError
from labrig_instruments.trace import Conditions

_CAPTIONS = {
    "velocities": LEGS,
    "elastic": LEGS,
    "vp-vs": "Vs against Vp, with published trends.",
    "saturation": "The saturated plug as measured, and as predicted from its dry velocities.",
}


@dataclass(frozen=True)
class Comparison:
    runs: Mapping[str, Analysis]  # by the name to show
    figures: Mapping[str, Figure]  # by the stem of their file
    saturation: Table | None
    notes: Sequence[str]

    def html(self) -> str:
        drawn = {name: markup.figure(figure, _CAPTIONS[name]) for name, figure in self.figures.items()}
        return markup.document(
            " and ".join(self.runs),
            f"A comparison by labrig {__version__}. Every error bar is one standard uncertainty.",
            markup.bullets(self.notes, "cautions"),
            markup.section("Velocities", drawn.get("velocities", ""), drawn.get("vp-vs", "")),
            markup.section("Elastic constants", drawn.get("elastic", "")),
            markup.section(
                "Dry and saturated",
                drawn.get("saturation", ""),
                markup.results(self.saturation) if self.saturation else "",
            ),
        )


def _by_cycle(name: str, curve: Curve) -> Iterator[Curve]:
    cycles = sorted(set(curve.cycles))
    for cycle in cycles:
        part = curve.rows([row for row, own in enumerate(curve.cycles) if own == cycle])
        yield replace(part, label=name if len(cycles) == 1 else f"{name}, cycle {cycle}")


def _regrouped(panels_by_run: Mapping[str, Mapping[str, Sequence[Curve]]]) -> dict[str, list[Curve]]:
    """A panel for each channel or constant, with a curve for each run and cycle."""
    panels: dict[str, list[Curve]] = {}
    for run, own_panels in panels_by_run.items():
        for quantity, curves in own_panels.items():
            for curve in curves:
                title = f"{curve.label}, picked time" if quantity.endswith("time") else curve.label
                panels.setdefault(title, []).extend(_by_cycle(run, curve))
    return panels


def _saturation_panels(table: Table) -> dict[str, list[Curve]]:
    panels: dict[str, list[Curve]] = {}
    channels = table["channel"].values
    for channel in dict.fromkeys(channels):
        own = table.rows([row for row, name in enumerate(channels) if name == channel])
        pressures = [Conditions(confining=value) for value in own["pressure"].values]
        place = pressures, own["cycle"].values, own["leg"].values, [False] * len(own)
        panels[channel] = [Curve(name, own[name], *place) for name in ("dry", "predicted", "measured")]
    return panels


def _saturation(runs: Mapping[str, Analysis]) -> Table | None:
    """Measured against predicted, where one run is described as saturated and one other is not."""
    rocks = {name: analysis.run.setup.sample.rock for name, analysis in runs.items()}
    wet = [name for name, rock in rocks.items() if rock is not None and rock.state == "saturated"]
    if len(runs) != 2 or len(wet) != 1:
        return None
    saturated = runs[wet[0]]
    (dry,) = (analysis for analysis in runs.values() if analysis is not saturated)
    samples = dry.run.setup.sample, saturated.run.setup.sample
    return compare_saturation(dry.velocities(), saturated.velocities(), *samples)


def compare(runs: Mapping[str, Analysis], units: Units) -> Comparison:
    notes = [f"{name}: {caution}" for name, analysis in runs.items() for caution in cautions(analysis)]
    try:
        saturation = _saturation(runs)
    except InputError as error:
        saturation = None
        notes.append(f"The saturated velocities cannot be predicted: {error}")
    figures = {
        "velocities": curves_figure(
            _regrouped({name: velocity_panels(run) for name, run in runs.items()}), units
        ),
        "vp-vs": crossplot_figure({name: run.velocities() for name, run in runs.items()}, units),
        "elastic": curves_figure(
            _regrouped({name: elastic_panels(run.elastic()) for name, run in runs.items()}), units
        ),
        "saturation": curves_figure(_saturation_panels(saturation), units) if saturation else None,
    }
    drawn = {name: figure for name, figure in figures.items() if figure is not None}
    return Comparison(runs, drawn, saturation and saturation.in_units(units), notes)
