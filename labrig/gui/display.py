"""Why Qt cannot open a window on this computer, and what to install. This module does not import Qt."""

import ctypes
import os
import re
import sys
from importlib.util import find_spec
from pathlib import Path

_DEBIAN = (
    "libegl1 libgl1 libglib2.0-0 libfontconfig1 libdbus-1-3 libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4 "
    "libxcb-keysyms1 libxcb-shape0 libxcb-randr0"
)
_FEDORA = (
    "mesa-libEGL mesa-libGL fontconfig dbus-libs libxkbcommon-x11 xcb-util-cursor xcb-util-wm "
    "xcb-util-keysyms"
)
_REINSTALL = "pip install --force-reinstall PySide6-Essentials pyqtgraph"
_REST = "Every other labrig command works without it."
NO_DISPLAY = (
    "there is no display to open the window on. Run it from a desktop, or log in with `ssh -X` (on Windows "
    f"or macOS, install an X server first). --screenshot needs no display. {_REST}"
)


def has_no_display() -> bool:
    named = any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    return sys.platform not in ("win32", "darwin") and not named


def cannot_load(error: Exception) -> str:
    library = re.search(r"lib[\w.+-]+\.so[.\d]*(?=: cannot open)", str(error))
    if library is not None:
        return (
            f"the window needs the system library {library[0]}. "
            f"On Debian or Ubuntu: sudo apt install {_DEBIAN}. On Fedora: sudo dnf install {_FEDORA}. {_REST}"
        )
    runtime = ", and install Microsoft's Visual C++ Redistributable" if sys.platform == "win32" else ""
    return f"Qt cannot be loaded ({error}). Run `{_REINSTALL}`{runtime}. {_REST}"


def cannot_start() -> str:
    """Qt's own message blames one library whatever the cause, so its X11 plug-in is tried here."""
    package = find_spec("PySide6")
    plugin = (
        Path(package.origin if package and package.origin else "").parent / "Qt/plugins/platforms/libqxcb.so"
    )
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    if platform not in ("", "xcb") or not plugin.exists():
        return f"Qt cannot start on the platform '{platform}'; unset QT_QPA_PLATFORM, or run `{_REINSTALL}`"
    try:
        ctypes.CDLL(str(plugin))
    except OSError as error:
        return cannot_load(error)
    return f"the display '{os.environ.get('DISPLAY', '')}' does not answer: {NO_DISPLAY}"
