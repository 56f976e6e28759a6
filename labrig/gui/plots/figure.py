"""A chart as a figure for print: on white, in the report's style, whatever the window's theme."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from labrig.gui.sheets.chart import GREY, Chart, Series, Span, Units
from labrig.report.style import MARKERS, colour, panels, styled

_HEIGHT = 4.2  # inches


def _draw(axes: Axes, series: Series, x_scale: float, y_scale: float) -> None:
    x, y = series.x / x_scale, series.y / y_scale
    tint = "0.5" if series.colour == GREY else colour(series.colour)
    if not series.marked:
        axes.plot(x, y, "--" if series.style == "dashed" else "-", color=tint, label=series.label)
        return
    good, hollow, marker = series.trusted, series.hollow, MARKERS[series.colour % len(MARKERS)]
    if series.errors is not None:
        reach = series.errors / y_scale
        axes.vlines(x[good], (y - reach)[good], (y + reach)[good], color=tint, linewidth=0.7)
    if series.style == "joined":
        axes.plot(x[good], y[good], color=tint, linewidth=0.6)
    axes.plot(x[hollow], y[hollow], marker, color=tint, markerfacecolor="white")
    axes.plot(x[good & ~hollow], y[good & ~hollow], marker, color=tint, label=series.label)
    axes.plot(x[series.flagged], y[series.flagged], "x", color=tint)


def chart_figure(chart: Chart, units: Units, limits: tuple[Span, Span]) -> Figure:
    """`limits` are those on screen, in the shown units."""
    x_scale, y_scale = chart.x.scale(units), chart.y.scale(units)
    with styled():
        figure, (axes,) = panels(1, columns=1, height=_HEIGHT)
        for series in chart.series:
            _draw(axes, series, x_scale, y_scale)
        if chart.mark is not None:
            axes.axvline(chart.mark / x_scale, color="black", linewidth=0.7)
        axes.set(title=chart.title, xlabel=chart.x.label(units), ylabel=chart.y.label(units))
        axes.set(xlim=limits[0], ylim=limits[1])
        if any(series.label for series in chart.series):
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return figure
