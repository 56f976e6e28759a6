"""The controls for replaying a recorded run."""

from labrig.gui.forms.editors import SteadyChoice
from labrig.gui.look.icons import icon
from labrig.gui.look.parts import button, icon_button, label, named, row, slider, styled
from labrig.gui.look.view import View
from labrig.gui.state.playback import Playback

_SPEEDS = (0.2, 0.5, 1, 2, 5, 10, 25)  # steps a second


class PlaybackBar(View):
    def __init__(self, playback: Playback) -> None:
        super().__init__(playback.changed)
        self.back = icon_button("back", "One step back", lambda: playback.go_to(playback.position - 1))
        self.play = icon_button("play", "Play or pause", playback.toggle)
        self.forward = icon_button("forward", "One step on", lambda: playback.go_to(playback.position + 1))
        self.end = button("End replay", playback.end, "link")
        self.position, self.speed = slider("Step"), named(SteadyChoice(), "Speed")
        self._playback = playback
        self._place = label(kind="muted")
        for speed in _SPEEDS:
            self.speed.addItem(f"{speed:g} step{'' if speed == 1 else 's'}/s")
        self.speed.currentIndexChanged.connect(lambda at: playback.set_speed(_SPEEDS[at]))
        self.speed.setCurrentIndex(_SPEEDS.index(2))
        self.position.setTracking(False)
        self.position.valueChanged.connect(playback.go_to)
        parts = (self.back, self.play, self.forward, self.position, self._place, self.speed, self.end)
        styled(self, "bar").setLayout(row(label("Replay", "heading"), *parts, margins=(18, 4)))

    def refresh(self) -> None:
        playback = self._playback
        self.play.setIcon(icon("pause" if playback.playing else "play"))
        self._place.setText(f"{playback.position} of {playback.steps}")
        self.back.setEnabled(playback.position > 1)
        self.forward.setEnabled(playback.position < playback.steps)
        if not self.position.isSliderDown():
            self.position.blockSignals(True)
            self.position.setRange(1, playback.steps)
            self.position.setValue(playback.position)
            self.position.blockSignals(False)
