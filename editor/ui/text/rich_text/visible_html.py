"""Pasted HTML as its reader saw it. Qt would keep deleted and hidden text, and read the Symbol font's µ as m."""

from __future__ import annotations

import re
from html import escape
from html.parser import HTMLParser
from typing import NamedTuple

_UNSEEN_TAGS = ("del", "s", "strike")
_UNSEEN_STYLE = re.compile(r"display:none|visibility:hidden|mso-hide:all|text-decoration(-line)?:[^;]*line-through")
_FONT = re.compile(r"(?<![\w-])font-family:[\"']?([^;,\"']*)")
_EMPTY_TAGS = ("br", "img", "meta", "link", "hr", "col", "input", "wbr")
_SYMBOL_LETTERS = "abcdefghiklmnopqrstuwxyzDFGLPQSWXY£³´¸¹»¬®¯·"
_SYMBOL = str.maketrans(_SYMBOL_LETTERS, "αβχδεφγηικλµνοπθρστυωξψζΔΦΓΛΠΘΣΩΞΨ≤≥×÷≠≈←→↓•")
_FROM_PRIVATE_USE = {0xF000 + code: code for code in range(0x20, 0x100)}


class _Element(NamedTuple):
    tag: str
    unseen: bool
    symbol: bool


def visible_html(html: str) -> tuple[str, list[str]]:
    """Also gives the texts that were left out."""
    parser = _Visible()
    parser.feed(html)
    parser.close()
    return "".join(parser.kept), parser.left_out


class _Visible(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.kept: list[str] = []
        self.left_out: list[str] = []
        self._open = [_Element("", unseen=False, symbol=False)]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("p", "li", "td", "th") and self._open[-1].tag == tag:  # These need not be closed.
            self._open.pop()
        values, outer = dict(attrs), self._open[-1]
        style = "".join((values.get("style") or "").lower().split())
        font = found[1] if (found := _FONT.search(style)) else (values.get("face") or "").lower()
        unseen = outer.unseen or tag in _UNSEEN_TAGS or "hidden" in values or bool(_UNSEEN_STYLE.search(style))
        if tag not in _EMPTY_TAGS:
            self._open.append(_Element(tag, unseen, font == "symbol" if font else outer.symbol))
        if not (unseen and tag in _EMPTY_TAGS):
            self.kept.append(self.get_starttag_text() or "")

    def handle_endtag(self, tag: str) -> None:
        depth = next((depth for depth in reversed(range(len(self._open))) if self._open[depth].tag == tag), 0)
        if depth:
            del self._open[depth:]
            self.kept.append(f"</{tag}>")

    def handle_data(self, data: str) -> None:
        element = self._open[-1]
        if element.tag in ("style", "script"):
            self.kept.append(data)
        elif element.unseen and data.strip():
            self.left_out.append(" ".join(data.split()))
        else:
            self.kept.append(escape(data.translate(_FROM_PRIVATE_USE).translate(_SYMBOL) if element.symbol else data))
