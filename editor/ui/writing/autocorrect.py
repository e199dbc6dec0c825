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
        self.leaves_word: Callable[[QKeyEvent], bool] = lambda event: False
        self._is_verbatim = bool(binding.job.facts.get("verbatim"))
        self._house = QuoteStyle()
        self._begun = self._reached = -1
        """The stretch that has been typed in one go."""
        self._refused: set[int] = set()
        """Where in it a change was taken back."""
        self._change: _Change | None = None
        """Made by the latest key."""
        self._pressed_ms = 0.0
        self._after_backspace = self._took_back = self._in_burst = False
        self._has_single_mark = False
        self._view.typed.connect(self._on_typed)
        self._view.pressed.connect(self._leave_word)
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
        if (is_command or key in ("", "\t")) and self._begun < self._reached and self.leaves_word(event):
            self._leave_word()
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
            self._begun, self._has_single_mark, self._refused = caret, False, set()
        if change and change.key in ".:" and (key.isalnum() or key == "/"):  # It is an address, such as "www.".
            self._take_back(change, cursor)
        if self._in_burst or not (key in _WORD_ENDS or key in _MARKS or self._has_single_mark):
            return False
        return not self._view.claims_key(event) and self._correct(key, caret)

    def cased(self, text: str, position: int) -> str:
        """An abbreviation's text, as it would be had it been typed at a place in the view."""
        first = text.split(maxsplit=1)[0] if text[:1].isalpha() else ""
        before = self._before(position)
        if self._is_verbatim or place_of_capital(first) != 0 or not self._wants_capital(before, first, position):
            return text
        return text[0].upper() + text[1:]

    def finish_completed_word(self) -> None:
        """The caret may be past the blank after it."""
        caret = self._view.textCursor().position()
        self._capitalise_word_to(caret - self._before(caret).endswith(" "))

    def forget_typing(self) -> None:
        self._begun = self._reached = -1

    def _leave_word(self) -> None:
        cursor = self._view.textCursor()
        if cursor.anchor() == cursor.position() == self._reached:
            self._capitalise_word_to(self._reached)
        self.forget_typing()

    def _capitalise_word_to(self, stop: int) -> None:
        """If it was typed whole, and ends there."""
        if self._is_verbatim or self._view.composing or self._view.isReadOnly() or not 0 <= self._begun < stop:
            return
        block, before = self._view.document().findBlock(stop), self._before(stop)
        end = min(stop + _LOOK_BACK, block.position() + block.length() - 1)
        rest = self._view.cursor_over(stop, end).selectedText().partition(" ")[0]
        found = None if any(map(str.isalnum, rest)) else self._capital(before, rest, stop)
        if found and (position := self._typed_place(before, found[0], stop)) is not None:
            self._replace(position, before[found[0]], found[1])

    def _capital(self, before: str, marks: str, caret: int) -> tuple[int, str] | None:
        """For the word that `before` ends with: the place there of the letter to change, and its capital."""
        run = before.rpartition(" ")[2]
        place, start = place_of_capital(run + marks), len(before) - len(run)
        if place is None or not self._wants_capital(before[:start], run, caret - utf16_length(run)):
            return None
        return None if self.is_abbreviation(run) else (start + place, run[place].upper())

    def _typed_place(self, before: str, place: int, caret: int) -> int | None:
        """In the view, if that character may be changed."""
        position = caret - utf16_length(before[place:])
        return position if position >= self._begun and position not in self._refused else None

    def _correct(self, key: str, caret: int) -> bool:
        before, style = self._before(caret), self._style()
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
        if not found and key in _WORD_ENDS:
            found = self._capital(before, key.strip(), caret)
        if found and (position := self._typed_place(before, found[0], caret)) is not None:
            self._change = _Change(position, before[found[0]], found[1], key, caret + 1)
            self._replace(position, before[found[0]], found[1])
        return False

    def _wants_capital(self, before: str, word: str, position: int) -> bool:
        if not self._settings.capitalise_sentences or before[-1:] not in ("", " "):
            return False
        return begins_sentence(before, word) if before.strip() else self._opens_paragraph(position - len(before))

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
        self._refused.add(change.position)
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
        if self._refused:
            self._refused.discard(self._reached)

    def _use(self, house: QuoteStyle) -> None:
        self._house = house


def _house_style(text: str, profile: str) -> QuoteStyle:
    style = style_of_text(text)
    if style == QuoteStyle() and profile:
        with suppress(RedraftError):  # A colleague's profile may not be on this computer.
            # Its texts may mix styles. They have far more apostrophes than quotations to tell by.
            style = QuoteStyle(style_of_profile(profile).apostrophes)
    return style.filled_from(QuoteStyle(*reversed(style)))
