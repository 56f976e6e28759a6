"""Line icons, drawn on a grid of 24 and tinted when they are made."""

from functools import cache

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

NEUTRAL = "#788594"  # legible on the light and on the dark theme
_PIXELS = 96  # sharp at any scale of screen

_PATHS = {
    "home": "M4 11 12 4l8 7v9h-5.5v-6h-5v6H4z",
    "sliders": "M4 7h9m4 0h3M4 17h3m4 0h9M15 4.5v5M9 14.5v5",
    "gauge": "M5.5 19a9 9 0 1 1 13 0M12 13l4-5M12 13h.01",
    "wave": "M2 12h4.5c1.5 0 1.5-8 3-8s2 16 3.7 16 1.8-11 3.2-11 1.1 3 2.6 3H22",
    "chart": "M4 4v16h16M7.5 16c2-6 5-8 12-8.5",
    "buffers": "M4 7h6.5v10H4zM13.5 7H20v10h-6.5zM1.5 12H4M20 12h2.5",
    "import": "M12 4v10m-4-4 4 4 4-4M4 15v5h16v-5",
    "export": "M12 15V4M8 8l4-4 4 4M5 14v6h14v-6",
    "folder": "M3 6h6.5l2 2.5H21V19H3z",
    "new": "M6 3h8l5 5v13H6zM12.5 11v6M9.5 14h6",
    "play": "M8 5v14l11-7z",
    "pause": "M8.5 5v14M15.5 5v14",
    "back": "M7 6v12M18 6v12l-8-6z",
    "forward": "M17 6v12M6 6v12l8-6z",
    "undo": "M8 5 4 9l4 4M4 9h10a5.5 5.5 0 0 1 0 11h-4",
    "redo": "M16 5l4 4-4 4M20 9H10a5.5 5.5 0 0 0 0 11h4",
    "remove": "M7 7l10 10M17 7 7 17",
    "alarm": "M12 3.5 22 20.5H2zM12 10v5M12 17.8h.01",
}


@cache
def icon(name: str, colour: str = NEUTRAL) -> QIcon:
    drawing = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24"><path d="{_PATHS[name]}" fill="none" '
        f'stroke="{colour}" stroke-width="1.7" stroke-linecap="round" stroke-linejoin="round"/></svg>'
    )
    picture = QPixmap(_PIXELS, _PIXELS)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        QSvgRenderer(QByteArray(drawing.encode())).render(painter)
    return QIcon(picture)
