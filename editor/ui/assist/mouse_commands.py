"""What the mouse does with the draft's words: a click on a proposal, and the context menu."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from PySide6.QtCore import QObject, QPoint, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from editor.assist.proposals import Proposal
from editor.ui.assist.guess_switch import GuessSwitch
from editor.ui.assist.proposal_overlay import Offer, ProposalOverlay
from editor.ui.background import Worker
from editor.ui.text.binding import Binding
from editor.ui.text.inserts import Insert
from editor.ui.text.text_styler import speaker
from editor.ui.writing.spell_checker import SpellChecker
from lattice.base.errors import RedraftError
from models.text.scripts import join_words

_ALWAYS = (("play-from-caret", "query", "inaudible"), ("cut", "copy", "paste"))
_IN_TABLE = ("row-above", "row-below", "column-before", "column-after", "delete-row", "delete-column", "table-to-text")

Row = tuple[str, Callable[[], None]]


class MouseCommands(QObject):
    failed = Signal(str)

    def __init__(
        self,
        binding: Binding,
        worker: Worker,
        helpers: tuple[ProposalOverlay, GuessSwitch, SpellChecker],
        actions: dict[str, QAction],
    ) -> None:
        super().__init__(binding)
        self._binding, self._view, self._worker, self._actions = binding, binding.view, worker, actions
        self._proposal_overlay, self._guess_switch, self._spelling = helpers
        self._view.proposal_clicked.connect(self._on_clicked)
        self._view.menu_requested.connect(self._show_menu)

    def _on_clicked(self, insert: Insert) -> None:
        if offer := next((offer for offer in self._proposal_overlay.offers if offer.insert is insert), None):
            self._guarded(partial(self._proposal_overlay.judge, accept=True, seen=offer))

    def _guarded(self, act: Callable[[], None]) -> None:
        try:
            if self._binding.flush():
                act()
        except RedraftError as error:
            self.failed.emit(str(error))

    def _show_menu(self, position: QPoint) -> None:
        menu = QMenu(self._view)
        menu.aboutToHide.connect(menu.deleteLater)
        editable = self._binding.flush() and not self._view.isReadOnly()
        if editable and (offer := self._offer_at_caret()):
            words = join_words(offer.proposal.words)
            accept = (f"Accept “{words}”" if words else "Accept the deletion") + " ⚠" * bool(offer.proposal.marked)
            for title, verdict in ((accept, True), ("Reject", False)):
                self._add(menu, None, (title, partial(self._proposal_overlay.judge, accept=verdict, seen=offer)))
        if editable and self._guess_switch.current:
            self._add(menu, None, self._guess_switch.as_alternatives()[0])
            menu.addAction(self._actions["settle-flag"])
        menu.addSeparator()
        if editable:
            self._add_spellings(menu)
            self._add_alternatives(menu)
        if editable and speaker(self._view.textCursor().block()):
            menu.addAction(self._actions["rename-speaker"])
        if editable and self._view.textCursor().currentTable():
            table = menu.addMenu("Table")
            table.addActions([self._actions[name] for name in _IN_TABLE])
        for names in _ALWAYS:
            menu.addSeparator()
            menu.addActions([self._actions[name] for name in names])
        menu.popup(position)

    def _offer_at_caret(self) -> Offer | None:
        caret = self._view.textCursor()
        anchors = ((offer, offer.insert.anchor) for offer in self._proposal_overlay.offers)
        touched = (
            offer
            for offer, anchor in anchors
            if anchor.selectionStart() <= caret.selectionEnd() and caret.selectionStart() <= anchor.selectionEnd()
        )
        return next(touched, None)

    def _add_spellings(self, menu: QMenu) -> None:
        if word := self._spelling.misspelt_at_caret():
            rows = menu.addMenu(_literal(f"Spellings of “{word.text}”"))
            self._spelling.find_corrections(word, self._filling(rows))

    def _add_alternatives(self, menu: QMenu) -> None:
        alternatives, fill = self._proposal_overlay.alternatives, self._filling(menu.addMenu("Alternatives"))

        def show(found: list[Proposal]) -> None:
            fill(list(map(alternatives.row_for, found)))

        self._worker.request("alternatives", alternatives.search_at_caret(), show, urgent=True)

    def _filling(self, menu: QMenu) -> Callable[[list[Row]], None]:
        """Rows that take time to find have a menu of their own, so that nothing shifts under the pointer."""
        waiting = menu.addAction("Looking…")
        waiting.setEnabled(False)

        def fill(rows: list[Row]) -> None:
            with suppress(RuntimeError):  # The menu has closed meanwhile.
                for row in rows:
                    self._add(menu, waiting, row)
                waiting.setText("None")
                waiting.setVisible(not rows)

        return fill

    def _add(self, menu: QMenu, before: QAction | None, row: Row) -> None:
        action = QAction(_literal(row[0]), menu)
        action.triggered.connect(lambda: self._guarded(row[1]))
        menu.insertAction(before, action)  # type: ignore[arg-type]


def _literal(title: str) -> str:
    return title.replace("&", "&&")
