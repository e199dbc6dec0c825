"""The changes since the first draft or any later version, and the way back to one."""

from __future__ import annotations

from datetime import datetime
from functools import partial
from html import escape

from PySide6.QtWidgets import QDialogButtonBox, QHBoxLayout, QListWidget, QTextBrowser

from editor.document.tokens import Segment
from editor.store.history import Difference, changes_between, segments_at, versions
from editor.ui.background import Worker
from editor.ui.dialogs.dialog import Dialog, plain_label
from editor.ui.text.binding import Binding
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress

_MOST_CHANGES = 1000
_LONGEST_CHANGE = 2000


class HistoryDialog(Dialog):
    def __init__(self, binding: Binding, worker: Worker) -> None:
        super().__init__(binding.view, "Changes and earlier versions")
        self._binding, self._worker = binding, worker
        self._versions = versions(binding.job.store)
        self._chosen: list[Segment] | None = None
        self.resize(900, 520)
        self.list, self.changes, self._remark = QListWidget(), QTextBrowser(openLinks=False), plain_label()
        self.list.setAccessibleName("Versions")
        self.changes.setAccessibleName("Changes since that version")
        self.list.setFixedWidth(250)
        for version in self._versions:
            when = datetime.fromtimestamp(version.time).strftime("%d %b %H:%M:%S") if version.time else ""
            self.list.addItem(f"{when}  {version.reason}".strip())
        row = QHBoxLayout()
        row.addWidget(self.list)
        row.addWidget(self.changes)
        self.column.addLayout(row)
        self.column.addWidget(self._remark)
        self.restore = self.add_buttons(None, "Close").addButton(
            "&Restore this version", QDialogButtonBox.ButtonRole.ActionRole
        )
        self.restore.setAutoDefault(False)
        self.restore.clicked.connect(self._restore)
        self.list.currentRowChanged.connect(self._compare)
        self.finished.connect(lambda: worker.cancel("history"))
        self.list.setCurrentRow(len(self._versions) - 1)

    def _compare(self, row: int) -> None:
        self.restore.setEnabled(False)
        self._remark.setText("Comparing…")
        self._worker.request("history", partial(self._read, self._versions[row].step), lambda found: self._show(*found))

    def _read(self, step: int, progress: Progress) -> tuple[list[Segment], list[Difference]]:
        job = self._binding.job
        then = segments_at(job.store, step, progress)
        return then, changes_between(then, job.document.segments)

    def _show(self, then: list[Segment], changes: list[Difference]) -> None:
        theme, self._chosen = self._binding.view.theme, then
        rows = []
        for change in changes[:_MOST_CHANGES]:
            before, old, new, after = (escape(part[:_LONGEST_CHANGE]) for part in change[1:])
            rows.append(
                f"<p>{before} <s style='color:{theme.struck}'>{old}</s> "
                f"<u style='color:{theme.offer_text};background:{theme.offer}'>{new}</u> {after}</p>"
            )
        self.changes.setHtml(f"<div style='font-size:12pt'>{''.join(rows)}</div>")
        shown = f" The first {_MOST_CHANGES} are shown." if len(changes) > _MOST_CHANGES else ""
        self._remark.setText(f"Changes since that version: {len(changes)}.{shown} Restoring can be undone.")
        self.restore.setEnabled(True)

    def _restore(self) -> None:
        job = self._binding.job
        pairs = enumerate(zip(self._chosen or (), job.document.segments, strict=False))
        try:
            with self._binding.changing_job():
                job.apply("version", {index: then for index, (then, now) in pairs if then != now})
        except RedraftError as error:
            self._remark.setText(str(error))
            return
        self.accept()
