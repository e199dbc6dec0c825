"""The fonts of the printed page."""

import sys
from contextlib import suppress
from functools import cache

from PySide6.QtGui import QFont, QFontInfo, QFontMetricsF, QImage
from PySide6.QtWidgets import QApplication

from models.text.scripts import language_of

# Lengths are in dots. Glyphs are placed on whole dots, so there must be many.
DOTS_PER_INCH = 600
POINT = DOTS_PER_INCH / 72
_FAMILIES = ["Times New Roman", "Liberation Serif", "Nimbus Roman", "Times", "Noto Serif"]
_IDEOGRAPH_FAMILIES = {
    "ja": ["Yu Mincho", "Hiragino Mincho ProN", "Noto Serif CJK JP"],
    "zh": ["SimSun", "Songti SC", "Noto Serif CJK SC"],
}
"""Left to itself, Qt takes kana from one font and ideographs from another."""


def body_font(text: str) -> QFont:
    _load_fonts()
    font = QFont(_FAMILIES)
    font.setStyleHint(QFont.StyleHint.Serif)
    if ideographs := ideograph_families(text):
        # The system's stand-in for a missing family must come before those, or they would set the digits too.
        font.setFamilies([QFontInfo(font).family(), *ideographs])
        # Qt writes no text for a glyph that a font has swapped for a local form.
        with suppress(TypeError):  # PySide 6.8 cannot name a feature.
            font.setFeature(QFont.Tag("locl"), 0)
    paper = QImage(1, 1, QImage.Format.Format_Mono)
    paper.setDotsPerMeterY(round(DOTS_PER_INCH / 0.0254))
    return QFont(font, paper)


def letters_without_font(text: str) -> str:
    """Those that would be printed as boxes."""
    _load_fonts()
    metrics = QFontMetricsF(QFont(_FAMILIES))
    return "".join(one for one in dict.fromkeys(text) if one.isalnum() and not metrics.inFontUcs4(ord(one)))


def ideograph_families(text: str) -> list[str]:
    return _IDEOGRAPH_FAMILIES.get(language_of(text) or "", [])


def _load_fonts() -> None:
    if QApplication.instance() is None:
        _application_for_fonts()


@cache
def _application_for_fonts() -> QApplication:
    """Windows and macOS always have their own platform, and only it knows their fonts."""
    return QApplication(["redraft"] if sys.platform in ("win32", "darwin") else ["redraft", "-platform", "offscreen"])
