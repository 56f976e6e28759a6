"""A section of a suite, as wiggles or as an image. Time is in µs, and the traces are one unit apart."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor

from labrig.gui.look.theme import Theme
from labrig.gui.plots.canvas import pen
from labrig.gui.sheets.section import Section

MICROSECOND = 1e-6
_SWING = 1.1  # of a trace's greatest swing at a gain of one, in spacings
_CLIP = 1.6  # spacings


class SuitePicture:
    def __init__(self, box: pg.ViewBox) -> None:
        self._image = pg.ImageItem(axisOrder="row-major")
        self._wiggles = pg.PlotCurveItem(antialias=True)
        self._selected = pg.PlotCurveItem(antialias=True)
        for item in (self._image, self._wiggles, self._selected):
            box.addItem(item, ignoreBounds=True)

    def draw(self, section: Section, as_image: bool, gain: float, theme: Theme) -> None:
        self._image.setVisible(as_image)
        self._wiggles.setVisible(not as_image)
        if as_image:
            self._draw_image(section, gain, theme)
            return
        # A column of NaN lifts the pen between one trace and the next.
        heights = np.pad(self._heights(section, gain), ((0, 0), (0, 1)), constant_values=np.nan)
        times = np.tile(np.append(section.times, np.nan) / MICROSECOND, len(section.rows))
        self._wiggles.setData(times, heights.ravel(), pen=pen(theme.muted), connect="finite")

    def highlight(self, section: Section, row: int | None, gain: float, colour: str) -> None:
        self._selected.setVisible(row is not None and row in section.rows)
        if row is not None and row in section.rows:
            heights = self._heights(section, gain)[section.rows.index(row)]
            self._selected.setData(
                section.times / MICROSECOND, heights, pen=pen(colour, 1.8), connect="finite"
            )

    def clear(self) -> None:
        for item in (self._image, self._wiggles, self._selected):
            item.setVisible(False)

    @staticmethod
    def _heights(section: Section, gain: float) -> np.ndarray:
        """Rows count down the screen, and a positive swing goes up."""
        swings = np.clip(section.heights * gain * _SWING, -_CLIP, _CLIP) * section.rows.step
        return np.asarray(np.array(section.rows)[:, np.newaxis] - swings)

    def _draw_image(self, section: Section, gain: float, theme: Theme) -> None:
        """Peaks are orange and troughs blue, through the colour of the card."""
        colours = [QColor(each) for each in (theme.series[0], theme.card, theme.series[1])]
        shades = (127.5 * (1 + np.clip(np.nan_to_num(section.heights) * gain, -1, 1))).astype(np.uint8)
        table = pg.ColorMap([0.0, 0.5, 1.0], colours).getLookupTable(nPts=256)
        self._image.setImage(shades, levels=None, autoLevels=False, lut=table)
        rows, times = section.rows, section.times / MICROSECOND
        width = times[1] - times[0]
        self._image.setRect(
            QRectF(
                times[0] - width / 2, rows.start - rows.step / 2, width * times.size, rows.step * len(rows)
            )
        )
