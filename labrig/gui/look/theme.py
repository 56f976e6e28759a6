"""The light and the dark theme. Series take Okabe and Ito's hues, which colour-blind readers tell apart."""

from dataclasses import asdict, dataclass
from pathlib import Path
from string import Template

from PySide6.QtGui import QColor, QFont, QFontDatabase, QPalette
from PySide6.QtWidgets import QApplication, QWidget

_FOLDER = Path(__file__).parent
_TYPEFACES = ("Segoe UI", "Inter", "Noto Sans", "Liberation Sans")
_TEXT_SIZE = 13  # in pixels that Qt scales with the screen


@dataclass(frozen=True)
class Theme:
    ground: str
    card: str
    rail: str
    line: str
    edge: str
    hover: str
    ink: str
    muted: str
    faint: str
    accent: str
    accent_wash: str
    on_accent: str
    warning: str
    warning_wash: str
    danger: str
    good: str
    series: tuple[str, ...]


LIGHT = Theme(
    ground="#f2f4f7",
    card="#ffffff",
    rail="#17222f",
    line="#e0e4ea",
    edge="#c6cdd6",
    hover="#edf1f5",
    ink="#1b2530",
    muted="#5b6876",
    faint="#9aa5b1",
    accent="#0a6ab0",
    accent_wash="#e1eef9",
    on_accent="#ffffff",
    warning="#8f5200",
    warning_wash="#fff1d6",
    danger="#bd2a1c",
    good="#00785a",
    series=("#0072b2", "#d55e00", "#009e73", "#c2659b", "#d08f00", "#3fa3dc", "#46515e"),
)
DARK = Theme(
    ground="#12171d",
    card="#1b222b",
    rail="#0b0f14",
    line="#2a333f",
    edge="#3d4957",
    hover="#252e39",
    ink="#e4e9ef",
    muted="#9ba8b6",
    faint="#64717f",
    accent="#56b4e9",
    accent_wash="#1b3649",
    on_accent="#08131c",
    warning="#f2b84b",
    warning_wash="#3a2e14",
    danger="#ff8373",
    good="#3ccb9f",
    series=("#56b4e9", "#f5873b", "#2fc79b", "#e394c1", "#f0d442", "#9a9cf5", "#c3ccd6"),
)


def _palette(theme: Theme) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.card), QColor(theme.ground))
    for roles, colour in (
        ((role.Base, role.Button, role.ToolTipBase), theme.card),
        ((role.Text, role.WindowText, role.ButtonText, role.ToolTipText), theme.ink),
        ((role.Highlight, role.Link, role.Accent), theme.accent),
        ((role.HighlightedText,), theme.on_accent),
        ((role.AlternateBase,), theme.hover),
        ((role.PlaceholderText,), theme.faint),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    return palette


def set_type() -> None:
    """Before any widget is made, since plots measure their text."""
    if QApplication.font().pixelSize() != _TEXT_SIZE:
        QApplication.setStyle("Fusion")
        font = QFont(next(filter(QFontDatabase.hasFamily, _TYPEFACES), QApplication.font().family()))
        font.setPixelSize(_TEXT_SIZE)
        QApplication.setFont(font)


def dress(window: QWidget, theme: Theme) -> None:
    """Give it the theme's colours and spacing. Putting widgets together is slow once they have a style."""
    template = Template((_FOLDER / "style.qss").read_text(encoding="utf-8"))
    typeface = QApplication.font().family()
    sheet = template.substitute(
        asdict(theme), folder=_FOLDER.as_posix(), typeface=typeface, text_size=_TEXT_SIZE
    )
    if sheet != window.styleSheet():
        QApplication.setPalette(_palette(theme))
        window.setStyleSheet(sheet)
