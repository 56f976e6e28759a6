"""Every way of moving about a suite and correcting it, with its key."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence

from labrig.gui.look.icons import icon
from labrig.gui.state.editing import Editing


class PickActions(QObject):
    def __init__(self, editing: Editing) -> None:
        super().__init__(editing)
        make, history = self._make, editing.history
        self.undo, self.redo = history.createUndoAction(self), history.createRedoAction(self)
        for action, name, keys in (
            (self.undo, "undo", ["Ctrl+Z"]),
            (self.redo, "redo", ["Ctrl+Y", "Ctrl+Shift+Z"]),
        ):
            action.setIcon(icon(name))
            action.setShortcuts([QKeySequence(key) for key in keys])
        self.next_flagged = make("Next flagged", "N", editing.go_to_flagged)
        self.moving = [
            make("Previous step", "Up", partial(editing.go_by_steps, -1)),
            make("Next step", "Down", partial(editing.go_by_steps, 1)),
            make("Previous channel", "PgUp", partial(editing.go_by_channels, -1)),
            make("Next channel", "PgDown", partial(editing.go_by_channels, 1)),
            make("Previous flagged", "Shift+N", partial(editing.go_to_flagged, backwards=True)),
            self.next_flagged,
        ]
        self.nudging = [
            make("Pick the extremum before", "Left", partial(editing.move_by_extrema, -1)),
            make("Pick the extremum after", "Right", partial(editing.move_by_extrema, 1)),
            make("Pick a sample earlier", "Shift+Left", partial(editing.move_by_samples, -1)),
            make("Pick a sample later", "Shift+Right", partial(editing.move_by_samples, 1)),
        ]
        self.accept = make("Accept", "A", editing.accept, "Vouch for this pick where it stands")
        self.exclude = make("Exclude", "X", editing.toggle_excluded, "Leave this trace out, or take it back")
        self.retrack = make("Re-track", "R", editing.retrack, "Pick the whole channel again from this pick")
        self.restore = make("Automatic", "Backspace", editing.restore, "Go back to the automatic pick")
        self.judging = [self.accept, self.exclude, self.retrack, self.restore]
        self.allow(False, False)

    def allow(self, moving: bool, correcting: bool) -> None:
        for action in self.moving:
            action.setEnabled(moving)
        for action in (*self.nudging, *self.judging):
            action.setEnabled(correcting)

    def _make(self, text: str, key: str, do: Callable[[], object], tip: str = "") -> QAction:
        action = QAction(text, self)
        action.setShortcut(QKeySequence(key))
        action.setToolTip(f"{tip or text} ({key})")
        action.triggered.connect(lambda: do())
        return action
