"""The selected channel's traces in the order recorded, with the picks drawn through them.

Only what is in view, and a margin to pan into, is read from the run; so a suite of any size costs the same.
"""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF

from labrig.analysis import Arrival
from labrig.gui.context import Context
from labrig.gui.look.parts import STRETCH, OneLine, column, icon_button, label, row, slider, styled
from labrig.gui.look.segments import Segments
from labrig.gui.look.view import Soon, View
from labrig.gui.plots.canvas import Canvas, pen, tint
from labrig.gui.plots.drawn_series import DrawnSeries
from labrig.gui.plots.exporting import export_suite
from labrig.gui.plots.suite_picture import MICROSECOND, SuitePicture
from labrig.gui.sheets.chart import Axis, Place, Series, Span, floats
from labrig.gui.sheets.section import Section, arrivals_span, read_section, recorded_span
from labrig.gui.state.study import Study

WIGGLES, IMAGE = "Wiggles", "Image"
_PIXELS_A_WIGGLE, _MOST_IMAGE_ROWS, _PIXELS_A_TICK = 8, 300, 34
_MARGIN = 0.3  # of the view, read on each side of it
_READ_EVERY_MS = 150  # while the view moves
_GAIN_NOTCHES = 10  # of the slider, for each factor of ten
_INK = 6  # the grey among the series' colours
_PRESSURE = Axis("Load", "MPa")


