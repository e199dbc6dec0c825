"""Shows the words that the draft left out on a guess, greyed, until the typist has passed them."""

from __future__ import annotations

from bisect import bisect_left, bisect_right

from PySide6.QtGui import QTextCursor

from editor.document.guesses import PASSAGES, Guess
from editor.ui.text.binding import Binding
from editor.ui.text.inserts import Insert, Kind
from editor.ui.text.shelves import Shelved


class LeftOutWords:
    """A few words stand in the line. More stand beside their paragraph, where they can wrap."""

    def __init__(self, binding: Binding) -> None:
        self._binding, self._view = binding, binding.view
        self._drawn: list[tuple[Guess, Insert | Shelved]] = []

    @property
    def guesses(self) -> list[Guess]:
        return [guess for guess, _ in self._drawn]

    def is_in_line(self, guess: Guess) -> bool:
        return any(isinstance(drawn, Insert) and own == guess for own, drawn in self._drawn)

    def guess_of(self, drawn: Insert | Shelved) -> Guess | None:
        return next((guess for guess, own in self._drawn if own is drawn), None)

    def worth_showing(self, guesses: list[Guess]) -> list[Guess]:
        """Those near the view, and any that take room between paragraphs, lest the page jump as it scrolls."""
        document, (top, bottom) = self._binding.job.document, map(self._binding.to_job, self._paragraphs_in_view())
        # Segments that have no text share their position with a neighbour.
        near = range(bisect_left(document.starts, top - 1) - 1, bisect_right(document.starts, bottom))
        shelved = {guess.cells[0][0] for guess, drawn in self._drawn if isinstance(drawn, Shelved)}
        wanted = (g for g in guesses if g.cells[0][0] in near or g.cells[0][0] in shelved or g.kind in PASSAGES)
        return [guess for guess in wanted if not guess.text and guess.is_marked]

    def _paragraphs_in_view(self) -> tuple[int, int]:
        """Whole ones, so that no line is wrapped anew under the typist's eyes."""
        first, last = map(self._view.document().findBlock, self._view.visible_range())
        return first.position(), last.position() + last.length()

    def show(self, guesses: list[Guess]) -> None:
        view, document = self._view, self._binding.job.document
        top, bottom = self._paragraphs_in_view()
        inline, shelved = [], []
        for guess in guesses:
            position, words = guess.span(document)[0], " ".join(guess.other.split())
            comes_first = not position or document.text[position - 1] == "\n"
            position = self._binding.to_view(position)
            fits = view.inserts.fits_in_line(words) and not comes_first
            if not fits:
                shelved.append((guess, position, words, comes_first))
            if top <= position <= bottom and (fits or not (comes_first or self._ends_paragraph(position))):
                inline.append((guess, position, words if fits else "…"))
        drawn = [(guess, own.anchor.position(), own.text) for guess, own in self._drawn]
        if drawn == [row[:3] for row in (*inline, *shelved)]:
            return
        inserts = [(guess, Insert(self._anchor(at), words, Kind.LEFT_OUT)) for guess, at, words in inline]
        passages = [(guess, Shelved(self._anchor(at), words, first)) for guess, at, words, first in shelved]
        self._drawn = [*inserts, *passages]
        view.inserts.show("left out", [insert for _, insert in inserts])
        view.shelves.show([passage for _, passage in passages])
        view.margin.renew()

    def mark_current(self, current: Guess | None) -> None:
        for guess, drawn in self._drawn:
            if drawn.current != (guess == current):
                drawn.current = guess == current
                self._view.viewport().update()

    def reveal_current(self) -> None:
        for _, drawn in self._drawn:
            if drawn.current and isinstance(drawn, Shelved):
                self._view.shelves.reveal(drawn)

    def _anchor(self, position: int) -> QTextCursor:
        return self._view.cursor_over(position, position)

    def _ends_paragraph(self, position: int) -> bool:
        return self._anchor(position).atBlockEnd()
