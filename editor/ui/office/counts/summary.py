"""The open job's counts, for its summary."""

from __future__ import annotations

from PySide6.QtWidgets import QFormLayout

from editor.office.counts.earnings import earnings_of
from editor.office.counts.sheet import job_in_words
from editor.ui.dialogs.dialog import plain_label
from editor.ui.shell.job_page import JobPage


def counts_form(page: JobPage) -> QFormLayout:
    """As `redraft counts` gives them."""
    page.bookmark.save()
    form = QFormLayout()
    form.setHorizontalSpacing(24)
    for label, value in job_in_words(earnings_of(page.job.store, page.job.document)):
        form.addRow(label, plain_label(value))
    return form
