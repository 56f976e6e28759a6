"""The tables and figures that a run's data allow. The report and `labrig export` both draw on them."""

from functools import cached_property

from matplotlib.figure import Figure

from labrig.analysis import Analysis
from labrig.analysis.tables import result_tables, velocity_table
from labrig.calibrating.figure import calibration_figure
from labrig.calibrating.tables import curves_table
from labrig.elasticity.angles import angle_table, most_loaded
from labrig.elasticity.budget import budget_table
from labrig.elasticity.cycling import fit_cycles, fit_table
from labrig.elasticity.third_order import ThirdOrder, third_order_constants
from labrig.elasticity.third_order_tables import third_order_table
from labrig.report.curves import curves_figure, elastic_panels, third_order_panels, velocity_panels
from labrig.report.plots import angle_figure, crossplot_figure, log_figure
from labrig.report.style import Units
from labrig.report.suite_figure import suite_figure
from labrig.table import Table
from labrig_instruments.errors import InputError

_SUITES_ACROSS = 3


class Contents:
    def __init__(self, analysis: Analysis, units: Units) -> None:
        self.analysis = analysis
        self.units = units
        self.velocities = analysis.velocities()
        self.calibration = analysis.run.setup.calibration
        self.peak = most_loaded(analysis.elastic())  # None unless the rock is TI

    @cached_property
    def third_order(self) -> list[ThirdOrder]:
        """Empty where the channels or the density do not allow any."""
        try:
            found = third_order_constants(self.velocities)
        except InputError:
            return []
        return found if any(each.constants for each in found) else []

    def fit(self) -> Table | None:
        fits = fit_cycles(self.velocities)
        return fit_table(fits) if any(fit.law for fit in fits) else None

    def calibration_table(self) -> Table | None:
        return curves_table(self.calibration) if self.calibration else None

    def tables(self) -> dict[str, Table]:
        """By the stem of their file."""
        found = {
            **result_tables(self.analysis),
            "velocities": velocity_table(self.velocities),
            "budget": budget_table(self.analysis.elastic()),
            "pressure-law": self.fit(),
            "third-order": third_order_table(self.third_order),
            "angles": angle_table(self.peak) if self.peak else None,
            "calibration": self.calibration_table(),
        }
        return {name: table.in_units(self.units) for name, table in found.items() if table}

    @cached_property
    def figures(self) -> dict[str, Figure]:
        """By the stem of their file."""
        analysis, units = self.analysis, self.units
        channels = sorted(analysis.channels, key=lambda name: analysis.channels[name].wave)
        rows = [channels[at : at + _SUITES_ACROSS] for at in range(0, len(channels), _SUITES_ACROSS)]
        found = {
            **{f"suites-{place}": suite_figure(analysis, row, units) for place, row in enumerate(rows, 1)},
            "velocities": curves_figure(velocity_panels(analysis), units),
            "elastic": curves_figure(elastic_panels(analysis.elastic()), units),
            "angles": angle_figure(self.peak, self.velocities, units) if self.peak else None,
            "third-order": curves_figure(third_order_panels(self.third_order), units),
            "vp-vs": crossplot_figure({analysis.run.name: self.velocities}, units),
            "pressure-log": log_figure(analysis.run.pressure_log(), units),
            "calibration": calibration_figure(self.calibration) if self.calibration else None,
        }
        return {name: figure for name, figure in found.items() if figure is not None}
