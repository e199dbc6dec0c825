"""Shows in grey how the word being typed most likely ends."""

from __future__ import annotations

import re
import time
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QTextCursor

from editor.assist.proposer import Completer
from editor.assist.whisper.question import Question
from editor.document.navigation import word_index
from editor.settings import Settings
from editor.ui.assist.answers import RecogniserAnswers
from editor.ui.background import Worker
from editor.ui.text.binding import Binding
from editor.ui.text.draft_view import with_breaks
from editor.ui.text.inserts import Insert, Kind
from editor.ui.timers import single_shot
from models.text.scripts import UNSPACED, is_unspaced, split_run
from models.text.words import fold

_WORD_SO_FAR = re.compile(rf"\w(?:[\w'’-]|{UNSPACED})*\Z")
_LONGEST_WORD = 40
_AFTER_PAINTING_MS = 15
_SEEN_AFTER_SECONDS = 0.4
"""A fast typist who does not look must still find the best completion there on looking up."""


class InlineCompleter(QObject):
    """The job is asked about the place as it was before the word was begun, which is what the lattice can explain."""

    changed = Signal()

    def __init__(self, binding: Binding, worker: Worker, answers: RecogniserAnswers, settings: Settings) -> None:
        super().__init__(binding)
        self._binding, self._view, self._worker, self._settings = binding, binding.view, worker, settings
        self.word: str | None = None
        self._start = self._caret = -1
        self._complete: Completer = lambda letters, seen: []
        self._seen: set[str] = set()
        self._shown_at = 0.0
        self._after_painting = single_shot(self, _AFTER_PAINTING_MS, self._ask)
        self._asked = ""
        self._burst = range(0)
        """Where letters have been typed one after another. With no spaces, only that tells where a word begins."""
        answers.arrived.connect(self._on_answer)
        self._view.typed.connect(self._on_typed)
        self._view.cursorPositionChanged.connect(self.dismiss)

    def accept(self) -> None:
        """Finishes the word and steps past it, so that the next can be typed at once."""
        word, cursor = self.word, self._view.cursor_over(self._start, self._caret)
        self.dismiss()
        cursor.insertText(word or "")
        following = self._view.document().characterAt(cursor.position())
        if following == " ":
            cursor.movePosition(QTextCursor.MoveOperation.NextCharacter)
        self._view.setTextCursor(cursor)
        self._start, self._burst = -1, range(0)

    def dismiss(self) -> None:
        self._asked = ""
        self._after_painting.stop()
        self._worker.cancel("completion")
        if self.word is not None and time.monotonic() - self._shown_at > _SEEN_AFTER_SECONDS:
            self._seen.add(fold(self.word))
        self._withdraw()

    def _withdraw(self) -> None:
        if self.word is not None:
            self.word = None
            self._view.inserts.show("completion", [])
            self.changed.emit()

    def _on_typed(self, text: str) -> None:
        self.dismiss()
        caret = self._view.textCursor().position()
        self._burst = range(self._burst.start if self._burst.stop == caret - 1 else caret - 1, caret)
        if self._settings.complete_words and (text.isalpha() or is_unspaced(text)):
            self._after_painting.start()
        else:
            self._start = -1

    def _on_answer(self, question: Question) -> None:
        """A word that the typist has had time to see is not changed under their Tab."""
        seen = self.word is not None and time.monotonic() - self._shown_at > _SEEN_AFTER_SECONDS
        if self._asked and question.letters == self._asked and not seen:
            self._ask()

    def _ask(self) -> None:
        caret, document = self._view.textCursor().position(), self._view.document()
        before = self._view.text_between(max(0, caret - _LONGEST_WORD), caret)
        typed = _WORD_SO_FAR.search(before)
        if typed and is_unspaced(typed[0]):
            own = before[-len(self._burst) :] if is_unspaced(before[-1]) else split_run(typed[0])[-1]
            typed = _WORD_SO_FAR.search(own)
        at_word_end = (following := with_breaks(document.characterAt(caret))) in " \n.,;:!?)”" or is_unspaced(following)
        if not (typed and at_word_end):
            self._start = -1
            return
        start = caret - len(typed[0].encode("utf-16-le")) // 2
        if start != self._start:
            job, self._seen = self._binding.job, set()
            position = self._binding.saved_position(start)
            index, place = job.document.word_at(position)
            passed = position > job.document.token_starts(index)[place] + len(
                job.document.segments[index].tokens[place].text
            )
            self._complete = job.proposer.completer(index, word_index(job.document, index, place + passed))
        self._start, self._caret, self._asked = start, caret, typed[0]
        complete = partial(self._complete, typed[0], frozenset(self._seen))
        self._worker.request("completion", lambda _: complete(), partial(self._show, typed[0]), urgent=True)

    def _show(self, typed: str, words: list[str]) -> None:
        if words and fold(words[0]) != fold(typed) and not self._view.composing:
            self.word, self._shown_at = words[0], time.monotonic()
            rest = Insert(self._view.cursor_over(self._caret, self._caret), words[0][len(typed) :], Kind.COMPLETION)
            self._view.inserts.show("completion", [rest])
            self.changed.emit()
        else:
            self._withdraw()
