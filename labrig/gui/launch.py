"""Starting Qt and the window, for a person or for a screenshot."""

import gc
import os
import signal
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEventLoop, QSettings, Qt, QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from labrig.gui.display import cannot_start
from labrig.gui.window import LAPTOP, Window
from labrig_instruments.errors import LabrigError

_SETTLED_TURNS = 3  # of the event loop: a layout that changes asks for more to be drawn


def application() -> QApplication:
    """Where Qt would abort, this says what to install and exits."""

    def on_message(kind: QtMsgType, _context: object, _text: str) -> None:
        if kind is QtMsgType.QtFatalMsg:
            print(f"Error: {cannot_start()}", file=sys.stderr, flush=True)
            os._exit(1)  # Qt aborts as soon as this returns

    if isinstance(running := QApplication.instance(), QApplication):
        return running
    qInstallMessageHandler(on_message)
    made = QApplication(["labrig"])
    qInstallMessageHandler(None)
    return made


def show_window(path: Path | None) -> None:
    """Until it is closed. Ctrl-C and a request to terminate close it through the safe state."""
    running = application()
    window = Window(QSettings("labrig", "labrig"))
    gc.freeze()  # what exists now lasts, so collections need not stall the window by going through it
    for name in ("SIGINT", "SIGTERM", "SIGBREAK", "SIGHUP"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            signal.signal(getattr(signal, name), lambda *_: QTimer.singleShot(0, window.leave))
    room = window.screen().availableSize()
    if window.width() >= room.width() or window.height() >= room.height():
        window.resize(window.size().boundedTo(room))
        window.showMaximized()
    else:
        window.show()
    if path is not None:
        QTimer.singleShot(0, lambda: window.commands.open(path))
    try:
        running.exec()
    finally:
        window.shut_down()


def wait_until(reached: Callable[[], bool], every: int = 1) -> None:
    """Run the event loop, and ask `every` so many ms while it is free."""
    loop = QEventLoop()
    timer = QTimer(loop, interval=every, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: loop.quit() if reached() else None)
    timer.start()
    loop.exec()
    timer.timeout.disconnect()


def settle(window: Window) -> None:
    """Run the event loop until all that has been asked for is on screen."""
    for _ in range(_SETTLED_TURNS):
        wait_until(lambda: window.settled, every=5)


def scratch_settings(folder: Path) -> QSettings:
    """The usual preferences, kept in that folder and not among the user's own."""
    settings = QSettings(str(folder / "settings.ini"), QSettings.Format.IniFormat)
    settings.setValue("folder", str(folder))
    return settings


def save_screenshot(path: Path | None, target: Path) -> None:
    application()
    qInstallMessageHandler(lambda *_: None)  # the offscreen platform remarks on what it cannot do
    with tempfile.TemporaryDirectory(prefix="labrig-") as scratch:
        settings = scratch_settings(Path(scratch))
        window, errors = Window(settings), list[BaseException]()
        try:
            window.lab.context.failed.connect(errors.append)
            window.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
            window.resize(*LAPTOP)
            window.show()
            if path is not None:
                window.commands.open(path)
            settle(window)
            if window.lab.study.place is not None:
                window.show_page("Review")
                settle(window)
            if errors:
                raise errors[0]
            if not window.grab().save(str(target)):
                raise LabrigError(f"--screenshot: {target} cannot be written; check that its folder exists")
        finally:
            window.shut_down()
            settings.sync()
            qInstallMessageHandler(None)
