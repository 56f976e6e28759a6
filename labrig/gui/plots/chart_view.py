"""One chart on a card, with its title, key and export."""

import html
from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QCursor, QPainter
from PySide6.QtWidgets import QMenu, QSizePolicy

from labrig.gui.context import Context
from labrig.gui.look.parts import (
    OneLine,
    column,
    giving_way,
    icon_button,
    label,
    row,
    set_tone,
    stacked,
    styled,
)
from labrig.gui.look.theme import Theme
from labrig.gui.look.view import View
from labrig.gui.plots.canvas import Canvas
from labrig.gui.plots.exporting import export_figure, export_table
from labrig.gui.plots.figure import chart_figure
from labrig.gui.plots.strokes import CROSS, RING, Frame, draw_markers, draw_series, marker, pen, tint
from labrig.gui.sheets.chart import Axis, Chart, Place

_REACH = 16  # pixels, from a click to the point that it means
_NOTHING = Chart("", Axis(""), Axis(""))


def key_of(chart: Chart, theme: Theme) -> str:
    """As rich text, which breaks only between entries."""
    entries = []
    for each in chart.series:
        if each.label and each.known.any():
            sign = marker(each.colour) if each.marked else "╍" if each.style == "dashed" else "━"
            entries.append((sign, tint(theme, each.colour), each.label))
    if any(each.hollow.any() for each in chart.series):
        entries.append(("○", theme.muted, "unloading"))
    if any(each.flagged.any() for each in chart.series):
        entries.append((CROSS, theme.muted, "flagged"))
    return " &nbsp; ".join(
        f'<span style="color:{colour}">{sign}</span>&nbsp;{html.escape(name).replace(" ", "&nbsp;")}'
        for sign, colour, name in entries
    )


class ChartView(View):
    chosen = Signal(object)  # the Place of a point that was clicked

    def __init__(self, context: Context) -> None:
        super().__init__(context.preferences.changed)
        self.chart = _NOTHING
        self.canvas = Canvas(self._paint)
        self.mark = pg.InfiniteLine(angle=90)
        self._context = context
        self._selected: Place | None = None
        self.canvas.box.addItem(self.mark, ignoreBounds=True)
        self.canvas.clicked.connect(self._on_click)
        self._arrange()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setMinimumSize(120, 80)

    def _arrange(self) -> None:
        self.title, self.remark = OneLine(kind="heading"), OneLine(kind="small")
        self._key, self._blank = label(kind="small", wrap=True), label(kind="muted", wrap=True)
        self._key.setTextFormat(Qt.TextFormat.RichText)
        self._blank.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.export = icon_button("export", "Export", lambda: self._offer_menu(QCursor.pos()))
        self._stack = stacked(self._blank, self.canvas)
        self.tools = row(gap=4)
        header = row(self.title, giving_way(self.remark), self.tools, self.export, margins=(4, 0))
        keys = row(self._key, margins=(4, 0))
        styled(self, "card").setLayout(column(header, keys, self._stack, gap=0, margins=(8, 5)))

    def show_chart(self, chart: Chart) -> None:
        if chart.title != self.chart.title:
            self.canvas.go_home()
        self.chart = chart
        self.refresh()

    def select(self, place: Place | None) -> None:
        """Ring the points that come from this trace."""
        if place != self._selected:
            self._selected = place
            self.canvas.drawing.update()

    def _paint(self, painter: QPainter, frame: Frame) -> None:
        theme, frame, place = self._context.preferences.theme, frame.scaled(*self.scales()), self._selected
        for each in self.chart.series:
            draw_series(painter, frame, each, theme)
        for each in self.chart.series:
            if place and each.steps and each.channel in ("", place.channel):
                at = each.known & (np.array(each.steps) == place.step)
                draw_markers(painter, frame.across(each.x[at]), frame.down(each.y[at]), RING, theme.ink)

    def scales(self) -> tuple[float, float]:
        units = self._context.preferences.units
        return self.chart.x.scale(units), self.chart.y.scale(units)

    def refresh(self) -> None:
        chart, theme, units = self.chart, self._context.preferences.theme, self._context.preferences.units
        limits, key = chart.limits(), key_of(chart, theme)
        self.title.setText(chart.title)
        self.remark.setText(chart.remark)
        set_tone(self.remark, "warning" if chart.warning else "")
        self._key.setText(key)
        self._key.setVisible(bool(key and limits))
        self._blank.setText(chart.blank)
        self.export.setEnabled(limits is not None)
        self._stack.setCurrentWidget(self._blank if limits is None else self.canvas)
        if limits is None:
            return
        x_scale, y_scale = self.scales()
        (left, right), (bottom, top) = limits
        self.canvas.dress(theme, chart.x.label(units), chart.y.label(units))
        self.canvas.set_home((left / x_scale, right / x_scale), (bottom / y_scale, top / y_scale))
        self._draw_mark(theme)
        self.canvas.drawing.update()

    def _draw_mark(self, theme: Theme) -> None:
        self.mark.setVisible(self.chart.mark is not None)
        if self.chart.mark is not None and not self.mark.moving:
            self.mark.setPen(
                pen(theme.warning if self.chart.warning else theme.ink, dashed=self.chart.warning)
            )
            self.mark.setValue(self.chart.mark / self.scales()[0])

    def _on_click(self, at: QPointF) -> None:
        (x_scale, y_scale), (width, height) = self.scales(), self.canvas.box.viewPixelSize()
        nearest, least = self.chart.place, float(_REACH)
        for each in self.chart.series:
            distances = np.hypot((each.x / x_scale - at.x()) / width, (each.y / y_scale - at.y()) / height)
            if each.steps and each.known.any() and np.nanmin(distances) < least:
                nearest, least = (
                    Place(each.channel, each.steps[int(np.nanargmin(distances))]),
                    np.nanmin(distances),
                )
        if nearest is not None:
            self.chosen.emit(nearest)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.export.isEnabled():
            self._offer_menu(event.globalPos())

    def _offer_menu(self, at: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Export plot…", self.export_plot)
        menu.addAction("Export data…", self.export_data)
        menu.addAction("Reset zoom", self.canvas.go_home)
        menu.popup(at)

    def export_plot(self) -> None:
        figure = partial(
            chart_figure, self.chart, self._context.preferences.units, self.canvas.box.viewRange()
        )
        export_figure(self, self._context, self.chart.title, figure)

    def export_data(self) -> None:
        export_table(self, self._context, self.chart.title, self.chart.table)
