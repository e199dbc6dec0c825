"""Capitals at a sentence's start and the house's quotation marks, as the typist types. Backspace takes each back.

The changes are made in the view, as if they had been typed. So they reach the job as part of the same edit, and a fix
is still a fix.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QTextCursor

from editor.document.tokens import BREAK, CELL, LINE, ROW
from editor.settings import Settings
from editor.ui.background import Worker
from editor.ui.text.binding import Binding
from editor.ui.text.draft_view import BACKSPACE
from editor.ui.writing.aid import Aid, utf16_length
from editor.writing.capitals import begins_sentence, place_of_capital
from editor.writing.quotes import QuoteStyle, mark_for, second_thought, style_of_profile, style_of_text
from lattice.base.errors import RedraftError

_MODIFIER_KEYS = range(Qt.Key.Key_Shift.value, Qt.Key.Key_CapsLock.value + 1)
_CONTROL, _ALT = Qt.KeyboardModifier.ControlModifier.value, Qt.KeyboardModifier.AltModifier.value
_META = Qt.KeyboardModifier.MetaModifier.value
_WORD_ENDS = frozenset(" \r.,;:!?")
_MARKS = frozenset("'\"‘’“”")
_LOOK_BACK = 400
_MACHINE_MS, _BURST_MS = 3, 45
"""No hand presses two keys within the first, or Backspace twice within the second."""
_CHOSEN = {"curly": True, "straight": False}


class _Change(NamedTuple):
    position: int
    typed: str
    written: str
    key: str
    caret: int
    """After that key."""


class Autocorrect(Aid):
    def __init__(self, binding: Binding, settings: Settings, worker: Worker) -> None:
        super().__init__(binding)
        self._settings = settings
        self.is_abbreviation: Callable[[str], bool] = lambda run: False
        self._is_verbatim = bool(binding.job.facts.get("verbatim"))
        self._house = QuoteStyle()
        self._begun = self._reached = -1
        """The stretch that has been typed in one go."""
        self._change: _Change | None = None
        """Made by the latest key."""
        self._pressed_ms = 0.0
        self._after_backspace = self._took_back = self._in_burst = False
        self._has_single_mark = False
        self._view.typed.connect(self._on_typed)
        if not self._is_verbatim:
            text, profile = binding.job.document.text, str(binding.job.facts.get("profile") or "")
            worker.request("house style", lambda _: _house_style(text, profile), self._use)

    def handle_key(self, event: QKeyEvent) -> bool:
        """Called before the key is typed. True if that has been done here."""
        code, key = event.key(), event.text()
        if self._is_verbatim or code in _MODIFIER_KEYS:
            return False
        change, self._change, took_back, self._took_back = self._change, None, self._took_back, False
        held = event.keyCombination().toCombined()
        is_command = held & _META or (held & _CONTROL and not held & _ALT)  # Both are AltGr on Windows.
        self._note_pace(event, is_backspace=code == BACKSPACE)
        if is_command or self._view.composing:
            return False
        cursor = self._view.textCursor()
        if code == BACKSPACE:
            if took_back and self._in_burst:  # An outside expander counts on each Backspace to delete.
                cursor.deletePreviousChar()
            self._took_back = change is not None and self._take_back(change, cursor)
            return self._took_back
        if len(key) != 1 or cursor.hasComplexSelection():
            return False
        caret = cursor.selectionStart()
        if caret != self._reached or cursor.hasSelection():
            self._begun, self._has_single_mark = caret, False
        if change and change.key in ".:" and (key.isalnum() or key == "/"):  # It is an address, such as "www.".
            self._take_back(change, cursor)
        if self._in_burst or not (key in _WORD_ENDS or key in _MARKS or self._has_single_mark):
            return False
        return not self._view.claims_key(event) and self._correct(key, caret)

    def cased(self, text: str, position: int) -> str:
        """An abbreviation's text, as it would be had it been typed at a place in the view."""
        first = text.split(maxsplit=1)[0] if text[:1].isalpha() else ""
        before = self._before(position)
        if self._is_verbatim or place_of_capital(first) != 0 or not self._wants_capital(before, position):
            return text
        return text[0].upper() + text[1:]

    def _correct(self, key: str, caret: int) -> bool:
        before, style = self._before(caret), self._style()
        run = before.rpartition(" ")[2]
        self._has_single_mark = key == "'" or (self._has_single_mark and key not in " \r")
        if key in _MARKS:
            if (mark := mark_for(key, before, style)) == key:
                return False
            self._view.insertPlainText(mark)
            self._view.ensureCursorVisible()
            self._change = _Change(caret, key, mark, key, caret + 1)
            self._view.typed.emit(mark)
            return True
        found = second_thought(key, before) if style.apostrophes else None
        if not found and key in _WORD_ENDS and (place := place_of_capital(run + key.strip())) is not None:
            start = len(before) - len(run)
            if self._wants_capital(before[:start], caret - utf16_length(run)) and not self.is_abbreviation(run):
                found = start + place, run[place].upper()
        if found and (position := caret - utf16_length(before[found[0] :])) >= self._begun:
            self._change = _Change(position, before[found[0]], found[1], key, caret + 1)
            self._replace(position, before[found[0]], found[1])
        return False

    def _wants_capital(self, before: str, position: int) -> bool:
        if not self._settings.capitalise_sentences or before[-1:] not in ("", " "):
            return False
        return begins_sentence(before) if before.strip() else self._opens_paragraph(position - len(before))

    def _opens_paragraph(self, position: int) -> bool:
        """Unlike a table's cell, or a new line of the same paragraph."""
        document = self._binding.job.document
        index, place = document.token_at(max(0, self._binding.saved_position(position) - 1))
        opening = document.segments[index].tokens[place]
        return not (position and opening.text == BREAK and {CELL, LINE, ROW}.intersection(opening.tags))

    def _before(self, position: int) -> str:
        start = max(self._view.document().findBlock(position).position(), position - _LOOK_BACK)
        return self._view.cursor_over(start, position).selectedText()

    def _style(self) -> QuoteStyle:
        choice = self._settings.quotes
        return self._house if choice == "house" else QuoteStyle(_CHOSEN.get(choice), _CHOSEN.get(choice))

    def _take_back(self, change: _Change, cursor: QTextCursor) -> bool:
        stands = self._view.document().characterAt(change.position) == change.written
        if not stands or cursor.hasSelection() or cursor.position() != change.caret:
            return False
        self._replace(change.position, change.written, change.typed)
        self._begun = self._reached = change.caret  # So that the next key does not change it again.
        return True

    def _replace(self, position: int, old: str, new: str) -> None:
        self._view.cursor_over(position, position + utf16_length(old)).insertText(new)

    def _note_pace(self, event: QKeyEvent, *, is_backspace: bool) -> None:
        """An outside expander's keys come faster than a hand's, or follow the Backspaces that erase its trigger."""
        stamp = event.timestamp()
        now = stamp or time.monotonic() * 1000
        gap, self._pressed_ms = abs(now - self._pressed_ms), now
        erases = is_backspace and self._after_backspace and not event.isAutoRepeat()
        self._in_burst = gap < _BURST_MS and (self._in_burst or erases or (stamp > 0 and gap < _MACHINE_MS))
        self._after_backspace = is_backspace

    def _on_typed(self, _: str) -> None:
        self._reached = self._view.textCursor().position()
        self._begun = min(self._begun, self._reached)

    def _use(self, house: QuoteStyle) -> None:
        self._house = house


def _house_style(text: str, profile: str) -> QuoteStyle:
    style = style_of_text(text)
    if None in style and profile:
        with suppress(RedraftError):  # A colleague's profile may not be on this computer.
            return style.filled_from(style_of_profile(profile))
    return style
