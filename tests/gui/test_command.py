"""`labrig gui`, in a process of its own."""

import os
import subprocess
import sys

import numpy as np
import pytest
from PySide6.QtGui import QColor, QImage

from labrig.gui.look.theme import LIGHT

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
_DISPLAYS = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")


def python(*arguments, **environment):
    bare = {name: value for name, value in os.environ.items() if name not in _DISPLAYS}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, env=bare | environment, capture_output=True, text=True, timeout=300)


def test_a_screenshot_shows_curves(demo_run, tmp_path):
    done = python(
        "-m", "labrig", "gui", demo_run, "--screenshot", tmp_path / "window.png", QT_QPA_PLATFORM="offscreen"
    )
    assert (done.returncode, done.stderr) == (0, "")
    image = QImage(str(tmp_path / "window.png")).convertToFormat(QImage.Format.Format_RGB32)
    assert image.width() >= 1366 and image.height() >= 768
    pixels = (
        np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1, 4)[:, :, 2::-1].astype(int)
    )

    def count(colour, rows, columns):
        return (np.abs(pixels[rows, columns] - QColor(colour).getRgb()[:3]).sum(axis=2) < 90).sum()

    assert count(LIGHT.muted, slice(180, 680), slice(160, 520)) > 3000  # the suite's wiggles
    assert count(LIGHT.series[0], slice(180, 340), slice(630, 1040)) > 400  # the trace
    assert all(count(colour, slice(480, 680), slice(1030, 1330)) > 200 for colour in LIGHT.series[:5])  # Cij


@on_linux
@pytest.mark.parametrize(
    ("environment", "advice"),
    [
        ({}, "ssh -X"),
        ({"QT_QPA_PLATFORM": "xcb"}, "ssh -X|apt install"),
        ({"QT_QPA_PLATFORM": "nil"}, "unset"),
    ],
)
def test_without_a_display_it_says_what_to_do(environment, advice):
    done = python("-m", "labrig", "gui", **environment)
    assert done.returncode == 1
    assert done.stderr.startswith("Error: ") and done.stderr.count("\n") == 1
    assert any(words in done.stderr for words in advice.split("|"))


def test_a_missing_library_is_named_with_its_package(tmp_path):
    (tmp_path / "PySide6.py").write_text("raise ImportError('libEGL.so.1: cannot open shared object file')")
    path = os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")])
    done = python("-m", "labrig", "gui", QT_QPA_PLATFORM="offscreen", PYTHONPATH=path)
    assert done.returncode == 1
    assert "libEGL.so.1" in done.stderr and "apt install libegl1" in done.stderr


def test_no_other_command_imports_qt():
    script = (
        "import importlib, sys; from labrig.cli import COMMANDS\n"
        "for name in COMMANDS: importlib.import_module(f'labrig.cli.{name}')\n"
        "print('PySide6' in sys.modules)"
    )
    assert python("-c", script).stdout.strip() == "False"


def test_bad_arguments_are_refused(labrig, tmp_path):
    assert "does not exist" in labrig("gui", tmp_path / "none", refused=True).output
    assert "should end in .png" in labrig("gui", "--screenshot", tmp_path / "a.txt", refused=True).output
    assert "is not a run" in labrig("gui", tmp_path, "--screenshot", tmp_path / "a.png", refused=True).output
    assert not (tmp_path / "a.png").exists()
