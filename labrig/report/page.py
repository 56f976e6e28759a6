"""`report.html`: one self-contained, printable page."""

from labrig.analysis import Analysis
from labrig.analysis.cautions import cautions
from labrig.analysis.tables import headline_tables
from labrig.report import markup
from labrig.report.curves import curves_figure, elastic_panels, velocity_panels
from labrig.report.suite_figure import suite_figure
from labrig.version import __version__


def report_html(analysis: Analysis) -> str:
    channels = list(analysis.channels)
    suites = [suite_figure(analysis, channels[at : at + 3], {}) for at in range(0, len(channels), 3)]
    return markup.document(
        analysis.run.name,
        f"labrig {__version__}",
        markup.bullets(cautions(analysis), "cautions"),
        markup.section(
            "Waveforms and picks", *(markup.figure(suite, "Traces and picks.") for suite in suites)
        ),
        markup.figure(curves_figure(velocity_panels(analysis), {}), "Velocities."),
        markup.figure(curves_figure(elastic_panels(analysis), {}), "Elastic constants."),
        *(markup.table(table, title) for title, table in headline_tables(analysis).items()),
    )
