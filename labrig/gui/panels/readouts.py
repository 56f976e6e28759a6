"""The run's large figures, and its buttons."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QLayout, QProgressBar

from labrig.gui.commands import Commands
from labrig.gui.look.parts import STRETCH, OneLine, button, column, holding, label, row, set_tone, styled
from labrig.gui.look.view import View
from labrig.gui.sheets.readout import Readout, live_readout, recorded_readout
from labrig.gui.state.lab import Lab
from labrig.gui.state.study import Mode
from labrig_protocols import State

_MOVING = (State.STARTING, State.RAMPING, State.SETTLING, State.RECORDING)
_PACE = 100  # ms: figures that change faster cannot be read


def readout_of(lab: Lab) -> Readout:
    units, study = lab.context.preferences.units, lab.study
    played_back = study.mode is Mode.PLAYBACK
    if lab.live.status is not None and not played_back:
        return live_readout(lab.live.status, units)
    return Readout() if study.snapshot is None else recorded_readout(study.snapshot, played_back, units)


def _captioned(caption: QLabel, figure: QLabel, width: int) -> QLayout:
    figure.setMinimumWidth(width)  # so that the figures beside it stand still
    figure.setAlignment(Qt.AlignmentFlag.AlignVCenter)
    figure.setFixedHeight(44)
    return column(caption, figure, gap=0)


class Readouts(View):
    def __init__(self, lab: Lab) -> None:
        super().__init__(lab.live.updated, lab.study.changed, lab.context.preferences.changed, pace=_PACE)
        self.pressure, self.setpoint = label(kind="huge"), label(kind="huge")
        self.state, self.step, self.time = label(kind="large"), label(kind="large"), OneLine(kind="large")
        self.remark = OneLine(kind="small")
        self._lab = lab
        self._line, self._clock = label(kind="small"), label(kind="small")
        self._setpoint = holding(_captioned(label("Setpoint", "small"), self.setpoint, 220))
        self._progress = QProgressBar(maximum=1000, textVisible=False)
        set_tone(self.setpoint, "quiet")
        figures = row(
            _captioned(self._line, self.pressure, 220),
            self._setpoint,
            _captioned(label("State", "small"), self.state, 150),
            _captioned(label("Step", "small"), self.step, 130),
            _captioned(self._clock, self.time, 120),
            STRETCH,
            gap=24,
        )
        styled(self, "card").setLayout(column(figures, self._progress, self.remark, gap=4, margins=(16, 8)))

    def refresh(self) -> None:
        now = readout_of(self._lab)
        for shown, text in (
            (self._line, now.line),
            (self.pressure, now.pressure),
            (self.setpoint, now.setpoint),
            (self.state, now.state),
            (self.step, now.step),
            (self._clock, now.clock),
            (self.time, now.time),
            (self.remark, now.remark),
        ):
            shown.setText(text)
        self._setpoint.setVisible(bool(now.setpoint))
        set_tone(self.pressure, "" if now.setpoint else "quiet")
        set_tone(self.state, now.mood)
        self._progress.setValue(round(1000 * now.done))


class RunButtons(View):
    def __init__(self, lab: Lab, commands: Commands) -> None:
        super().__init__(lab.live.updated, lab.study.changed)
        self.resume = button("Resume run…", commands.resume, "primary")
        self.pause = button("Pause", lab.live.toggle_pause)
        self.measure = button("Measure now", lab.live.measure_now)
        self.stop = button("Stop", lab.live.stop, "danger")
        self._lab, self._commands = lab, commands
        self.pause.setToolTip("Hold the pressure where it is. The interlocks stay at work.")
        self.measure.setToolTip("Cut this wait short, and record the step.")
        self.stop.setToolTip("End in the safe state. The run can be resumed.")
        for each in (self.pause, self.stop):
            each.setMinimumWidth(88)
        self.setLayout(row(self.resume, self.pause, self.measure, self.stop))

    def refresh(self) -> None:
        live = self._lab.live
        state = live.status.state if live.active and live.status else None
        self.resume.setVisible(self._commands.can_resume)
        for each in (self.pause, self.measure, self.stop):
            each.setVisible(live.active)
        self.pause.setText("Continue" if state is State.PAUSED else "Pause")
        self.pause.setEnabled(state in (*_MOVING, State.PAUSED))
        self.measure.setEnabled(state is State.SETTLING)
        self.stop.setText("Hold pressure" if state is State.SECURING else "Stop")
        self.stop.setEnabled(state in (*_MOVING, State.PAUSED, State.SECURING))


class RunBadge(View):
    """In the status bar, so that the pressure and Stop are on every page."""

    def __init__(self, lab: Lab) -> None:
        super().__init__(lab.live.updated, lab.context.preferences.changed, pace=_PACE)
        self._lab = lab
        self._text = label(kind="heading")
        self.stop = button("Stop", lab.live.wind_down, "small danger")
        self.setLayout(row(self._text, self.stop, margins=(8, 0)))

    def refresh(self) -> None:
        now = readout_of(self._lab)
        self._text.setText(f"{now.state}  ·  {now.pressure}  ·  step {now.step}")
        set_tone(self._text, now.mood)
        for each in (self._text, self.stop):
            each.setVisible(self._lab.live.active)
