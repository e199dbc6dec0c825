"""Underlines the misspelt words in view, and offers corrections."""

from __future__ import annotations

import gc
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from PySide6.QtGui import QColor, QTextCharFormat

from editor.assist.glossary import GLOSSARY_FILES, personal_glossary
from editor.files import stamp
from editor.folders import config_folder
from editor.settings import Settings, language_tag
from editor.ui.assist.choices import ChoiceList
from editor.ui.background import Worker
from editor.ui.text.binding import Binding
from editor.ui.timers import single_shot
from editor.ui.writing.aid import Aid, utf16_length
from editor.writing.dictionaries import load_dictionary
from editor.writing.medical import with_medical_words
from editor.writing.spelling import (
    Speller,
    Word,
    personal_words,
    personal_words_path,
    save_personal_words,
    words_to_check,
)
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress

_START_MS = 1500
"""Loading a dictionary competes with the window for the interpreter, so the job is shown first."""
_REDRAW_MS = 120
_MARGIN = 600
"""Read beyond the view, so that no word or field in it is cut."""
_MOST_SUGGESTIONS = 7


class SpellChecker(Aid):
    def __init__(self, binding: Binding, settings: Settings, choices: ChoiceList) -> None:
        super().__init__(binding)
        self._settings, self._choices = settings, choices
        # Its own thread: completions must not wait behind a dictionary or a search for suggestions.
        self.worker = Worker(self)
        self.worker.failed.connect(self.failed)
        self._speller: Speller | None = None
        self._suits = False
        self._sources: object = None
        self._ignored: list[str] = []
        self._typing_at = -1
        self._language = self._language_at_opening = language_tag(settings.spelling)
        self._start = single_shot(self, _START_MS, self.load)
        self._redraw = single_shot(self, _REDRAW_MS, self._decorate)
        binding.edited.connect(self._on_edited)
        binding.settled.connect(self._redraw_soon)
        binding.settled.connect(self._note_language)
        self._view.viewport_changed.connect(self._redraw_soon)
        self._view.cursorPositionChanged.connect(self._on_caret_moved)

    def reload(self) -> None:
        if (sources := self._current_sources()) != self._sources:
            self._sources, self._speller, self._suits = sources, None, False
            for name in ("dictionary", "next"):
                self.worker.cancel(name)
            self._start.start()
            self._language = language_tag(self._settings.spelling)
            if self._language != self._language_at_opening:
                self._language_at_opening = self._language
                self._note_language()
        self._decorate()

    def load(self, then: Callable[[], None] = lambda: None) -> None:
        name, text, ignored = self._settings.spelling, self._binding.job.document.text, list(self._ignored)

        def prepare(progress: Progress) -> tuple[Speller, bool]:
            allowed = [*personal_words(), *personal_glossary(), *self._binding.job.proposer.expected_words(), *ignored]
            speller = Speller(with_medical_words(load_dictionary(name, progress), language_tag(name)), allowed)
            return speller, speller.suits(text, progress)

        def use(prepared: tuple[Speller, bool]) -> None:
            self._speller, self._suits = prepared
            self._language = language_tag(name) if self._suits else ""
            if not self._suits and self._binding.job.facts.get("spelling_language") == language_tag(name):
                self._note_language()
            gc.freeze()  # As for the job: a full collection would walk every word of the dictionary.
            self._decorate()
            then()

        self._start.stop()
        if name:
            self.worker.request("dictionary", prepare, use)

    def go_to_next(self) -> None:
        if not self._settings.spelling:
            self.said.emit("Spelling is not checked. Choose a dictionary in the Edit menu.")
        elif self._speller is None:
            self.said.emit("Loading the dictionary…")
            self.load(partial(self._if_unmoved(), self.go_to_next))
        elif not self._suits:
            self.said.emit("This job is not in the dictionary's language. Choose another in the Edit menu.")
        else:
            start, stop = self._binding.selection
            find = partial(self._speller.next_misspelt, self._binding.job.document.text, stop + (stop > start))
            self.worker.request("next", find, partial(self._if_unmoved(), self._select), urgent=True)

    def misspelt_at_caret(self) -> Word | None:
        if self._speller is None or not self._suits:
            return None
        caret, verdicts = self._view.textCursor().selectionStart(), self._speller.verdicts
        wrong = (
            one for one in self._words_in_view() if one.start <= caret <= one.stop and verdicts.get(one.text) is False
        )
        to_job = self._binding.to_job
        return next((Word(to_job(one.start), to_job(one.stop), one.text) for one in wrong), None)

    def find_corrections(self, word: Word, show: Callable[[list[tuple[str, Callable[[], None]]]], None]) -> None:
        """`show` gets the choices, each with what takes it, unless the typist has moved on by then."""

        def found(suggestions: list[str]) -> None:
            rows: list[tuple[str, Callable[[], object]]]
            rows = [(one, partial(self._put, word.start, word.stop, one)) for one in suggestions]
            rows.append((f"Add “{word.text}” to my list", partial(self._allow, word.text, for_good=True)))
            rows.append(("Ignore it for now", partial(self._allow, word.text, for_good=False)))
            show([(label, partial(if_unmoved, take)) for label, take in rows])

        if_unmoved = self._if_unmoved()
        if self._speller:
            suggest = partial(self._speller.suggestions, word.text, _MOST_SUGGESTIONS)
            self.worker.request("next", suggest, partial(if_unmoved, found), urgent=True)

    def close(self) -> None:
        self._suits = False
        self._start.stop()
        self._redraw.stop()
        self.worker.close()

    def _note_language(self) -> None:
        """For exports. Only an edit or a choice of dictionary does it, so looking at a colleague's job does not."""
        job = self._binding.job
        if job.facts.get("spelling_language", "") != self._language:
            with suppress(RedraftError):
                job.set_facts(spelling_language=self._language)

    def _current_sources(self) -> object:
        glossaries = [stamp(config_folder() / name) for name in GLOSSARY_FILES.values()]
        return (
            self._settings.spelling,
            stamp(personal_words_path()),
            glossaries,
            self._binding.job.proposer.sitting.terms,
        )

    def _if_unmoved(self) -> Callable[..., None]:
        """Makes a call only if the typist has done nothing from now until then."""
        binding = self._binding
        state = binding.job.document.text, binding.selection

        def call(function: Callable[..., None], *arguments: object) -> None:
            if not binding.pending and (binding.job.document.text, binding.selection) == state:
                function(*arguments)

        return call

    def _select(self, word: Word | None) -> None:
        if word is None or self._speller is None:
            self.said.emit("No misspelt words.")
            return
        self._binding.select(word.start, word.stop)
        self.find_corrections(word, partial(self._offer, word))

    def _offer(self, word: Word, rows: list[tuple[str, Callable[[], None]]]) -> None:
        self._choices.offer(self._binding.to_view(word.start), [label for label, _ in rows], lambda row: rows[row][1]())

    def _allow(self, word: str, *, for_good: bool) -> None:
        if for_good:
            try:
                save_personal_words([*personal_words(), word])
            except RedraftError as error:
                self.failed.emit(str(error))
                return
            self._sources = self._current_sources()
        else:
            self._ignored.append(word)
        if self._speller:
            self._speller.allow(word)
        end = self._binding.selection[1]
        self._binding.select(end, end)
        self._decorate()

    def _redraw_soon(self) -> None:
        if self._suits:
            self._redraw.start(_REDRAW_MS)

    def _on_edited(self) -> None:
        was, self._typing_at = self._typing_at, self._view.textCursor().position()
        if self._suits and (was < 0 or abs(was - self._typing_at) > 1):
            # Typing begins here, perhaps in a word that is underlined.
            self._redraw.start(0)

    def _on_caret_moved(self) -> None:
        if self._typing_at >= 0 and self._view.textCursor().position() != self._typing_at:
            self._typing_at = -1
            self._redraw_soon()

    def _decorate(self) -> None:
        speller = self._speller
        if speller is None or not self._suits:
            self._view.set_layer("spelling", [])
            return
        words = [word for word in self._words_in_view() if not word.start <= self._typing_at <= word.stop]
        if unknown := {word.text for word in words}.difference(speller.verdicts.copy()):
            self.worker.request("check", partial(speller.check, unknown), lambda _: self._decorate())
        style = QTextCharFormat()
        style.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
        style.setUnderlineColor(QColor(self._view.theme.struck))
        wrong = (word for word in words if speller.verdicts.get(word.text) is False)
        self._view.set_layer("spelling", [(word.start, word.stop, style) for word in wrong])

    def _words_in_view(self) -> list[Word]:
        """Read from the view, and at its positions, since typing may be pending."""
        top, bottom = self._view.visible_range()
        begin, end = max(0, top - _MARGIN), min(bottom + _MARGIN, self._view.document().characterCount() - 1)
        text = self._view.text_between(begin, end)
        words, read, position = [], 0, begin
        for word in words_to_check(text):
            position, read = position + utf16_length(text[read : word.start]), word.start
            stop = position + utf16_length(word.text)
            if stop >= top and position <= bottom + _MARGIN // 3:
                words.append(Word(position, stop, word.text))
        return words
