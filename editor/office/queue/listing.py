"""The rows that the typist asks for, straight from the index. A screenful costs the same however many jobs there are.

SQLite does the filtering, sorting and searching, and lets other threads run meanwhile.
"""

from __future__ import annotations

import sqlite3
import time
from typing import NamedTuple

from editor.office.queue.comparing import folded
from editor.office.queue.entry import Entry, State
from editor.office.queue.index import COLUMNS, SHELVES, entry_from, opened_index
from editor.people import person_key
from lattice.base.progress import Cancelled, Progress, no_progress

FILTERS = {
    "Current": SHELVES["current"],
    "To type": SHELVES["to_type"],
    "To review": SHELVES["to_review"],
    "Mine": f"{SHELVES['current']} AND :user IN (person(holder), person(typist), person(reader))",
    "Finished": SHELVES["finished"],
    "Not exported": SHELVES["unexported"],
    "Archived": SHELVES["archived"],
    "Failed": SHELVES["failed"],
    "All": "1",
}
ORDERS = {
    "Urgency": "rank",
    "Job": "title_key",
    "Author": "author_key",
    "Patient or sitting": "subject_key",
    "Length": "seconds",
    "Priority": "priority_key",
    "Due": "due_key",
    "State": "state_key",
    "Who has it": "who_key",
    "Folder": "folder COLLATE NOCASE",
}
_SEARCHED = {"Job": "title", "Author": "author", "Patient or sitting": "subject", "State": "words", "Who has it": "who"}
_SEARCHED["Folder"] = "folder"
_MOST_TERMS = 12
_LETTERS_BEFORE, _LETTERS_SHOWN = 20, 90
_STEPS_BETWEEN_CHECKS = 20_000


class Query(NamedTuple):
    filter: str = "Current"
    order: str = "Urgency"
    descending: bool = False
    search: str = ""
    """Each word must be in a column or in the text. Quotation marks keep words together."""


class Tally(NamedTuple):
    to_type: int = 0
    to_review: int = 0
    overdue: int = 0
    failed: int = 0
    total: int = 0
    unexported: int = 0


def listed(query: Query, user: str, limit: int | None, progress: Progress = no_progress) -> list[Entry]:
    terms = _terms(query.search)
    values: dict[str, object] = {"user": person_key(user), "limit": -1 if limit is None else limit}
    values |= {f"term{at}": term for at, term in enumerate(terms)}
    conditions = [FILTERS[query.filter]] + [
        f"(instr(searched, :term{at}) OR instr((SELECT folded FROM texts WHERE entry = id), :term{at}))"
        for at in range(len(terms))
    ]
    order = f"{ORDERS[query.order]} {'DESC' if query.descending else 'ASC'}{', rank' * (query.order != 'Urgency')}"
    statement = f"SELECT id, {COLUMNS} FROM entries WHERE {' AND '.join(conditions)} ORDER BY {order} LIMIT :limit"

    def is_cancelled() -> bool:
        try:
            progress("", 0)
        except Cancelled:
            return True
        return False

    with opened_index() as index:
        index.create_function("person", 1, person_key, deterministic=True)
        index.set_progress_handler(is_cancelled, _STEPS_BETWEEN_CHECKS)
        rows = [(row[0], entry_from(row[1:])) for row in index.execute(statement, values)]
        return [one._replace(match=_where(index, at, one, terms)) if terms else one for at, one in rows]


def tally() -> Tally:
    overdue = f"{SHELVES['current']} AND state < {State.FINISHED} AND due > 0 AND due < :now"
    shelves = SHELVES["to_type"], SHELVES["to_review"], overdue, SHELVES["failed"], "1", SHELVES["unexported"]
    counts = ", ".join(f"(SELECT count(*) FROM entries WHERE {shelf})" for shelf in shelves)
    with opened_index() as index:
        return Tally(*index.execute(f"SELECT {counts}", {"now": time.time()}).fetchone())


def _terms(search: str) -> list[str]:
    parts = folded(search).split('"')
    terms = [term for at, part in enumerate(parts) for term in ([" ".join(part.split())] if at % 2 else part.split())]
    return list(filter(None, terms))[:_MOST_TERMS]


def _where(index: sqlite3.Connection, row: int, entry: Entry, terms: list[str]) -> str:
    """The words around the first term that only the text has. Otherwise the columns' names."""
    cells = {title: folded(getattr(entry, name)) for title, name in _SEARCHED.items()}
    for term in terms:
        if not any(term in cell for cell in cells.values()):
            statement = """SELECT at, substr(text, max(1, at - ?), ?)
                FROM (SELECT text, instr(folded, ?) AS at FROM texts WHERE entry = ?) WHERE at"""
            for at, around in index.execute(statement, (_LETTERS_BEFORE, _LETTERS_SHOWN, term, row)):
                cut = at > _LETTERS_BEFORE + 1
                start = around.find(" ", 0, _LETTERS_BEFORE) + 1 if cut else 0
                return f"the text: {'…' * cut}{around[start:]}{'…' * (len(around) == _LETTERS_SHOWN)}"
    return ", ".join(title for title, cell in cells.items() if any(term in cell for term in terms)) or "the details"
