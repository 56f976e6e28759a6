"""The selected trace, whose pick can be dragged, beside its spectrum."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from labrig.analysis import Arrival
from labrig.gui.look.parts import column, split
from labrig.gui.look.segments import Segments
from labrig.gui.look.view import View
from labrig.gui.plots.chart_view import ChartView
from labrig.gui.plots.strokes import pen
from labrig.gui.sheets.chart import Chart, Place, Span
from labrig.gui.sheets.traces import about, arrival_chart, spectrum_chart
from labrig.gui.state.lab import Lab

_ARRIVAL, _WHOLE = "Arrival", "Whole"


class PickView(View):
    def __init__(self, lab: Lab) -> None:
        super().__init__(lab.study.changed, lab.study.selected)
        self.trace, self.spectrum = ChartView(lab.context), ChartView(lab.context)
        self.extent = Segments([_ARRIVAL, _WHOLE])
        self._lab = lab
        self._framed: tuple[Place, Span | None] | None = None
        self.extent.chosen.connect(self._reframe)
        lab.study.opened.connect(self._reframe)
        self.trace.tools.addWidget(self.extent)
        self.trace.mark.setCursor(Qt.CursorShape.SizeHorCursor)
        self.trace.mark.addMarker("v", 1.0, 11)
        self.trace.mark.sigPositionChangeFinished.connect(self._dropped)
        self.setLayout(column(split("trace", [(self.trace, 66), (self.spectrum, 34)])))

    def _reframe(self) -> None:
        self._framed = None
        self.trace.canvas.go_home()
        self.invalidate()

    def _span(self, place: Place, arrival: Arrival) -> Span | None:
        """The axis stands still while a pick is moved within it."""
        framed, span = self._framed or (None, None)
        if framed != place or span is None or not span[0] < arrival.time < span[1]:
            span = about(arrival)
        self._framed = place, span
        return span if self.extent.current == _ARRIVAL else None

    def refresh(self) -> None:
        study = self._lab.study
        snapshot, place, arrival = study.snapshot, study.place, study.arrival
        if snapshot is None or place is None or arrival is None:
            return
        span = self._span(place, arrival)

        def charts() -> tuple[Chart, Chart]:
            chart = arrival_chart(snapshot, arrival, span)
            if chart.mark is None and chart.x.span and snapshot.is_on_axis(place.channel):
                chart = replace(chart, mark=sum(chart.x.span) / 2, warning=True)  # something to take hold of
            hint = "Drag the line to move the pick" if chart.mark is not None else ""
            return replace(chart, remark=hint), spectrum_chart(snapshot, arrival)

        self._lab.context.reader.submit(charts, self._show, key=self)

    def _show(self, charts: tuple[Chart, Chart]) -> None:
        if self.trace.mark.moving:
            return
        self.trace.mark.setMovable(self._lab.editing.allowed)
        self.trace.mark.setHoverPen(pen(self._lab.context.preferences.theme.accent, 3))
        self.trace.show_chart(charts[0])
        self.spectrum.show_chart(charts[1])

    def _dropped(self) -> None:
        exactly = bool(QGuiApplication.keyboardModifiers() & Qt.KeyboardModifier.ShiftModifier)
        if (place := self.trace.chart.place) is not None:
            self._lab.editing.pick_at(
                place, self.trace.mark.value() * self.trace.scales()[0], snap=not exactly
            )
