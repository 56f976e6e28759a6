"""Errors, questions and the choice of files. The window goes on drawing behind every one of them."""

import traceback
from collections.abc import Callable, Mapping
from itertools import count
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from labrig.gui.look.parts import styled
from labrig.gui.wording import without_flags
from labrig_instruments.errors import InputError, LabrigError


def sentence(text: str) -> str:
    """A message as a sentence. A name or a path that begins it keeps its letter case."""
    text = without_flags(text)
    first = text.partition(" ")[0].rstrip(";")
    text = text[0].upper() + text[1:] if first.isalpha() and not first.startswith(("vp", "vs")) else text
    return text if text.endswith((".", "?", "!")) else f"{text}."


def explained(error: BaseException) -> str:
    """What went wrong, and what to do."""
    if isinstance(error, LabrigError):
        return sentence(str(error))
    if isinstance(error, OSError):
        cause = f"{error.filename}: {error.strerror}" if error.filename else str(error)
        return f"{cause}. Check that the place exists, that you may write to it, and that the disk has room."
    return (
        f"labrig met a fault of its own ({error!r}). Saved traces are safe, and a run in progress goes on. "
        "Please report it, with the details."
    )


def _box(parent: QWidget, headline: str, text: str) -> QMessageBox:
    box = QMessageBox(parent)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setWindowTitle("labrig")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(headline)
    box.setInformativeText(text)
    return box


def tell(parent: QWidget, headline: str, text: str, details: str = "") -> None:
    """Not modal, so that Stop stays within reach. A message that is already up is not shown twice."""
    if any(box.isVisible() and box.informativeText() == text for box in parent.findChildren(QMessageBox)):
        return
    box = _box(parent, headline, text)
    box.setDetailedText(details)
    box.addButton("Close", QMessageBox.ButtonRole.RejectRole)
    box.setModal(False)
    box.show()


def show_error(parent: QWidget, error: BaseException) -> None:
    foreseen = isinstance(error, LabrigError | OSError)
    details = "" if foreseen else "".join(traceback.format_exception(error))
    tell(parent, "That could not be done", explained(error), details)


def ask(parent: QWidget, question: str, text: str, answers: Mapping[str, Callable[[], object]]) -> None:
    """Offer the answers, and Cancel, which is what Enter and Escape choose."""
    box = _box(parent, question, text)
    for name, answer in answers.items():
        offered = box.addButton(name, QMessageBox.ButtonRole.AcceptRole)
        styled(offered, "primary" if name == next(iter(answers)) else "")
        offered.style().polish(offered)
        offered.clicked.connect(lambda _=False, answer=answer: QTimer.singleShot(0, parent, answer))
    box.setDefaultButton(box.addButton("Cancel", QMessageBox.ButtonRole.RejectRole))
    box.open()


def choose_folder(parent: QWidget, title: str, start: Path) -> Path | None:
    chosen = QFileDialog.getExistingDirectory(parent, title, str(start))
    return Path(chosen) if chosen else None


def choose_file(parent: QWidget, title: str, start: Path, kinds: str) -> Path | None:
    chosen, _ = QFileDialog.getOpenFileName(parent, title, str(start), f"{kinds};;All files (*)")
    return Path(chosen) if chosen else None


def choose_target(
    parent: QWidget, title: str, proposed: Path, kinds: tuple[str, ...], may_replace: bool = True
) -> Path | None:
    """A file to write. A name without an ending takes that of the chosen kind."""
    filters = {f"{kind.upper()} (*.{kind})": kind for kind in kinds}
    options = QFileDialog.Option(0) if may_replace else QFileDialog.Option.DontConfirmOverwrite
    chosen, chosen_filter = QFileDialog.getSaveFileName(
        parent, title, str(proposed), ";;".join(filters), "", options
    )
    if not chosen:
        return None
    if not may_replace and Path(chosen).is_file():
        raise InputError(f"{chosen} already exists, and is not overwritten; choose another name")
    if Path(chosen).suffix:
        return Path(chosen)
    # The dialog asked about overwriting only under the name as typed.
    return free_name(Path(f"{chosen}.{filters.get(chosen_filter, kinds[0])}"))


def free_name(path: Path) -> Path:
    """That path, or the first of `name-2`, `name-3`, ... that does not exist."""
    names = (path if number == 1 else path.with_stem(f"{path.stem}-{number}") for number in count(1))
    return next(name for name in names if not name.exists())
