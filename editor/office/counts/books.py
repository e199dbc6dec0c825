"""Reads what every job in a work folder has earned, in its subfolders and archive too."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import NamedTuple

from editor.office.counts.deleted import KEPT_SUFFIX, read_kept
from editor.office.counts.earnings import Earnings, merged, read_earnings
from editor.store.schema import SUFFIX
from lattice.base.errors import RedraftError
from lattice.base.progress import Progress, no_progress
from lattice.base.textfile import unreadable


class Books(NamedTuple):
    jobs: list[Earnings]
    """Each once, however many copies it has."""
    unread: list[str]
    """A message for each file or folder that cannot be read."""
    lost: list[date]
    """The days on which a job was deleted that could not be read."""


def read_books(folder: Path, progress: Progress = no_progress) -> Books:
    if not folder.is_dir():
        raise RedraftError(f"{folder}: there is no such folder.")
    books, copies = Books([], [], []), defaultdict(list)
    files = list(_files(folder, books.unread, progress))
    for number, path in enumerate(files):
        progress("Counting", number / len(files))
        try:
            if path.suffix == KEPT_SUFFIX:
                found = read_kept(path)
            else:
                found = read_earnings(path)._replace(name=path.relative_to(folder).as_posix())
        except RedraftError as error:
            books.unread.append(str(error))
        else:
            if isinstance(found, date):
                books.lost.append(found)
            else:
                copies[found.job].append(found)
    books.jobs.extend(map(merged, copies.values()))
    return books


def _files(folder: Path, unread: list[str], progress: Progress) -> Iterator[Path]:
    def complain(error: OSError) -> None:
        unread.append(str(unreadable(error.filename, error)))

    seen = set()
    for parent, folders, names in os.walk(folder, onerror=complain, followlinks=True):
        progress("Counting", 0)
        seen.add(os.path.realpath(parent))
        folders[:] = sorted(name for name in folders if os.path.realpath(Path(parent, name)) not in seen)
        for name in sorted(names):
            # macOS keeps its notes on a file under that name with "._" before it.
            if name.lower().endswith((SUFFIX, KEPT_SUFFIX)) and not name.startswith("._"):
                yield Path(parent, name)
