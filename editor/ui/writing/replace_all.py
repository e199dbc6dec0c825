"""Makes many replacements as one undo step, a slice at a time so that the window stays alive."""

from __future__ import annotations

import time

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QProgressBar, QVBoxLayout

from editor.document.document import Changes, Document
from editor.document.edits.revising import retyped
from editor.ui.text.binding import Binding
from editor.ui.timers import single_shot
from lattice.base.errors import RedraftError

_SLICE_SECONDS = 0.05


class ReplacingAll(QDialog):
    """Works on a copy of the document, so the job changes all at once or not at all.

    Shown only if one slice is not enough. It is modal, since no other edit may come between the slices.
    """

    def __init__(self, binding: Binding, edits: list[tuple[int, int, str]]) -> None:
        super().__init__(binding.view)
        self._binding, self._edits = binding, edits
        self.total, self.error = len(edits), ""
        self._caret = binding.selection[0]
        self._original = binding.job.document.segments.copy()
        self._copy = Document(binding.job.document.placements, self._original)
        self._changes: Changes = {}
        self._timer = single_shot(self, 0, self.proceed)
        self.setWindowTitle("Replacing")
        self.setMinimumWidth(360)
        self._progress = QProgressBar(maximum=self.total, format="%v of %m")
        self._progress.setAccessibleName("Replacements made")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        column.addWidget(self._progress)
        column.addWidget(buttons)

    def proceed(self) -> None:
        deadline = time.monotonic() + _SLICE_SECONDS
        try:
            # From the last to the first, so that each is still at its place.
            while self._edits:
                self._replace(*self._edits.pop())
                if self._edits and time.monotonic() >= deadline:
                    self._progress.setValue(self.total - len(self._edits))
                    if not self.isVisible():
                        self.open()
                    self._timer.start()
                    return
            self._commit()
        except RedraftError as error:
            self.error = str(error)
        self.done(QDialog.DialogCode.Rejected if self.error else QDialog.DialogCode.Accepted)

    def done(self, result: int) -> None:
        self._timer.stop()
        super().done(result)

    def _replace(self, start: int, stop: int, text: str) -> None:
        changes = retyped(self._copy, start, stop, text, self._binding.job.proposer.speak)
        self._copy.apply(changes)
        self._changes |= changes
        if start < self._caret:
            self._caret = max(start, self._caret + len(text) - (stop - start))

    def _commit(self) -> None:
        binding = self._binding
        if binding.pending or binding.job.document.segments != self._original:
            raise RedraftError("The draft changed meanwhile, so nothing was replaced.")
        with binding.changing_job():
            binding.job.apply("replace", self._changes)
        binding.select(self._caret, self._caret)
