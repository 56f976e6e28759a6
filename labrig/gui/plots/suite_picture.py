"""A section of a suite, as wiggles or as an image. Its traces are one unit apart, counting downwards."""

from functools import lru_cache

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from labrig.gui.look.theme import Theme
from labrig.gui.plots.strokes import Frame, draw_line
from labrig.gui.sheets.section import Section

_SWING = 1.4  # of a trace's greatest swing at a gain of one, in spacings
_CLIP = 2.0  # spacings


def draw_wiggles(
    painter: QPainter, frame: Frame, section: Section, gain: float, colour: str, only: int | None = None
) -> None:
    """A positive swing goes up. With `only`, that row alone is drawn, in bold."""
    x = frame.across(section.times)
    shown = (x > -2) & (x < frame.width + 2)
    margin = _CLIP * section.rows.step
    for row, heights in zip(section.rows, section.heights, strict=True):
        if only in (None, row) and frame.y[0] - margin < row < frame.y[1] + margin:
            swings = np.clip(heights[shown] * (gain * _SWING), -_CLIP, _CLIP).astype(np.float64)
            draw_line(
                painter, x[shown], frame.down(row - swings * section.rows.step), colour, only is not None
            )


@lru_cache(maxsize=1)
def _image(section: Section, gain: float, theme: Theme) -> QImage:
    """Peaks are orange and troughs blue, through the colour of the card."""
    colours = [QColor(each) for each in (theme.series[0], theme.card, theme.series[1])]
    table = pg.ColorMap([0.0, 0.5, 1.0], colours).getLookupTable(nPts=255, alpha=False)
    shades = np.rint(127 * (1 + np.clip(np.nan_to_num(section.heights) * gain, -1, 1))).astype(np.uint8)
    height, width = shades.shape
    image = QImage(shades.data, width, height, width, QImage.Format.Format_Indexed8)
    image.setColorTable([QColor(*each).rgb() for each in table.tolist()])
    return image.convertToFormat(QImage.Format.Format_RGB32)


def draw_image(painter: QPainter, frame: Frame, section: Section, gain: float, theme: Theme) -> None:
    rows, times = section.rows, section.times
    left, right = frame.across(times[[0, -1]] + np.array([-0.5, 0.5]) * (times[1] - times[0]))
    top, bottom = frame.down(np.array([rows[0] - rows.step / 2, rows[-1] + rows.step / 2]))
    painter.drawImage(QRectF(QPointF(left, top), QPointF(right, bottom)), _image(section, gain, theme))
