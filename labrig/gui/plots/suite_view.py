"""The selected channel's traces in the order recorded, with the picks drawn through them.

Only what is in view, and a margin to pan into, is read from the run; so a suite of any size costs the same.
"""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter

from labrig.analysis import Arrival
from labrig.gui.context import Context
from labrig.gui.look.parts import STRETCH, OneLine, column, icon_button, label, row, slider, styled
from labrig.gui.look.segments import Segments
from labrig.gui.look.view import Soon, View
from labrig.gui.plots.canvas import Canvas
from labrig.gui.plots.exporting import export_suite
from labrig.gui.plots.ruler import Ticks
from labrig.gui.plots.strokes import Frame, draw_line, draw_series, tint
from labrig.gui.plots.suite_picture import draw_image, draw_wiggles
from labrig.gui.sheets.chart import Axis, Place, Series, Span, floats
from labrig.gui.sheets.section import Section, arrivals_span, covers, read_section, recorded_span
from labrig.gui.state.study import Study
from labrig.store import Run
from labrig_instruments.trace import Floats

MICROSECOND = 1e-6
WIGGLES, IMAGE = "Wiggles", "Image"
_PIXELS_A_WIGGLE, _MOST_IMAGE_ROWS, _PIXELS_A_TICK = 6.5, 300, 34
_MARGIN = 0.45  # of the view, read on each side of it
_READ_EVERY_MS = 150  # while the view moves
_GAIN_NOTCHES = 10  # of the slider, for each factor of ten
_INK = 6  # the grey among the series' colours
_PRESSURE = Axis("Load", "MPa")


