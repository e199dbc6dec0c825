"""What the writing aids have in common."""

from __future__ import annotations

from PySide6.QtCore import QObject, Signal

from editor.document.tokens import clean
from editor.ui.text.binding import Binding
from lattice.base.errors import RedraftError


class Aid(QObject):
    said = Signal(str)
    failed = Signal(str)

    def __init__(self, binding: Binding) -> None:
        super().__init__(binding)
        self._binding, self._view = binding, binding.view

    def _put(self, start: int, stop: int, text: str) -> bool:
        """Replaces running text as one undo step, and leaves the caret after it. Nothing may be pending."""
        job = self._binding.job
        following = len(job.document.text) - stop
        try:
            with self._binding.changing_job():
                job.retype(start, stop, clean(text))
        except RedraftError as error:
            self.failed.emit(str(error))
            return False
        caret = len(job.document.text) - following
        self._binding.select(caret, caret)
        return True


def utf16_length(text: str) -> int:
    """As Qt counts it."""
    return len(text.encode("utf-16-le", "surrogatepass")) // 2
