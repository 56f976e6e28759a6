"""Where to begin, and what was open lately."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QPushButton

from labrig.gui.commands import Commands
from labrig.gui.look.parts import (
    GAP,
    STRETCH,
    OneLine,
    button,
    centred,
    column,
    empty_out,
    holding,
    label,
    named,
    picture,
    row,
)
from labrig.gui.look.view import View
from labrig.gui.state.lab import Lab

_ACROSS, _WIDTH = 3, 960
_TILES = {  # by icon
    "play": ("Try the simulated rig", "Watch three shale plugs go through a pressure cycle."),
    "new": ("New experiment", "Describe the sample, the rig and the protocol."),
    "buffers": ("Calibrate buffers", "Measure their delay against pressure, face to face."),
    "folder": ("Open or resume a run", "Review its picks and results, or go on where it stopped."),
    "sliders": ("Open an experiment", "Change it, check the connections and run it."),
    "import": ("Import recordings", "Pick a folder of scope files from any rig."),
}


def _tile(symbol: str, pressed: Callable[[], object]) -> QPushButton:
    title, text = _TILES[symbol]
    tile = named(button("", pressed, "tile"), title)
    words = column(label(title, "section"), label(text, "muted", wrap=True), STRETCH, gap=4)
    line = row(column(picture(symbol, 28, "#2f8fd0"), STRETCH), gap=14, margins=(16, 16))
    line.addLayout(words, 1)
    tile.setLayout(line)
    tile.setFixedHeight(104)
    tile.setCursor(Qt.CursorShape.PointingHandCursor)
    return tile


class StartPage(View):
    def __init__(self, lab: Lab, commands: Commands) -> None:
        super().__init__(lab.context.preferences.recent_changed)
        self._preferences, self._commands = lab.context.preferences, commands
        offers: dict[str, Callable[[], object]] = {
            "play": commands.try_simulated_rig,
            "new": partial(commands.show, "New experiment"),
            "buffers": partial(commands.show, "Calibrate"),
            "folder": commands.choose_run,
            "sliders": commands.choose_experiment,
            "import": partial(commands.show, "Import"),
        }
        tiles = QGridLayout()
        tiles.setSpacing(GAP + 2)
        for at, offer in enumerate(offers.items()):
            tiles.addWidget(_tile(*offer), *divmod(at, _ACROSS))
            tiles.setColumnStretch(at % _ACROSS, 1)
        self._recent = column(gap=0)
        lead = label("Ultrasonic velocities and elastic constants of rock under pressure", "lead")
        heading = column(label("labrig", "brand"), lead, gap=0)
        content = holding(
            column(heading, tiles, column(label("Recent", "section"), self._recent, gap=4), gap=22)
        )
        content.setFixedWidth(_WIDTH)
        self.setLayout(column(centred(content)))

    def refresh(self) -> None:
        empty_out(self._recent)
        for path in self._preferences.recent:
            name = Path(path.parent.name, path.name) if path.suffix == ".toml" else path.name
            link = button(str(name).replace("&", "&&"), partial(self._commands.open, path), "link")
            self._recent.addWidget(holding(row(link, OneLine(str(path.parent), "small"), STRETCH)))
        if not self._preferences.recent:
            self._recent.addWidget(label("Runs and experiments that you open will be listed here.", "muted"))
