"""Colours, in light and dark."""

from __future__ import annotations

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication


@dataclass(frozen=True)
class Theme:
    page: str
    chrome: str
    line: str
    text: str
    faint: str
    accent: str
    on_accent: str
    selection: str
    heard: str
    doubt: str
    doubt_line: str
    struck: str
    offer: str
    offer_text: str
    caution: str
    caution_text: str
    guess: str
    guess_text: str


LIGHT = Theme(
    page="#fdfcfa", chrome="#f1f0ec", line="#d9d7d0", text="#1f2328", faint="#676c73", accent="#1f5fa8",
    on_accent="#ffffff", selection="#bcd6f5", heard="#cfe4fb", doubt="#fbeec9", doubt_line="#a87400",
    struck="#a03a32", offer="#dff2e2", offer_text="#14612e", caution="#fde6d2", caution_text="#8a3d00",
    guess="#ece2fb", guess_text="#5b34a3",
)  # fmt: skip
DARK = Theme(
    page="#1d2025", chrome="#262a30", line="#3b414a", text="#e1e4e8", faint="#9aa2ad", accent="#7ab4f5",
    on_accent="#10151c", selection="#35557d", heard="#27486e", doubt="#453b1e", doubt_line="#d9ab3f",
    struck="#f0968e", offer="#1f3d2a", offer_text="#95dfa9", caution="#4d3018", caution_text="#ffc08a",
    guess="#3d3158", guess_text="#cdb6fa",
)  # fmt: skip

_STYLE = """
QFrame#bar {{ background: {chrome}; border: 0; border-top: 1px solid {line}; }}
QFrame#notice {{ background: {selection}; border: 0; }}
QFrame#notice[warning="true"] {{ background: {caution}; }}
QLabel#panel {{ background: {chrome}; border-top: 1px solid {line}; padding: 10px 16px; font-size: 11pt; }}
QFrame#side {{ background: {chrome}; border: 0; border-left: 1px solid {line}; }}
QFrame#side QListWidget {{ background: {chrome}; }}
QFrame#side QListWidget::item, QTreeWidget::item {{ padding: 4px 8px; }}
QTableView#queue {{ outline: 0; }}
QTableView#queue::item {{ padding: 7px 4px 0 4px; border: 0; }}
QTableView#queue::item:selected {{ background: {selection}; color: {text}; }}
QTableView#queue QHeaderView::section {{
  background: {chrome}; border: 0; border-bottom: 1px solid {line}; padding: 5px 4px 5px 7px;
}}
QCheckBox::indicator:unchecked {{ border: 1px solid {faint}; width: 12px; height: 12px; }}
QLabel#reading {{ background: {guess_text}; color: {page}; border-radius: 4px; padding: 0 2px; }}
QLabel#caution {{ background: {caution}; color: {caution_text}; border-radius: 4px; padding: 6px 8px; }}
QLabel#warning {{ color: {caution_text}; }}
QLabel#faint {{ color: {faint}; }}
QListWidget#popup {{ background: {page}; border: 1px solid {faint}; border-radius: 6px; padding: 4px; }}
QListWidget#popup::item {{ padding: 3px 8px; border-radius: 4px; }}
QListWidget#popup::item:selected {{ background: {selection}; color: {text}; }}
QMenuBar {{ background: {chrome}; border-bottom: 1px solid {line}; }}
"""


def choose_theme(name: str) -> Theme:
    dark = name == "dark" or (name == "system" and QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark)
    return DARK if dark else LIGHT


def apply_theme(theme: Theme) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.chrome), QColor(theme.chrome))
    for colour, roles in (
        (theme.page, (role.Base, role.ToolTipBase)),
        (theme.chrome, (role.AlternateBase,)),
        (theme.text, (role.Text, role.WindowText, role.ButtonText, role.ToolTipText, role.HighlightedText)),
        (theme.faint, (role.PlaceholderText,)),
        (theme.selection, (role.Highlight,)),
        (theme.accent, (role.Link, role.Accent)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(theme.faint))
    style = _STYLE.format(**vars(theme))
    if application.styleSheet() != style:
        application.setPalette(palette)
        application.setStyleSheet(style)
