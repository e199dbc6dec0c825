"""The open job's counts, for its summary."""

from editor.office.counts.earnings import earnings_of
from editor.office.counts.sheet import job_in_words
from editor.ui.shell.job_page import JobPage


def counts_of(page: JobPage) -> list[tuple[str, str]]:
    """Labels and values, as `redraft counts` gives them."""
    page.bookmark.save()
    return job_in_words(earnings_of(page.job.store, page.job.document))
