"""The menu bar."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from labrig.gui import dialogs
from labrig.gui.commands import Commands
from labrig.gui.panels.pick_actions import PickActions
from labrig.gui.preferences import CHOICES, Preferences
from labrig.gui.state.lab import Lab
from labrig.version import __version__

_CHOICE_TITLES = {"MPa": "&Pressure unit", "m/s": "&Velocity unit", "appearance": "&Appearance"}
_MOUSE = """Click a point or a wiggle to see its trace.
Drag to pan, and turn the wheel to zoom; over an axis, only that axis moves.
Double-click a plot to see all of it again.
Drag a pick's line to move it to the nearest extremum, or hold Shift to put it exactly there.

The keys for picks are listed in the Picks menu, and work on the Review page."""


def _add(menu: QMenu, text: str, do: Callable[[], object], key: str = "") -> QAction:
    action = menu.addAction(text)
    action.setShortcut(QKeySequence(key))
    action.triggered.connect(lambda: do())
    return action


def _add_choices(menu: QMenu, preferences: Preferences) -> None:
    for name, title in _CHOICE_TITLES.items():
        options = menu.addMenu(title)
        group = QActionGroup(options)
        for option in CHOICES[name]:
            text = option.capitalize() if name == "appearance" else option
            action = group.addAction(_add(options, text, partial(preferences.choose, name, option)))
            action.setCheckable(True)
            action.setChecked(preferences.chosen(name) == option)


def add_menus(
    window: QMainWindow, lab: Lab, commands: Commands, picks: PickActions, pages: Sequence[str]
) -> None:
    bar = window.menuBar()
    file, edit, view, manual = (bar.addMenu(name) for name in ("&File", "&Picks", "&View", "&Help"))

    _add(file, "&New experiment…", partial(commands.show, "New experiment"), "Ctrl+N")
    _add(file, "Open &experiment…", commands.choose_experiment, "Ctrl+E")
    _add(file, "&Save experiment", lab.draft.save, "Ctrl+S")
    file.addSeparator()
    _add(file, "&Open run…", commands.choose_run, "Ctrl+O")
    _add(file, "&Import recordings…", partial(commands.show, "Import"), "Ctrl+I")
    _add(file, "Export &report…", commands.export_report, "Ctrl+R")
    _add(file, "Show the run's &folder", commands.show_folder)
    file.addSeparator()
    _add(file, "&Quit", window.close, "Ctrl+Q")

    for group in ([picks.undo, picks.redo], picks.moving, picks.nudging, picks.judging):
        edit.addActions(group)
        edit.addSeparator()
    _add(edit, "&Sample and picking…", commands.edit_setup)

    for number, page in enumerate(pages, 1):
        _add(view, page, partial(commands.show, page), f"Ctrl+{number}")
    view.addSeparator()
    _add_choices(view, lab.context.preferences)

    _add(manual, "&Mouse and keys", partial(dialogs.tell, window, "Mouse and keys", _MOUSE), "F1")
    about = "Ultrasonic rock physics. Software does not replace a relief valve."
    _add(manual, "&About", partial(dialogs.tell, window, f"labrig {__version__}", about))
