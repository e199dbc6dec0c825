"""Expands an abbreviation when the key after it is typed."""

from __future__ import annotations

import re
from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence

from editor.settings import Settings
from editor.ui.text.binding import Binding
from editor.ui.writing.aid import Aid, utf16_length
from editor.ui.writing.fields import Fields
from editor.writing.abbreviations import LONGEST_ABBREVIATION, Abbreviations
from editor.writing.quotes import straightened
from lattice.base.errors import RedraftError
from models.text.scripts import UNSPACED

_ENDING_KEYS = frozenset(' \r\n.,;:!?)]"”»…')
_BLANK = re.compile(r"\s")
_LOOK_BACK = 2 * LONGEST_ABBREVIATION + 8
"""In UTF-16 units, so that a run cut off here is too long to be an abbreviation."""


class Expander(Aid):
    def __init__(self, binding: Binding, settings: Settings, fields: Fields, cased: Callable[[str, int], str]) -> None:
        super().__init__(binding)
        self._settings, self._fields, self._cased = settings, fields, cased
        self.abbreviations = Abbreviations()
        self._edit_ends = (-1, -1)
        self._expanded: tuple[str, tuple[int, int], int] | None = None
        """Text and selection just after an expansion, and the caret just before it."""
        binding.edited.connect(self._on_edited)
        self._view.typed.connect(self._on_typed)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Installed only from an expansion until the next key."""
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        if event.key() in (Qt.Key.Key_Control, Qt.Key.Key_Meta, Qt.Key.Key_Shift):
            return False
        self._view.removeEventFilter(self)
        undoing = event.key() == Qt.Key.Key_Backspace or event.matches(QKeySequence.StandardKey.Undo)
        return undoing and not self._view.composing and self._take_back()

    def look_up(self, run: str) -> tuple[str, str] | None:
        """The abbreviation with which characters without blanks end, and its text."""
        forms = dict.fromkeys((run, re.split(UNSPACED, run)[-1], straightened(run)))
        found = filter(None, map(self.abbreviations.expand, forms))
        return next(found, None) if self._settings.expand_abbreviations else None

    def _on_edited(self) -> None:
        self._edit_ends = self._edit_ends[1], self._view.textCursor().position()

    def _on_typed(self, key: str) -> None:
        if key not in _ENDING_KEYS or not self._settings.expand_abbreviations:
            return
        caret = self._view.textCursor().position()
        # A comma put after a word that the draft already had must not expand it.
        if self._edit_ends != (caret - 1, caret):
            return
        before = self._view.text_between(max(0, caret - _LOOK_BACK), caret - 1)
        if (found := self.look_up(_BLANK.split(before)[-1])) and self._binding.flush():
            typed, text = found
            self._expand(typed, self._cased(text, caret - 1 - utf16_length(typed)))

    def _expand(self, typed: str, text: str) -> None:
        binding = self._binding
        caret = binding.caret
        start, ending = caret - 1 - len(typed), binding.job.document.text[caret - 1]
        self._edit_ends = (-1, -1)
        ending = "" if ending == "." and text.endswith(".") else ending
        if text + ending != binding.job.document.text[start:caret] and self._put(start, caret, text + ending):
            self._fields.enter(start, binding.caret)
            self._expanded = binding.job.document.text, binding.selection, caret
            self._view.installEventFilter(self)

    def _take_back(self) -> bool:
        binding, expanded, self._expanded = self._binding, self._expanded, None
        if not expanded or binding.pending or (binding.job.document.text, binding.selection) != expanded[:2]:
            return False
        try:
            binding.replay(backwards=True)
        except RedraftError as error:
            self.failed.emit(str(error))
        else:
            binding.select(expanded[2], expanded[2])
        return True
