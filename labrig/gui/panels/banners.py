"""The bars above every page: a trip, and a request to the operator."""

from PySide6.QtWidgets import QApplication, QFrame, QLineEdit

from labrig.gui.dialogs import sentence
from labrig.gui.look.parts import button, column, label, named, picture, row, set_tone, styled
from labrig.gui.state.live import LiveRun
from labrig.gui.state.operator import Request, WindowOperator
from labrig_instruments.errors import InputError
from labrig_instruments.units import parse_quantity, units_of
from labrig_protocols import Outcome, State
from labrig_protocols.events import ActionNeeded, Tripped


class AlarmBanner(QFrame):
    """It stays until it is acknowledged, whatever happens meanwhile."""

    def __init__(self, live: LiveRun) -> None:
        super().__init__()
        self.headline, self.details = label(kind="large", wrap=True), label(wrap=True)
        self.acknowledge = button("Acknowledge", self._clear)
        self._lines: dict[str, None] = {}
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


class RequestBanner(QFrame):
    """Its buttons never take the focus: a key pressed for something else must not answer for a valve."""

    def __init__(self, operator: WindowOperator) -> None:
        super().__init__()
        self.text, self.problem = label(kind="section", wrap=True), label(kind="small")
        self.reading = named(QLineEdit(), "Reading")
        self.done = button("Done", self._answer, "primary")
        self.decline = button("Cannot do this", self._decline)
        self._operator = operator
        self._request: Request | None = None
        self.reading.setFixedWidth(220)
        self.reading.returnPressed.connect(self._answer)
        self.decline.setToolTip("A run then stops in the safe state.")
        set_tone(self.problem, "danger")
        operator.changed.connect(self._follow)
        line = row(self.reading, self.done, self.decline, margins=(18, 10))
        line.insertLayout(0, column(self.text, self.problem, gap=2), 1)
        styled(self, "request").setLayout(line)
        self.hide()

    def _follow(self) -> None:
        request = self._operator.request
        if request is self._request:
            return
        self._request = request
        self.hide()  # which takes the focus from the button that answered the last one
        if request is not None:
            self.text.setText(request.text)
            self.problem.hide()
            self.reading.clear()
            self.reading.setVisible(request.dimension is not None)
            if request.dimension is not None:
                self.reading.setPlaceholderText(
                    f"with its unit, as in 5 {units_of(request.dimension)[0].name}"
                )
            self.show()
            QApplication.alert(self.window())

    def _answer(self) -> None:
        if self._request is None:
            return
        try:
            dimension = self._request.dimension
            self._request.answer(0.0 if dimension is None else parse_quantity(self.reading.text(), dimension))
        except InputError as error:
            self.problem.setText(sentence(str(error)))
            self.problem.show()

    def _decline(self) -> None:
        if self._request is not None:
            self._request.decline()
