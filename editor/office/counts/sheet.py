"""The table by which an office pays: sums for each person, role and period. Only its last step rounds."""

from __future__ import annotations

from calendar import monthrange
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from editor.office.counts.books import Books
from editor.office.counts.earnings import Earnings
from editor.office.counts.size import Size
from editor.office.counts.time_spent import Role, Share
from editor.people import person_key
from lattice.base.errors import RedraftError

PERIODS = ("day", "week", "month", "all")
NO_NAME = "(no name recorded)"
AMOUNTS = (
    "Words",
    "Lines of 65 characters",
    "Characters with spaces",
    "Visible characters",
    "Audio minutes",
    "Editing minutes",
)
Cell = str | int | Decimal | date


class Scope(NamedTuple):
    period: str = "month"
    """Weeks begin on Monday."""
    first: date | None = None
    last: date | None = None
    """Both are included."""
    by_job: bool = False


class Sheet(NamedTuple):
    columns: tuple[str, ...]
    rows: list[tuple[Cell, ...]]
    warnings: list[str]
    """What is missing from the rows."""


@dataclass
class _Sum:
    jobs: int = 0
    size: Size = field(default_factory=Size)
    seconds: float = 0.0
    handed_over: date | None = None


def sheet_of(books: Books, scope: Scope) -> Sheet:
    if scope.first and scope.last and scope.first > scope.last:
        raise RedraftError(f"The first day, {scope.first}, comes after the last, {scope.last}.")
    days = [share.day for job in books.jobs for share in (*job.credits, *job.seconds)]
    first, last = scope.first or date.min, scope.last or date.max
    if scope.period == "all" and days:
        first, last = scope.first or min(days), scope.last or max(days)
    sums: defaultdict[tuple[date, date, str, Role, int], _Sum] = defaultdict(_Sum)

    def sum_for(share: Share, job: int) -> _Sum:
        if not first <= share.day <= last:
            return _Sum()
        start, end = _period(share.day, scope.period)
        return sums[max(start, first), min(end, last), *share.post, job if scope.by_job else -1]

    for number, job in enumerate(books.jobs):
        for share, credit in job.credits.items():
            total = sum_for(share, number)
            total.jobs, total.size, total.handed_over = total.jobs + 1, total.size + credit.size, share.day
        for share, seconds in job.seconds.items():
            sum_for(share, number).seconds += seconds
    rows: list[tuple[Cell, ...]] = []
    names = _spellings(books.jobs)
    for key in sorted(sums, key=lambda key: (key[0], not key[2], key[2], key[3] != Role.TYPIST, key[4])):
        (start, end, person, role, number), total = key, sums[key]
        who, about = names[person], _about(books.jobs[number], (person, role), total) if scope.by_job else ()
        rows.append((start, end, who or NO_NAME, role.value, total.jobs, *amounts(total.size, total.seconds), *about))
    about_columns = ("Handed over", "Job", "Title", "Note") * scope.by_job
    within = (scope.first or date.min, scope.last or date.max)
    lost = [
        f"A job that could not be read was deleted on {day}." for day in books.lost if within[0] <= day <= within[1]
    ]
    return Sheet(("From", "To", "Typist", "Role", "Jobs", *AMOUNTS, *about_columns), rows, [*books.unread, *lost])


def job_in_words(job: Earnings) -> list[tuple[str, str]]:
    """Labels, each with its value: the job's own counts, and who is credited with them."""
    rows = list(zip(AMOUNTS, map(str, amounts(job.size, sum(job.seconds.values()))), strict=True))
    names = _spellings([job])
    for post in dict.fromkeys(share.post for share in (*job.credits, *job.seconds)):
        who, role = names[post[0]], post[1]
        spent = sum(seconds for share, seconds in job.seconds.items() if share.post == post)
        earned = [(share.day, credit.size.words) for share, credit in job.credits.items() if share.post == post]
        days = [f"{words} word{'s' * (words != 1)} handed over on {day}" for day, words in earned]
        rows.append((role.capitalize(), ", ".join([who or NO_NAME, *days, f"{_rounded(spent / 60)} minutes"])))
    return [*rows, ("Note", job.note)] if job.note else rows


def amounts(size: Size, editing_seconds: float) -> tuple[int | Decimal, ...]:
    """In the order of AMOUNTS."""
    lines, audio, editing = map(_rounded, (size.lines, size.audio_seconds / 60, editing_seconds / 60))
    return size.words, lines, size.characters, size.visible, audio, editing


def _spellings(jobs: Iterable[Earnings]) -> dict[str, str]:
    """By `person_key`. Each person's earliest, so that a later one does not change an old sheet."""
    used = {(share.day, share.who.isupper(), share.who) for job in jobs for share in (*job.credits, *job.seconds)}
    return {person_key(who): who for *_, who in sorted(used, reverse=True)}


def _rounded(amount: float) -> Decimal:
    """Halves go up, as in a spreadsheet."""
    return Decimal(f"{amount:.9f}").quantize(Decimal("0.01"), ROUND_HALF_UP)


def _period(day: date, period: str) -> tuple[date, date]:
    if period == "week":
        monday = day - timedelta(day.weekday())
        return monday, monday + min(timedelta(6), date.max - monday)
    if period == "month":
        return day.replace(day=1), day.replace(day=monthrange(day.year, day.month)[1])
    return (day, day) if period == "day" else (date.min, date.max)


def _about(job: Earnings, post: tuple[str, Role], total: _Sum) -> tuple[Cell, ...]:
    note = job.note or ("" if total.jobs else "Editing time only.")
    return total.handed_over or "", job.files.get(post, job.name) or f"(deleted job {job.job[:8]})", job.title, note
