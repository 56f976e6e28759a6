"""The bars above every page: a trip, and a request to the operator."""

from PySide6.QtWidgets import QApplication, QFrame, QLineEdit

from labrig.gui.dialogs import sentence
from labrig.gui.look.parts import button, column, label, named, picture, row, set_tone, styled
from labrig.gui.state.live import LiveRun
from labrig.gui.state.operator import Request
from labrig_instruments.errors import InputError
from labrig_instruments.units import Dimension, parse_quantity, units_of
from labrig_protocols import Outcome, State
from labrig_protocols.events import ActionNeeded, Notice, Tripped


class AlarmBanner(QFrame):
    """It stays until it is acknowledged, or until a run begins and what it says of the rig is untrue."""

    def __init__(self, live: LiveRun) -> None:
        super().__init__()
        self.headline, self.details = label(kind="large", wrap=True), label(wrap=True)
        self.acknowledge = button("Acknowledge", self._clear)
        self._lines: dict[str, None] = {}
        live.began.connect(self._clear)
        live.alarmed.connect(self._on_alarm)
        live.ended.connect(self._on_end)
        line = row(picture("alarm", 36, "#ffffff"), self.acknowledge, gap=16, margins=(18, 8))
        line.insertLayout(1, column(self.headline, self.details, gap=2), 1)
        styled(self, "alarm").setLayout(line)
        self.hide()

    def _on_alarm(self, event: Tripped | ActionNeeded) -> None:
        if isinstance(event, Tripped):
            self._raise(f"Trip: {event.trip.cause}", event.trip.detail)
        else:
            self._raise(self.headline.text() or "Action needed", event.request)

    def _on_end(self, outcome: Outcome | None) -> None:
        if outcome is None:
            return
        if outcome.state is State.FAILED:
            self._raise("The run failed", outcome.reason, outcome.rig, *outcome.to_do)
        elif outcome.state is State.TRIPPED and not self.isHidden():
            self._raise(self.headline.text(), outcome.rig, *outcome.to_do, "Every saved trace is kept")

    def _raise(self, headline: str, *lines: str) -> None:
        self._lines |= dict.fromkeys(map(sentence, filter(None, lines)))
        self.headline.setText(headline)
        self.details.setText(" ".join(self._lines))
        self.show()
        QApplication.alert(self.window())
        QApplication.beep()

    def _clear(self) -> None:
        self._lines = {}
        self.headline.clear()
        self.hide()


def _how_to_write(text: str, dimension: Dimension) -> str:
    """In the unit that the request uses, which is the dial's."""
    names = [each.name for each in units_of(dimension)]
    used = [word for word in text.replace(",", " ").split() if word in names]
    return f"with its unit, as in 5 {(used or names)[0]}"


class RequestBanner(QFrame):
    """Its buttons never take the focus: a key pressed for something else must not answer for a valve."""

    def __init__(self, live: LiveRun) -> None:
        super().__init__()
        self.text, self.problem = label(kind="section", wrap=True), label(kind="small")
        self.reading = named(QLineEdit(), "Reading")
        self.done = button("Done", self._answer, "primary")
        self.decline = button("Cannot do this", self._decline)
        self._live = live
        self._request: Request | None = None
        self._answered: tuple[str, Notice | None] = ("", None)  # the last request, and the notice of its time
        self.reading.setFixedWidth(220)
        self.reading.returnPressed.connect(self._answer)
        self.decline.setToolTip("A run then stops in the safe state.")
        set_tone(self.problem, "danger")
        live.operator.changed.connect(self._follow)
        live.updated.connect(self._say_why_again)
        line = row(self.reading, self.done, self.decline, margins=(18, 10))
        line.insertLayout(0, column(self.text, self.problem, gap=2), 1)
        styled(self, "request").setLayout(line)
        self.hide()

    def _follow(self) -> None:
        request = self._live.operator.request
        if request is self._request:
            return
        self._request = request
        for part in (self.reading, self.done, self.decline):
            part.clearFocus()  # or hiding passes it on to Pause, for the next space bar to press
        self.hide()
        if request is not None:
            self.text.setText(request.text)
            self.problem.hide()
            self.reading.clear()
            self.reading.setVisible(request.dimension is not None)
            if request.dimension is not None:
                self.reading.setPlaceholderText(_how_to_write(request.text, request.dimension))
            self.show()
            if request.dimension is not None and self.window().focusWidget() is None:
                self.reading.setFocus()
            self._say_why_again()
            QApplication.alert(self.window())

    @property
    def _notice(self) -> Notice | None:
        return self._live.status.notice if self._live.status else None

    def _say_why_again(self) -> None:
        """A reading that the run refuses brings a notice, and the same request."""
        (text, known), notice = self._answered, self._notice
        if self._request and self._request.text == text and notice and notice is not known:
            self._answered = text, notice
            self._object(notice.text)

    def _object(self, problem: str) -> None:
        self.problem.setText(sentence(problem))
        self.problem.show()

    def _answer(self) -> None:
        if self._request is None:
            return
        dimension, typed = self._request.dimension, self.reading.text()
        self._answered = self._request.text, self._notice
        try:
            self._request.answer(0.0 if dimension is None else parse_quantity(typed, dimension))
        except InputError as error:
            # The parser's own example would put a dial's psi in MPa.
            bare = not any(map(str.isalpha, typed)) and "," not in typed
            self._object(f"type the reading {self.reading.placeholderText()}" if bare else str(error))

    def _decline(self) -> None:
        if self._request is not None:
            self._request.decline()
