"""Makes a new job out of a damaged one and its newest good backup, and says what was lost."""

from __future__ import annotations

import json
import sqlite3
import uuid
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

from editor.clock import day_and_time, short_time
from editor.document.tokens import BREAK, QUERY, Segment, Token
from editor.store.backups import backups_of
from editor.store.changes import changes_held
from editor.store.encoding import segment_from_json, to_json
from editor.store.errors import explained
from editor.store.job_files import refuse_existing, write_copy, write_new_job
from editor.store.loading import load, read_content, refuse_newer
from editor.store.salvage import Salvage, salvage
from editor.store.schema import decoding, put_rows
from editor.store.store import audio_links, followed
from lattice.base.errors import RedraftError

LOST = "[lost]"
_FROM_BACKUP = "Taken from a backup after the job was damaged. Later corrections are lost: check this passage."
_FROM_DRAFT = "Back to the first draft after the job was damaged. Any corrections are lost: check this passage."
_GONE = "This passage was lost when the job was damaged."
_MOST_PLACES = 8
_MOST_SEGMENTS = 1_000_000
_ALSO_LOST = {
    "facts": "Some of the document's details may be lost. Check them.",
    "recordings": "Links to the audio are lost. Locate it again.",
    "placements": "Some passages have lost their places in the audio, and text at the end may be missing.",
    "journal": "The history of edits is lost, so earlier edits cannot be undone.",
    "attachments": "Some of the job's word lists and learning are lost, which may mean fewer proposals.",
    "lattices": "Some of the recogniser's alternatives are lost, which means fewer proposals.",
}


class Rescued(NamedTuple):
    path: Path
    losses: list[str]
    """Plain sentences. Empty where the new job is known to hold everything."""


def rescue(path: Path, output: Path | None = None) -> Rescued:
    """The damaged file is only read."""
    if output:
        refuse_existing(output)
    with ExitStack() as stack, explained(path), decoding(path):
        job = path.resolve()
        content = read_content(job)
        refuse_newer(path, content)
        found = salvage(job, content)
        stack.callback(found.tables.close)
        if backup := _newest_good(job, found.job_id):
            stack.callback(backup.close)
        tables, losses, suspect = _combined(found, backup)
        if not tables.execute("SELECT 1 FROM segments UNION ALL SELECT 1 FROM drafts").fetchone():
            raise RedraftError(f"{path}: none of its text can be read, and this computer has no backup of it.")
        losses = [*_fill_gaps(tables, suspect), *losses]
        _note(tables, job, output or job, losses)
        if output:
            write_new_job(output, tables)
        return Rescued(output or write_copy(job, "rescued", tables), losses)


def _newest_good(job: Path, job_id: str | None) -> sqlite3.Connection | None:
    with suppress(OSError, RedraftError):
        for copy in backups_of(job, job_id):
            with suppress(RedraftError):
                return load(copy).tables
    return None


def _combined(found: Salvage, backup: sqlite3.Connection | None) -> tuple[sqlite3.Connection, list[str], set[int]]:
    """The tables, what they lack, and the segments that come from an older backup."""
    tables, incomplete, losses = found.tables, found.incomplete, []
    suspect: set[int] = set()
    is_whole = found.checked and found.ending_known and not (incomplete or any(gap for _, gap in found.changes))
    if backup and not is_whole and _covers(backup, found):
        tables, incomplete = backup, set()
        if found.ending_known and not _includes(_changes_in(found), changes_held(backup)):
            losses.append("The job comes from a backup, which has later changes than could be read in the file.")
    elif backup:
        suspect = _fill_in(tables, backup, incomplete)
        incomplete = incomplete & {"facts", "journal"}
    if not found.checked and tables is found.tables:
        losses.append("The file has no checksums that could vouch for its text. Read it through against the audio.")
    if found.job_id is None and backup:
        title = _facts(tables).get("title")
        losses.append(f"The file no longer says which job it was. It was last “{title}”: make sure that is right.")
    if (skipped_at := _catch_up(tables, found)) is not None:
        losses.append(f"Some changes made before {day_and_time(skipped_at)} are lost. Read the text through.")
        incomplete = incomplete | {"journal"}
    if not found.ending_known or (tables is not found.tables and not found.is_dated):
        latest = tables.execute(
            "SELECT max(time) FROM (SELECT time FROM sittings UNION SELECT time FROM journal)"
        ).fetchone()[0]
        source = "The file's end is damaged" if tables is found.tables else "The job comes from its newest backup"
        losses.append(f"{source}. Any changes made after {day_and_time(latest) if latest else 'its import'} are lost.")
    if "journal" in incomplete or suspect:
        tables.execute("DELETE FROM journal")
        incomplete = incomplete | {"journal"}
    return tables, [*losses, *(loss for table, loss in _ALSO_LOST.items() if table in incomplete)], suspect


def _covers(backup: sqlite3.Connection, found: Salvage) -> bool:
    """Whether the backup holds all that the rows do, and has not gone another way. Undated rows count as newer."""
    if not found.is_dated:
        return not found.tables.execute("SELECT 1 FROM segments").fetchone()
    held, in_file = changes_held(backup), _changes_in(found)
    return _includes(held, changes_held(found.tables)) and (_includes(held, in_file) or _includes(in_file, held))


def _changes_in(found: Salvage) -> dict[str, int]:
    return changes_held(found.tables) | {change.sitting: change.number for change, _ in found.changes}


def _includes(held: dict[str, int], wanted: dict[str, int]) -> bool:
    return all(held.get(sitting, 0) >= count for sitting, count in wanted.items())


