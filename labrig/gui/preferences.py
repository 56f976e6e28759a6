"""What the window remembers: units, appearance, recent runs and layout."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QObject, QSettings, QStandardPaths, Qt, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMainWindow, QSplitter

from labrig.gui.look.theme import DARK, LIGHT, Theme

# The first option of each is the usual one. A choice of unit is named for the unit that it replaces.
CHOICES = {
    "MPa": ("MPa", "psi"),
    "m/s": ("m/s", "km/s", "ft/s"),
    "appearance": ("system", "light", "dark"),
}
_MOST_RECENT = 8


class Preferences(QObject):
    changed = Signal()
    recent_changed = Signal()

    def __init__(self, settings: QSettings, parent: QObject) -> None:
        super().__init__(parent)
        self._settings = settings
        self._chosen = {name: str(settings.value(self._key(name))) for name in CHOICES}
        QGuiApplication.styleHints().colorSchemeChanged.connect(self.changed)

    def chosen(self, name: str) -> str:
        return self._chosen[name] if self._chosen[name] in CHOICES[name] else CHOICES[name][0]

    def choose(self, name: str, option: str) -> None:
        self._chosen[name] = option
        self._settings.setValue(self._key(name), option)
        self.changed.emit()

    @staticmethod
    def _key(name: str) -> str:
        return "choices/" + name.replace("/", "_")

    @property
    def units(self) -> dict[str, str]:
        """As `Table.in_units` takes them."""
        return {usual: self.chosen(usual) for usual in ("MPa", "m/s")}

    @property
    def theme(self) -> Theme:
        if self.chosen("appearance") == "system":
            return DARK if QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark else LIGHT
        return DARK if self.chosen("appearance") == "dark" else LIGHT

    @property
    def folder(self) -> Path:
        """Where new experiments are proposed."""
        documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
        return Path(str(self._settings.value("folder", str(Path(documents) / "labrig"))))

    @property
    def recent(self) -> list[Path]:
        return [Path(line) for line in str(self._settings.value("recent", "")).splitlines()]

    def add_recent(self, path: Path) -> None:
        paths = list(dict.fromkeys([path.absolute(), *self.recent]))[:_MOST_RECENT]
        self._settings.setValue("recent", "\n".join(map(str, paths)))
        self.recent_changed.emit()

    def keep_layout(self, window: QMainWindow) -> None:
        self._settings.setValue("layout/window", window.saveGeometry())
        for splitter in window.findChildren(QSplitter):
            self._settings.setValue(f"layout/{splitter.objectName()}", splitter.saveState())
        self._settings.sync()

    def restore_layout(self, window: QMainWindow) -> None:
        if isinstance(kept := self._settings.value("layout/window"), QByteArray):
            window.restoreGeometry(kept)
        for splitter in window.findChildren(QSplitter):
            if isinstance(kept := self._settings.value(f"layout/{splitter.objectName()}"), QByteArray):
                splitter.restoreState(kept)
