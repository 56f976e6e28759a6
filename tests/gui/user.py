"""A user at the window: real clicks, keys and drags, each followed by a wait for its effects."""

import gc
import time

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QMessageBox

from labrig.gui.launch import scratch_settings, wait_until
from labrig.gui.window import Window

PATIENCE = 120  # seconds; only a test that is about to fail waits so long
LEFT = Qt.MouseButton.LeftButton


class User:
    def __init__(self, folder, monkeypatch):
        self.folder, self.errors = folder, []
        self._monkeypatch = monkeypatch
        self.window = Window(scratch_settings(folder))
        self.lab = self.window.lab
        self.lab.context.failed.connect(self.errors.append)
        self.window.show()
        self.settle()

    def wait(self, reached):
        deadline = time.monotonic() + PATIENCE
        wait_until(lambda: reached() or time.monotonic() > deadline, every=10)
        assert reached(), f"gave up waiting; errors: {self.errors}"

    def settle(self):
        """During a run the window is never at rest, so there `wait` for something definite instead."""
        for _ in range(3):
            self.wait(lambda: self.window.settled or self.lab.rig_in_use)

    def see_run_end(self):
        self.wait(lambda: not self.lab.live.active)
        self.settle()

    def button(self, text):
        """The one in the open dialog, or else the first in view."""
        for place in (*self.boxes(), self.window):
            for each in place.findChildren(QAbstractButton):
                if text in (each.text(), each.accessibleName()) and each.isVisible() and each.isEnabled():
                    return each
        return None

    def press(self, text, choosing=None):
        """`choosing` is the answer to the file dialog that the button opens."""
        if choosing is not None:
            self.will_choose(choosing)
        self.wait(lambda: self.button(text) is not None)
        self.press_on(self.button(text))

    def press_on(self, button):
        QTest.mouseClick(button, LEFT)
        self.settle()

    def choose_from_menu(self, text):
        next(each for each in self.window.findChildren(QAction) if each.text() == text).trigger()
        if (menu := QApplication.activePopupWidget()) is not None:
            menu.close()
        self.settle()

    def will_choose(self, path):
        patch = self._monkeypatch.setattr
        patch(QFileDialog, "getExistingDirectory", lambda *_: str(path))
        for name in ("getOpenFileName", "getSaveFileName"):
            patch(QFileDialog, name, lambda *_: (str(path), ""))

    def open(self, path):
        self.press("Start")
        self.press("Open an experiment" if path.suffix == ".toml" else "Open or resume a run", path)

    def tab(self, bar, name):
        at = [bar.tabText(index) for index in range(bar.count())].index(name)
        QTest.mouseClick(bar, LEFT, pos=bar.tabRect(at).center())
        self.settle()

    def type(self, box, text):
        box.selectAll()
        QTest.keyClick(box, Qt.Key.Key_Backspace)
        QTest.keyClicks(box, text)
        self.settle()

    def key(self, *sequences):
        for sequence in sequences:
            self.window.activateWindow()
            self.wait(self.window.isActiveWindow)
            QTest.keySequence(self.window, sequence)
            self.settle()

    def click_plot(self, canvas, x, y):
        QTest.mouseClick(canvas.view.viewport(), LEFT, pos=pixel(canvas, x, y))
        self.settle()

    def drag_pick(self, to):
        """`to` is in µs."""
        view = self.window.review.pick.trace
        surface, level = view.canvas.view.viewport(), sum(view.canvas.box.viewRange()[1]) / 2
        start, end = (pixel(view.canvas, x, level) for x in (view.mark.value(), to))
        QTest.mouseMove(surface, start + QPoint(0, 1))
        QTest.mouseMove(surface, start)
        QTest.mousePress(surface, LEFT, pos=start)
        for place in ((start + end) / 2, end):
            QTest.mouseMove(surface, place)
        QTest.mouseRelease(surface, LEFT, pos=end)
        self.settle()

    def boxes(self):
        return [box for box in self.window.findChildren(QMessageBox) if box.isVisible()]

    def read_error(self):
        """What the one error dialog says. It is then closed."""
        self.wait(self.boxes)
        (box,), (_,) = self.boxes(), self.errors
        text = box.informativeText()
        self.press("Close")
        self.errors.clear()
        return text

    def close(self):
        self.window.close()
        self.wait(lambda: not self.window.isVisible())
        self.leave()

    def leave(self):
        """Widgets must be destroyed here, on the GUI thread, and not by some later test's worker."""
        if self.window is not None:
            self.window.shut_down()
            self.window.deleteLater()
            self.window = self.lab = None
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            gc.collect()


def pixel(canvas, x, y):
    return canvas.view.mapFromScene(canvas.box.mapViewToScene(QPointF(x, y)))
