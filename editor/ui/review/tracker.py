"""Keeps the list of changes up to date, off the UI thread."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from editor.review.agenda import Agenda
from editor.store.lock import user_name
from editor.ui.background import Worker
from editor.ui.review.items import Item, items_of
from editor.ui.text.binding import Binding
from lattice.base.progress import Progress

_REQUEST = "changes"


class ChangeTracker(QObject):
    found = Signal()

    def __init__(self, binding: Binding, worker: Worker, hand_over: int | None) -> None:
        super().__init__(binding)
        self._binding, self._worker, self._job = binding, worker, binding.job
        self.agenda = self._agenda_since(hand_over)
        self.items: list[Item] = []
        self.document = self._job.document.copy()
        """As it was when `items` were found."""
        self.has_compared = False
        self._then: Callable[[], None] | None = None

    @property
    def is_current(self) -> bool:
        return self.has_compared and not self._binding.pending and self.document.segments == self._job.document.segments

    def compare_with(self, hand_over: int | None) -> None:
        if hand_over != self.agenda.hand_over:
            self.agenda, self.items, self.has_compared = self._agenda_since(hand_over), [], False
            self.found.emit()
        self.refresh()

    def when_current(self, act: Callable[[], None]) -> None:
        """In place of whatever was waiting."""
        if self.is_current:
            act()
        else:
            self._then = act
            self.refresh()

    def refresh(self) -> None:
        if self.is_current or self._binding.pending or self._job.store.closed:
            return
        document, agenda = self._job.document.copy(), self.agenda

        def compare(progress: Progress) -> list[Item]:
            return items_of(document, agenda.changes(document.segments, progress))

        def take(items: list[Item]) -> None:
            if agenda is not self.agenda or document.segments != self._job.document.segments:
                self.refresh()
                return
            self.items, self.document, self.has_compared = items, document, True
            then, self._then = self._then, None
            self.found.emit()
            if then and self.is_current:
                then()

        self._worker.request(_REQUEST, compare, take)

    def _agenda_since(self, hand_over: int | None) -> Agenda:
        return Agenda(self._job.store, self._job.facts, user_name(), hand_over)

    def rest(self) -> None:
        self._then = None
        self._worker.cancel(_REQUEST)
