"""A job that can be played, searched, copied and exported, but not changed."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QKeyEvent

from editor.ui.shell.bars import Notice
from editor.ui.shell.commands import MENU_OF

if TYPE_CHECKING:
    from editor.ui.shell.job_page import JobPage

REFUSAL = "This job is open for reading only, so it cannot be changed."
_EDITS = {
    *("split-sitting", "finish-next", "routing"),
    *("details", "take-details", "relink", "finish", "learn", "undo", "redo", "cut", "paste", "template"),
    *("accept", "accept-all", "confirm", "inaudible", "query", "settle-flag", "turn-guess"),
    *("send-for-review", "begin-review", "send-back", "accept-change", "reverse-change", "accept-changes"),
}
_EDITING_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Backspace, Qt.Key.Key_Delete)


def edits(command: str) -> bool:
    """The store refuses any other that tries. These are spared opening a dialog first."""
    return command in _EDITS or MENU_OF.get(command) in ("Format", "Table")


class ReadingOnly(QObject):
    def __init__(self, page: JobPage, notice: Notice) -> None:
        super().__init__(page)
        self._page, self._notice, view = page, notice, page.view
        view.setReadOnly(True)
        view.setTextInteractionFlags(view.textInteractionFlags() | Qt.TextInteractionFlag.TextSelectableByKeyboard)
        view.installEventFilter(self)
        page.binding.edited.connect(lambda: QTimer.singleShot(0, self, self._take_back))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            typing = event.key() in _EDITING_KEYS or (event.text() and event.text().isprintable())
            if typing and not self._page.view.claims_key(event):
                self._page.say(REFUSAL)
                return True
        return False

    def _take_back(self) -> None:
        """Qt stops only the typist's keys, not what a tool such as Replace writes into the view."""
        page = self._page
        if page.binding.pending:
            caret, document = page.view.textCursor().position(), page.job.document
            page.view.cursor_over(0, page.view.document().characterCount() - 1).insertText(document.text)
            page.job.unshown.update(range(len(document.segments)))
            page.binding.flush()
            page.binding.select(caret, caret)
            self._notice.warn(REFUSAL)