def _fill_in(tables: sqlite3.Connection, backup: sqlite3.Connection, incomplete: set[str]) -> set[int]:
    """Returns the segments that it took from the backup."""
    own = _positions(tables, "segments")
    for name in incomplete - {"journal", "sittings"}:
        readable = tables.execute(f"SELECT * FROM {name}").fetchall()
        put_rows(tables, name, [*backup.execute(f"SELECT * FROM {name}"), *readable])
    return _positions(tables, "segments") - own


def _catch_up(tables: sqlite3.Connection, found: Salvage) -> float | None:
    """Carries out the readable changes that the tables lack. Returns the time of the last that follows a lost one."""
    held, skipped_at = changes_held(tables), None
    for change, follows_gap in found.changes:
        if change.number > (count := held.get(change.sitting, 0)):
            # The end of another sitting leaves no gap in the numbers.
            if change.number > count + 1 or (follows_gap and (change.number == 1 or tables is found.tables)):
                skipped_at = change.time
            change.apply(tables)
            held[change.sitting] = change.number
    return skipped_at


def _fill_gaps(tables: sqlite3.Connection, suspect: set[int]) -> Iterator[str]:
    """Makes the tables agree with each other, and puts a query on each passage that may lack corrections."""
    present, drafts = (dict(tables.execute(f"SELECT * FROM {name}")) for name in ("segments", "drafts"))
    placements = {row[0]: row for row in tables.execute("SELECT * FROM placements")}
    count = 1 + max(index for index in (*present, *drafts, *placements) if index < _MOST_SEGMENTS)
    tracks = _positions(tables, "recordings")
    doubted: dict[str, list[float]] = {_GONE: [], _FROM_DRAFT: [], _FROM_BACKUP: []}
    placement = (0, "", 0, 0.0, 0.0, "")
    for name in ("segments", "drafts", "placements"):
        tables.execute(f"DELETE FROM {name}")
    for index in range(count):
        placement = placements.get(index) or (index, f"lost {index + 1}", placement[2], placement[4], placement[4], "")
        stored = present.get(index) or drafts.get(index)
        segment = segment_from_json(stored) if stored else Segment((Token(BREAK), Token(LOST)))
        if index == 0 and not (segment.tokens and segment.tokens[0].text == BREAK):
            segment = segment._replace(tokens=(Token(BREAK), *segment.tokens))
        if index not in present or index in suspect:
            question = _FROM_BACKUP if index in suspect else _FROM_DRAFT if stored else _GONE
            segment = _queried(segment, question)
            doubted[question].append(placement[3])
        put_rows(tables, "placements", [placement])
        put_rows(tables, "segments", [(index, to_json(segment))])
        put_rows(tables, "drafts", [(index, drafts.get(index) or to_json(segment))])
    wanted = min(max(row[0] for row in tables.execute("SELECT recording FROM placements")), _MOST_SEGMENTS)
    put_rows(
        tables, "recordings", [(i, f"lost {i + 1}", None, None, None) for i in range(wanted + 1) if i not in tracks]
    )
    if any(doubted.values()):
        tables.execute("DELETE FROM journal")  # Its edits no longer lead to this text.
    fates = "lost altogether", "back to the first draft", "as an older backup had them"
    for starts, fate in zip(doubted.values(), fates, strict=True):
        if starts:
            yield f"Passages that are {fate}, each marked with a query: {len(starts)} of {count}, at {_listed(starts)}."
    if len(drafts) < count:
        yield "Part of the first draft is lost, so it cannot be compared with the present text."


def _queried(segment: Segment, question: str) -> Segment:
    tokens = list(segment.tokens if segment.words else (*segment.tokens, Token(LOST, " ")))
    first = next(place for place, token in enumerate(tokens) if token.is_word)
    tokens[first] = tokens[first].with_value(QUERY, " ".join(filter(None, (question, tokens[first].value(QUERY)))))
    return segment._replace(tokens=tuple(tokens), confirmed=False)


def _listed(starts: Iterable[float]) -> str:
    times = list(dict.fromkeys(short_time(start) for start in starts if 0 <= start < 1e9))
    return ", ".join(times[:_MOST_PLACES]) + " and later" * (len(times) > _MOST_PLACES)


def _note(tables: sqlite3.Connection, job: Path, new_job: Path, losses: list[str]) -> None:
    """The new job carries the account, and its links still lead to the audio."""
    facts = {"id": uuid.uuid4().hex, "title": job.stem, "verbatim": True, **_facts(tables)}
    if losses:
        earlier = facts.get("warnings")
        rescued = [f"This job was rescued from a damaged file. {losses[0]}", *losses[1:]]
        facts |= {"warnings": rescued + (earlier if isinstance(earlier, list) else [])}
        facts |= {"warnings_seen": False, "finished": False}
    put_rows(tables, "facts", [(name, to_json(value)) for name, value in facts.items()])
    if new_job.resolve().parent != job.parent:
        for position, *links in tables.execute("SELECT position, relative_path FROM recordings").fetchall():
            for audio in followed(links, job):
                link = audio_links(audio, new_job)[0]
                tables.execute("UPDATE recordings SET relative_path = ? WHERE position = ?", (link, position))


def _facts(tables: sqlite3.Connection) -> dict[str, object]:
    return {name: json.loads(value) for name, value in tables.execute("SELECT * FROM facts")}


def _positions(tables: sqlite3.Connection, name: str) -> set[int]:
    return {position for (position,) in tables.execute(f"SELECT position FROM {name}")}
