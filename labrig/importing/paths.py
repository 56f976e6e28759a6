"""Finding the file that a manifest names, though the manifest was written on another computer."""

import os
import unicodedata
from pathlib import Path, PureWindowsPath

_WAVEFORM_EXTENSIONS = (".csv", ".txt", ".dat", ".isf", ".wfm", ".trc", ".bin", ".lvm", ".npy")


class Finder:
    """Takes either kind of slash and, as Windows does, any letter case and a name without its extension."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._contents: dict[Path, dict[str, list[str]]] = {}
        self.moved = False
        """Whether an absolute path that leads nowhere was found beside the manifest."""

    def find(self, written: str) -> Path:
        """The file; or, if there is none, where it should have been."""
        plain = self._folder / written.replace("\\", "/")
        if os.path.exists(plain):  # noqa: PTH110  (Path.exists raises for a name that is too long)
            return plain
        windows = PureWindowsPath(written)
        if not windows.anchor:
            return self._ignoring_case(windows.parts) or plain
        for first in range(1, len(windows.parts)):
            if found := self._ignoring_case(windows.parts[first:]):
                self.moved = True
                return found
        return plain

    def _ignoring_case(self, parts: tuple[str, ...]) -> Path | None:
        path = self._folder
        for part in parts:
            names = [part] if part == ".." else self._spellings(path, _folded(part))
            if len(names) != 1:
                return None
            path /= names[0]
        return path

    def _spellings(self, folder: Path, name: str) -> list[str]:
        names = self._names_in(folder)
        return names.get(name) or [each for end in _WAVEFORM_EXTENSIONS for each in names.get(name + end, [])]

    def _names_in(self, folder: Path) -> dict[str, list[str]]:
        if folder not in self._contents:
            names = self._contents[folder] = {}
            for entry in folder.glob("*"):
                names.setdefault(_folded(entry.name), []).append(entry.name)
        return self._contents[folder]


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
