"""Gives out the next job, and never the same one to two people.

The index only suggests. A job is had by taking its lock, and is then judged again as the file has it.
"""

from __future__ import annotations

from collections.abc import Collection
from contextlib import ExitStack, suppress
from pathlib import Path

from editor.office.queue.entry import TO_REVIEW, Entry, State
from editor.office.queue.listing import Query, listed
from editor.office.queue.sightings import entry_of
from editor.office.queue.sound_faults import sound_fault
from editor.people import same_person
from editor.store.lock import user_name
from editor.store.overview import Overview
from editor.store.store import Store
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress, no_progress


def claim_next(
    *, to_review: bool = False, without: Collection[Path] = (), progress: Progress = no_progress
) -> Store | None:
    """Open for editing, so it is the caller's until that closes it. The index should have been brought up to date."""
    user = user_name()
    entries = listed(Query("To review" if to_review else "To type"), user, None, progress)
    for entry in sorted(entries, key=lambda entry: entry.state != State.RETURNED):
        if entry.holder or not _suits(entry, user, to_review) or (path := Path(entry.path)).resolve() in without:
            continue
        progress("", 0)
        with suppress(RedraftError), ExitStack() as unless_taken:  # Taken meanwhile, gone or damaged.
            store = Store(path, backed_up=True)
            unless_taken.callback(store.close)
            entry = entry_of(path, Overview.of(store))._replace(lacks_sound=bool(sound_fault(store)))
            if not store.read_only and _suits(entry, user, to_review):
                unless_taken.pop_all()
                return store
    return None


def _suits(entry: Entry, user: str, to_review: bool) -> bool:
    if entry.archived or entry.lacks_sound or not entry.offered:
        return False
    is_typist, is_reader = same_person(entry.typist, user), same_person(entry.reader, user)
    if to_review:
        return entry.state in TO_REVIEW and not is_typist and (entry.state == State.TYPED or is_reader)
    return entry.state == State.NEW or (entry.state in (State.TYPING, State.RETURNED) and is_typist)
