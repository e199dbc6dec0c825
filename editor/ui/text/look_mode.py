"""Bold, italic and underline for what is typed next."""

from __future__ import annotations

from PySide6.QtCore import QObject
from PySide6.QtGui import QFont, QTextCharFormat

from editor.document.edits.structure import TypedLooks, looks_at
from editor.document.tokens import BOLD, ITALIC, UNDERLINE
from editor.ui.text.binding import Binding


class LookMode(QObject):
    """It lasts until the caret is moved. Its signals are connected only meanwhile, so other typing costs nothing."""

    def __init__(self, binding: Binding) -> None:
        super().__init__(binding)
        self._binding, self._view = binding, binding.view
        self._following = 0
        """How much text stands after the caret, which typing leaves as it is."""

    def toggle(self, tag: str) -> bool:
        """Returns whether the look is now on. Nothing may be pending."""
        binding = self._binding
        if binding.looks is None:
            binding.edited.connect(self._note_place)
            self._view.cursorPositionChanged.connect(self._on_caret_moved)
        wanted = binding.looks.wanted if binding.looks else {}
        is_on = not wanted.get(tag, tag in looks_at(binding.job.document, binding.caret))
        binding.job.end_run()
        binding.looks = TypedLooks(binding.caret, wanted | {tag: is_on})
        self._note_place()
        self.show()
        return is_on

    def show(self) -> None:
        """Before each key, so that its letter has the look before the job has the letter."""
        wanted, style = self._binding.looks.wanted if self._binding.looks else {}, QTextCharFormat()
        if BOLD in wanted:
            style.setFontWeight(QFont.Weight.Bold if wanted[BOLD] else QFont.Weight.Normal)
        if ITALIC in wanted:
            style.setFontItalic(wanted[ITALIC])
        if UNDERLINE in wanted:
            style.setFontUnderline(wanted[UNDERLINE])
        self._view.mergeCurrentCharFormat(style)

    def _text_after_caret(self) -> int:
        return self._view.document().characterCount() - self._view.textCursor().position()

    def _note_place(self) -> None:
        self._following = self._text_after_caret()

    def _on_caret_moved(self) -> None:
        binding, cursor = self._binding, self._view.textCursor()
        passed = self._following - self._text_after_caret()
        # A completion steps past the blank after its word.
        stays = passed == 0 or (passed == 1 and self._view.document().characterAt(cursor.position() - 1) == " ")
        if binding.looks and stays and not cursor.hasSelection():
            self._note_place()
            binding.looks = binding.looks._replace(since=min(binding.looks.since, binding.caret))
            return
        binding.flush()
        binding.job.end_run()
        binding.looks = None
        binding.edited.disconnect(self._note_place)
        self._view.cursorPositionChanged.disconnect(self._on_caret_moved)