class SuiteView(View):
    def __init__(self, context: Context, study: Study) -> None:
        super().__init__(study.changed, study.selected, context.preferences.changed)
        self.canvas = Canvas(self._paint)
        self.style_choice = Segments([WIGGLES, IMAGE])
        self.export = icon_button("export", "Export the suite", self._export)
        self.section: Section | None = None
        self._context, self._study = context, study
        self._title = OneLine(kind="heading")
        self._gain = slider("Gain", -5, 20)
        self._arrivals: Sequence[Arrival] = ()
        self._span: Span | None = None
        self._channel = ""
        self._loaded = False  # whether any trace has a pressure
        self._asked: tuple[range, Floats] | None = None
        self._picks: list[Series] = []
        self._colour = self._selected = 0
        self._reading = Soon(self, self._read, _READ_EVERY_MS)
        self._arrange()
        self._connect()

    def _arrange(self) -> None:
        self._gain.setFixedWidth(90)
        self.canvas.box.invertY()
        self.canvas.ruled = False
        self.canvas.left.choose_ticks = self._load_ticks
        tools = (label("Gain", "small"), self._gain, self.style_choice, self.export)
        header = row(self._title, STRETCH, *tools, margins=(4, 0))
        styled(self, "card").setLayout(column(header, self.canvas, gap=0, margins=(8, 5)))

    def _connect(self) -> None:
        self.canvas.box.sigRangeChanged.connect(self._moved)
        self.canvas.box.sigResized.connect(self._moved)
        self.canvas.clicked.connect(self._on_click)
        self.style_choice.chosen.connect(self._read)
        self.style_choice.chosen.connect(self.invalidate)
        self._gain.valueChanged.connect(self.invalidate)
        self._study.opened.connect(self._forget)

    def _forget(self) -> None:
        self._channel, self._arrivals, self.section = "", (), None
        self._picks = []

    def refresh(self) -> None:
        snapshot, place = self._study.snapshot, self._study.place
        if snapshot is None or place is None:
            return
        preferences, arrivals = self._context.preferences, snapshot.arrivals[place.channel]
        self._loaded = any(each.shot.conditions.load is not None for each in arrivals)
        rows = f"{_PRESSURE.label(preferences.units)}, in order recorded" if self._loaded else "Step"
        self.canvas.dress(preferences.theme, "Time (µs)", rows)
        self._title.setText(f"{place.channel} suite")
        other_traces = (place.channel, len(arrivals)) != (self._channel, len(self._arrivals))
        self._arrivals = arrivals
        if place.channel != self._channel:
            self._channel, self.section, self._span = place.channel, None, None
            self.canvas.go_home()
        if other_traces:
            wanted = arrivals_span(arrivals) if snapshot.is_on_axis(place.channel) else None
            job = partial(recorded_span, snapshot.run, [each.index for each in arrivals], wanted)
            self._context.reader.submit(job, self._set_span, key=(self, "span"))
        self._colour = snapshot.colour(place.channel)
        selected = next((at for at, each in enumerate(arrivals) if each.shot.step == place.step), 0)
        if selected != self._selected and self._span and selected not in self._rows_in_view(0.0):
            self.canvas.box.translateBy(y=selected - sum(self.canvas.box.viewRange()[1]) / 2)
        self._selected = selected
        self._picks = self._pick_series() if snapshot.is_on_axis(place.channel) else []
        self.canvas.drawing.update()
        self.canvas.left.place_marks()

    def _set_span(self, span: Span | None) -> None:
        self._span, self._asked = span, None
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

    def _wanted(self, margin: float) -> tuple[range, Floats]:
        """The rows and times in view, and that share of the view more on each side."""
        box, rows = self.canvas.box, self._rows_in_view(margin)
        most = _MOST_IMAGE_ROWS if self.style_choice.current == IMAGE else box.height() / _PIXELS_A_WIGGLE
        stride = math.ceil(max(len(self._rows_in_view(0.0)), 1) / max(most, 1))
        left, right = (limit * MICROSECOND for limit in box.viewRange()[0])
        more, columns = margin * (right - left), int((1 + 2 * margin) * max(box.width(), 100))
        same_while_panning = range(rows.start // stride * stride, rows.stop, stride)
        return same_while_panning, np.linspace(left - more, right + more, columns)

    def _read(self) -> None:
        snapshot, (rows, times) = self._study.snapshot, self._wanted(_MARGIN)
        if snapshot is None or self._span is None or not rows:
            return
        if self._asked is None or not covers(*self._asked, *self._wanted(_MARGIN / 3)):
            self._asked = rows, times
            job = partial(
                read_section, snapshot.run, [each.index for each in self._arrivals], rows, times, self._span
            )
            self._context.reader.submit(job, partial(self._take, snapshot.run, self._channel), key=self)

    def _take(self, run: Run, channel: str, section: Section) -> None:
        if self._study.snapshot and (run, channel) == (self._study.snapshot.run, self._channel):
            self.section = section
            self.canvas.drawing.update()

    def _paint(self, painter: QPainter, frame: Frame) -> None:
        theme, section, frame = self._context.preferences.theme, self.section, frame.scaled(MICROSECOND, 1.0)
        as_image, gain = self.style_choice.current == IMAGE, 10 ** (self._gain.value() / _GAIN_NOTCHES)
        if section is not None and as_image:
            draw_image(painter, frame, section, gain, theme)
        elif section is not None:
            draw_wiggles(painter, frame, section, gain, theme.muted)
            draw_wiggles(painter, frame, section, gain, tint(theme, self._colour), only=self._selected)
        if as_image or section is None or self._selected not in section.rows:
            level = frame.down(floats([self._selected] * 2))
            draw_line(painter, floats([0.0, frame.width]), level, theme.ink, dashed=True)
        for each in self._picks:
            draw_series(painter, frame, each, theme)

    def _pick_series(self) -> list[Series]:
        arrivals = self._arrivals
        times, rows = floats([each.time for each in arrivals]), np.arange(len(arrivals), dtype=np.float64)
        doubtful = np.array([not each.trusted for each in arrivals], dtype=bool)
        by_hand = np.where([each.edit is not None and each.trusted for each in arrivals], times, np.nan)
        colour = _INK if self.style_choice.current == IMAGE else self._colour  # the image would hide its own
        return [
            Series("", times, rows, colour, doubtful=doubtful),
            Series("", by_hand, rows, self._colour + 2, "points"),
        ]

    def _load_ticks(self, _first: float, _last: float, most: float) -> Ticks:
        rows, scale = self._rows_in_view(0.0), _PRESSURE.scale(self._context.preferences.units)
        stride = math.ceil(max(len(rows), 1) / (1.4 * most))
        shots = {at: self._arrivals[at].shot for at in rows[-rows.start % stride :: stride]}
        if not self._loaded:
            return [(at, str(shot.step)) for at, shot in shots.items()]
        loads = {at: shot.conditions.load for at, shot in shots.items()}
        return [
            (at, "?" if load is None else f"{float(f'{load / scale:.3g}'):g}") for at, load in loads.items()
        ]

    def _export(self) -> None:
        if self._study.snapshot is not None:
            export_suite(self, self._context, self._study.snapshot.run.folder, self._channel)

    def _on_click(self, at: QPointF) -> None:
        if self._arrivals:
            nearest = self._arrivals[min(max(round(at.y()), 0), len(self._arrivals) - 1)]
            self._study.select(Place(nearest.channel, nearest.shot.step))
