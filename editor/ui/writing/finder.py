"""Finds and replaces text in the draft."""

from __future__ import annotations

from bisect import bisect_left

from PySide6.QtGui import QColor, QTextCharFormat

from editor.ui.text.binding import Binding
from editor.ui.writing.aid import Aid
from editor.ui.writing.find_bar import FindBar
from editor.ui.writing.replace_all import ReplacingAll
from editor.writing.searching import Search, Span

_LONGEST_PRESET = 100
_MOST_DECORATED = 400


class Finder(Aid):
    def __init__(self, binding: Binding) -> None:
        super().__init__(binding)
        self.bar = FindBar()
        self.replacing: ReplacingAll | None = None
        self._searched = Search(""), ""
        self._found: list[Span] = []
        self.bar.changed.connect(self._on_search_changed)
        self.bar.stepped.connect(lambda backwards: self.step(backwards=backwards))
        self.bar.dismissed.connect(self._dismiss)
        self.bar.replace_one.clicked.connect(self._replace_one)
        self.bar.replace_all.clicked.connect(self._replace_all)
        binding.settled.connect(self.decorate)
        self._view.viewport_changed.connect(self.decorate)

    def open(self) -> None:
        start, stop = self._binding.selection
        selected = self._binding.job.document.text[start:stop]
        if 0 < len(selected) <= _LONGEST_PRESET and "\n" not in selected and (start, stop) not in self._spans():
            self.bar.wanted.setText(selected)
        self.bar.show()
        self.bar.wanted.setFocus()
        self.bar.wanted.selectAll()
        self.decorate()

    def step(self, *, backwards: bool) -> None:
        if not self.bar.search.wanted:
            self.open()
        elif self._binding.flush():
            start, stop = self._binding.selection
            spans = self._spans()
            at = bisect_left(spans, (start, 0)) - 1 if backwards else bisect_left(spans, (stop, 0))
            self._go_to(at)
            if not spans:
                self.said.emit(f"“{self.bar.search.wanted}” is not in the draft.")
            elif not 0 <= at < len(spans):
                self.said.emit(f"Went round to the {'end' if backwards else 'start'}.")

    def decorate(self) -> None:
        """Shades the matches in view, and counts them all."""
        binding = self._binding
        if self.bar.isHidden() or self.replacing:
            self._view.set_layer("found", [])
        elif not binding.pending:
            spans, style = self._spans(), QTextCharFormat()
            style.setBackground(QColor(self._view.theme.caution))
            style.setForeground(QColor(self._view.theme.caution_text))
            first, last = (bisect_left(spans, (binding.to_job(edge), 0)) for edge in self._view.visible_range())
            shown = spans[max(0, first - 1) : last + 1][:_MOST_DECORATED]
            self._view.set_layer("found", [(binding.to_view(a), binding.to_view(b), style) for a, b in shown])
            self.bar.count.setText(self._count(spans))

    def close(self) -> None:
        if self.replacing:
            self.replacing.reject()

    def _spans(self) -> list[Span]:
        search, text = self.bar.search, self._binding.job.document.text
        if (search, text) != self._searched:
            self._searched, self._found = (search, text), search.spans(text)
        return self._found

    def _count(self, spans: list[Span]) -> str:
        if not spans:
            return "No matches" if self.bar.search.wanted else ""
        if (selection := self._binding.selection) in spans:
            return f"{spans.index(selection) + 1:,} of {len(spans):,}"
        return f"{len(spans):,} match{'es' * (len(spans) > 1)}"

    def _go_to(self, at: int) -> None:
        if spans := self._spans():
            self._binding.select(*spans[at % len(spans)])
        self.decorate()

    def _on_search_changed(self) -> None:
        if self._binding.flush():
            start = self._binding.selection[0]
            if not self._spans():
                self._binding.select(start, start)
            self._go_to(bisect_left(self._spans(), (start, 0)))

    def _dismiss(self) -> None:
        self._view.setFocus()
        self.bar.hide()
        self.decorate()

    def _edit(self, start: int, stop: int) -> tuple[int, int, str]:
        found = self._binding.job.document.text[start:stop]
        return start, stop, self.bar.search.replacement(found, self.bar.replacement.text())

    def _replace_one(self) -> None:
        """Only a match that the typist can see selected is replaced."""
        if not self._binding.flush():
            return
        if self._binding.selection not in self._spans() or self._put(*self._edit(*self._binding.selection)):
            self.step(backwards=False)

    def _replace_all(self) -> None:
        if self.replacing or not self._binding.flush() or not self._spans():
            return
        self.replacing = ReplacingAll(self._binding, [self._edit(*span) for span in self._spans()])
        self.replacing.finished.connect(self._on_replaced)
        # With the focus back in the draft, undo takes the replacements back and not the typing in the bar.
        self._dismiss()
        self.replacing.proceed()

    def _on_replaced(self, made: int) -> None:
        replacing, self.replacing = self.replacing, None
        assert replacing
        if replacing.error:
            self.failed.emit(replacing.error)
        self.said.emit(f"Replaced {replacing.total:,}. One undo takes them back." if made else "Nothing was replaced.")
        replacing.deleteLater()
