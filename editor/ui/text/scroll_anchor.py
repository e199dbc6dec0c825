"""Keeps the typist's place while the text rewraps. Qt keeps the scroll bar's pixels, which then mean another place."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QTextEdit

_SCREENFUL_LETTERS = 20_000


@contextmanager
def place_kept(view: QTextEdit, height_before: int) -> Iterator[None]:
    """The caret's line stays at its height if it was in view, and otherwise the top line does."""
    if not view.isVisible():
        yield
        return
    bar, document, anchor = view.verticalScrollBar(), view.document(), view.textCursor()
    at_start, shows_caret = bar.value() == 0, 0 <= view.cursorRect().center().y() <= height_before
    if not shows_caret:
        anchor = view.cursorForPosition(QPoint(0, 0))
    top = view.cursorRect(anchor).top()
    yield
    # A long document is laid out bit by bit, and the bar reaches only as far as that has come.
    beyond = document.findBlock(min(anchor.position() + _SCREENFUL_LETTERS, document.characterCount() - 1))
    reached = round(document.documentLayout().blockBoundingRect(beyond).bottom())
    line, height = view.cursorRect(anchor), view.viewport().height()
    if at_start and (not shows_caret or line.bottom() <= height):
        return
    wanted = bar.value() + line.top() - min(max(top, 0) if shows_caret else top, height - line.height())
    bar.setMaximum(max(bar.maximum(), reached - height))
    bar.setValue(wanted)