class SuiteView(View):
    def __init__(self, context: Context, study: Study) -> None:
        super().__init__(study.changed, study.selected, context.preferences.changed)
        self.canvas = Canvas()
        self.style_choice = Segments([WIGGLES, IMAGE])
        self.export = icon_button("export", "Export the suite", self._export)
        self.section: Section | None = None
        self._context, self._study = context, study
        self._title = OneLine(kind="heading")
        self._gain = slider("Gain", -5, 20)
        self._arrivals: Sequence[Arrival] = ()
        self._span: Span | None = None
        self._channel = ""
        self._picture = SuitePicture(self.canvas.box)
        self._cursor = pg.InfiniteLine(angle=0)
        self.canvas.box.addItem(self._cursor, ignoreBounds=True)
        self._picks, self._manual = DrawnSeries(self.canvas.box), DrawnSeries(self.canvas.box)
        self._reading = Soon(self, self._read, _READ_EVERY_MS)
        self._arrange()
        self._connect()

    def _arrange(self) -> None:
        self._gain.setFixedWidth(90)
        self.canvas.box.invertY()
        self.canvas.left.setGrid(False)
        tools = (label("Gain", "small"), self._gain, self.style_choice, self.export)
        header = row(self._title, STRETCH, *tools, margins=(4, 0))
        styled(self, "card").setLayout(column(header, self.canvas, gap=0, margins=(8, 5)))

    def _connect(self) -> None:
        self.canvas.box.sigRangeChanged.connect(self._moved)
        self.canvas.box.sigResized.connect(self._moved)
        self.canvas.clicked.connect(self._on_click)
        self.style_choice.chosen.connect(self._read)
        self.style_choice.chosen.connect(self.invalidate)
        self._gain.valueChanged.connect(self._draw_section)
        self._study.opened.connect(self._forget)

    def _forget(self) -> None:
        self._channel, self._arrivals, self.section = "", (), None
        self._picture.clear()

    def refresh(self) -> None:
        snapshot, place = self._study.snapshot, self._study.place
        if snapshot is None or place is None:
            return
        preferences, arrivals = self._context.preferences, snapshot.arrivals[place.channel]
        self.canvas.dress(
            preferences.theme, "Time (µs)", f"{_PRESSURE.label(preferences.units)}, in order recorded"
        )
        self._title.setText(f"{place.channel} suite, {len(arrivals)} traces")
        other_traces = (place.channel, len(arrivals)) != (self._channel, len(self._arrivals))
        self._arrivals = arrivals
        if place.channel != self._channel:
            self._channel, self.section = place.channel, None
            self._picture.clear()
            self.canvas.go_home()
        if other_traces:
            self._frame(arrivals_span(arrivals) if snapshot.is_on_axis(place.channel) else None)
        self._draw_picks(snapshot.is_on_axis(place.channel), snapshot.colour(place.channel))
        self._draw_section()
        self._label_rows()

    def _frame(self, span: Span | None) -> None:
        if span is None and self._study.snapshot is not None:
            indices = [each.index for each in self._arrivals]
            self._context.reader.submit(
                partial(recorded_span, self._study.snapshot.run, indices), self._set_span
            )
        else:
            self._set_span(span)

    def _set_span(self, span: Span | None) -> None:
        self._span = span
        if span is not None:
            margin = max(1.5, 0.02 * len(self._arrivals))
            self.canvas.set_home(
                (span[0] / MICROSECOND, span[1] / MICROSECOND), (-margin, len(self._arrivals) - 1 + margin)
            )
            self._read()

    def _moved(self) -> None:
        self._reading.ask()

    def _rows_in_view(self, margin: float) -> range:
        first, last = self.canvas.box.viewRange()[1]
        more = margin * (last - first)
        return range(max(math.ceil(first - more), 0), min(math.floor(last + more) + 1, len(self._arrivals)))

    def _read(self) -> None:
        rows, snapshot, box = self._rows_in_view(_MARGIN), self._study.snapshot, self.canvas.box
        self._label_rows()
        if snapshot is None or self._span is None or not rows:
            return
        most = _MOST_IMAGE_ROWS if self.style_choice.current == IMAGE else box.height() / _PIXELS_A_WIGGLE
        stride = math.ceil(max(len(self._rows_in_view(0.0)), 1) / max(most, 1))
        rows = range(rows.start // stride * stride, rows.stop, stride)  # the same traces while panning
        left, right = (limit * MICROSECOND for limit in box.viewRange()[0])
        more, columns = _MARGIN * (right - left), int((1 + 2 * _MARGIN) * max(box.width(), 100))
        times = np.linspace(left - more, right + more, columns)
        indices = [each.index for each in self._arrivals]
        job = partial(read_section, snapshot.run, indices, rows, times, self._span)
        self._context.reader.submit(job, partial(self._take, self._channel), key=self)

    def _take(self, channel: str, section: Section) -> None:
        if channel == self._channel:
            self.section = section
            self._draw_section()

    def _draw_section(self) -> None:
        snapshot, place, theme = self._study.snapshot, self._study.place, self._context.preferences.theme
        if self.section is None or snapshot is None or place is None:
            return
        as_image, gain = self.style_choice.current == IMAGE, 10 ** (self._gain.value() / _GAIN_NOTCHES)
        selected = next((at for at, each in enumerate(self._arrivals) if each.shot.step == place.step), 0)
        colour = tint(theme, snapshot.colour(place.channel))
        self._picture.draw(self.section, as_image, gain, theme)
        self._picture.highlight(self.section, None if as_image else selected, gain, colour)
        self._cursor.setPen(pen(theme.ink, dashed=True))
        self._cursor.setValue(selected)
        self._cursor.setVisible(as_image or selected not in self.section.rows)

    def _draw_picks(self, on_axis: bool, colour: int) -> None:
        theme, arrivals = self._context.preferences.theme, self._arrivals
        times = floats([each.time if on_axis else None for each in arrivals]) / MICROSECOND
        rows = np.arange(len(arrivals), dtype=np.float64)
        doubtful = np.array([not each.trusted for each in arrivals], dtype=bool)
        by_hand = np.where([each.edit is not None and each.trusted for each in arrivals], times, np.nan)
        colour = _INK if self.style_choice.current == IMAGE else colour  # which the image's own would hide
        self._picks.draw(Series("", times, rows, colour, doubtful=doubtful), times, rows, None, theme)
        self._manual.draw(Series("", by_hand, rows, colour + 2, "points"), by_hand, rows, None, theme)

    def _label_rows(self) -> None:
        rows, scale = self._rows_in_view(0.0), _PRESSURE.scale(self._context.preferences.units)
        stride = math.ceil(max(len(rows), 1) * _PIXELS_A_TICK / max(self.canvas.box.height(), _PIXELS_A_TICK))
        loads = {at: self._arrivals[at].shot.conditions.load for at in rows if at % stride == 0}
        ticks = [
            (at, "?" if load is None else f"{float(f'{load / scale:.3g}'):g}") for at, load in loads.items()
        ]
        self.canvas.left.setTicks([ticks])

    def _export(self) -> None:
        if self._study.snapshot is not None:
            export_suite(self, self._context, self._study.snapshot.run.folder, self._channel)

    def _on_click(self, at: QPointF) -> None:
        if self._arrivals:
            nearest = self._arrivals[min(max(round(at.y()), 0), len(self._arrivals) - 1)]
            self._study.select(Place(nearest.channel, nearest.shot.step))
