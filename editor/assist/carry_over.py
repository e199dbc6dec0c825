"""What finished and unfinished jobs have taught, kept for the typist's next jobs."""

from __future__ import annotations

import json
import os
import sqlite3
import time
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

from editor.folders import data_folder
from editor.store.encoding import to_json
from lattice.base.disk import cannot_be
from lattice.base.errors import RedraftError
from models.rescoring.memory import Lesson, Words

FORMAT_VERSION = 1
_WHOLE_LESSON_BYTES = 1_500_000
"""Past this, older jobs keep only their fixes, so that opening a job does not slow down over the years."""
_MOST_LESSONS = 3000
_SCHEMA = f"""
PRAGMA secure_delete = ON;
CREATE TABLE IF NOT EXISTS lessons (
    job TEXT, speaker TEXT, profile TEXT, time REAL, whole INTEGER, content TEXT, PRIMARY KEY (job, speaker)
);
CREATE TABLE IF NOT EXISTS judgements (profile TEXT PRIMARY KEY, state TEXT);
PRAGMA user_version = {FORMAT_VERSION};
"""


@dataclass
class PastLessons:
    lesson: Lesson = field(default_factory=Lesson)
    spellings: dict[str, str] = field(default_factory=dict)
    ranking: dict[str, Any] | None = None


def recall(
    profile: str | None, *, speakers: Collection[str] | None = None, without_job: str = "", kind: str = ""
) -> PastLessons:
    """From the jobs of one profile, or of all; and of these speakers, or of all. `kind` tells sets of weights apart."""
    past = PastLessons()
    query = "SELECT speaker, content FROM lessons WHERE profile = coalesce(?, profile) AND job != ? ORDER BY time"
    with _opened() as memory:
        for speaker, content in memory.execute(query, (profile, without_job)):
            if speakers is None or speaker in speakers:
                lesson, spellings = _decoded(content)
                past.lesson.add(lesson)
                past.spellings.update(spellings)
        for (state,) in memory.execute("SELECT state FROM judgements WHERE profile = ?", (f"{kind}{profile}",)):
            past.ranking = json.loads(state)
    return past


def keep(
    job: str,
    profile: str,
    lessons: Mapping[str, Lesson],
    spellings: Mapping[str, str],
    ranking: object,
    kind: str = "",
) -> None:
    """Replaces what this job taught before. `lessons` are by speaker."""
    with _opened() as memory:
        memory.execute("DELETE FROM lessons WHERE job = ?", (job,))
        rows = [(job, who, profile, time.time(), _encoded(lesson, spellings)) for who, lesson in lessons.items()]
        memory.executemany("INSERT INTO lessons VALUES (?, ?, ?, ?, 1, ?)", rows)
        memory.execute("REPLACE INTO judgements VALUES (?, ?)", (kind + profile, to_json(ranking)))
        size = 0
        query = "SELECT rowid, content FROM lessons WHERE profile = ? AND whole ORDER BY time DESC"
        for row, content in memory.execute(query, (profile,)).fetchall():
            if size > _WHOLE_LESSON_BYTES:
                lesson, spelled = _decoded(content)
                brief = _encoded(_only_fixes(lesson), spelled)
                memory.execute("UPDATE lessons SET whole = 0, content = ? WHERE rowid = ?", (brief, row))
            size += len(content)
        newest = "SELECT rowid FROM lessons ORDER BY time DESC LIMIT ?"
        memory.execute(f"DELETE FROM lessons WHERE rowid NOT IN ({newest})", (_MOST_LESSONS,))


def forget_fixes(fixes: Collection[tuple[Words, Words]]) -> None:
    with _opened() as memory:
        for row, content in memory.execute("SELECT rowid, content FROM lessons").fetchall():
            lesson, spellings = _decoded(content)
            if any(fix in lesson.fixes for fix in fixes):
                for fix in fixes:
                    del lesson.fixes[fix]
                memory.execute("UPDATE lessons SET content = ? WHERE rowid = ?", (_encoded(lesson, spellings), row))


def forget_jobs(jobs: Collection[str]) -> None:
    """SQLite overwrites what it deletes. The weights stay: they hold no words."""
    with _opened() as memory:
        memory.executemany("DELETE FROM lessons WHERE job = ?", [(job,) for job in jobs])


def forget_everything() -> None:
    """Also mends a damaged memory."""
    path = data_folder() / "memory.sqlite"
    try:
        path.with_name(f"{path.name}-journal").unlink(missing_ok=True)
        path.unlink(missing_ok=True)
    except OSError as error:
        raise cannot_be("removed", path, error) from error


@contextmanager
def _opened() -> Iterator[sqlite3.Connection]:
    path = data_folder() / "memory.sqlite"
    try:
        with suppress(FileExistsError):
            os.close(os.open(path, os.O_CREAT | os.O_EXCL, 0o600))
        with closing(sqlite3.connect(path)) as connection, connection:
            if connection.execute("PRAGMA user_version").fetchone()[0] > FORMAT_VERSION:
                raise RedraftError(f"{path}: a newer Redraft wrote this memory, so it is not used.")
            connection.executescript(_SCHEMA)
            yield connection
    except (OSError, sqlite3.Error, ValueError, TypeError, LookupError, AttributeError) as error:
        raise RedraftError(f"{path}: what earlier jobs taught cannot be read or stored ({error}).") from error


def _only_fixes(lesson: Lesson) -> Lesson:
    typed = {word for _, new in lesson.fixes for word in new}
    mistaken = {old for old, _ in lesson.fixes}
    return Lesson(
        said=Counter({run: count for run, count in lesson.said.items() if typed.issuperset(run) or run in mistaken}),
        heard=Counter({run: count for run, count in lesson.heard.items() if run in mistaken}),
        wrong=lesson.wrong,
        fixes=lesson.fixes,
    )


def _encoded(lesson: Lesson, spellings: Mapping[str, str]) -> str:
    # Longer runs are stored only where they were mistakes: they would add little but the documents' own sentences.
    mistaken = {old for old, _ in lesson.fixes}
    tables = {
        "said": {" ".join(run): count for run, count in lesson.said.items() if len(run) < 3},
        "heard": {" ".join(run): count for run, count in lesson.heard.items() if len(run) == 1 or run in mistaken},
        "wrong": {" ".join(run): count for run, count in lesson.wrong.items()},
        "fixes": [[old, new, count] for (old, new), count in lesson.fixes.items()],
        "spellings": {word: written for word, written in spellings.items() if (word,) in lesson.said},
    }
    return to_json(tables)


def _decoded(content: str) -> tuple[Lesson, dict[str, str]]:
    tables = json.loads(content)
    said, heard, wrong = (
        Counter({tuple(run.split(" ")): int(count) for run, count in tables[name].items()})
        for name in ("said", "heard", "wrong")
    )
    fixes = Counter({(tuple(old), tuple(new)): int(count) for old, new, count in tables["fixes"]})
    return Lesson(said, heard, wrong, fixes), dict(tables["spellings"])
