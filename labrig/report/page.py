"""`report.html`: one self-contained, printable page."""

from collections.abc import Collection
from dataclasses import replace

from labrig.analysis import Analysis
from labrig.analysis.cautions import cautions
from labrig.analysis.tables import headline_tables, peak_row, tally
from labrig.elasticity.budget import budget_table
from labrig.elasticity.third_order_tables import third_order_table
from labrig.report import markup, provenance
from labrig.report.contents import Contents
from labrig.report.style import Units
from labrig.table import Column, Table
from labrig.version import __version__

LEGS = "Filled marks are the up leg, open marks the down leg, and crosses are flagged."
_CAPTIONS = {
    "suites": "Traces with their picks. Each is scaled to the cycles around its pick, and cut off there.",
    "velocities": f"Each channel at the pressure at which it was shot. {LEGS}",
    "elastic": LEGS,
    "angles": "Velocity against angle at the highest pressure. The points are the measured velocities.",
    "third-order": f"Murnaghan's constants, each valid near its own pressure. {LEGS}",
    "vp-vs": "Vs against Vp, with published trends; these are for water-saturated rock unless named dry.",
    "pressure-log": "The pressure log.",
    "calibration": "Buffer delay against pressure.",
}


def report_html(analysis: Analysis, units: Units | None = None) -> str:
    return page_html(Contents(analysis, units or {}))


def page_html(contents: Contents) -> str:
    page = _Page(contents)
    run = contents.analysis.run
    return markup.document(
        run.name,
        f"Ultrasonic measurements. Run created {run.contents.created[:10]}; report by labrig {__version__}.",
        page.summary(),
        page.sample(),
        page.velocities(),
        page.elastic(),
        page.third_order(),
        page.budget(),
        page.picks(),
        page.calibration(),
        markup.section("Apparatus", markup.facts(provenance.apparatus_facts(run))),
        page.protocol(),
    )


def _without(table: Table, names: Collection[str]) -> Table:
    return replace(table, columns=[each for each in table.columns if each.name not in names])


class _Page:
    """A method for each section."""

    def __init__(self, contents: Contents) -> None:
        self._contents = contents
        self._analysis = contents.analysis
        self._headlines = headline_tables(contents.analysis)

    def _figure(self, kind: str) -> str:
        drawn = (
            figure for name, figure in self._contents.figures.items() if name.rstrip("-0123456789") == kind
        )
        return "".join(markup.figure(figure, _CAPTIONS[kind]) for figure in drawn)

    def _table(self, table: Table | None, caption: str = "") -> str:
        return markup.table(table.in_units(self._contents.units), caption) if table else ""

    def _results(self, table: Table | None, caption: str = "") -> str:
        return markup.results(table.in_units(self._contents.units), caption) if table else ""

    def summary(self) -> str:
        method = (
            f"Times are of the {self._analysis.run.setup.picking.feature.replace('-', ' ')}, and a velocity "
            "is the length over that time less the buffer delay. Every ± is one standard uncertainty. "
            "Flagged picks are shown, and enter no other result."
        )
        return markup.section(
            "Summary",
            markup.paragraph(f"{tally(self._analysis)} {method}"),
            markup.bullets(cautions(self._analysis), "cautions"),
            *(self._results(table, caption) for caption, table in self._at_peak().items()),
        )

    def _at_peak(self) -> dict[str, Table]:
        """Each headline table's one row at the highest load, by its caption."""
        loads = [step.conditions.load for step in self._contents.velocities.steps]
        peaks = {title: peak_row(table, loads) for title, table in self._headlines.items()}
        return {
            f"{title} at the highest load": self._headlines[title].rows([row])
            for title, row in peaks.items()
            if row is not None
        }

    def sample(self) -> str:
        facts = provenance.sample_facts(self._analysis.run)
        return markup.section(
            "Sample", markup.facts(facts), self._table(provenance.path_table(self._analysis))
        )

    def velocities(self) -> str:
        fit = self._contents.fit()
        law = fit and _without(fit, ("leg", "points", "min_pressure", "max_pressure"))
        return markup.section(
            "Velocities",
            self._figure("velocities"),
            *(self._results(self._headlines.get(title), title) for title in ("Velocities", "Picked times")),
            self._results(law, "V = A - B exp(-D P), fitted to the mean of the two legs"),
            self._figure("vp-vs"),
        )

    def elastic(self) -> str:
        return markup.section(
            "Elastic constants",
            self._figure("elastic"),
            self._results(self._headlines.get("Elastic constants")),
            self._figure("angles"),
        )

    def third_order(self) -> str:
        table = third_order_table(self._contents.third_order)
        slopes = [each.name for each in table.columns if each.name.endswith("_slope")]
        solved = [
            each.name for each in table.columns if each.name.endswith("_misfit") and not any(each.values)
        ]
        for_export = ("method", "assumption", "p_nonlinearity", "cycle", "lambda", "mu", "A", "B", "C")
        shown = self._results(_without(table, (*slopes, *solved, *for_export)))
        return markup.section("Third-order constants", self._figure("third-order"), shown)

    def budget(self) -> str:
        results = [each for each in self._analysis.elastic() if each.values]
        if not results:
            return ""
        peak = max(results, key=lambda each: (len(each.values), each.step.conditions.load or 0.0))
        table = budget_table([peak])
        values = Column("value", table["value"].values, errors=table["error"].values)
        rest = (table[name] for name in ("unit", "largest_input", "largest_share", "other_inputs"))
        budget = Table([table["result"], values, *rest], table.notes)
        return markup.section("Uncertainty budget", self._table(budget, f"At step {peak.step.number}"))

    def picks(self) -> str:
        picking = self._analysis.run.setup.picking.model_dump(mode="json", exclude_defaults=True)
        flags, edits = provenance.flag_table(self._analysis), provenance.edit_table(self._analysis)
        return markup.section(
            "Waveforms and picks",
            self._figure("suites"),
            markup.facts(provenance.in_words(picking)),
            self._table(flags, "Flagged picks") or markup.paragraph("No pick is flagged."),
            self._table(edits, "Manual edits") or markup.paragraph("No pick was edited."),
        )

    def calibration(self) -> str:
        table = self._contents.calibration_table()
        return markup.section("Calibration", self._figure("calibration"), self._table(table))

    def protocol(self) -> str:
        run = self._analysis.run
        return markup.section(
            "Protocol and events",
            markup.facts(provenance.protocol_facts(run)),
            self._figure("pressure-log"),
            self._table(provenance.event_table(run)),
        )
